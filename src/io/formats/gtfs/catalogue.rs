//! The stops or the routes of a feed, by their identifiers.

use std::collections::{BTreeMap, HashMap};

use itertools::Itertools;

use super::table::each_row;
use crate::io::network::{Place, Reading};
use crate::io::text::{Archive, ReadError, quoted};

/// A stop or a route.
pub(super) struct Entry {
    pub(super) id: String,
    pub(super) name: String,
    pub(super) place: Option<Place>,
}

pub(super) struct Catalogue {
    pub(super) entries: Vec<Entry>,
    numbers: HashMap<String, u32>,
    pub(super) file: &'static str,
}

impl Catalogue {
    pub(super) fn new(file: &'static str) -> Self {
        Self { entries: Vec::new(), numbers: HashMap::new(), file }
    }

    pub(super) fn routes(archive: &mut Archive, reading: &mut Reading) -> Result<Self, ReadError> {
        let mut routes = Self::new("routes.txt");
        let headings = ["route_id", "route_short_name", "route_long_name"];
        each_row((archive, reading), routes.file, (headings, 1), |[id, short, long]| {
            routes.add(id, if short.is_empty() { long } else { short }, None).map(drop)
        })?;
        Ok(routes)
    }

    pub(super) fn add(
        &mut self,
        id: &str,
        name: &str,
        place: Option<Place>,
    ) -> Result<u32, String> {
        let number = self.entries.len() as u32;
        if id.is_empty() || self.numbers.insert(id.to_owned(), number).is_some() {
            return Err(format!("the id {} is empty or taken", quoted(id)));
        }
        let name = if name.is_empty() { id } else { name };
        self.entries.push(Entry { id: id.to_owned(), name: name.to_owned(), place });
        Ok(number)
    }

    pub(super) fn get(&self, id: &str) -> Option<u32> {
        self.numbers.get(id).copied()
    }

    pub(super) fn find(&self, id: &str) -> Result<u32, String> {
        self.get(id).ok_or_else(|| format!("{} has no {}", self.file, quoted(id)))
    }

    /// The names and the identifiers of these entries, by their place in the list. Equal names get
    /// their identifiers added, so that each can be asked for.
    pub(super) fn names_and_ids(
        &self,
        used: &[u32],
    ) -> (BTreeMap<u32, String>, BTreeMap<u32, String>) {
        let entries = || used.iter().map(|&number| &self.entries[number as usize]);
        let bearers = entries().map(|entry| &entry.name).counts();
        let name = |entry: &Entry| match bearers[&entry.name] {
            1 => entry.name.clone(),
            _ => format!("{} ({})", entry.name, entry.id),
        };
        (0..)
            .zip(entries())
            .map(|(index, entry)| ((index, name(entry)), (index, entry.id.clone())))
            .unzip()
    }
}
