//! Users' names for vertices and colours: tidying them and numbering them.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap};

use unicode_normalization::UnicodeNormalization;

use crate::io::text::quoted;

/// A cell or attribute as one line, without the visible and invisible blanks around it.
pub(crate) fn tidy(text: &str) -> Cow<'_, str> {
    let text =
        text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}'));
    if text.contains(['\n', '\r']) { text.replace(['\n', '\r'], " ").into() } else { text.into() }
}

/// What makes two names one. How an accent is encoded and which blank is used do not count, nor
/// does the `.0` that a data frame adds to the whole numbers of a column with a gap in it.
pub(crate) fn identity(name: &str) -> Cow<'_, str> {
    if let Some((whole, zeros)) = name.split_once('.')
        && whole.parse::<i64>().is_ok()
        && !zeros.is_empty()
        && zeros.bytes().all(|digit| digit == b'0')
    {
        return whole.into();
    }
    if name.bytes().all(|byte| (b' '..=b'~').contains(&byte)) {
        return name.into();
    }
    name.nfc().map(|character| if character.is_whitespace() { ' ' } else { character }).collect()
}

/// What is left of a name without its case, its blanks, its letters' width and a full stop.
pub(super) fn folded(name: &str) -> String {
    let visible = name.trim_end_matches('.').nfkc().filter(|character| !character.is_whitespace());
    visible.flat_map(char::to_lowercase).collect()
}

/// The index that a name spells, if it is a plain number from 1 to `count`.
pub(super) fn spelled_index(name: &str, count: u32) -> Option<u32> {
    let number: u32 = name.parse().ok().filter(|_| !name.starts_with(['0', '+']))?;
    (number <= count).then(|| number - 1)
}

/// Numbers names in the order in which they first appear.
#[derive(Default)]
pub(crate) struct Interner {
    numbers: HashMap<String, u32>,
    names: Vec<String>,
}

/// The final index of each interned name, and the names by final index.
pub(crate) struct Numbering {
    pub(crate) index_of: Vec<u32>,
    pub(crate) names: BTreeMap<u32, String>,
}

impl Interner {
    pub(crate) fn intern(&mut self, name: &str) -> u32 {
        self.get(name).unwrap_or_else(|| {
            self.numbers.insert(identity(name).into_owned(), self.len());
            self.names.push(name.to_owned());
            self.len() - 1
        })
    }

    pub(crate) fn get(&self, name: &str) -> Option<u32> {
        self.numbers.get(&*identity(name)).copied()
    }

    pub(crate) fn len(&self) -> u32 {
        self.names.len() as u32
    }

    /// A warning of the first two names that may be one name typed in two ways.
    pub(crate) fn lookalikes(&self, what: &str) -> Option<String> {
        let mut seen = HashMap::new();
        let (first, second) =
            self.names.iter().find_map(|name| Some((seen.insert(folded(name), name)?, name)))?;
        let (first, second) = (quoted(first), quoted(second));
        Some(format!("{first} and {second} look like one name, but are read as two {what}"))
    }

    /// Names that are all numbers from 1 to `most` are taken as numbers, and others as names.
    pub(crate) fn finish(self, most: u32) -> Numbering {
        match self.names.iter().map(|name| spelled_index(name, most)).collect() {
            Some(index_of) => Numbering { index_of, names: BTreeMap::new() },
            None => Numbering {
                index_of: (0..self.len()).collect(),
                names: (0..).zip(self.names).collect(),
            },
        }
    }
}
