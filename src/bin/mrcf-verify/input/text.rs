//! From a file's name to its bytes, and from bytes to text: unpacked, then decoded.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::memory::Memory;
use crate::verdict::Failure;

const MOST_UNPACKED: u64 = 1 << 30;
const MOST_XZ_KIBIBYTES: u32 = 256 << 10;

/// The bytes of a file, or of standard input for `-`.
pub fn load(path: &Path, memory: Memory) -> Result<Vec<u8>, Failure> {
    let (mut bytes, most) = (Vec::new(), memory.0.saturating_add(1));
    let read = match path.to_str() {
        Some("-") => io::stdin().take(most).read_to_end(&mut bytes),
        _ => File::open(path).and_then(|file| file.take(most).read_to_end(&mut bytes)),
    };
    read.map_err(|error| Failure::Unreadable(format!("cannot read {}: {error}", path.display())))?;
    memory.less(bytes.len() as u128).map(|_| bytes)
}

/// The text of a file. Whatever has to be copied is taken out of `memory`.
pub fn decode<'a>(bytes: &'a [u8], memory: &mut Memory) -> Result<Cow<'a, str>, Failure> {
    let packed: Box<dyn Read> = if bytes.starts_with(b"\x1f\x8b") {
        Box::new(flate2::bufread::MultiGzDecoder::new(bytes))
    } else if bytes.starts_with(b"\xfd7zXZ\0") {
        Box::new(lzma_rust2::XzReader::new_mem_limit(bytes, true, MOST_XZ_KIBIBYTES))
    } else {
        return characters(bytes, memory);
    };
    let mut bytes = Vec::new();
    let read = packed.take(MOST_UNPACKED.min(memory.0) + 1).read_to_end(&mut bytes);
    if read.map_err(|error| fault(format!("cannot unpack: {error}")))? as u64 > MOST_UNPACKED {
        return Err(fault("the file unpacks to more than 1 GiB; unpack it first".into()));
    }
    *memory = memory.less(2 * bytes.len() as u128)?;
    Ok(characters(&bytes, memory)?.into_owned().into())
}

fn characters<'a>(bytes: &'a [u8], memory: &mut Memory) -> Result<Cow<'a, str>, Failure> {
    let encoding = match (Encoding::for_bom(bytes), bytes) {
        (_, [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..]) => {
            return Err(fault("the file is in UTF-32; save it as UTF-8".into()));
        }
        (Some((marked, _)), _) => marked,
        (_, [1..=255, 0, ..]) => UTF_16LE,
        (_, [0, 1..=255, ..]) => UTF_16BE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    };
    *memory = memory.less(if encoding == UTF_8 { 0 } else { 3 * bytes.len() as u128 })?;
    let text = encoding.decode_without_bom_handling_and_without_replacement(bytes);
    text.ok_or_else(|| fault(format!("the file is not valid {}", encoding.name())))
}

fn fault(reason: String) -> Failure {
    Failure::Rejected { line: 1, reason }
}
