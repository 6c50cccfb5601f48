//! The bytes of a proof that grows as long as a search does.
//!
//! A [`Spool`] is a list of shared blocks, so it is cheap to copy and to join. A [`Store`] takes the blocks of a long
//! one out of memory: into a temporary file, which goes with the last spool that uses it, or nowhere if the proof
//! is not wanted.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::{Arc, Mutex, PoisonError};

const BLOCK_BYTES: usize = 1 << 16;

#[derive(Clone, Debug)]
enum Block {
    Held(Arc<[u8]>),
    /// A file, and the start and length of the block in it.
    Filed(Arc<Mutex<File>>, u64, usize),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Spool {
    /// No record is divided between two blocks.
    blocks: Vec<Block>,
    open: Vec<u8>,
    held_bytes: usize,
}

impl Spool {
    /// Adds the record that `write` appends to a buffer.
    #[inline]
    pub(crate) fn record(&mut self, write: impl FnOnce(&mut Vec<u8>)) {
        write(&mut self.open);
        if self.open.len() >= BLOCK_BYTES {
            self.seal();
        }
    }

    pub(crate) fn append(&mut self, later: Self) {
        if !later.blocks.is_empty() {
            self.seal();
        }
        self.blocks.extend(later.blocks);
        self.held_bytes += later.held_bytes;
        self.record(|open| open.extend(later.open));
    }

    /// The memory that it holds.
    pub(crate) fn bytes(&self) -> usize {
        self.held_bytes + self.open.len() + size_of_val(&self.blocks[..])
    }

    /// Runs of whole records, in order.
    pub(crate) fn blocks(&self) -> impl Iterator<Item = io::Result<Cow<'_, [u8]>>> {
        let read = |file: &Mutex<File>, start, length| {
            let (mut file, mut bytes) =
                (file.lock().unwrap_or_else(PoisonError::into_inner), vec![0; length]);
            file.seek(SeekFrom::Start(start))?;
            file.read_exact(&mut bytes).map(|()| bytes.into())
        };
        let sealed = self.blocks.iter().map(move |block| match block {
            Block::Held(bytes) => Ok(Cow::from(&bytes[..])),
            Block::Filed(file, start, length) => read(file, *start, *length),
        });
        sealed.chain([Ok(Cow::from(&self.open[..]))])
    }

    fn seal(&mut self) {
        if !self.open.is_empty() {
            self.held_bytes += self.open.len();
            self.blocks.push(Block::Held(std::mem::take(&mut self.open).into()));
        }
    }
}

/// Where the spools of one proof go.
pub(crate) struct Store {
    is_wanted: bool,
    /// A spool may hold this many bytes.
    most_held: usize,
    /// The file once it is needed, with its length.
    file: Option<(Arc<Mutex<File>>, u64)>,
}

impl Store {
    pub(crate) fn new(is_wanted: bool, most_held: usize) -> Self {
        Self { is_wanted, most_held, file: None }
    }

    /// Call it now and then. If no file can be written, the spool stays in memory and counts against that limit.
    pub(crate) fn relieve(&mut self, spool: &mut Spool) {
        if !self.is_wanted {
            *spool = Spool::default();
        } else if spool.held_bytes + spool.open.len() > self.most_held && self.file(spool).is_err()
        {
            self.most_held = usize::MAX;
        }
    }

    fn file(&mut self, spool: &mut Spool) -> io::Result<()> {
        let (file, end) = match &mut self.file {
            Some(file) => file,
            none => none.insert((Arc::new(Mutex::new(tempfile::tempfile()?)), 0)),
        };
        let mut out = file.lock().unwrap_or_else(PoisonError::into_inner);
        out.seek(SeekFrom::Start(*end))?;
        spool.seal();
        for block in &mut spool.blocks {
            if let Block::Held(bytes) = block {
                let length = bytes.len();
                out.write_all(bytes)?;
                *block = Block::Filed(Arc::clone(file), *end, length);
                (*end, spool.held_bytes) = (*end + length as u64, spool.held_bytes - length);
            }
        }
        Ok(())
    }
}
