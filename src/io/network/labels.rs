//! What vertices and colours are called in output: by name, or by number if they have none.

use std::fmt;

use itertools::Itertools;

use super::names::{identity, tidy};
use crate::model::Instance;

/// Whether a character would break a line, drive a terminal or be illegal in XML.
pub(crate) fn is_unprintable(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}' | '\u{2029}' | '\u{fffe}' | '\u{ffff}')
}

/// A vertex or colour as people see it, with blanks in place of unprintable characters.
pub(crate) struct Label<'a>(pub(crate) u32, pub(crate) Option<&'a str>);

impl fmt::Display for Label<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.1 {
            Some(name) => name.split(is_unprintable).format(" ").fmt(f),
            None => (self.0 + 1).fmt(f),
        }
    }
}

/// Labels for formats in which the name is the identity, so that no two may be read as one.
pub(crate) struct DistinctLabels<'a> {
    instance: &'a Instance,
    name: fn(&Instance, u32) -> Option<&str>,
    /// Whether names need their number after them to stay apart.
    numbered: bool,
}

impl<'a> DistinctLabels<'a> {
    pub(crate) fn of_vertices(instance: &'a Instance) -> Self {
        Self::new(instance, Instance::vertex_name, instance.edges().iter().flat_map(|e| e.ends()))
    }

    pub(crate) fn of_colours(instance: &'a Instance) -> Self {
        Self::new(instance, Instance::colour_name, instance.edges().iter().map(|edge| edge.colour))
    }

    fn new(
        instance: &'a Instance,
        name: fn(&Instance, u32) -> Option<&str>,
        used: impl Iterator<Item = u32>,
    ) -> Self {
        let plain = Self { instance, name, numbered: false };
        let labels =
            used.sorted_unstable().dedup().map(|index| identity(&plain.get(index)).into_owned());
        let numbered = !labels.chain([String::new()]).all_unique();
        Self { numbered, ..plain }
    }

    pub(crate) fn get(&self, index: u32) -> String {
        let name = (self.name)(self.instance, index);
        let label = Label(index, name).to_string();
        let label =
            if self.numbered && name.is_some() { format!("{label} #{}", index + 1) } else { label };
        tidy(&label).into_owned()
    }

    pub(crate) fn are_numbered(&self) -> bool {
        self.numbered
    }
}
