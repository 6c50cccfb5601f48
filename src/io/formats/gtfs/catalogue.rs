//! The stations, routes and trips of a feed, by their identifiers.

use std::collections::{BTreeMap, HashMap};

use itertools::Itertools;

use super::table::each_row;
use crate::io::network::{Reading, coordinate};
use crate::io::text::{Archive, ReadError, quoted};

/// A stop or a route.
pub(super) struct Entry {
    id: String,
    name: String,
    pub(super) place: Option<(f64, f64)>,
}

pub(super) struct Catalogue {
    pub(super) entries: Vec<Entry>,
    /// The entry that each identifier stands for. That of a platform is its station.
    numbers: HashMap<String, u32>,
    file: &'static str,
}

impl Catalogue {
    fn new(file: &'static str) -> Self {
        Self { entries: Vec::new(), numbers: HashMap::new(), file }
    }

    pub(super) fn stations(
        archive: &mut Archive,
        reading: &mut Reading,
    ) -> Result<Self, ReadError> {
        let (mut stops, mut parents) = (Self::new("stops.txt"), Vec::new());
        let headings = ["stop_id", "stop_name", "stop_lon", "stop_lat", "parent_station"];
        each_row((archive, reading), stops.file, (headings, 1), |[id, name, x, y, parent]| {
            parents.push(parent.to_owned());
            stops.add(id, name, coordinate(x).zip(coordinate(y)))
        })?;
        // A boarding area is part of a platform, which is part of a station.
        let parents = (0..)
            .zip(&parents)
            .map(|(own, id)| stops.numbers.get(id).copied().unwrap_or(own))
            .collect_vec();
        stops
            .numbers
            .values_mut()
            .for_each(|stop| *stop = parents[parents[*stop as usize] as usize]);
        Ok(stops)
    }

    pub(super) fn routes(archive: &mut Archive, reading: &mut Reading) -> Result<Self, ReadError> {
        let mut routes = Self::new("routes.txt");
        let headings = ["route_id", "route_short_name", "route_long_name"];
        each_row((archive, reading), routes.file, (headings, 1), |[id, short, long]| {
            routes.add(id, if short.is_empty() { long } else { short }, None)
        })?;
        Ok(routes)
    }

    fn add(&mut self, id: &str, name: &str, place: Option<(f64, f64)>) -> Result<(), String> {
        if id.is_empty() || self.numbers.insert(id.to_owned(), self.entries.len() as u32).is_some()
        {
            return Err(format!("the id {} is empty or taken", quoted(id)));
        }
        let name = if name.is_empty() { id } else { name };
        self.entries.push(Entry { id: id.to_owned(), name: name.to_owned(), place });
        Ok(())
    }

    pub(super) fn find(&self, id: &str) -> Result<u32, String> {
        self.numbers.get(id).copied().ok_or_else(|| format!("{} has no {}", self.file, quoted(id)))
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
