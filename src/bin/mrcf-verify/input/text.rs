//! Unpacks and decodes a stream of bytes.
//!
//! Text without a byte order mark that is not UTF-16 is passed on as it is. Whether it is UTF-8 or
//! Windows-1252 matters only to how a name looks, and equal names have equal bytes in both.

use std::io::{self, BufRead, BufReader, Read};

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_16BE, UTF_16LE};

const MOST_XZ_KIBIBYTES: u32 = 256 << 10;

pub type Stream<'a> = Box<dyn Read + 'a>;

/// The text in `bytes`. If they are packed, they may unpack to `most_unpacked` bytes.
pub fn open(bytes: Stream, most_unpacked: u64) -> io::Result<Stream> {
    let (start, bytes) = peek(bytes)?;
    let unpacked = |source| Box::new(Unpacked { source, left: most_unpacked });
    let (start, bytes) = peek(match start[..] {
        [0x1f, 0x8b, ..] => unpacked(Box::new(flate2::read::MultiGzDecoder::new(bytes))),
        [0xfd, b'7', b'z', b'X', b'Z', 0] => {
            let bytes = BufReader::new(bytes);
            unpacked(Box::new(lzma_rust2::XzReader::new_mem_limit(bytes, true, MOST_XZ_KIBIBYTES)))
        }
        _ => bytes,
    })?;
    let encoding = match (Encoding::for_bom(&start), &start[..]) {
        (_, [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..]) => {
            return Err(io::Error::other("the file is in UTF-32; save it as UTF-8"));
        }
        (Some((marked, _)), _) => marked,
        (_, [1..=255, 0, ..]) => UTF_16LE,
        (_, [0, 1..=255, ..]) => UTF_16BE,
        _ => return Ok(bytes),
    };
    let decoder = Some(encoding.new_decoder_without_bom_handling());
    Ok(Box::new(BufReader::new(Decoded { source: BufReader::new(bytes), decoder })))
}

/// The first bytes of a stream, and the whole stream again.
fn peek(mut stream: Stream) -> io::Result<(Vec<u8>, Stream)> {
    let mut start = Vec::new();
    stream.by_ref().take(6).read_to_end(&mut start)?;
    Ok((start.clone(), Box::new(io::Cursor::new(start).chain(stream))))
}

struct Unpacked<'a> {
    source: Stream<'a>,
    left: u64,
}

impl Read for Unpacked<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.source.read(buffer).map_err(|error| match error.raw_os_error() {
            Some(_) => error,
            None => io::Error::other(format!("cannot unpack: {error}")),
        })?;
        let too_large = || io::Error::other("the file unpacks to more than 1 GiB; unpack it first");
        self.left = self.left.checked_sub(count as u64).ok_or_else(too_large)?;
        Ok(count)
    }
}

/// Must be read through a buffer, since it needs room for a whole character.
struct Decoded<'a> {
    source: BufReader<Stream<'a>>,
    /// `None` after the last byte.
    decoder: Option<Decoder>,
}

impl Read for Decoded<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(decoder) = &mut self.decoder {
            let bytes = self.source.fill_buf()?;
            let is_last = bytes.is_empty();
            let (result, read, written) =
                decoder.decode_to_utf8_without_replacement(bytes, buffer, is_last);
            if let DecoderResult::Malformed(..) = result {
                let name = decoder.encoding().name();
                return Err(io::Error::other(format!("the file is not valid {name}")));
            }
            self.source.consume(read);
            self.decoder.take_if(|_| is_last);
            if written > 0 {
                return Ok(written);
            }
        }
        Ok(0)
    }
}
