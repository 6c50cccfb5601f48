//! The one place that turns bytes into text and places in that text into lines and columns.
//!
//! A [`Source`] holds UTF-8 whose only line end is `\n`, whatever the file had. Parsers point at a
//! fault with a slice of that text, so nothing counts lines until there is something to report.

use std::borrow::Cow;
use std::collections::HashSet;
use std::fmt::Display;
use std::io::Read;

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::error::ReadError;
use super::line::{Parsed, skip_blanks};

/// The most bytes that a compressed file may hold.
pub(super) const UNPACKED_LIMIT: u64 = 1 << 30;
/// The most memory, in KiB, that an xz stream may ask for. `xz -9` asks for a quarter of it.
const XZ_MEMORY_LIMIT: u32 = 256 << 10;

/// A file's decoded text, and its name for messages.
pub(crate) struct Source<'a> {
    name: Cow<'a, str>,
    text: Cow<'a, str>,
    certainty: Certainty,
    /// If the text is a worksheet's, its cells such as `1.200` that were typed as text and not as numbers.
    typed_numbers: Option<HashSet<String>>,
}

/// How well the encoding is known.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Certainty {
    /// The file is Unicode, or its code page was stated.
    Known,
    /// Nothing says which code page it is, so it was read as Windows-1252.
    Guessed,
    /// The same, but some lines are UTF-8, so one name may have been read in two ways.
    Mixed,
}

impl<'a> Source<'a> {
    /// Unpacks and decodes a file, as `formats/mrcf.md` lays down. Clean UTF-8 is not copied.
    pub(crate) fn decode(name: &'a str, bytes: &'a [u8]) -> Result<Self, ReadError> {
        Self::decode_as(name, bytes, None)
    }

    /// The same, with the code page to use if the file is not Unicode.
    pub(crate) fn decode_as(
        name: &'a str,
        bytes: &'a [u8],
        code_page: Option<&'static Encoding>,
    ) -> Result<Self, ReadError> {
        let (text, certainty) = match unpack(name, bytes)? {
            Cow::Borrowed(bytes) => decode_text(name, bytes, code_page)?,
            Cow::Owned(bytes) => {
                let (text, certainty) = decode_text(name, &bytes, code_page)?;
                (Cow::Owned(text.into_owned()), certainty)
            }
        };
        Ok(Self {
            name: name.into(),
            text: with_plain_line_ends(text),
            certainty,
            typed_numbers: None,
        })
    }

    /// The cells of a worksheet, written as CSV.
    pub(super) fn of_cells(name: String, text: String, typed_numbers: HashSet<String>) -> Self {
        Self {
            name: name.into(),
            text: text.into(),
            certainty: Certainty::Known,
            typed_numbers: Some(typed_numbers),
        }
    }

    pub(crate) fn is_from_cells(&self) -> bool {
        self.typed_numbers.is_some()
    }

    pub(crate) fn typed_numbers(&self) -> HashSet<String> {
        self.typed_numbers.clone().unwrap_or_default()
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    /// Where a slice of the text starts.
    pub(crate) fn offset(&self, fragment: &str) -> usize {
        fragment.as_ptr().addr() - self.text().as_ptr().addr()
    }

    pub(crate) fn certainty(&self) -> Certainty {
        self.certainty
    }

    /// The whole text, without byte-order marks or the end-of-file mark of DOS.
    pub(crate) fn text(&self) -> &str {
        let text = self.text.trim_start_matches('\u{feff}');
        text.strip_suffix('\x1a').unwrap_or(text)
    }

    /// The lines that are not blank, without their leading blanks and line ends.
    pub(crate) fn lines(&self) -> impl Iterator<Item = &str> {
        let text = self.text();
        let mut start = 0;
        let ends = memchr::memchr_iter(b'\n', text.as_bytes()).chain([text.len()]);
        ends.map(move |end| &text[std::mem::replace(&mut start, end + 1)..end])
            .map(skip_blanks)
            .filter(|line| !line.is_empty())
    }

    /// Runs a parser on a slice of the text, and gives its fault a position.
    #[inline]
    pub(crate) fn parse<'t, T>(
        &self,
        line: &'t str,
        parser: impl FnOnce(&'t str) -> Parsed<'t, T>,
    ) -> Result<T, ReadError> {
        match parser(line) {
            Ok((_, value)) => Ok(value),
            Err(nom::Err::Error(fault) | nom::Err::Failure(fault)) => {
                Err(self.error_at(fault.at(), fault))
            }
            Err(nom::Err::Incomplete(_)) => Err(self.error_at(line, "the line is incomplete")),
        }
    }

    /// The line and column, from 1, at which a slice of the text starts. Takes linear time.
    pub(crate) fn position(&self, fragment: &str) -> Option<(usize, usize)> {
        let text = self.text();
        let offset = fragment.as_ptr().addr().checked_sub(text.as_ptr().addr())?;
        text.get(..offset).map(position_after)
    }

    /// An error at the start of `fragment`, which is a slice of the text.
    #[cold]
    pub(crate) fn error_at(&self, fragment: &str, cause: impl Display) -> ReadError {
        ReadError::new(&self.name, self.position(fragment), cause)
    }

    /// An error at a byte offset of the text.
    #[cold]
    pub(crate) fn error_at_offset(&self, offset: usize, cause: impl Display) -> ReadError {
        let text = self.text();
        let start = (0..=offset.min(text.len())).rfind(|&start| text.is_char_boundary(start));
        self.error_at(&text[start.unwrap_or(0)..], cause)
    }

    /// An error about the file as a whole.
    #[cold]
    pub(crate) fn error(&self, cause: impl Display) -> ReadError {
        ReadError::new(&self.name, None, cause)
    }
}

fn position_after(before: &str) -> (usize, usize) {
    let line = memchr::memchr_iter(b'\n', before.as_bytes()).count() + 1;
    let start = before.rfind('\n').map_or(0, |end| end + 1);
    (line, before[start..].chars().count() + 1)
}

fn unpack<'a>(name: &str, bytes: &'a [u8]) -> Result<Cow<'a, [u8]>, ReadError> {
    let (kind, reader): (_, Box<dyn Read>) = match bytes {
        [0x1f, 0x8b, ..] => ("gzip", Box::new(flate2::bufread::MultiGzDecoder::new(bytes))),
        [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => {
            ("xz", Box::new(lzma_rust2::XzReader::new_mem_limit(bytes, true, XZ_MEMORY_LIMIT)))
        }
        _ => return Ok(Cow::Borrowed(bytes)),
    };
    let mut unpacked = Vec::new();
    let cause = match reader.take(UNPACKED_LIMIT + 1).read_to_end(&mut unpacked) {
        Ok(size) if size as u64 <= UNPACKED_LIMIT => return Ok(Cow::Owned(unpacked)),
        Ok(_) => {
            format!("the {kind} data unpacks to more than the limit of 1 GiB; unpack it first")
        }
        Err(error) => format!("the {kind} data is damaged or cut short: {error}"),
    };
    Err(ReadError::new(name, None, cause))
}

fn decode_text<'a>(
    name: &str,
    bytes: &'a [u8],
    code_page: Option<&'static Encoding>,
) -> Result<(Cow<'a, str>, Certainty), ReadError> {
    let marked = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            return Err(ReadError::new(name, None, "the file is in UTF-32; save it as UTF-8"));
        }
        [1..=255, 0, ..] => Some(UTF_16LE),
        [0, 1..=255, ..] => Some(UTF_16BE),
        _ => Encoding::for_bom(bytes).map(|(encoding, _)| encoding),
    };
    if let (None, Ok(text)) = (marked, str::from_utf8(bytes)) {
        return Ok((Cow::Borrowed(text), Certainty::Known));
    }
    if let Some(encoding) = marked.or(code_page).or_else(|| declared_in_xml(bytes)) {
        return Ok((decode_strictly(name, bytes, encoding)?, Certainty::Known));
    }
    let mut lines = bytes.split(|byte| matches!(byte, b'\n' | b'\r'));
    let mixed = lines.any(|line| !line.is_ascii() && str::from_utf8(line).is_ok());
    let certainty = if mixed { Certainty::Mixed } else { Certainty::Guessed };
    Ok((decode_strictly(name, bytes, WINDOWS_1252)?, certainty))
}

/// The code page that an XML declaration names. One of Unicode is left over from an earlier save.
fn declared_in_xml(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = bytes.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let value = &declaration[memchr::memmem::find(declaration, b"encoding")?..];
    let encoding = Encoding::for_label(value.split(|byte| matches!(byte, b'"' | b'\'')).nth(1)?)?;
    (encoding.output_encoding() != UTF_8).then_some(encoding)
}

fn decode_strictly<'a>(
    name: &str,
    bytes: &'a [u8],
    encoding: &'static Encoding,
) -> Result<Cow<'a, str>, ReadError> {
    encoding.decode_without_bom_handling_and_without_replacement(bytes).ok_or_else(|| {
        let mut decoder = encoding.new_decoder_with_bom_removal();
        let mut before = String::with_capacity(3 * bytes.len() + 16);
        let (result, _) = decoder.decode_to_string_without_replacement(bytes, &mut before, true);
        let position = matches!(result, DecoderResult::Malformed(..))
            .then(|| position_after(&with_plain_line_ends(before.into())));
        ReadError::new(name, position, format_args!("the text is not valid {}", encoding.name()))
    })
}

fn with_plain_line_ends(text: Cow<'_, str>) -> Cow<'_, str> {
    if memchr::memchr(b'\r', text.as_bytes()).is_none() {
        return text;
    }
    let mut plain = String::with_capacity(text.len());
    let mut start = 0;
    for end in memchr::memchr_iter(b'\r', text.as_bytes()) {
        plain.push_str(&text[start..end]);
        start = end + 1;
        if !text[start..].starts_with('\n') {
            plain.push('\n');
        }
    }
    plain.push_str(&text[start..]);
    Cow::Owned(plain)
}
