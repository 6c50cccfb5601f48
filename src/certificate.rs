//! Writes an answer with its proof, for `mrcf-verify` to check.
//!
//! `formats/certificate.md` specifies the format.

use std::io::{self, Write};

use crate::{Instance, Outcome};

/// The version of the format that [`write`] produces.
const VERSION: u32 = 1;

/// Writes the certificate of an outcome that [`solve`](crate::solve) gave for `instance`.
///
/// It makes many small writes, so `out` should be buffered.
pub fn write(instance: &Instance, outcome: &Outcome, out: &mut impl Write) -> io::Result<()> {
    let blocks = outcome.blocks()?;
    crate::io::write_answer(instance, &outcome.answer, out)?;
    writeln!(out, "proof {VERSION}")?;
    for (least_vertex, proof) in blocks {
        match least_vertex {
            Some(vertex) => writeln!(out, "part {}", vertex + 1)?,
            None => writeln!(out, "whole")?,
        }
        proof.write(out)?;
    }
    writeln!(out, "end")
}
