//! Users' names for vertices and colours: tidying them, numbering them and looking them up.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap};

use super::Reading;
use crate::io::error::quoted;

/// A cell or attribute as one line, without the visible and invisible blanks around it.
pub(crate) fn tidy(text: &str) -> Cow<'_, str> {
    let text =
        text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}'));
    if text.contains(['\n', '\r']) { text.replace(['\n', '\r'], " ").into() } else { text.into() }
}

/// What is left of a name if case and blanks do not count.
fn folded(name: &str) -> String {
    name.split_whitespace().flat_map(str::chars).flat_map(char::to_lowercase).collect()
}

/// The index that a name spells, if it is a plain number from 1 to `count`.
fn spelled_index(name: &str, count: u32) -> Option<u32> {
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
            self.numbers.insert(name.to_owned(), self.len());
            self.names.push(name.to_owned());
            self.len() - 1
        })
    }

    pub(crate) fn get(&self, name: &str) -> Option<u32> {
        self.numbers.get(name).copied()
    }

    pub(crate) fn len(&self) -> u32 {
        self.names.len() as u32
    }

    /// Warns of the first two names that may be one name typed in two ways.
    pub(crate) fn warn_of_lookalikes(&self, what: &str, reading: &mut Reading) {
        let mut seen = HashMap::new();
        let alike =
            self.names.iter().find_map(|name| Some((seen.insert(folded(name), name)?, name)));
        if let Some((first, second)) = alike {
            let (first, second) = (quoted(first), quoted(second));
            reading.warn(format_args!(
                "{first} and {second} differ only in case or blanks, and are read as two {what}"
            ));
        }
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

/// Finds a vertex or colour by its name, or by its number if it has no name.
pub(super) struct Directory<'a> {
    what: &'static str,
    count: u32,
    names: &'a BTreeMap<u32, String>,
    /// `None` for a name that several have.
    by_name: HashMap<Cow<'a, str>, Option<u32>>,
}

impl<'a> Directory<'a> {
    pub(super) fn new(what: &'static str, count: u32, names: &'a BTreeMap<u32, String>) -> Self {
        let mut by_name = HashMap::new();
        for (&index, name) in names {
            by_name.entry(tidy(name)).and_modify(|only| *only = None).or_insert(Some(index));
        }
        Self { what, count, names, by_name }
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.by_name.contains_key(name) || self.unnamed(name).is_some()
    }

    pub(super) fn find(&self, name: &str) -> Result<u32, String> {
        let what = self.what;
        match (self.by_name.get(name), self.unnamed(name)) {
            (Some(&Some(index)), _) | (None, Some(index)) => Ok(index),
            (Some(None), _) => Err(format!("more than one {what} is named {}", quoted(name))),
            (None, None) => Err(format!("there is no {what} {}{}", quoted(name), self.hint(name))),
        }
    }

    fn unnamed(&self, name: &str) -> Option<u32> {
        spelled_index(name, self.count).filter(|index| !self.names.contains_key(index))
    }

    fn hint(&self, name: &str) -> String {
        if self.names.is_empty() {
            return format!(": they have no names, only the numbers 1 to {}", self.count);
        }
        let wanted = folded(name);
        let similar = self.names.values().filter(|known| folded(known).contains(&wanted));
        match similar.min_by_key(|known| known.len()) {
            Some(known) if !wanted.is_empty() => format!("; did you mean {}?", quoted(known)),
            _ => String::new(),
        }
    }
}
