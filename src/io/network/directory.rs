//! Looks up the vertices and colours that options and their tables name.

use std::collections::{BTreeMap, HashMap};

use itertools::Itertools;

use super::names::{folded, identity, spelled_index, tidy};
use crate::io::text::quoted;

const MOST_SUGGESTED: usize = 3;
/// Names are compared by this many characters, which bounds the work for each.
const COMPARED: usize = 60;
/// From this likeness on, where 1 is equal, one name may be a slip for another.
const ALIKE: f64 = 0.5;

/// Finds a vertex or colour by its name, by its identifier, or by its number if it has no name.
pub(crate) struct Directory<'a> {
    what: &'static str,
    count: u32,
    names: &'a BTreeMap<u32, String>,
    ids: &'a BTreeMap<u32, String>,
    aliases: &'a [(u32, String)],
    /// By name, by identifier, by alias, and by name or alias in lower case. `None` for a key that
    /// several have.
    keys: [HashMap<String, Option<u32>>; 4],
}

impl<'a> Directory<'a> {
    pub(super) fn new(
        what: &'static str,
        count: u32,
        names: &'a BTreeMap<u32, String>,
        ids: &'a BTreeMap<u32, String>,
        aliases: &'a [(u32, String)],
    ) -> Self {
        let mut keys: [HashMap<_, _>; 4] = Default::default();
        let mut add = |kind: usize, index: u32, text: &str| {
            let key = identity(&tidy(text)).into_owned();
            let lowered = (kind != 1).then(|| (3, key.to_lowercase()));
            for (kind, key) in [(kind, key)].into_iter().chain(lowered) {
                let only = keys[kind].entry(key).or_insert(Some(index));
                *only = only.filter(|&only| only == index);
            }
        };
        names.iter().for_each(|(&index, name)| add(0, index, name));
        ids.iter().for_each(|(&index, id)| add(1, index, id));
        aliases.iter().for_each(|(index, alias)| add(2, *index, alias));
        Self { what, count, names, ids, aliases, keys }
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.look_up(name).is_some()
    }

    /// The only one with this name. Unlike [`find`](Self::find), this is quick for unknown names too.
    pub(crate) fn get(&self, name: &str) -> Option<u32> {
        self.look_up(name).flatten()
    }

    pub(crate) fn find(&self, name: &str) -> Result<u32, String> {
        let (what, shown) = (self.what, quoted(name));
        match self.look_up(name) {
            Some(Some(index)) => Ok(index),
            Some(None) => {
                let all =
                    self.names.iter().chain(self.aliases.iter().map(|(index, it)| (index, it)));
                let bearers = all.filter(|(_, known)| folded(known) == folded(name));
                let ids = choices(bearers.filter_map(|(index, _)| self.ids.get(index)).unique());
                let advice =
                    ids.map_or(String::new(), |ids| format!("; give an id, such as {ids}"));
                Err(format!("more than one {what} is named {shown}{advice}"))
            }
            None if self.names.is_empty() => Err(format!(
                "there is no {what} {shown}: they have no names, only the numbers 1 to {}",
                self.count
            )),
            None => {
                let nearest = self.near_misses(name).or_else(|| self.nearest(name, 0.0));
                Err(format!(
                    "there is no {what} {shown}; did you mean {}?",
                    nearest.unwrap_or_default()
                ))
            }
        }
    }

    /// The known names for which this one may be a slip, as a phrase.
    pub(crate) fn near_misses(&self, name: &str) -> Option<String> {
        self.nearest(name, ALIKE)
    }

    /// Names that contain this one come first, and then those that need the fewest edits.
    fn nearest(&self, name: &str, least: f64) -> Option<String> {
        let short = |name: &str| name.chars().take(COMPARED).collect::<String>();
        let wanted = short(&folded(name));
        let likeness = |known: &str| {
            let known = folded(known);
            let contains = !wanted.is_empty() && known.contains(&wanted);
            f64::from(contains) + strsim::normalized_damerau_levenshtein(&short(&known), &wanted)
        };
        let scored = self.names.values().map(|known| (likeness(known), known));
        let best =
            scored.filter(|&(score, _)| score >= least).sorted_by(|a, b| b.0.total_cmp(&a.0));
        choices(best.map(|(_, known)| known).unique())
    }

    fn look_up(&self, name: &str) -> Option<Option<u32>> {
        let name = identity(name);
        let [exact @ .., by_lower_case] = &self.keys;
        let found = exact.iter().find_map(|keys| keys.get(&*name));
        let found = found.or_else(|| by_lower_case.get(&name.to_lowercase()));
        let unnamed =
            spelled_index(&name, self.count).filter(|index| !self.names.contains_key(index));
        found.copied().or(unnamed.map(Some))
    }
}

/// The first few, as in "`a`, `b` or `c`".
fn choices<'a>(names: impl Iterator<Item = &'a String>) -> Option<String> {
    let mut shown = names.take(MOST_SUGGESTED).map(|name| quoted(name)).collect_vec();
    let last = shown.pop()?;
    Some(if shown.is_empty() { last } else { format!("{} or {last}", shown.join(", ")) })
}
