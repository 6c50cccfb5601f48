//! Files inside a zip archive or a folder, by name. Nothing is ever unpacked to disk.

use std::fs;
use std::io::{self, Cursor, Read, Write};
use std::path::{Path, PathBuf};

use zip::ZipArchive;

use super::error::ReadError;
use super::source::UNPACKED_LIMIT;

pub(crate) struct Archive<'a> {
    name: &'a str,
    store: Store<'a>,
}

enum Store<'a> {
    Zip {
        zip: ZipArchive<Cursor<&'a [u8]>>,
        /// How many more bytes may be unpacked. The sizes that the archive states are not trusted.
        room: u64,
    },
    Folder(PathBuf),
}

impl<'a> Archive<'a> {
    pub(crate) fn is_zip(bytes: &[u8]) -> bool {
        bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06")
    }

    pub(crate) fn zip(name: &'a str, bytes: &'a [u8]) -> Result<Self, ReadError> {
        let zip = ZipArchive::new(Cursor::new(bytes)).map_err(|error| damaged(name, error))?;
        Ok(Self { name, store: Store::Zip { zip, room: UNPACKED_LIMIT } })
    }

    pub(crate) fn folder(name: &'a str, path: &Path) -> Self {
        Self { name, store: Store::Folder(path.to_owned()) }
    }

    /// The paths of all files in a zip, or of those directly in a folder, without hidden ones.
    pub(crate) fn paths(&self) -> Vec<String> {
        let mut paths: Vec<String> = match &self.store {
            Store::Zip { zip, .. } => zip.file_names().flatten().map(String::from).collect(),
            Store::Folder(path) => (fs::read_dir(path).into_iter().flatten().flatten())
                .map(|entry| entry.file_name().to_string_lossy().into_owned())
                .collect(),
        };
        paths.retain(|path| !file_name(path).is_empty() && !file_name(path).starts_with('.'));
        paths.sort_unstable();
        paths
    }

    /// The paths of the files that are called `name`, in any case and any folder.
    pub(crate) fn find(&self, name: &str) -> Vec<String> {
        let mut paths = self.paths();
        paths.retain(|path| file_name(path).eq_ignore_ascii_case(name));
        paths
    }

    /// What messages call a file of the archive, and its bytes.
    pub(crate) fn read(&mut self, path: &str) -> Result<(String, Vec<u8>), ReadError> {
        let name = format!("{}/{path}", self.name.trim_end_matches('/'));
        let mut bytes = Vec::new();
        match &mut self.store {
            Store::Folder(folder) => {
                bytes =
                    fs::read(folder.join(path)).map_err(|why| ReadError::new(&name, None, why))?
            }
            Store::Zip { zip, room } => {
                let index =
                    zip.file_names().position(|found| found.is_ok_and(|found| found == path));
                let file = zip.by_index(index.unwrap_or(usize::MAX));
                unpack(&name, file.map_err(|error| damaged(&name, error))?, room, &mut bytes)?;
            }
        }
        Ok((name, bytes))
    }

    /// Refuses a zip that is damaged or too large, before a reader without limits gets it.
    pub(super) fn check_size(&mut self) -> Result<(), ReadError> {
        if let Store::Zip { zip, room } = &mut self.store {
            for index in 0..zip.len() {
                let file = zip.by_index(index).map_err(|error| damaged(self.name, error))?;
                unpack(self.name, file, room, &mut io::sink())?;
            }
        }
        Ok(())
    }
}

fn file_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

fn unpack(
    name: &str,
    file: impl Read,
    room: &mut u64,
    out: &mut dyn Write,
) -> Result<(), ReadError> {
    let size = io::copy(&mut file.take(*room + 1), out).map_err(|error| damaged(name, error))?;
    *room = room.checked_sub(size).ok_or_else(|| {
        ReadError::new(name, None, "the zip data unpacks to more than the limit of 1 GiB")
    })?;
    Ok(())
}

fn damaged(name: &str, error: impl std::fmt::Display) -> ReadError {
    let cause = format!("the zip data is damaged, cut short or packed in an unusual way: {error}");
    ReadError::new(name, None, cause)
}
