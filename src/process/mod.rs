//! What every caller of another program needs: to find it, to time it, and to end it.

pub mod clock;
pub mod cpu;
#[cfg(unix)]
pub mod keeper;

use std::{
    env,
    path::{Path, PathBuf},
    sync::atomic::AtomicUsize,
};

/// How many programs have been interrupted and are still writing their answers. `repro` waits for them.
pub static FINISHING: AtomicUsize = AtomicUsize::new(0);

/// The file that starts when `name` is run in `folder`.
pub fn executable(name: &str, folder: &Path) -> Option<PathBuf> {
    if name.contains('/') {
        return Some(folder.join(name)).filter(|path| path.is_file());
    }
    let file = format!("{name}{}", env::consts::EXE_SUFFIX);
    env::split_paths(&env::var_os("PATH")?)
        .map(|place| folder.join(place).join(&file))
        .find(|path| is_executable(path))
}

fn is_executable(path: &Path) -> bool {
    #[cfg(unix)]
    let may_run = |file: &std::fs::Metadata| std::os::unix::fs::MetadataExt::mode(file) & 0o111 != 0;
    #[cfg(not(unix))]
    let may_run = |_: &std::fs::Metadata| true;
    path.metadata().is_ok_and(|file| file.is_file() && may_run(&file))
}

/// Hands freed memory back to the system. glibc would keep it for the thread that freed it.
pub fn release_freed_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: it touches only memory that is free.
    unsafe {
        libc::malloc_trim(0)
    };
}
