//! Reads a file as lines of words, passing over blank lines and comments.
//!
//! No word goes unread: taking a line fails while the one before it has words left.

use std::fmt::Display;

use nom::bytes::complete::take_till;
use nom::character::complete::{i128 as integer, space0};
use nom::combinator::all_consuming;
use nom::sequence::delimited;
use nom::{IResult, Parser};

use crate::verdict::Failure;

/// Splits off the first word, which is empty if there are only blanks.
fn word(text: &str) -> (&str, &str) {
    let parsed: IResult<_, _, ()> =
        delimited(space0, take_till(|c| c == ' ' || c == '\t'), space0).parse(text);
    parsed.map_or(("", ""), |(rest, word)| (word, rest))
}

/// A position in a file: within the line last taken, with the keyword of the next in view.
pub struct Cursor<'a> {
    /// The number of the line last taken, and its unread words.
    line: usize,
    words: &'a str,
    /// The same for the next line, whose keyword is empty at the end of the file.
    next_line: usize,
    next: (&'a str, &'a str),
    rest: &'a str,
}

impl<'a> Cursor<'a> {
    /// A cursor before the first line.
    pub fn new(text: &'a str) -> Self {
        let rest = text.strip_suffix('\x1a').unwrap_or(text).trim_start_matches('\u{feff}');
        let mut cursor = Self { line: 1, words: "", next_line: 0, next: ("", ""), rest };
        cursor.look_ahead();
        cursor
    }

    fn look_ahead(&mut self) {
        self.next = ("", "");
        while self.next.0.is_empty() && !self.rest.is_empty() {
            let end = self.rest.bytes().position(|byte| byte == b'\n' || byte == b'\r');
            let (line, rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
            self.rest = rest.strip_prefix("\r\n").or(rest.get(1..)).unwrap_or("");
            self.next_line += 1;
            let words = word(line);
            self.next = if matches!(words.0, "c" | "C") { ("", "") } else { words };
        }
    }

    /// The first word of the next line, or "" at the end of the file.
    pub fn keyword(&self) -> &'a str {
        self.next.0
    }

    /// Moves to the next line if it starts with `keyword`, in either case, and says whether it did.
    pub fn take_if(&mut self, keyword: &str) -> Result<bool, Failure> {
        if self.more() {
            return Err(self.expected("the end of the line", word(self.words).0));
        }
        let found = self.keyword().eq_ignore_ascii_case(keyword);
        if found {
            (self.line, self.words) = (self.next_line.max(1), self.next.1);
            self.look_ahead();
        }
        Ok(found)
    }

    /// Moves to the next line, which must start with `keyword`.
    pub fn take(&mut self, keyword: &str) -> Result<(), Failure> {
        if self.take_if(keyword)? { Ok(()) } else { Err(self.wanted(&format!("`{keyword}`"))) }
    }

    /// Whether the line has unread words.
    pub fn more(&self) -> bool {
        !self.words.is_empty()
    }

    /// The next word of the line, or "" at its end.
    pub fn word(&mut self) -> &'a str {
        let (word, rest) = word(self.words);
        self.words = rest;
        word
    }

    /// The rest of the line, without the blanks around it.
    pub fn text(&mut self) -> &'a str {
        std::mem::take(&mut self.words).trim_end_matches([' ', '\t'])
    }

    /// The next word as an integer that fits `T`. Only a signed `T` admits a minus sign.
    pub fn number<T: TryFrom<i128>>(&mut self) -> Result<T, Failure> {
        let word = self.word();
        self.parse(word)
    }

    /// Reads some text as [`number`](Self::number) reads a word.
    pub fn parse<T: TryFrom<i128>>(&self, word: &str) -> Result<T, Failure> {
        let parsed: IResult<_, _, ()> = all_consuming(integer).parse(word);
        let plain = |&value: &i128| value < 0 || !word.starts_with(['+', '-']);
        let value = parsed.ok().map(|(_, value)| value).filter(plain);
        let value = value.ok_or_else(|| self.expected("a number", word))?;
        T::try_from(value).map_err(|_| self.reject(format!("{value} is out of range")))
    }

    /// The next word as one of `count` things numbered from 1. The result counts from 0.
    pub fn index(&mut self, what: &str, count: usize) -> Result<usize, Failure> {
        let number: usize = self.number()?;
        let index = number.checked_sub(1).filter(|&index| index < count);
        index.ok_or_else(|| self.reject(format!("there is no {what} {number} among {count}")))
    }

    /// The items of all the lines from here on that start with `keyword`. Each has at least one.
    pub fn list<T>(
        &mut self,
        keyword: &str,
        mut item: impl FnMut(&mut Self) -> Result<T, Failure>,
    ) -> Result<Vec<T>, Failure> {
        let mut items = Vec::new();
        while (self.more() && !items.is_empty()) || self.take_if(keyword)? {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// A [`list`](Self::list) of [`index`](Self::index)es.
    pub fn indexes(
        &mut self,
        keyword: &str,
        what: &str,
        count: usize,
    ) -> Result<Vec<u32>, Failure> {
        self.list(keyword, |lines| Ok(lines.index(what, count)? as u32))
    }

    /// A rejection at the line last taken.
    pub fn reject(&self, reason: impl Display) -> Failure {
        Failure::Rejected { line: self.line, reason: reason.to_string() }
    }

    /// Rejects at the line last taken unless the condition holds.
    pub fn require(&self, condition: bool, reason: impl Display) -> Result<(), Failure> {
        if condition { Ok(()) } else { Err(self.reject(reason)) }
    }

    /// A rejection of the next line, because `what` should stand there.
    pub fn wanted(&mut self, what: &str) -> Failure {
        self.line = self.next_line.max(1);
        match self.keyword() {
            "" => self.reject(format!("expected {what}, but the file ends")),
            keyword => self.expected(what, keyword),
        }
    }

    fn expected(&self, what: &str, found: &str) -> Failure {
        let found: String = found.chars().take(40).collect();
        self.reject(format!("expected {what}, found {found:?}"))
    }
}
