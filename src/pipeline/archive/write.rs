//! Writes an archive. The same contents give the same bytes: the entries are sorted, and have no dates.

use std::{
    collections::HashSet,
    fs::{self, Metadata},
    io::{self, BufWriter, Write},
    path::{Path, PathBuf},
    process::{Command, Stdio},
};

use zip::{CompressionMethod, DateTime, ZipWriter, write::SimpleFileOptions};

use super::{
    CHECKSUMS, Commit, Contents, DESCRIPTION, PROJECT, README, RESULTS, contents::Packed, copy_hashed, readme,
};
use crate::{
    Error, Result,
    report::{site, tuned},
    run::{external::sources::files, interrupt},
    study::manifest::{self, Manifest, file_name},
};

/// The keys of a manifest's description that tell nothing of the user's machine or of the day.
const PORTABLE: [&str; 9] =
    ["format", "version", "source_fingerprint", "invocation", "spec", "sense", "defaults", "imports", "kept"];

impl Contents {
    /// `scratch` is an empty folder. Returns the size of the unpacked files, in bytes.
    pub fn write(&mut self, to: &Path, scratch: &Path) -> Result<u64> {
        self.description.git = self.commit();
        self.stage(scratch).map_err(|cause| Error::io("copy the results to", scratch, cause))?;
        site::write(&scratch.join(RESULTS))?;
        for file in files::walk(scratch, &[PathBuf::new()], usize::MAX, |_, _| true).files {
            let name = Vec::from_iter(file.iter().map(|step| step.to_string_lossy())).join("/");
            self.take(&name, &scratch.join(file))?;
        }
        // An earlier archive of that name is replaced only by a whole one.
        let folder = Path::new(".").join(to).parent().map(PathBuf::from).unwrap_or_default();
        let written = fs::create_dir_all(&folder).and_then(|()| {
            let file = tempfile::Builder::new().make_in(&folder, |path| fs::File::create_new(path))?;
            Ok((self.zip(file.as_file())?, file))
        });
        interrupt::check()?;
        let persisted = written.and_then(|(size, file)| Ok((size, file.persist(to)?)));
        Ok(persisted.map_err(|cause| Error::io("write", to, cause))?.0)
    }

    /// Copies the results without their journals, and adds the files that describe the archive.
    fn stage(&self, scratch: &Path) -> io::Result<()> {
        for (stored, manifest) in &self.studies {
            let folder = scratch.join(RESULTS).join(stored.steps.join("/"));
            fs::create_dir_all(&folder)?;
            let tuned = Some(tuned::FILE).filter(|name| stored.path.join(name).is_file());
            for name in manifest.files.keys().map(String::as_str).chain(tuned) {
                let mut original = fs::File::open(stored.path.join(name))?;
                io::copy(&mut original, &mut fs::File::create(folder.join(name))?)?;
            }
            let json = serde_json::to_string_pretty(&portable(manifest))?;
            fs::write(folder.join(manifest::FILE), json + "\n")?;
        }
        fs::write(scratch.join(DESCRIPTION), serde_json::to_string_pretty(&self.description)? + "\n")?;
        fs::write(scratch.join(README), readme::text(self))
    }

    fn zip(&self, file: &fs::File) -> io::Result<u64> {
        let (mut zip, mut size) = (ZipWriter::new(BufWriter::new(file)), 0);
        let options = SimpleFileOptions::default()
            .compression_method(CompressionMethod::Deflated)
            .last_modified_time(DateTime::default())
            .unix_permissions(0o644);
        let mut checksums = String::new();
        for (name, Packed { source, hash }) in &self.files {
            let file = source.path().metadata().ok().filter(|_| !source.is_bundled());
            let mode = if file.as_ref().is_some_and(is_executable) { 0o755 } else { 0o644 };
            let is_large = file.is_some_and(|file| file.len() >> 31 > 0);
            zip.start_file(name, options.unix_permissions(mode).large_file(is_large))?;
            let (written, length) = copy_hashed(&mut source.open()?, &mut zip)?;
            if written != *hash {
                return Err(io::Error::other(format!("{source} changed meanwhile")));
            }
            checksums += &format!("{hash}  {name}\n");
            size += length;
        }
        zip.start_file(CHECKSUMS, options)?;
        zip.write_all(checksums.as_bytes())?;
        zip.finish()?.into_inner()?.sync_data().map(|()| size)
    }

    /// `None` if the project is in no Git repository.
    fn commit(&self) -> Option<Commit> {
        let git = |arguments: &[&str]| {
            let mut git = Command::new("git");
            let output = git.args(arguments).current_dir(&self.root).stdin(Stdio::null()).output().ok()?;
            output.status.success().then(|| String::from_utf8_lossy(&output.stdout).into_owned())
        };
        let commit = git(&["rev-parse", "HEAD"])?.trim().into();
        let (tracked, edited) =
            (git(&["ls-files", "-z"])?, git(&["diff", "--name-only", "--relative", "-z", "HEAD"])?);
        let [tracked, edited] =
            [&tracked, &edited].map(|names| HashSet::<&str>::from_iter(names.split('\0')));
        let mut own = self.files.keys().filter_map(|name| name.strip_prefix(PROJECT)?.strip_prefix('/'));
        Some(Commit { commit, modified: own.any(|name| edited.contains(name) || !tracked.contains(name)) })
    }
}

pub fn is_executable(file: &Metadata) -> bool {
    #[cfg(unix)]
    return std::os::unix::fs::MetadataExt::mode(file) & 0o100 != 0;
    #[cfg(not(unix))]
    return false;
}

/// Without absolute paths, variables, and all that changes when a finished spec is run again.
fn portable(manifest: &Manifest) -> Manifest {
    let mut own = Manifest { executed: 0, reused: 0, ..manifest.clone() };
    own.host.jobs = 0;
    own.description.retain(|key, _| PORTABLE.contains(&key.as_str()));
    for hashes in [&mut own.inputs, &mut own.further_inputs, &mut own.specs] {
        // Files in different folders may share a name.
        let short = |(path, hash): (String, String)| match Path::new(&path).is_absolute() {
            true => (format!("{}/{}", &hash[..hash.floor_char_boundary(8)], file_name(&path)), hash),
            false => (path, hash),
        };
        *hashes = std::mem::take(hashes).into_iter().map(short).collect();
    }
    for program in &mut own.programs {
        program.files.retain(|path, _| Path::new(path).is_relative());
        if Path::new(&program.folder).is_absolute() {
            program.folder = file_name(&program.folder).into();
        }
    }
    own
}
