//! Users' names for vertices and colours: tidying them, numbering them and looking them up.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap};

use unicode_normalization::UnicodeNormalization;

use super::reading::Reading;
use crate::io::text::quoted;

/// A cell or attribute as one line, without the visible and invisible blanks around it.
pub(crate) fn tidy(text: &str) -> Cow<'_, str> {
    let text =
        text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}'));
    if text.contains(['\n', '\r']) { text.replace(['\n', '\r'], " ").into() } else { text.into() }
}

/// What makes two names one: how an accent is encoded and which blank is used do not count.
pub(crate) fn identity(name: &str) -> Cow<'_, str> {
    if name.bytes().all(|byte| (b' '..=b'~').contains(&byte)) {
        return name.into();
    }
    name.nfc().map(|character| if character.is_whitespace() { ' ' } else { character }).collect()
}

/// What is left of a name without its case, its blanks, its letters' width and a full stop.
fn folded(name: &str) -> String {
    let visible = name.trim_end_matches('.').nfkc().filter(|character| !character.is_whitespace());
    visible.flat_map(char::to_lowercase).collect()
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

    /// Warns of the first two names that may be one name typed in two ways.
    pub(crate) fn warn_of_lookalikes(&self, what: &str, reading: &mut Reading) {
        let mut seen = HashMap::new();
        let alike =
            self.names.iter().find_map(|name| Some((seen.insert(folded(name), name)?, name)));
        if let Some((first, second)) = alike {
            let (first, second) = (quoted(first), quoted(second));
            reading.warn(format_args!(
                "{first} and {second} look like one name, but are read as two {what}"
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
pub(crate) struct Directory<'a> {
    what: &'static str,
    count: u32,
    names: &'a BTreeMap<u32, String>,
    /// `None` for a name that several have.
    by_name: HashMap<String, Option<u32>>,
    /// The same in lower case, for headers whose case was changed.
    by_lower_case: HashMap<String, Option<u32>>,
}

impl<'a> Directory<'a> {
    pub(crate) fn new(what: &'static str, count: u32, names: &'a BTreeMap<u32, String>) -> Self {
        let (mut by_name, mut by_lower_case) = (HashMap::new(), HashMap::new());
        for (&index, name) in names {
            let name = identity(&tidy(name)).into_owned();
            by_lower_case
                .entry(name.to_lowercase())
                .and_modify(|only| *only = None)
                .or_insert(Some(index));
            by_name.entry(name).and_modify(|only| *only = None).or_insert(Some(index));
        }
        Self { what, count, names, by_name, by_lower_case }
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.named(name).is_some() || self.unnamed(name).is_some()
    }

    pub(crate) fn find(&self, name: &str) -> Result<u32, String> {
        let what = self.what;
        match (self.named(name), self.unnamed(name)) {
            (Some(&Some(index)), _) | (None, Some(index)) => Ok(index),
            (Some(None), _) => Err(format!("more than one {what} is named {}", quoted(name))),
            (None, None) => Err(format!("there is no {what} {}{}", quoted(name), self.hint(name))),
        }
    }

    fn named(&self, name: &str) -> Option<&Option<u32>> {
        let name = identity(name);
        self.by_name.get(&*name).or_else(|| self.by_lower_case.get(&name.to_lowercase()))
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
