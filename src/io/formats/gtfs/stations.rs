//! Which stops are one station: those with one parent, those that the user joins, and those of one
//! name that the user asks for.

use itertools::Itertools;
use petgraph::unionfind::UnionFind;

use super::catalogue::{Catalogue, Entry};
use super::nearby;
use super::table::each_row;
use crate::io::network::{Draft, Place, Positions, Reading, coordinate, identity, tidy};
use crate::io::text::{Archive, ReadError, quoted};

/// Stops within this many metres that nothing links get a warning.
const CLOSE: f64 = 100.0;
/// Stops of one name within this many metres of the first are the platforms of one place.
const NAMESAKES: f64 = 400.0;
/// A joined station gets a warning if it reaches this many times as far as was asked.
const SPRAWL: f64 = 5.0;

pub(super) struct Stops {
    pub(super) catalogue: Catalogue,
    /// The station that the feed gives each stop, or else the stop itself.
    pub(super) parents: Vec<u32>,
}

impl Stops {
    pub(super) fn read(archive: &mut Archive, reading: &mut Reading) -> Result<Self, ReadError> {
        let (mut catalogue, mut named) = (Catalogue::new("stops.txt"), Vec::new());
        let headings = ["stop_id", "stop_name", "stop_lon", "stop_lat", "parent_station"];
        each_row((archive, reading), catalogue.file, (headings, 1), |[id, name, x, y, parent]| {
            let stop = catalogue.add(id, name, coordinate(x).zip(coordinate(y)))?;
            named.extend((!parent.is_empty()).then(|| (parent.to_owned(), stop as usize)));
            Ok(())
        })?;
        named.sort_unstable();
        let mut parents = (0..catalogue.entries.len() as u32).collect_vec();
        for children in named.chunk_by(|a, b| a.0 == b.0) {
            let (id, entries) =
                (&children[0].0, children.iter().map(|it| &catalogue.entries[it.1]));
            let (name, place) =
                (shared_name(entries.clone()), entries.flat_map(|it| it.place).next());
            let parent = catalogue.find(id).or_else(|_| catalogue.add(id, &name, None));
            let parent = parent.map_err(|cause| reading.source.error(cause))?;
            let own = &mut catalogue.entries[parent as usize].place;
            *own = own.or(place);
            parents.resize(catalogue.entries.len(), parent);
            children.iter().for_each(|&(_, child)| parents[child] = parent);
        }
        // A boarding area is part of a platform, which is part of a station.
        let parents = parents.iter().map(|&parent| parents[parent as usize]).collect();
        Ok(Self { catalogue, parents })
    }

    fn entry(&self, stop: u32) -> &Entry {
        &self.catalogue.entries[stop as usize]
    }

    fn place(&self, stop: u32) -> Option<Place> {
        self.entry(stop).place.or(self.entry(self.parents[stop as usize]).place)
    }

    pub(super) fn metres(&self, from: u32, to: u32) -> Option<f64> {
        let globe = Positions { is_geographic: true, ..Positions::default() };
        Some(globe.distance(self.place(from)?, self.place(to)?))
    }

    /// The station of each stop, as one of the feed's. `walks` link stops that stay apart.
    pub(super) fn stations(
        &self,
        served: &[u32],
        walks: impl Iterator<Item = [u32; 2]>,
        reading: &mut Reading,
    ) -> Vec<u32> {
        let mut sets = UnionFind::new(self.parents.len());
        for (stop, &parent) in (0..).zip(&self.parents) {
            sets.union(stop, parent);
        }
        let places = served.iter().filter_map(|&stop| Some((stop, self.place(stop)?)));
        // Feeds put a stop whose place they do not know at 0, 0.
        let places = places.filter(|&(_, place)| place != (0.0, 0.0)).collect_vec();
        if let Some(metres) = reading.options.join_stops {
            let joins = nearby::unite(&places, metres, &mut sets).len();
            reading.facts.push(format!("{joins} stop(s) joined to another"));
        }
        let options = reading.options;
        for name in options.trip.iter().flat_map(|(from, to)| [from, to]).chain(&options.visit) {
            self.unite_namesakes(&tidy(name), served, &mut sets, reading);
        }
        let mut first = vec![None; self.parents.len()];
        for &stop in served {
            first[sets.find_mut(stop) as usize].get_or_insert(self.parents[stop as usize]);
        }
        let station = |(stop, &parent)| first[sets.find(stop) as usize].unwrap_or(parent);
        let stations = (0..).zip(&self.parents).map(station).collect_vec();
        match options.join_stops {
            Some(metres) => self.warn_of_sprawl(served, &stations, metres, reading),
            None => {
                walks.for_each(|[from, to]| _ = sets.union(from, to));
                self.warn_of_gaps(&nearby::unite(&places, CLOSE, &mut sets), reading);
            }
        }
        stations
    }

    /// Many feeds have a stop for each direction, with one name and no parent.
    fn unite_namesakes(
        &self,
        name: &str,
        served: &[u32],
        sets: &mut UnionFind<u32>,
        reading: &mut Reading,
    ) {
        let wanted = identity(name).to_lowercase();
        let is_named = |stop: u32| identity(&self.entry(stop).name).to_lowercase() == wanted;
        let bears = |&stop: &u32| is_named(stop) || is_named(self.parents[stop as usize]);
        let bearers = served.iter().copied().filter(bears).collect_vec();
        let is_near = |&stop: &u32| self.metres(bearers[0], stop).is_some_and(|it| it <= NAMESAKES);
        if bearers.iter().all(is_near) {
            let joins = bearers.iter().filter(|&&stop| sets.union(bearers[0], stop)).count();
            reading
                .facts
                .extend((joins > 0).then(|| format!("{} for {} stops", quoted(name), joins + 1)));
        }
    }

    fn shown(&self, stop: u32) -> String {
        format!("{} ({})", quoted(&self.entry(stop).name), quoted(&self.entry(stop).id))
    }

    fn warn_of_gaps(&self, pairs: &[[u32; 2]], reading: &mut Reading) {
        if let Some(&[a, b]) = pairs.first() {
            reading.warn(format_args!(
                "nobody can change between {} pair(s) of stops within {CLOSE} m, such as {} and {}; \
                 --join-stops {CLOSE} makes one station of them",
                pairs.len(),
                self.shown(a),
                self.shown(b)
            ));
        }
    }

    fn warn_of_sprawl(&self, served: &[u32], stations: &[u32], metres: f64, reading: &mut Reading) {
        let joined =
            served.iter().map(|&stop| [self.parents[stop as usize], stations[stop as usize]]);
        let reaches = joined.filter_map(|[a, b]| Some((self.metres(a, b)?, a, b)));
        let widest = reaches.max_by(|a, b| a.0.total_cmp(&b.0));
        if let Some((reach, a, b)) = widest.filter(|it| it.0 > (SPRAWL * metres).max(NAMESAKES)) {
            let (a, b) = (self.shown(a), self.shown(b));
            reading
                .warn(format_args!("a chain of close stops joins {a} and {b}, {reach:.0} m apart"));
        }
    }

    /// Gives the vertices the names and places of these stations, and the names and ids of their stops.
    pub(super) fn describe(&self, used: &[u32], vertices: &[Option<u32>], draft: &mut Draft) {
        (draft.vertex_names, draft.vertex_ids) = self.catalogue.names_and_ids(used);
        let points =
            (0..).zip(used).filter_map(|(vertex, &stop)| Some((vertex, self.place(stop)?)));
        draft.positions = Positions { points: points.collect(), is_geographic: true };
        for (entry, &vertex) in self.catalogue.entries.iter().zip(vertices) {
            let aliases = vertex.map(|it| [(it, entry.id.clone()), (it, entry.name.clone())]);
            draft.vertex_aliases.extend(aliases.into_iter().flatten());
        }
    }
}

/// The words that all the names start with, or else the first name.
fn shared_name<'a>(mut entries: impl Iterator<Item = &'a Entry>) -> String {
    let first = entries.next().map_or("", |entry| &entry.name);
    let shared = |entry: &Entry| {
        first.split(' ').zip(entry.name.split(' ')).take_while(|(a, b)| a == b).count()
    };
    let count = entries.map(shared).min().filter(|&count| count > 0);
    first.split(' ').take(count.unwrap_or(usize::MAX)).join(" ")
}
