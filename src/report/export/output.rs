//! The files of an export. None is written until all are ready, and none replaces a file of the user's.

use std::{
    collections::BTreeMap,
    fs, io,
    path::{Path, PathBuf},
};

use crate::{
    Error, Result,
    report::{
        index::{Index, is_result_name},
        plot::PRODUCER,
    },
    text::EXPORT_LISTING,
};

/// The first line of every `.tex` file.
const SIGNATURE: &str = "% Written by `repro export`. Delete this line, and it will not replace this file.\n";

/// Since 2020, LaTeX knows the folder of the file that it reads. So two exports may have pictures of one name.
const OWN_FOLDER: &str =
    r"\ifdefined\CurrentFilePath\ifx\CurrentFilePath\empty\else\graphicspath{{\CurrentFilePath/}}\fi\fi";

pub struct Output {
    target: PathBuf,
    files: BTreeMap<PathBuf, Vec<u8>>,
    /// Each with the name of the results that it shows.
    folders: BTreeMap<PathBuf, String>,
}

impl Output {
    pub fn new(target: &Path) -> Self {
        Self { target: target.into(), files: BTreeMap::new(), folders: BTreeMap::new() }
    }

    /// A folder of its own for the results that `steps` lead to, with a name that LaTeX can read.
    pub fn folder_for(&mut self, steps: &[String], source: String) -> PathBuf {
        let safe =
            |step: &String| step.replace(|letter: char| !letter.is_alphanumeric() && letter != '_', "-");
        let mut folder: PathBuf = steps.iter().map(safe).collect();
        while self.folders.contains_key(&folder) {
            folder.as_mut_os_string().push("-");
        }
        self.folders.insert(folder.clone(), source);
        folder
    }

    pub fn add(&mut self, file: PathBuf, bytes: Vec<u8>) {
        self.files.insert(file, bytes);
    }

    pub fn add_tex(&mut self, file: PathBuf, text: &str) {
        let text = match text.contains(r"\includegraphics") && !text.contains(r"\documentclass") {
            true => format!("{SIGNATURE}\\begingroup{OWN_FOLDER}\n{text}\\endgroup\n"),
            false => [SIGNATURE, text].concat(),
        };
        self.add(file, text.into_bytes());
    }

    pub fn commit(self) -> Result<()> {
        let folders = self.folders.keys().map(|folder| self.target.join(folder));
        if let Some(folder) = folders.into_iter().find(|folder| matches!(Index::read(folder), Ok(Some(_)))) {
            return Err(Error::input("holds results; give `--to` a folder of its own").at(folder.display()));
        }
        for (file, bytes) in &self.files {
            let path = self.target.join(file);
            match fs::read(&path) {
                Ok(old) if old != *bytes && !is_exported(&old) => {
                    let advice = "is not from `repro export`, so nothing was written; move it, or give `--to` another folder";
                    return Err(Error::input(advice).at(path.display()));
                }
                Err(cause) if cause.kind() != io::ErrorKind::NotFound => {
                    return Err(Error::io("write", &path, cause));
                }
                _ => {}
            }
        }
        for (file, bytes) in &self.files {
            let path = self.target.join(file);
            let written =
                path.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| fs::write(&path, bytes));
            written.map_err(|cause| Error::io("write", &path, cause))?;
        }
        self.folders.iter().try_for_each(|(folder, source)| self.remove_stale(folder, source))
    }

    /// Removes the files that only an earlier export of the same results wrote, and lists those of this one.
    fn remove_stale(&self, folder: &Path, source: &str) -> Result<()> {
        let path = self.target.join(folder).join(EXPORT_LISTING);
        let mut listing: BTreeMap<String, Vec<String>> =
            fs::read(&path).ok().and_then(|json| serde_json::from_slice(&json).ok()).unwrap_or_default();
        let own = self.files.keys().filter(|file| file.parent() == Some(folder));
        let own = own.filter_map(|file| Some(file.file_name()?.to_str()?.into())).collect();
        for name in listing.insert(source.into(), own).into_iter().flatten() {
            let old = path.with_file_name(&name);
            let is_stale = is_result_name(&name) && !listing.values().flatten().any(|kept| *kept == name);
            if is_stale && fs::read(&old).is_ok_and(|bytes| is_exported(&bytes)) {
                fs::remove_file(&old).map_err(|cause| Error::io("remove", &old, cause))?;
            }
        }
        fs::write(&path, serde_json::json!(listing).to_string())
            .map_err(|cause| Error::io("write", &path, cause))
    }
}

fn is_exported(bytes: &[u8]) -> bool {
    let producer = format!("/Producer ({PRODUCER})");
    let is_produced = || bytes.windows(producer.len()).any(|window| window == producer.as_bytes());
    bytes.starts_with(SIGNATURE.trim_end().as_bytes()) || (bytes.starts_with(b"%PDF") && is_produced())
}
