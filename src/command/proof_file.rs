//! The file for `--proof`, which is written whole or not at all.

use crate::solver::Proof;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use tempfile::{Builder, NamedTempFile};

pub enum ProofFile {
    /// A file of another name in the same folder takes the text first.
    Regular(PathBuf),
    /// A pipe or a device.
    Stream(File),
}

/// Creates a temporary file in the folder of `path`, from where a rename can put it in place at once.
fn draft_beside(path: &Path) -> io::Result<NamedTempFile> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    Builder::new().prefix(".bezout-proof-").make_in(folder, |draft| File::create_new(draft))
}

impl ProofFile {
    /// Fails now, and not after the search, if there can be no such file. It must not be the `script`.
    pub fn open(path: &Path, script: Option<&Path>) -> io::Result<Self> {
        if path.metadata().is_ok_and(|found| !found.is_file()) {
            return File::options().write(true).open(path).map(Self::Stream);
        }
        let target = path.canonicalize().unwrap_or_else(|_| path.into());
        if script.is_some_and(|script| script.canonicalize().is_ok_and(|script| script == target)) {
            return Err(io::Error::other("the proof would overwrite the script"));
        }
        // This draft only shows that one can be made, and is removed at once.
        draft_beside(&target)?;
        Ok(Self::Regular(target))
    }

    pub fn write(self, proof: &Proof) -> io::Result<()> {
        let write = |file: &File| {
            let mut buffer = BufWriter::new(file);
            writeln!(buffer, "{proof}")?;
            buffer.flush()
        };
        match self {
            Self::Stream(file) => write(&file),
            Self::Regular(path) => {
                let draft = draft_beside(&path)?;
                write(draft.as_file())?;
                draft.persist(path).map_err(|failure| failure.error)?;
                Ok(())
            }
        }
    }
}
