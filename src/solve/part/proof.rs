//! A proof of a part's bound, which each method writes in its own way.
//!
//! Vertices and edges have the part's own numbers, counted from 1.

use std::any::Any;
use std::fmt::Debug;
use std::io::{self, Write};
use std::panic::{RefUnwindSafe, UnwindSafe};

use itertools::Itertools;

const NUMBERS_IN_A_LINE: usize = 24;

/// Why a part has the bound that it has.
pub(crate) trait Proof: Any + Debug + Send + Sync + UnwindSafe + RefUnwindSafe {
    /// Writes the lines of the part's block in a certificate.
    fn write(&self, out: &mut dyn Write) -> io::Result<()>;
}

/// The proof of each part that has one, by ascending least vertex; or one of the whole instance, without a vertex.
pub(crate) type Blocks = Vec<(Option<u32>, Box<dyn Proof>)>;

/// A proof that the verifier finds itself, once it is told the kind.
#[derive(Debug)]
pub(crate) struct Word(pub(crate) &'static str);

impl Proof for Word {
    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{}", self.0)
    }
}

/// A list of any length, over as many lines as it takes.
pub(crate) fn write_list(
    keyword: &str,
    numbers: impl Iterator<Item = impl itoa::Integer>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut digits = itoa::Buffer::new();
    for line in &numbers.chunks(NUMBERS_IN_A_LINE) {
        out.write_all(keyword.as_bytes())?;
        for number in line {
            out.write_all(b" ")?;
            out.write_all(digits.format(number).as_bytes())?;
        }
        out.write_all(b"\n")?;
    }
    Ok(())
}
