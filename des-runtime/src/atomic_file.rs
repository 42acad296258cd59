//! A file that appears whole or not at all.

use std::fs::{File, OpenOptions};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use tempfile::TempPath;

/// Writes beside its destination, and takes its place on `commit`. Dropped, it leaves the old file as it was.
pub(crate) struct AtomicFile {
    file: BufWriter<File>,
    /// `None` for a device or a pipe, which is written directly.
    pending: Option<(TempPath, PathBuf)>,
}

impl AtomicFile {
    pub fn create(path: &Path) -> io::Result<Self> {
        let existing = path.metadata().ok();
        if let Some(existing) = &existing {
            // Fails for a folder and for a read-only file, which a rename would not.
            let file = OpenOptions::new().write(true).open(path)?;
            if !existing.is_file() {
                return Ok(Self { file: BufWriter::new(file), pending: None });
            }
        } else if path.file_name().is_none() || path.as_os_str().to_string_lossy().ends_with(std::path::is_separator) {
            return Err(io::Error::other("that is not a file's name"));
        }
        let destination = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let folder = destination.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let create = |path: &Path| OpenOptions::new().write(true).create_new(true).open(path);
        let temporary = tempfile::Builder::new().prefix(".partial-").make_in(folder, create);
        let (file, temporary) = temporary.map_err(|error| io::Error::from(error.kind()))?.into_parts();
        existing.map_or(Ok(()), |existing| file.set_permissions(existing.permissions()))?;
        Ok(Self { file: BufWriter::new(file), pending: Some((temporary, destination)) })
    }

    pub fn commit(mut self) -> io::Result<()> {
        self.file.flush()?;
        let Some((temporary, destination)) = self.pending else { return Ok(()) };
        self.file.get_ref().sync_all()?;
        temporary.persist(destination).map_err(|failure| failure.error)
    }
}

impl Write for AtomicFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}
