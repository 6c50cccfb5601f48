//! What a header's words say about its columns.

use itertools::Itertools;

use crate::io::network::{Axis, ImportOptions, MOST_COLUMNS, Row, labels_rows, plain};

/// Column names for the two ends, in lower case and without blanks or punctuation.
const END_NAMES: [[&str; 2]; 13] = [
    ["source", "target"],
    ["from", "to"],
    ["origin", "destination"],
    ["source", "destination"],
    ["origin", "dest"],
    ["src", "dst"],
    ["start", "end"],
    ["tail", "head"],
    ["u", "v"],
    ["node1", "node2"],
    ["vertex1", "vertex2"],
    ["station1", "station2"],
    ["stop1", "stop2"],
];
/// The first of those, which also mark the ends as part of a longer name.
const END_WORDS: usize = 8;
/// Other marks that tell two otherwise equal names apart, as in `bus0` and `bus1`.
const END_MARKS: [[&str; 2]; 6] = [
    ["0", "1"],
    ["1", "2"],
    ["a", "b"],
    ["init", "term"],
    ["dep", "arr"],
    ["departure", "arrival"],
];

/// The columns of the ends, if the row has their usual names or those that the options give.
pub(super) fn named_ends(row: &Row, options: &ImportOptions) -> Option<[usize; 2]> {
    let cells = row.cells.iter().map(|cell| plain(cell)).collect_vec();
    let asked = [&options.source_column, &options.target_column];
    let column = |asked: &Option<String>, usual: &str| {
        let name = asked.as_deref().filter(|name| name.parse::<usize>().is_err());
        let wanted = name.map_or(usual.to_owned(), plain);
        let found = cells.iter().positions(|cell| *cell == wanted).exactly_one().ok();
        found.filter(|_| name.is_some() || asked.is_none())
    };
    let mut pairs = END_NAMES.iter().filter_map(|[source, target]| {
        Some([column(asked[0], source)?, column(asked[1], target)?])
    });
    pairs.find(|[source, target]| source != target)
}

/// Pairs of columns whose names differ only as two ends do, such as `from_stop` and `to_stop`.
/// Each comes with the rest of their name. Coordinates are left out.
pub(super) fn paired_columns(row: &Row) -> Vec<([usize; 2], String)> {
    let cells = row.cells.iter().take(MOST_COLUMNS).map(|cell| plain(cell)).collect_vec();
    let mut pairs = Vec::new();
    for [first, second] in END_NAMES[..END_WORDS].iter().chain(&END_MARKS) {
        for (column, cell) in cells.iter().enumerate() {
            let before = cell.strip_prefix(first).map(|stem| (stem, format!("{second}{stem}")));
            let after = cell.strip_suffix(first).map(|stem| (stem, format!("{stem}{second}")));
            for (stem, partner) in before.into_iter().chain(after) {
                let is_word =
                    stem.contains(char::is_alphabetic) || stem.is_empty() && first.len() > 1;
                let is_name = is_word
                    && Axis::named(stem).is_none()
                    && Axis::named(&row.cells[column]).is_none();
                let other = cells.iter().position(|cell| *cell == partner).filter(|_| is_name);
                pairs.extend(other.map(|other| ([column, other], stem.to_owned())));
            }
        }
    }
    pairs
}

/// Whether what two paired names have in common is a word for a vertex.
pub(super) fn names_places(stem: &str) -> bool {
    let words = [
        "node", "vertex", "bus", "stop", "station", "airport", "city", "place", "site", "point",
        "junction",
    ];
    stem.is_empty() || stem.ends_with("id") || words.iter().any(|word| stem.contains(word))
}

/// Whether a column's name says that it tells the rows apart.
pub(super) fn names_rows(name: &str) -> bool {
    labels_rows(name) || ["name", "link", "edge"].contains(&plain(name).as_str())
}

/// The columns with coordinates of the ends, such as `from_lat` or `x2`: each with its end and axis.
pub(super) fn coordinate_columns(header: &Row, ends: [usize; 2]) -> Vec<(usize, usize, Axis)> {
    let end_names = ends.map(|column| plain(header.cell(column)));
    let side = |mark: &str| {
        let own = end_names.iter().positions(|name| name.starts_with(mark) || name.ends_with(mark));
        let mut usual = END_NAMES.iter().chain(&END_MARKS[1..]);
        let own = own.exactly_one().ok();
        own.or_else(|| usual.find_map(|marks| marks.iter().position(|known| *known == mark)))
    };
    let read = |(column, cell): (usize, &String)| {
        let cell = plain(cell);
        Axis::NAMES.iter().find_map(|&(word, axis)| {
            let mark = cell.strip_prefix(word).or(cell.strip_suffix(word))?;
            Some((column, side(mark)?, axis)).filter(|_| !ends.contains(&column))
        })
    };
    let found = header.cells.iter().take(MOST_COLUMNS).enumerate().filter_map(read).collect_vec();
    let is_complete = |axis: Axis| {
        let of_kind = found.iter().filter(|(.., other)| other.is_geographic == axis.is_geographic);
        of_kind
            .map(|&(_, end, axis)| (end, axis.is_up))
            .sorted()
            .eq([0, 1].into_iter().cartesian_product([false, true]))
    };
    found.iter().copied().filter(|&(.., axis)| is_complete(axis)).collect()
}
