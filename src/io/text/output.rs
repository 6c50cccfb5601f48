//! Atomic output: a file has its old content or all of the new, never a part.

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

/// More symbolic links in a row than any system follows.
const MOST_LINKS: usize = 64;

/// A buffered file that takes its place only on [`commit`](Self::commit).
///
/// It keeps the permissions of the file that it replaces, and writes through symbolic links.
/// Devices, pipes and names of open descriptors cannot be replaced, so they are written directly.
/// Dropping it leaves the old file as it was.
#[derive(Debug)]
pub struct OutputFile {
    file: BufWriter<File>,
    /// The temporary file and the path that it will take.
    pending: Option<(TempPath, PathBuf)>,
}

impl OutputFile {
    /// Starts to write `path`.
    pub fn create(path: impl AsRef<Path>) -> io::Result<Self> {
        let path = path.as_ref();
        let existing = match fs::metadata(path) {
            Ok(metadata) => Some(metadata),
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        // Opening also refuses a folder or a read-only file, which a rename would not.
        let open = || OpenOptions::new().append(true).open(path);
        let replaceable = existing.as_ref().is_none_or(fs::Metadata::is_file);
        let Some(target) = link_target(path).filter(|_| replaceable) else {
            return Ok(Self { file: BufWriter::new(open()?), pending: None });
        };
        let (file, temporary) = tempfile::Builder::new()
            .prefix(".mrcf-")
            .make_in(folder_of(&target), |path| File::create_new(path))?
            .into_parts();
        if let Some(metadata) = existing {
            open()?;
            file.set_permissions(metadata.permissions())?;
        }
        let file = BufWriter::with_capacity(1 << 16, file);
        Ok(Self { file, pending: Some((temporary, target)) })
    }

    /// The temporary file, if there is one, for a program to remove when a signal ends it.
    pub fn temporary_path(&self) -> Option<&Path> {
        self.pending.as_ref().map(|(temporary, _)| &**temporary)
    }

    /// Puts the finished file in place.
    pub fn commit(mut self) -> io::Result<()> {
        self.file.flush()?;
        drop(self.file);
        match self.pending {
            Some((temporary, target)) => Ok(temporary.persist(target)?),
            None => Ok(()),
        }
    }
}

impl Write for OutputFile {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.file.write_all(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Where symbolic links lead, even if nothing is there yet; `None` if to an open descriptor.
fn link_target(path: &Path) -> Option<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        if path.starts_with("/dev/fd") || path.starts_with("/proc") {
            return None;
        }
        match fs::read_link(&path) {
            Ok(next) => path = folder_of(&path).join(next),
            Err(_) => return Some(path),
        }
    }
    None
}
