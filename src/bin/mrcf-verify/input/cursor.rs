//! Reads a stream as lines of words, passing over blank lines and comments.
//!
//! No word goes unread: taking a line fails while the one before it has words left. Only a chunk of
//! the stream is held at a time, and it ends with a blank or a line end, so that no word is split.

use std::fmt::Display;
use std::io::{self, Read};

use super::text::{self, Stream};
use crate::verdict::Failure;

const CHUNK: usize = 1 << 16;

fn is_separator(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\n' | b'\r')
}

/// Bytes, and what to call them if they cannot be read.
pub struct File<'a> {
    pub name: &'a str,
    pub bytes: &'a mut dyn Read,
}

/// A position in a file: within the line last taken, or at its end with the next keyword in view.
pub struct Cursor<'a> {
    /// `None` once it has ended or failed.
    stream: Option<Stream<'a>>,
    fault: Option<io::Error>,
    chunk: Vec<u8>,
    at: usize,
    /// The start of a word that the chunk has no room for.
    carried: Vec<u8>,
    /// The number of the line last taken, and whether it has unread words.
    line: usize,
    more: bool,
    /// The number and the first word of the next line. The word is empty at the end of the file.
    next_line: usize,
    keyword: Vec<u8>,
}

impl Cursor<'_> {
    /// What `read` makes of the file, unless the bytes that it asked for were faulty.
    pub fn over<T>(
        file: File,
        most_unpacked: u64,
        read: impl FnOnce(&mut Cursor) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        let failure = |error: io::Error| match error.raw_os_error() {
            Some(_) => Failure::Unreadable(format!("cannot read {}: {error}", file.name)),
            None => Failure::at(1, error),
        };
        let mut cursor = Cursor {
            stream: Some(text::open(Box::new(file.bytes), most_unpacked).map_err(failure)?),
            fault: None,
            chunk: Vec::new(),
            at: 0,
            carried: Vec::new(),
            line: 1,
            more: false,
            next_line: 0,
            keyword: Vec::new(),
        };
        cursor.refill();
        while cursor.chunk[cursor.at..].starts_with("\u{feff}".as_bytes()) {
            cursor.at += 3;
        }
        cursor.look_ahead();
        let result = read(&mut cursor);
        cursor.fault.map_or(result, |error| Err(failure(error)))
    }

    #[cold]
    fn refill(&mut self) {
        (self.chunk, self.at) = (std::mem::take(&mut self.carried), 0);
        while let Some(stream) = &mut self.stream {
            let old = self.chunk.len();
            self.chunk.reserve(CHUNK);
            let read = stream.take(CHUNK as u64).read_to_end(&mut self.chunk);
            if !matches!(read, Ok(CHUNK)) {
                (self.stream, self.fault) = (None, read.err());
                self.chunk.pop_if(|last| *last == 0x1a);
                self.chunk.extend(self.chunk.last().filter(|&&b| !is_separator(b)).map(|_| b'\n'));
            } else if let Some(last) = self.chunk[old..].iter().rposition(|&b| is_separator(b)) {
                self.carried = self.chunk.split_off(old + last + 1);
                return;
            }
        }
    }

    /// Passes over the next byte if there is one and it fits.
    #[inline]
    fn skip(&mut self, fits: impl Fn(u8) -> bool) -> Option<u8> {
        if self.at == self.chunk.len() {
            self.refill();
        }
        self.chunk.get(self.at).copied().filter(|&byte| fits(byte)).inspect(|_| self.at += 1)
    }

    /// Passes over blanks, and says whether a word follows on this line.
    #[inline]
    fn find_word(&mut self) -> bool {
        while self.skip(|byte| byte == b' ' || byte == b'\t').is_some() {}
        self.chunk.get(self.at).is_some_and(|&byte| !is_separator(byte))
    }

    /// Passes over the word that starts here, and returns where in the chunk it lies.
    fn skip_word(&mut self) -> std::ops::Range<usize> {
        let start = self.at;
        self.at += self.chunk[start..].iter().take_while(|&&byte| !is_separator(byte)).count();
        start..self.at
    }

    fn skip_line(&mut self) {
        while self.skip(|byte| byte != b'\n' && byte != b'\r').is_some() {}
        self.skip(|byte| byte == b'\r');
        self.skip(|byte| byte == b'\n');
    }

    /// From the start of a line, moves past the next keyword.
    fn look_ahead(&mut self) {
        self.keyword.clear();
        while self.skip(|_| true).is_some() {
            (self.at, self.next_line) = (self.at - 1, self.next_line + 1);
            self.find_word();
            let word = self.skip_word();
            match &self.chunk[word] {
                b"" | b"c" | b"C" => self.skip_line(),
                keyword => return self.keyword.extend_from_slice(keyword),
            }
        }
    }

    /// From the end of a word, moves to the next one or past the next keyword.
    #[inline]
    fn advance(&mut self) {
        self.more = self.find_word();
        if !self.more {
            self.skip_line();
            self.look_ahead();
        }
    }

    /// Moves to the next line if it starts with `keyword`, in either case, and says whether it did.
    /// The keyword "" stands for the end of the file.
    pub fn take_if(&mut self, keyword: &str) -> Result<bool, Failure> {
        if self.more {
            let word = self.word();
            return Err(self.expected("the end of the line", &word));
        }
        let found = self.keyword.eq_ignore_ascii_case(keyword.as_bytes());
        if found {
            self.line = self.next_line.max(1);
            self.advance();
        }
        Ok(found)
    }

    /// Moves to the next line, which must start with `keyword`.
    pub fn take(&mut self, keyword: &str) -> Result<(), Failure> {
        if self.take_if(keyword)? { Ok(()) } else { Err(self.wanted(&format!("`{keyword}`"))) }
    }

    /// Passes over all that is left, so that whoever writes it is not cut off.
    pub fn skip_all(&mut self) {
        while self.skip(|_| true).is_some() {
            self.at = self.chunk.len();
        }
    }

    /// The number of the line last taken.
    pub fn line(&self) -> usize {
        self.line
    }

    /// Whether the line has unread words.
    pub fn more(&self) -> bool {
        self.more
    }

    /// The next word of the line, or "" at its end.
    pub fn word(&mut self) -> String {
        if !self.more {
            return String::new();
        }
        let word = self.skip_word();
        let word = String::from_utf8_lossy(&self.chunk[word]).into_owned();
        self.advance();
        word
    }

    /// Passes over the next word if it is `word`, in either case, and says whether it did.
    pub fn word_is(&mut self, word: &str) -> bool {
        let (start, next) = (self.at, self.skip_word());
        let found = self.more && self.chunk[next].eq_ignore_ascii_case(word.as_bytes());
        if found {
            self.advance()
        } else {
            self.at = start
        }
        found
    }

    /// The rest of the line, without the blanks around it.
    pub fn text(&mut self) -> Vec<u8> {
        let mut text = Vec::new();
        if self.more {
            text.extend(std::iter::from_fn(|| self.skip(|byte| byte != b'\n' && byte != b'\r')));
            while text.pop_if(|last| is_separator(*last)).is_some() {}
            self.advance();
        }
        text
    }

    /// The next word as an integer that fits `T`. Only a signed `T` admits a minus sign.
    #[inline]
    pub fn number<T: TryFrom<i128>>(&mut self) -> Result<T, Failure> {
        let value = self.integer()?;
        T::try_from(value).map_err(|_| self.reject(format_args!("{value} is out of range")))
    }

    /// Large proofs are nearly all short numbers, so those are read in place.
    fn integer(&mut self) -> Result<i128, Failure> {
        if self.more {
            let bytes = &self.chunk[self.at..];
            let sign = usize::from(bytes[0] == b'-');
            let (mut end, mut size) = (sign, 0);
            while end < 18 && bytes[end].is_ascii_digit() {
                (end, size) = (end + 1, 10 * size + i64::from(bytes[end] - b'0'));
            }
            if is_separator(bytes[end]) && size >= sign as i64 {
                self.at += end;
                self.advance();
                return Ok((if sign == 1 { -size } else { size }).into());
            }
        }
        let word = self.word();
        self.parse(&word)
    }

    /// Reads some text as [`number`](Self::number) reads a word.
    pub fn parse<T: TryFrom<i128>>(&self, word: &str) -> Result<T, Failure> {
        let plain = |&value: &i128| value < 0 || !word.starts_with(['+', '-']);
        let value =
            word.parse().ok().filter(plain).ok_or_else(|| self.expected("a number", word))?;
        T::try_from(value).map_err(|_| self.reject(format_args!("{value} is out of range")))
    }

    /// The next word as one of `count` things numbered from 1. The result counts from 0.
    pub fn index(&mut self, what: &str, count: usize) -> Result<usize, Failure> {
        let number: usize = self.number()?;
        let index = number.checked_sub(1).filter(|&index| index < count);
        index.ok_or_else(|| self.reject(format_args!("there is no {what} {number} among {count}")))
    }

    /// The items of all the lines from here on that start with `keyword`. Each line has at least
    /// one, and together they have fewer than 2^32.
    pub fn list<T>(
        &mut self,
        keyword: &str,
        mut item: impl FnMut(&mut Self) -> Result<T, Failure>,
    ) -> Result<Vec<T>, Failure> {
        let mut items = Vec::new();
        while (self.more && !items.is_empty()) || self.take_if(keyword)? {
            items.push(item(self)?);
        }
        self.require(u32::try_from(items.len()).is_ok(), "the list is too long").map(|()| items)
    }

    /// A [`list`](Self::list) of [`index`](Self::index)es.
    pub fn indexes(
        &mut self,
        keyword: &str,
        what: &str,
        count: usize,
    ) -> Result<Vec<usize>, Failure> {
        self.list(keyword, |lines| lines.index(what, count))
    }

    /// Such [`indexes`](Self::indexes) that ascend strictly.
    pub fn set(&mut self, keyword: &str, what: &str, count: usize) -> Result<Vec<usize>, Failure> {
        let set = self.indexes(keyword, what, count)?;
        let reason = format_args!("the list `{keyword}` must ascend");
        self.require(set.is_sorted_by(|a, b| a < b), reason).map(|()| set)
    }

    /// A rejection at the line last taken.
    pub fn reject(&self, reason: impl Display) -> Failure {
        Failure::at(self.line, reason)
    }

    /// Rejects at the line last taken unless the condition holds.
    pub fn require(&self, condition: bool, reason: impl Display) -> Result<(), Failure> {
        if condition { Ok(()) } else { Err(self.reject(reason)) }
    }

    /// A rejection of the next line, because `what` should stand there.
    pub fn wanted(&mut self, what: &str) -> Failure {
        self.line = self.next_line.max(1);
        match &self.keyword[..] {
            [] => self.reject(format_args!("expected {what}, but the file ends")),
            keyword => self.expected(what, &String::from_utf8_lossy(keyword)),
        }
    }

    fn expected(&self, what: &str, found: &str) -> Failure {
        let found: String = found.chars().take(40).collect();
        self.reject(format_args!("expected {what}, found {found:?}"))
    }
}
