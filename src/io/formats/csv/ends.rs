//! Chooses the two columns that hold the ends of the edges: by option, by name, or by their values.
//!
//! Under a header their place never counts. Without one, the first two columns are given up only if
//! the evidence is against them and for another pair.

use itertools::Itertools;

use super::evidence::{
    self, CONVINCING, Column, PLAUSIBLE, has_running_index, is_numeric, overlap,
};
use super::names::{named_ends, names_places, names_rows, paired_columns};
use crate::io::network::{ImportOptions, Row, is_identifier, is_known_attribute, listing};
use crate::io::text::quoted;

/// Fewer rows than this say nothing about their columns.
const TELLING_ROWS: usize = 3;
/// Columns that pass for the ends in this many rows need no look at the rest.
const ENOUGH_ROWS: usize = 10_000;
const OPTIONS: &str = "--source-column and --target-column";

pub(super) struct Ends {
    pub(super) columns: [usize; 2],
    /// What speaks against them.
    pub(super) doubt: Option<String>,
}

/// Two columns as messages call them.
pub(super) fn shown(header: Option<&Row>, [a, b]: [usize; 2]) -> String {
    match header {
        Some(header) => format!("{} and {}", quoted(header.cell(a)), quoted(header.cell(b))),
        None => format!("columns {} and {}", a + 1, b + 1),
    }
}

pub(super) fn choose(
    header: Option<&Row>,
    rows: &[Row],
    options: &ImportOptions,
) -> Result<Ends, String> {
    let named = header.and_then(|header| named_ends(header, options));
    if options.source_column.is_some() || options.target_column.is_some() {
        return Ok(Ends { columns: named.map_or_else(|| numbered(options), Ok)?, doubt: None });
    }
    let candidates = candidates(header, rows, options);
    let first = named.unwrap_or([candidates[0], candidates[1]]);
    let sure = |columns| Ok(Ends { columns, doubt: None });
    if let Some(header) = header.filter(|_| named.is_none()) {
        let rows = &rows[..rows.len().min(ENOUGH_ROWS)];
        let columns = by_paired_names(header, rows);
        return columns.map_or_else(|| by_cells(header, rows, &candidates), sure);
    }
    if rows.len() < TELLING_ROWS || candidates.len() == 2 && header.is_some() {
        return sure(first);
    }
    let head = rows.get(..ENOUGH_ROWS).filter(|head| !has_running_index(head));
    if head.is_some_and(|head| overlap(head, first) >= PLAUSIBLE) {
        return sure(first);
    }
    let [a, b] = first.map(|number| Column::new(rows, number));
    let is_index = first[0] == 0 && named.is_none() && has_running_index(rows);
    let instead = |rival: [usize; 2]| {
        format!(
            "if {} are, give --source-column {} --target-column {}",
            shown(header, rival),
            rival[0] + 1,
            rival[1] + 1
        )
    };
    let taken = shown(header, first);
    if a.overlap(&b) >= PLAUSIBLE {
        let is_rival = is_index && candidates.len() > 2 && overlap(rows, [1, 2]) >= CONVINCING;
        let doubt = is_rival.then(|| {
            format!(
                "{taken} are taken as the ends, but column 1 may only count the rows; {}",
                instead([1, 2])
            )
        });
        return Ok(Ends { columns: first, doubt });
    }
    let rival = evidence::rival(rows, &candidates, a.distinct().min(b.distinct()));
    let against = format!("{taken} share hardly any values");
    // Small numbers overlap by chance, as a job's number and a colour do. They must at least follow
    // a column that labels the rows, and never be equal.
    let is_better = |&[from, to]: &[usize; 2]| {
        let richness = Column::new(rows, to).distinct();
        let labels_rows = is_index
            || !is_numeric(rows, first[0])
                && (a.distinct() == rows.len() || a.distinct() < richness);
        let follows = from == first[1]
            && to == from + 1
            && rows.iter().all(|row| row.cell(from) != row.cell(to));
        named.is_none() && (!is_numeric(rows, from) || labels_rows && follows)
    };
    let (columns, doubt) = match rival {
        Some(rival) if is_better(&rival) => (
            rival,
            format!(
                "{against}, so {} are taken as the ends; {OPTIONS} choose others",
                shown(header, rival)
            ),
        ),
        Some(rival) if named.is_none() || !is_numeric(rows, rival[0]) => {
            (first, format!("{against}, but are taken as the ends; {}", instead(rival)))
        }
        _ if named.is_some() => return sure(first),
        _ => (
            first,
            format!(
                "{against}, but are taken as the ends; {OPTIONS} choose others, and `--from edges` splits the rows at blanks"
            ),
        ),
    };
    Ok(Ends { columns, doubt: Some(doubt) })
}

/// At least two columns: those that are not spoken for, or else all.
fn candidates(header: Option<&Row>, rows: &[Row], options: &ImportOptions) -> Vec<usize> {
    let width = header.or(rows.first()).map_or(0, |row| row.cells.len()).max(2);
    let is_spoken_for = |column: usize| {
        let name = header.map(|header| header.cell(column));
        let is_asked =
            |asked: &String| Some(asked.as_str()) == name || asked.parse() == Ok(column + 1);
        let is_index =
            |name| is_identifier(name) && rows.iter().map(|row| row.cell(column)).all_unique();
        options
            .colour_column
            .iter()
            .chain(&options.weight_column)
            .chain(&options.cover_column)
            .any(is_asked)
            || name.is_some_and(|name| is_known_attribute(name) || is_index(name))
    };
    let free = (0..width).filter(|&column| !is_spoken_for(column)).collect_vec();
    if free.len() < 2 { (0..width).collect() } else { free }
}

/// Names such as `bus0` and `bus1` decide, if their cells bear them out. Numbers under `cost1` and
/// `cost2` do not.
fn by_paired_names(header: &Row, rows: &[Row]) -> Option<[usize; 2]> {
    const MOST_TRIED: usize = 8;
    let is_credible = |(pair, stem): &([usize; 2], String)| {
        let do_overlap = || overlap(rows, *pair) >= PLAUSIBLE;
        if names_places(stem) {
            rows.len() < TELLING_ROWS || do_overlap()
        } else {
            !is_numeric(rows, pair[0]) && do_overlap()
        }
    };
    let pairs = paired_columns(header).into_iter().take(MOST_TRIED).filter(is_credible);
    pairs.min_by_key(|(_, stem)| !names_places(stem)).map(|(pair, _)| pair)
}

/// The only two columns that can be the ends, or the two that share clearly the most of their
/// values. Names are preferred to numbers, and paired headings settle what is left in doubt.
fn by_cells(header: &Row, rows: &[Row], candidates: &[usize]) -> Result<Ends, String> {
    let is_label = |column: usize| {
        names_rows(header.cell(column)) && rows.iter().map(|row| row.cell(column)).all_unique()
    };
    let free = candidates.iter().copied().filter(|&column| !is_label(column)).collect_vec();
    let free = if free.len() < 2 { candidates } else { &free };
    let texts = free.iter().copied().filter(|&column| !is_numeric(rows, column)).collect_vec();
    let likeliest = |columns| evidence::likeliest(rows, columns).filter(|_| rows.len() > 1);
    let pair = |columns: &[usize]| <[usize; 2]>::try_from(columns).ok();
    let mut paired = paired_columns(header).into_iter().map(|(pair, _)| pair);
    let paired = paired.find(|pair| pair.iter().all(|column| free.contains(column)));
    // Paired headings know which end is the first.
    let sure = |found: [usize; 2]| {
        let columns = paired.filter(|&[a, b]| found == [b, a]).unwrap_or(found);
        Ok(Ends { columns, doubt: None })
    };
    if let Some(columns) = pair(free).or_else(|| likeliest(&texts)) {
        return sure(columns);
    }
    let (columns, rival) = match (pair(&texts), likeliest(free).or(paired)) {
        (Some(texts), rival) => (texts, rival),
        (None, Some(columns)) => return sure(columns),
        (None, None) => {
            let names = listing(free.iter().map(|&column| quoted(header.cell(column))));
            return Err(format!("cannot tell which two of {names} are the ends; give {OPTIONS}"));
        }
    };
    let taken = shown(Some(header), columns);
    let rival = rival.map_or(String::new(), |it| format!(", such as {}", shown(Some(header), it)));
    let doubt = format!(
        "{taken} are taken as the ends, for being the only names; {OPTIONS} choose others{rival}"
    );
    Ok(Ends { columns, doubt: Some(doubt) })
}

/// The columns of the ends by number: the first two, unless options say otherwise.
fn numbered(options: &ImportOptions) -> Result<[usize; 2], String> {
    let column = |asked: &Option<String>, usual: usize| match asked {
        None => Ok(usual),
        Some(name) => {
            name.parse::<usize>().ok().and_then(|number| number.checked_sub(1)).ok_or_else(|| {
                format!("no header has one column {} and one for the other end", quoted(name))
            })
        }
    };
    match [column(&options.source_column, 0)?, column(&options.target_column, 1)?] {
        [source, target] if source == target => Err("the two ends need two columns".to_owned()),
        ends => Ok(ends),
    }
}
