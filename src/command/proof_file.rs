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

fn draft_beside(path: &Path) -> io::Result<NamedTempFile> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    Builder::new().prefix(".bezout-proof-").make_in(folder, |draft| File::create_new(draft))
}

impl ProofFile {
    /// Fails now, and not after the search, if there can be no such file. It must not be the `script`.
    pub fn open(path: &Path, script: Option<&PathBuf>) -> io::Result<Self> {
        if path.metadata().is_ok_and(|found| !found.is_file()) {
            return File::options().write(true).open(path).map(Self::Stream);
        }
        let target = path.canonicalize().unwrap_or_else(|_| path.into());
        if script.is_some_and(|script| script.canonicalize().is_ok_and(|script| script == target)) {
            return Err(io::Error::other("the proof would overwrite the script"));
        }
        draft_beside(&target).map(|_| Self::Regular(target))
    }

    pub fn write(self, proof: &Proof) -> io::Result<()> {
        let write = |file: &File| {
            let mut buffer = BufWriter::new(file);
            writeln!(buffer, "{proof}").and_then(|()| buffer.flush())
        };
        match self {
            Self::Stream(file) => write(&file),
            Self::Regular(path) => {
                let draft = draft_beside(&path)?;
                write(draft.as_file())?;
                draft.persist(path).map(drop).map_err(|failure| failure.error)
            }
        }
    }
}
