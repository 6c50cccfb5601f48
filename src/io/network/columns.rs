//! Finds what the columns under a header are for, in every kind of table.
//!
//! A column is taken for its name, or else for being the only one whose cells fit. Its place never
//! counts. What was taken goes to the summary, and where several columns would do the user is asked.

use std::collections::HashSet;

use itertools::Itertools;

use super::directory::Directory;
use super::reading::Reading;
use super::sheet::Row;
use crate::io::text::{ReadError, Source, quoted};

/// The header is looked for in this many rows.
pub(crate) const HEADER_ROWS: usize = 50;
/// The columns' cells are judged on this many rows.
const SAMPLE_ROWS: usize = 10_000;
/// No column past this many is looked at.
pub(crate) const MOST_COLUMNS: usize = 200;

/// What a column may be for.
pub(crate) struct Role {
    /// As in "the cost".
    pub(crate) what: &'static str,
    /// Its headings in lower case, with blanks between them. An earlier group is preferred, and a
    /// whole heading to one of its words.
    pub(crate) names: &'static [&'static str],
}

impl Role {
    pub(crate) const VERTEX: Self = Self {
        what: "vertex",
        names: &["vertex node stop station", "name label", "id code osmid"],
    };
    pub(crate) const COST: Self = Self {
        what: "cost",
        names: &["cost costs", "penalty delay price weight seconds minutes time value"],
    };

    /// How well a heading names it, where less is better.
    fn rank(&self, heading: &str) -> Option<(usize, bool)> {
        let (whole, words) = (plain(heading), words(heading));
        self.names.iter().enumerate().find_map(|(group, names)| {
            let is_whole = names.split(' ').any(|name| name == whole);
            let is_word = names.split(' ').any(|name| words.iter().any(|word| word == name));
            (is_whole || is_word).then_some((group, !is_whole))
        })
    }
}

/// A heading in lower case, and without blanks or punctuation.
pub(crate) fn plain(heading: &str) -> String {
    heading.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "")
}

/// The words of a heading such as `from_node`, `fromNode` or `line2`, in lower case.
pub(crate) fn words(heading: &str) -> Vec<String> {
    let (mut spaced, mut last) = (String::new(), ' ');
    for next in heading.chars() {
        if last.is_lowercase() && next.is_uppercase() || last.is_numeric() != next.is_numeric() {
            spaced.push(' ');
        }
        spaced.push(if next.is_alphanumeric() { next } else { ' ' });
        last = next;
    }
    spaced.to_lowercase().split_whitespace().map(String::from).collect()
}

/// Whether a heading says that its column only tells the rows apart.
pub(crate) fn labels_rows(heading: &str) -> bool {
    let last = words(heading).pop().unwrap_or_default();
    ["", "id", "fid", "gid", "osmid", "key", "index", "no", "nr", "number"].contains(&last.as_str())
        || plain(heading) == "unnamed0"
}

/// The first few of these phrases, for a message.
pub(crate) fn listing(all: impl IntoIterator<Item = String>) -> String {
    const MOST_SHOWN: usize = 12;
    let shown = all.into_iter().take(MOST_SHOWN + 1).enumerate();
    let shown = shown.map(|(index, one)| if index < MOST_SHOWN { one } else { "...".to_owned() });
    shown.pad_using(1, |_| "nothing".to_owned()).join(", ")
}

pub(crate) struct Columns<'a> {
    source: &'a Source<'a>,
    header: &'a Row,
    /// The rows below the header.
    pub(crate) rows: &'a [Row],
    /// Each column that is taken, what for, and whether its name said so.
    taken: Vec<(usize, &'static str, bool)>,
}

impl<'a> Columns<'a> {
    pub(crate) fn new(source: &'a Source<'a>, header: &'a Row, rows: &'a [Row]) -> Self {
        Self { source, header, rows, taken: Vec::new() }
    }

    /// The columns under the header of a table that has these roles, or else its rows without their
    /// titles. The header names all the roles, or is the last wide row above the first that `is_data`.
    pub(crate) fn of(
        source: &'a Source<'a>,
        rows: &'a [Row],
        roles: &[&Role],
        is_data: impl Fn(&Row) -> bool,
    ) -> Result<Self, &'a [Row]> {
        let first = rows.iter().position(is_data).unwrap_or(rows.len());
        let above = || rows[..first].iter().take(HEADER_ROWS);
        let names = |row: &Row, role: &Role| row.cells.iter().any(|cell| role.rank(cell).is_some());
        let is_wide =
            |row: &Row| row.cells.iter().filter(|it| !it.is_empty()).count() >= roles.len();
        let named = above().position(|row| is_wide(row) && roles.iter().all(|it| names(row, it)));
        match named.or_else(|| above().rposition(is_wide)) {
            Some(index) => Ok(Self::new(source, &rows[index], &rows[index + 1..])),
            None => Err(&rows[first.min(HEADER_ROWS)..]),
        }
    }

    /// The rows below the header, but for its repeats in files that were joined.
    pub(crate) fn data(&self) -> impl Iterator<Item = &'a Row> + use<'a> {
        let header = self.header;
        self.rows.iter().filter(move |row| row.cells != header.cells)
    }

    pub(crate) fn heading(&self, column: usize) -> &'a str {
        self.header.cell(column)
    }

    /// The columns that are not taken.
    pub(crate) fn free(&self) -> Vec<usize> {
        let all = 0..self.header.cells.len().min(MOST_COLUMNS);
        all.filter(|&column| self.taken.iter().all(|taken| taken.0 != column)).collect()
    }

    /// The cells of a column that are not empty, as far as they are judged.
    pub(crate) fn cells(&self, column: usize) -> impl Iterator<Item = &'a str> + use<'a> {
        let cells = self.data().take(SAMPLE_ROWS).map(move |row| row.cell(column));
        cells.filter(|cell| !cell.is_empty())
    }

    /// The free columns in which most cells fit.
    pub(crate) fn mostly(&self, fits: impl Fn(&str) -> bool) -> Vec<usize> {
        let balance =
            |column| self.cells(column).map(|it| if fits(it) { 1 } else { -1 }).sum::<i32>();
        let is_fit = |&column: &usize| self.cells(column).next().is_some() && balance(column) >= 0;
        self.free().into_iter().filter(is_fit).collect()
    }

    /// Takes a column that names about the most vertices. A table may well list more places than
    /// those, such as all airports for the flights of one country.
    pub(crate) fn vertices(&mut self, role: &Role, known: &Directory) -> Result<usize, ReadError> {
        let found = |column| self.data().map(move |row| known.get(row.cell(column)));
        let count = |column| found(column).flatten().collect::<HashSet<_>>().len();
        let counts = self.free().into_iter().map(|column| (column, count(column))).collect_vec();
        let most = counts.iter().map(|&(_, count)| count).max().unwrap_or(0);
        let near = counts.iter().filter(|&&(_, count)| 10 * count >= 9 * most);
        // A name and an id say the same.
        let rich = near
            .map(|it| it.0)
            .unique_by(|&it| (found(it).collect_vec(), (most == 0).then_some(it)));
        let rich = rich.collect_vec();
        self.choose(role, &rich)?.ok_or_else(|| self.ask(role, &[]))
    }

    /// Takes the one of these columns whose heading names the role best, if any does.
    pub(crate) fn by_name(
        &mut self,
        role: &Role,
        among: &[usize],
    ) -> Result<Option<usize>, ReadError> {
        let ranked = among.iter().filter_map(|&it| Some((role.rank(self.heading(it))?, it)));
        let best = ranked.min_set_by_key(|&(rank, _)| rank).into_iter().map(|(_, column)| column);
        self.only(role, &best.collect_vec(), true)
    }

    /// Takes a column by name for each role. One with some name that `is_known` is preferred, and
    /// the other such columns are returned too.
    pub(crate) fn by_names<const N: usize>(
        &mut self,
        roles: &[Role; N],
        is_known: impl Fn(&str) -> bool,
    ) -> Result<([Option<usize>; N], Vec<usize>), ReadError> {
        let mut known = self.free();
        known.retain(|&column| self.data().any(|row| is_known(row.cell(column))));
        let mut named = [None; N];
        for mut among in [known.clone(), self.free()] {
            for (role, found) in roles.iter().zip(&mut named).filter(|(_, found)| found.is_none()) {
                among.retain(|&column| self.taken.iter().all(|taken| taken.0 != column));
                *found = self.by_name(role, &among)?;
            }
        }
        known.retain(|&it| !named.contains(&Some(it)) && !labels_rows(self.heading(it)));
        Ok((named, known))
    }

    /// Takes the one of these columns, whose cells fit, that is named for the role or is the only one.
    pub(crate) fn choose(
        &mut self,
        role: &Role,
        among: &[usize],
    ) -> Result<Option<usize>, ReadError> {
        self.by_name(role, among)?.map_or_else(|| self.only(role, among, false), |it| Ok(Some(it)))
    }

    /// Takes a column of amounts: by its name, so that a bad cell is an error, or else by its cells.
    pub(crate) fn amounts(
        &mut self,
        role: &Role,
        fits: impl Fn(&str) -> bool,
    ) -> Result<Option<usize>, ReadError> {
        let [free, fitting] = [self.free(), self.mostly(fits)].map(|columns| {
            columns.into_iter().filter(|&column| !labels_rows(self.heading(column))).collect_vec()
        });
        self.by_name(role, &free)?.map_or_else(|| self.choose(role, &fitting), |it| Ok(Some(it)))
    }

    fn only(
        &mut self,
        role: &Role,
        among: &[usize],
        is_named: bool,
    ) -> Result<Option<usize>, ReadError> {
        match *among {
            [] => Ok(None),
            [only] => Ok(Some(self.take(role, only, is_named))),
            _ => Err(self.ask(role, among)),
        }
    }

    pub(crate) fn take(&mut self, role: &Role, column: usize, is_named: bool) -> usize {
        self.taken.push((column, role.what, is_named));
        column
    }

    /// The error for a role that any of these columns may have.
    pub(crate) fn ask(&self, role: &Role, among: &[usize]) -> ReadError {
        let (what, name) = (role.what, role.names[0].split(' ').next().unwrap_or_default());
        let doubt = match among {
            [] => format!("no column holds the {what}"),
            _ => format!("cannot tell which of {} holds the {what}", self.shown(among)),
        };
        self.error(format_args!("{doubt}; call that column, and no other, `{name}`"))
    }

    /// An error at the header.
    pub(crate) fn error(&self, cause: impl std::fmt::Display) -> ReadError {
        self.source.error_at_offset(self.header.offset, cause)
    }

    pub(crate) fn shown(&self, columns: &[usize]) -> String {
        listing(columns.iter().map(|&column| match self.heading(column) {
            "" => format!("column {}", column + 1),
            heading => quoted(heading),
        }))
    }

    /// Says what was taken for what, and warns of guesses and of what is left.
    pub(crate) fn report(&self, reading: &mut Reading) {
        let phrase =
            |&(column, what, _): &(_, &str, _)| format!("{what} {}", self.shown(&[column]));
        reading.facts.extend(self.taken.iter().map(phrase));
        let guesses = self.taken.iter().filter(|(.., is_named)| !is_named).map(phrase).join(", ");
        if !guesses.is_empty() {
            reading.warn(format_args!("taken for what their cells hold: {guesses}"));
        }
        let mut unused = self.free();
        unused.retain(|&it| !labels_rows(self.heading(it)) && self.cells(it).next().is_some());
        if !unused.is_empty() {
            reading.warn(format_args!("not used: {}", self.shown(&unused)));
        }
    }

    /// Refuses a row that is wider than the header, as its cells may have slipped.
    pub(crate) fn check_width(&self) -> Result<(), ReadError> {
        let width = self.header.cells.len();
        let Some(row) = self.rows.iter().find(|row| row.cells.len() > width) else { return Ok(()) };
        let cause = format!(
            "the row has {} cells but the header has {width}; a cell with a delimiter in it needs quotes",
            row.cells.len()
        );
        Err(self.source.error_at_offset(row.offset, cause))
    }
}
