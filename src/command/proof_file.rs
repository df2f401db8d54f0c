//! The file for `--proof`. It is tried before the script runs, and written after the script has ended.
//!
//! A regular file is written whole or not at all: the text goes to a temporary *draft*, which is then renamed. So a run
//! that is killed leaves no half of a proof, and does not destroy an older one.

use crate::solver::Proof;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use tempfile::{Builder, NamedTempFile};

/// Where the proof will go.
pub enum ProofFile {
    /// The path of a regular file, which need not exist yet.
    Regular(PathBuf),
    /// A pipe or a device, which is open already. A rename would replace it, so it is written directly.
    Stream(File),
}

/// Creates a temporary file in the folder of `path`, from where a rename can put it in place at once.
fn draft_beside(path: &Path) -> io::Result<NamedTempFile> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    Builder::new().prefix(".bezout-proof-").make_in(folder, |draft| File::create_new(draft))
}

impl ProofFile {
    /// Prepares to write to `path`. It fails if no file can be made there, or if `path` is the `script` itself. That
    /// way the user hears of it now, and not after a long search.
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

    /// Writes `proof`. A regular file is replaced only once the whole text has been written.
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
