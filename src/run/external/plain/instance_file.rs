//! The file that `{instance}` names.

use std::path::{Path, PathBuf};

use crate::{
    Result, Source,
    model::{erased::Instance, registry::LoadedInstance},
    run::external::scratch::Scratch,
};

pub enum InstanceFile {
    OnDisk(PathBuf),
    /// A public benchmark file that is built into the binary.
    Bundled(Source),
    /// The instance as the protocol sends it.
    Described,
}

impl InstanceFile {
    pub fn of(loaded: &LoadedInstance) -> Result<Self> {
        if let Some(source) = loaded.source.as_ref().filter(|source| !source.is_bundled()) {
            return source.absolute_path().map(Self::OnDisk);
        }
        // A bundled CSV file is only a part of its instance, in a layout that no solver knows.
        let is_whole = |file: &&String| {
            let (file, name) = (Path::new(file), loaded.generated.as_deref().unwrap_or_default());
            file.extension().is_some_and(|ending| ending != "csv")
                && file.file_stem().is_some_and(|stem| stem.eq_ignore_ascii_case(name))
        };
        let file = loaded.inputs.keys().find(is_whole);
        Ok(file.map_or(Self::Described, |file| Self::Bundled(Source::bundled(file))))
    }

    /// `scratch` is asked for only if the file has to be written.
    pub fn path<'a>(
        &self,
        instance: &dyn Instance,
        scratch: impl FnOnce() -> Result<&'a Scratch>,
    ) -> Result<PathBuf> {
        match self {
            Self::OnDisk(path) => Ok(path.clone()),
            Self::Bundled(source) => {
                scratch()?.write(&source.file_name(), source.read()?.as_str().as_bytes())
            }
            Self::Described => scratch()?.write("instance.json", instance.describe()?.to_string().as_bytes()),
        }
    }
}
