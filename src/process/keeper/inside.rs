//! What a keeper does. A byte other than 0 on its lifeline is a signal for the program.
//!
//! It is a fork of a threaded process that never calls `exec`: nothing here may allocate, lock or panic.

use std::{
    ffi::{c_char, c_void},
    io,
    os::fd::RawFd,
    ptr,
};

use libc::{SIGKILL, c_int, pid_t};

use super::request::{Request, Room};

/// Where the keeper holds its lifeline. The descriptors below it stay taken, so that none of a request lands there.
const LIFELINE: RawFd = 3;

unsafe extern "C" {
    static mut environ: *const *const c_char;
}

pub fn serve(lifeline: RawFd, room: &mut Room) -> ! {
    settle(lifeline);
    while let Some(request) = room.receive(LIFELINE) {
        match start(&request) {
            Ok(program) => {
                say(&[0]);
                let mut peak = 0;
                let status = watch(program, &mut peak);
                end(program, status.is_none());
                // A program inherits the keeper's own peak, so a figure up to that says nothing.
                let is_own = peak > usage(libc::RUSAGE_SELF).ru_maxrss;
                let kilobytes = if cfg!(target_os = "macos") { peak / 1024 } else { peak };
                let kilobytes = if is_own { kilobytes as u64 } else { 0 };
                say(&[status.unwrap_or(SIGKILL) as u64, microseconds_of_children(), kilobytes]);
            }
            Err(errno) => say(&[errno as u64]),
        }
    }
    // SAFETY: it ends this process without running the harness's exit handlers.
    unsafe { libc::_exit(0) }
}

fn settle(lifeline: RawFd) {
    extern "C" fn wake(_: c_int) {}
    // SAFETY: every pointer is to a local or a literal that outlives the call.
    unsafe {
        // In a group of its own and under another name, it outlives a signal to the harness's group and `killall repro`.
        libc::setpgid(0, 0);
        #[cfg(target_os = "linux")]
        {
            libc::prctl(libc::PR_SET_NAME, c"solver-keeper".as_ptr());
            libc::prctl(libc::PR_SET_CHILD_SUBREAPER, 1 as libc::c_ulong);
        }
        // Blocked and not ignored, since a program would inherit that.
        block(&[libc::SIGPIPE, libc::SIGINT, libc::SIGTERM, libc::SIGHUP]);
        libc::signal(libc::SIGCHLD, wake as extern "C" fn(c_int) as libc::sighandler_t);
        for descriptor in 0..=LIFELINE {
            libc::dup2(lifeline, descriptor);
        }
    }
    close_from(LIFELINE + 1);
}

/// Blocks these signals and no others.
fn block(signals: &[c_int]) {
    // SAFETY: the pointers are to a local, which `sigemptyset` initialises.
    unsafe {
        let mut set: libc::sigset_t = std::mem::zeroed();
        libc::sigemptyset(&mut set);
        signals.iter().for_each(|&signal| _ = libc::sigaddset(&mut set, signal));
        libc::sigprocmask(libc::SIG_SETMASK, &set, ptr::null_mut());
    }
}

fn say(words: &[u64]) {
    // SAFETY: `write` is given the slice's own length.
    unsafe { libc::write(LIFELINE, words.as_ptr().cast(), size_of_val(words)) };
}

fn errno() -> c_int {
    io::Error::last_os_error().raw_os_error().unwrap_or(libc::EINVAL)
}

/// A request, and the pipe on which a failure to start it is told. A successful `exec` closes that pipe.
struct Launch<'a> {
    request: &'a Request,
    failure: RawFd,
}

/// The program's process id, or why it cannot start.
fn start(request: &Request) -> Result<pid_t, c_int> {
    let (mut pipe, mut cause) = ([-1; 2], 0);
    // SAFETY: every pointer is to a local, and the descriptors are this process's own.
    unsafe {
        let program = if libc::pipe(pipe.as_mut_ptr()) == 0 {
            for descriptor in request.stdio.into_iter().chain(pipe).chain([LIFELINE]) {
                libc::fcntl(descriptor, libc::F_SETFD, libc::FD_CLOEXEC);
            }
            split(&mut Launch { request, failure: pipe[1] })
        } else {
            -1
        };
        if program < 0 {
            cause = errno();
        }
        request.stdio.into_iter().chain([pipe[1]]).for_each(|descriptor| _ = libc::close(descriptor));
        if libc::read(pipe[0], ptr::from_mut(&mut cause).cast(), size_of::<c_int>()) > 0 {
            libc::waitpid(program, ptr::null_mut(), 0);
        }
        libc::close(pipe[0]);
        if cause == 0 { Ok(program) } else { Err(cause) }
    }
}

/// The child borrows this process's memory until its `exec`, so that no page table is copied.
#[cfg(target_os = "linux")]
fn split(launch: &mut Launch) -> pid_t {
    // For a script without `#!`, `execvp` copies the list of arguments onto the stack.
    const STACK_WORDS: usize = 1 << 16;
    static mut STACK: [u128; STACK_WORDS] = [0; STACK_WORDS];
    let flags = libc::CLONE_VM | libc::CLONE_VFORK | libc::SIGCHLD;
    // SAFETY: this process has one thread, which sleeps for as long as the child uses the stack.
    unsafe {
        let top = (&raw mut STACK).cast::<u128>().add(STACK_WORDS);
        libc::clone(become_program, top.cast(), flags, ptr::from_mut(launch).cast())
    }
}

#[cfg(not(target_os = "linux"))]
fn split(launch: &mut Launch) -> pid_t {
    // SAFETY: this process has one thread.
    match unsafe { libc::fork() } {
        0 => become_program(ptr::from_mut(launch).cast()),
        program => program,
    }
}

extern "C" fn become_program(launch: *mut c_void) -> c_int {
    // SAFETY: `launch` points to a `Launch`, whose strings and lists end in zeros. The keeper never reads `environ`.
    unsafe {
        let Launch { request, failure } = *launch.cast::<Launch>();
        libc::setpgid(0, 0);
        #[cfg(target_os = "linux")]
        libc::prctl(libc::PR_SET_PDEATHSIG, SIGKILL as libc::c_ulong);
        // A shell starts its background jobs with SIGINT ignored, which a program would inherit.
        [libc::SIGPIPE, libc::SIGINT].iter().for_each(|&signal| _ = libc::signal(signal, libc::SIG_DFL));
        block(&[]);
        (0..).zip(request.stdio).for_each(|(standard, descriptor)| _ = libc::dup2(descriptor, standard));
        environ = request.environment;
        if libc::chdir(request.folder) == 0 {
            libc::execvp(*request.words, request.words);
        }
        libc::write(failure, ptr::from_ref(&errno()).cast(), size_of::<c_int>());
        libc::_exit(127)
    }
}

/// Waits for the program's status, and gives `None` if it is to be killed before that. `peak` becomes the
/// largest resident size of a process that has ended.
fn watch(program: pid_t, peak: &mut libc::c_long) -> Option<c_int> {
    let mut lifeline = libc::pollfd { fd: LIFELINE, events: libc::POLLIN, revents: 0 };
    let (mut ended, mut signal) = (None, 0u8);
    loop {
        // SAFETY: every pointer is to a local, and all zeros are a valid `rusage`.
        unsafe {
            let (mut status, mut usage) = (0, std::mem::zeroed::<libc::rusage>());
            let child = libc::wait4(-1, &mut status, libc::WNOHANG, &mut usage);
            *peak = usage.ru_maxrss.max(*peak);
            ended = ended.or((child == program).then_some(status));
            // A wrapper dies of the signal at once, while the solver below it still hands in its answer.
            if ended.is_some_and(|status| signal == 0 || status == 0 || libc::kill(-program, 0) != 0) {
                return ended;
            }
            // SIGCHLD cuts the wait short; the timeout covers one that comes just before it.
            if child > 0 || libc::poll(&mut lifeline, 1, 5) <= 0 {
                continue;
            }
            if libc::read(LIFELINE, ptr::from_mut(&mut signal).cast(), 1) != 1
                || c_int::from(signal) == SIGKILL
            {
                return ended;
            }
            libc::kill(-program, signal.into());
        }
    }
}

/// Kills all that is left of the program's tree.
fn end(program: pid_t, is_running: bool) {
    // SAFETY: system calls without pointers, other than null.
    unsafe {
        libc::kill(-program, SIGKILL);
        if is_running && libc::kill(program, SIGKILL) == 0 {
            libc::waitpid(program, ptr::null_mut(), 0);
        }
        // The children of a killed process become the keeper's children, so repeat until none is left.
        while libc::waitpid(-1, ptr::null_mut(), libc::WNOHANG) >= 0 && kill_children() {
            libc::waitpid(-1, ptr::null_mut(), 0);
            while libc::waitpid(-1, ptr::null_mut(), libc::WNOHANG) > 0 {}
        }
    }
}

fn usage(whose: c_int) -> libc::rusage {
    // SAFETY: it fills in a local, for which all zeros are valid.
    unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(whose, &mut usage);
        usage
    }
}

fn microseconds_of_children() -> u64 {
    let usage = usage(libc::RUSAGE_CHILDREN);
    [usage.ru_utime, usage.ru_stime]
        .iter()
        .map(|time| time.tv_sec as u64 * 1_000_000 + time.tv_usec as u64)
        .sum()
}

/// Lets go of the harness's files, above all its locks and other programs' lifelines.
fn close_from(first: RawFd) {
    // SAFETY: nothing in this process uses those descriptors again.
    unsafe {
        #[cfg(target_os = "linux")]
        if libc::syscall(libc::SYS_close_range, first, c_int::MAX, 0) == 0 {
            return;
        }
        for descriptor in first..libc::sysconf(libc::_SC_OPEN_MAX).clamp(1024, 65536) as RawFd {
            libc::close(descriptor);
        }
    }
}

/// Kills the children that Linux lists, and says whether there were any.
fn kill_children() -> bool {
    let mut list = [0u8; 4096];
    // SAFETY: the path ends in a zero, and `read` is given the buffer's own length.
    let length = unsafe {
        let file = libc::open(c"/proc/thread-self/children".as_ptr(), libc::O_RDONLY);
        let length = libc::read(file, list.as_mut_ptr().cast(), list.len());
        libc::close(file);
        length
    };
    let (mut any, mut child): (bool, pid_t) = (false, 0);
    // A space follows each id, so one that the buffer cuts off waits for the next round.
    for &byte in list.iter().take(length.max(0) as usize) {
        if byte.is_ascii_digit() {
            child = child.saturating_mul(10).saturating_add(pid_t::from(byte - b'0'));
        } else if child > 0 {
            // SAFETY: a child that has not been waited for keeps its id.
            any |= unsafe { libc::kill(child, SIGKILL) } == 0;
            child = 0;
        }
    }
    any
}
