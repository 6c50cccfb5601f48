//! Decides which of the edges' attributes is the colour, and which the weight.
//!
//! Somebody put each column of a table there, so one that may matter is asked about. A graph file
//! carries whatever its program attaches, so there the unused attributes only get a warning.

use itertools::Itertools;

use super::amount::Notation;
use super::columns;
use super::reading::Reading;
use crate::io::text::{ReadError, Source, cell_fault, quoted};

/// Attributes that are the colour without being asked for, by preference.
const COLOUR_NAMES: [&[&str]; 2] =
    [&["colour", "color"], &["line", "route", "mode", "airline", "carrier", "operator"]];
const WEIGHT_NAME: &str = "weight";
/// Attributes that only tell edges apart.
const IDENTIFIERS: [&str; 6] = ["", "id", "key", "index", "#", "unnamed: 0"];

/// Whether a header cell is one that is understood without options.
pub(crate) fn is_known_attribute(name: &str) -> bool {
    let mut known = COLOUR_NAMES.into_iter().flatten().chain([&WEIGHT_NAME]);
    known.any(|known| name.eq_ignore_ascii_case(known))
}

pub(crate) fn is_identifier(name: &str) -> bool {
    IDENTIFIERS.iter().any(|known| name.eq_ignore_ascii_case(known))
}

/// Whether a value is what programs write where they have none.
pub(super) fn is_missing(value: &str) -> bool {
    matches!(value, "" | "NaN" | "nan")
}

#[derive(Default)]
pub(crate) struct Attribute {
    pub(crate) name: String,
    /// Its number from 1, if it is a column of a table.
    pub(crate) column: Option<usize>,
    /// Whether the name only says what the column is taken for, as the table has no header.
    pub(crate) is_unnamed: bool,
    pub(crate) default: Option<String>,
    /// Whether the file declares its values to be numbers, so that `1.50` is `1.5`.
    pub(crate) holds_numbers: bool,
    /// Whether it is passed over in silence unless an option asks for it.
    pub(crate) is_background: bool,
    /// The first edge that gives it several values: where that is in the text, and two of them.
    pub(crate) list: Option<(usize, [String; 2])>,
    has_value: bool,
    has_text: bool,
    has_nan: bool,
}

impl Attribute {
    pub(crate) fn named(name: String) -> Self {
        Self { name, ..Self::default() }
    }

    /// Takes note of what kind of values it has.
    pub(super) fn observe(&mut self, value: &str) {
        self.has_nan |= is_missing(value) && !value.is_empty();
        if !is_missing(value) {
            self.has_value = true;
            self.has_text =
                self.has_text || !Notation::is_amount(value) && cell_fault(value).is_ok();
        }
    }

    /// What messages call it.
    pub(super) fn shown(&self) -> String {
        match self.column {
            Some(column) if self.is_unnamed => format!("column {column}"),
            _ => quoted(&self.name),
        }
    }

    fn is_one_of(&self, names: &[&str]) -> bool {
        names.iter().any(|name| self.name.eq_ignore_ascii_case(name))
    }
}

/// The attributes of the colour and of the weight, which is `usual_weight` if nothing else is.
pub(super) fn choose(
    all: &[Attribute],
    is_table: bool,
    usual_weight: Option<usize>,
    reading: &mut Reading,
) -> Result<(Option<usize>, Option<usize>), ReadError> {
    let (source, options) = (reading.source, reading.options);
    let asked =
        |name: &Option<String>| name.as_deref().map(|name| find(all, name, source)).transpose();
    let mut colour = asked(&options.colour_column)?;
    let mut weight = asked(&options.weight_column)?;
    let mut spare = all.iter().positions(|one| one.has_value && !one.is_background).collect_vec();
    spare.retain(|&index| ![colour, weight].contains(&Some(index)));
    let mut take = |names: &[&str], option: &str| {
        let found = spare.extract_if(.., |index| all[*index].is_one_of(names)).collect_vec();
        found.iter().copied().at_most_one().map_err(|_| {
            source.error(format_args!("choose one of {} with {option}", listing(all, &found)))
        })
    };
    if options.no_weights {
        (_, weight) = (take(&[WEIGHT_NAME], ""), None);
    } else if weight.is_none() {
        // One that is empty, or only says NaN, is an error later and not an absence of weights.
        let is_void = |one: &Attribute| (one.has_nan || is_table) && one.is_one_of(&[WEIGHT_NAME]);
        weight = take(&[WEIGHT_NAME], "--weight-column")?;
        weight = weight.or_else(|| all.iter().position(is_void)).or(usual_weight);
    }
    let wants_colour = options.random_colours.is_none();
    for names in COLOUR_NAMES {
        if colour.is_none() && wants_colour {
            colour = take(names, "--colour-column")?;
        }
    }
    spare.retain(|&index| !is_identifier(&all[index].name) && weight != Some(index));
    let wants_weight = weight.is_none() && !options.no_weights;
    if !wants_colour {
        colour = None;
        spare.retain(|&index| !all[index].has_text && !is_known_attribute(&all[index].name));
    } else if colour.is_none() && !spare.is_empty() {
        colour = guess_colour(all, &spare, is_table, wants_weight, reading)?;
        spare.retain(|&index| colour != Some(index));
    } else if let Some(taken) = colour.map(|index| &all[index])
        && let Some(column) = taken.column.filter(|_| taken.is_unnamed && !taken.has_text)
        && options.colour_column.is_none()
    {
        reading.warn(format_args!(
            "the numbers in column {column} are taken as colours; if they are lengths or costs, \
             give --weight-column {column}"
        ));
    }
    let offers = [
        (colour.is_none() && wants_colour, "--colour-column makes one the colour"),
        (wants_weight, "--weight-column makes one the weight"),
    ];
    let offers = offers.iter().filter(|offer| offer.0).map(|offer| offer.1).join(", and ");
    if !spare.is_empty() && !offers.is_empty() {
        reading.warn(format_args!("not used: {}; {offers}", listing(all, &spare)));
    }
    for (what, attribute) in [("colour", colour), ("weight", weight)] {
        if let Some((one, (offset, values))) =
            attribute.and_then(|it| Some((&all[it], all[it].list.as_ref()?)))
        {
            let [first, second] = values.each_ref().map(|value| quoted(value));
            return Err(source.error_at_offset(*offset, format_args!(
                "the edge has both {first} and {second} in {}, but can have one {what}; list an edge for each",
                one.shown()
            )));
        }
        reading.facts.push(match attribute {
            Some(index) => format!("{what} {}", all[index].shown()),
            None => format!("no {what}"),
        });
    }
    if !spare.is_empty() && offers.is_empty() {
        reading.facts.push(format!("not {}", listing(all, &spare)));
    }
    Ok((colour, weight))
}

/// The only text is the colour, unless numbers beside it could as well be the colour or the weight.
fn guess_colour(
    all: &[Attribute],
    spare: &[usize],
    is_table: bool,
    wants_weight: bool,
    reading: &mut Reading,
) -> Result<Option<usize>, ReadError> {
    let texts = spare.iter().copied().filter(|&index| all[index].has_text).collect_vec();
    match texts[..] {
        [only] if spare.len() == 1 || is_table && !wants_weight => {
            reading.warn(format_args!("the colour is taken from {}", all[only].shown()));
            Ok(Some(only))
        }
        _ if !is_table || texts.is_empty() && !wants_weight => Ok(None),
        _ => Err(reading.source.error(format_args!(
            "cannot tell what to make of {}; give --colour-column{}, or --random-colours 1 for no colours",
            listing(all, spare),
            if wants_weight && texts.len() < 2 { " or --weight-column" } else { "" }
        ))),
    }
}

/// Finds an attribute that has a use of its own. It is then no colour or weight, unless its name or an option says so.
pub(super) fn set_aside(
    all: &mut [Attribute],
    name: &str,
    source: &Source,
) -> Result<usize, ReadError> {
    let index = find(all, name, source)?;
    all[index].is_background |= !is_known_attribute(&all[index].name);
    Ok(index)
}

/// The attribute with exactly this name, or else with it in another case, or else this number.
fn find(all: &[Attribute], name: &str, source: &Source) -> Result<usize, ReadError> {
    let tests: [&dyn Fn(&Attribute) -> bool; 3] = [
        &|attribute| attribute.name == name,
        &|attribute| attribute.name.to_lowercase() == name.to_lowercase(),
        &|attribute| attribute.column.is_some() && attribute.column == name.parse().ok(),
    ];
    let mut matches = tests.iter().map(|test| all.iter().positions(test).collect_vec());
    let shown = quoted(name);
    match matches.find(|found| !found.is_empty()).as_deref() {
        Some(&[only]) => Ok(only),
        Some(_) => Err(source.error(format_args!("more than one column is named {shown}"))),
        None => Err(source.error(format_args!(
            "the edges have no {shown}; besides their ends they have {}",
            listing(all, &(0..all.len()).collect_vec())
        ))),
    }
}

fn listing(all: &[Attribute], some: &[usize]) -> String {
    columns::listing(some.iter().map(|&index| all[index].shown()))
}
