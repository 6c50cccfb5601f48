//! The nom parsers that all line formats share. Each works on one line and skips blanks first.
//!
//! A parser takes whole words only, so `12x` is never the number 12. Run one with
//! [`Source::parse`](super::source::Source::parse), which turns its [`Fault`] into a position.

use std::fmt;

use nom::IResult;
use nom::error::{ErrorKind, ParseError};

use super::error::quoted;

/// What separates words.
pub(crate) const BLANKS: [char; 2] = [' ', '\t'];

/// The rest of the line and a value, or a fault.
pub(crate) type Parsed<'a, T> = IResult<&'a str, T, Fault<'a>>;

/// A place in a line and what is wrong there. Making one that merely ends a list allocates nothing.
#[derive(Debug)]
pub(crate) struct Fault<'a> {
    at: &'a str,
    cause: Cause,
}

#[derive(Debug)]
enum Cause {
    Expected(&'static str),
    Keyword(&'static str),
    Stated(String),
}

impl<'a> Fault<'a> {
    /// Something else stands where `what` should. Combinators may try an alternative.
    pub(crate) fn expected(at: &'a str, what: &'static str) -> nom::Err<Self> {
        nom::Err::Error(Self { at: skip_blanks(at), cause: Cause::Expected(what) })
    }

    /// The line is wrong for this reason, and no alternative is tried.
    #[cold]
    pub(crate) fn stated(at: &'a str, cause: impl fmt::Display) -> nom::Err<Self> {
        nom::Err::Failure(Self { at: skip_blanks(at), cause: Cause::Stated(cause.to_string()) })
    }

    pub(crate) fn at(&self) -> &'a str {
        self.at
    }
}

impl<'a> ParseError<&'a str> for Fault<'a> {
    fn from_error_kind(at: &'a str, _: ErrorKind) -> Self {
        Self { at: skip_blanks(at), cause: Cause::Expected("something else") }
    }

    fn append(_: &'a str, _: ErrorKind, inner: Self) -> Self {
        inner
    }
}

impl fmt::Display for Fault<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.cause {
            Cause::Stated(cause) => return f.write_str(cause),
            Cause::Expected(what) => write!(f, "expected {what}")?,
            Cause::Keyword(word) => write!(f, "expected `{word}`")?,
        }
        match split_word(self.at).0 {
            "" => f.write_str(", found the end of the line"),
            found => write!(f, ", found {}", quoted(found)),
        }
    }
}

#[inline]
fn is_blank(byte: u8) -> bool {
    byte == b' ' || byte == b'\t'
}

#[inline]
pub(crate) fn skip_blanks(input: &str) -> &str {
    &input[input.bytes().take_while(|&byte| is_blank(byte)).count()..]
}

/// The first word, which is empty at the end of the line, and what follows it.
#[inline]
pub(crate) fn split_word(input: &str) -> (&str, &str) {
    let input = skip_blanks(input);
    input.split_at(input.bytes().take_while(|&byte| !is_blank(byte)).count())
}

/// Whether a line from [`Source::lines`](super::source::Source::lines) is a comment in PACE and DIMACS files.
#[inline]
pub(crate) fn is_comment(line: &str) -> bool {
    line.starts_with(['c', 'C'])
}

/// Any word. `what` completes "expected ...", as in "a status".
pub(crate) fn word<'a>(what: &'static str) -> impl Fn(&'a str) -> Parsed<'a, &'a str> {
    move |input| match split_word(input) {
        ("", _) => Err(Fault::expected(input, what)),
        (word, rest) => Ok((rest, word)),
    }
}

/// This word, in either case.
pub(crate) fn keyword<'a>(wanted: &'static str) -> impl Fn(&'a str) -> Parsed<'a, ()> {
    move |input| match split_word(input) {
        (word, rest) if word.eq_ignore_ascii_case(wanted) => Ok((rest, ())),
        _ => Err(nom::Err::Error(Fault { at: skip_blanks(input), cause: Cause::Keyword(wanted) })),
    }
}

/// Digits below 2^64 at the very start of the input, whatever follows them.
#[inline]
pub(crate) fn digits<'a>(what: &'static str) -> impl Fn(&'a str) -> Parsed<'a, u64> {
    move |input| match nom::character::complete::u64::<_, ()>(input.as_bytes()) {
        Ok((rest, value)) => Ok((&input[input.len() - rest.len()..], value)),
        Err(_) if input.starts_with(|first: char| first.is_ascii_digit()) => {
            Err(Fault::stated(input, "the number is too large: it must be below 2^64"))
        }
        Err(_) => Err(Fault::expected(input, what)),
    }
}

/// Whether a word ends where `rest` starts.
#[inline]
pub(crate) fn at_word_end(rest: &str) -> bool {
    rest.bytes().next().is_none_or(is_blank)
}

/// A word of digits below 2^64. `what` completes "expected ...", as in "a vertex".
#[inline]
pub(crate) fn number<'a>(what: &'static str) -> impl Fn(&'a str) -> Parsed<'a, u64> {
    move |input| short_number(input).map_or_else(|| any_number(input, what), Ok)
}

/// A well-formed number too short to overflow. Reading a large file is mostly this loop.
#[inline(always)]
fn short_number(input: &str) -> Option<(&str, u64)> {
    let word = skip_blanks(input);
    let (mut value, mut length) = (0u64, 0);
    while let Some(&digit @ b'0'..=b'9') = word.as_bytes().get(length) {
        value = value.wrapping_mul(10).wrapping_add(u64::from(digit - b'0'));
        length += 1;
    }
    let rest = word.get(length..)?;
    ((1..20).contains(&length) && at_word_end(rest)).then_some((rest, value))
}

#[cold]
fn any_number<'a>(input: &'a str, what: &'static str) -> Parsed<'a, u64> {
    let (rest, value) = digits(what)(skip_blanks(input))?;
    if at_word_end(rest) {
        return Ok((rest, value));
    }
    let found = quoted(split_word(input).0);
    Err(Fault::stated(input, format_args!("expected {what} in digits alone, found {found}")))
}

/// A number that is at most `limit`.
#[inline]
pub(crate) fn at_most<'a>(what: &'static str, limit: u64) -> impl Fn(&'a str) -> Parsed<'a, u64> {
    move |input| match number(what)(input)? {
        (rest, value) if value <= limit => Ok((rest, value)),
        (_, value) => Err(Fault::stated(
            input,
            format_args!("{what} of {value} is past the limit of {limit}"),
        )),
    }
}

/// A number from 1 to `count`, returned counting from 0.
#[inline]
pub(crate) fn index<'a>(what: &'static str, count: u32) -> impl Fn(&'a str) -> Parsed<'a, u32> {
    move |input| match number(what)(input)? {
        (rest, value) if (1..=u64::from(count)).contains(&value) => Ok((rest, value as u32 - 1)),
        (_, value) => Err(out_of_range(input, what, count, value)),
    }
}

#[cold]
fn out_of_range<'a>(at: &'a str, what: &str, count: u32, value: u64) -> nom::Err<Fault<'a>> {
    Fault::stated(at, format_args!("expected {what} from 1 to {count}, found {value}"))
}

/// A word that is a finite decimal, with an optional sign and exponent.
pub(crate) fn decimal(input: &str) -> Parsed<'_, f64> {
    let (word, rest) = split_word(input);
    let value = word.parse().ok().filter(|value: &f64| value.is_finite());
    Ok((rest, value.ok_or_else(|| Fault::expected(input, "a decimal number"))?))
}

/// Nothing but blanks.
#[inline]
pub(crate) fn end_of_line(input: &str) -> Parsed<'_, ()> {
    match skip_blanks(input) {
        rest if rest.is_empty() => Ok((rest, ())),
        rest => Err(Fault::expected(rest, "the end of the line")),
    }
}

/// A last value that may be left out. Unlike nom's `opt`, this keeps the fault of a malformed one.
#[inline]
pub(crate) fn optional_last<'a, T>(
    parser: impl Fn(&'a str) -> Parsed<'a, T>,
) -> impl Fn(&'a str) -> Parsed<'a, Option<T>> {
    move |input| match skip_blanks(input) {
        rest if rest.is_empty() => Ok((rest, None)),
        rest => {
            let (rest, value) = parser(rest)?;
            end_of_line(rest).map(|(rest, ())| (rest, Some(value)))
        }
    }
}
