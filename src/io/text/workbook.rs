//! The sheets of an `.xlsx` workbook as CSV text, in which each row keeps its number as its line.
//!
//! Memory follows the cells that are filled, and not the sheet's stated size. A cell without a value
//! becomes a mark, so that it is an error only where it is used.

use std::collections::{BTreeMap, HashSet};
use std::io::Cursor;

use calamine::{DataRef, Dimensions, Reader, SheetType, SheetVisible, Xlsx, XlsxError};
use itertools::Itertools;

use super::archive::Archive;
use super::error::{ReadError, quoted};
use super::source::{Source, UNPACKED_LIMIT};

/// The size of a sheet in Excel.
const MOST_ROWS: u32 = 1 << 20;
const MOST_COLUMNS: u32 = 1 << 14;
/// The most cells of one sheet, where the gaps within a row count too.
const MOST_CELLS: u64 = 50_000_000;
/// The most cells that the merged ones of a sheet cover.
const MOST_MERGED: u64 = 5_000_000;
/// What a cell adds to its text: two quotes and a comma.
const CELL_SIZE: usize = 3;
const UNCALCULATED: &str = "#FORMULA";
/// Excel's errors, and how it exports the commonest in German, French and Spanish.
const ERRORS: &str = "#N/A #REF! #VALUE! #DIV/0! #NAME? #NUM! #NULL! #SPILL! #CALC! #ERROR! #DATA! \
    #GETTING_DATA #NV #WERT! #BEZUG! #VALEUR! #NOM? #N/D #¡VALOR! #¡REF!";

pub(crate) struct Workbook<'a> {
    name: &'a str,
    xlsx: Xlsx<Cursor<&'a [u8]>>,
    /// How much more text its sheets may give. One shared string can fill any number of cells.
    room: usize,
    awaits_calculation: bool,
}

impl<'a> Workbook<'a> {
    pub(crate) fn is_in(archive: &Archive) -> bool {
        !archive.find("workbook.xml").is_empty()
    }

    pub(crate) fn open(name: &'a str, bytes: &'a [u8]) -> Result<Self, ReadError> {
        Archive::zip(name, bytes)?.check_size()?;
        let mut archive = Archive::zip(name, bytes)?;
        let mut awaits_calculation = false;
        if let Some(path) = archive.find("workbook.xml").first() {
            let xml = String::from_utf8_lossy(&archive.read(path)?.1).replace('\'', "\"");
            let is_set = |value| xml.contains(&format!("fullCalcOnLoad=\"{value}\""));
            awaits_calculation = is_set("1") || is_set("true");
        }
        let xlsx = Xlsx::new(Cursor::new(bytes)).map_err(|error| unreadable(name, error))?;
        Ok(Self { name, xlsx, room: UNPACKED_LIMIT as usize, awaits_calculation })
    }

    /// The names of the worksheets, the visible ones first.
    pub(crate) fn sheets(&self) -> Vec<String> {
        let all = self.xlsx.sheets_metadata().iter();
        let mut sheets: Vec<_> = all.filter(|sheet| sheet.typ == SheetType::WorkSheet).collect();
        sheets.sort_by_key(|sheet| sheet.visible != SheetVisible::Visible);
        sheets.into_iter().map(|sheet| sheet.name.clone()).collect()
    }

    /// The sheet with this name, in any case, or with this number from 1.
    pub(crate) fn find(&self, wanted: &str) -> Result<String, ReadError> {
        let sheets = self.sheets();
        let named = sheets.iter().find(|sheet| sheet.to_lowercase() == wanted.to_lowercase());
        let found = named.or_else(|| sheets.get(wanted.parse::<usize>().ok()?.checked_sub(1)?));
        let cause = format!("there is no sheet {}, only {}", quoted(wanted), self.listing());
        found.cloned().ok_or_else(|| ReadError::new(self.name, None, cause))
    }

    /// What to say of the sheet that is read, if there are others.
    pub(crate) fn unread(&self) -> Option<String> {
        (self.sheets().len() > 1)
            .then(|| format!("of the sheets {}, only this is read", self.listing()))
    }

    fn listing(&self) -> String {
        self.sheets().iter().take(12).map(|sheet| quoted(sheet)).join(", ")
    }

    pub(crate) fn read(&mut self, sheet: &str) -> Result<Source<'static>, ReadError> {
        let name = format!("{}[{}]", self.name, sheet.replace(char::is_control, " "));
        let mut grid = self.grid(sheet).map_err(|cause| unreadable(&name, cause))?;
        let typed_numbers = std::mem::take(&mut grid.typed_numbers);
        Ok(Source::of_cells(name, grid.into_csv(), typed_numbers))
    }

    fn grid(&mut self, sheet: &str) -> Result<Grid<'_>, String> {
        let failed = |error: XlsxError| error.to_string();
        let merged = self.xlsx.merge_cells_by_sheet_name(sheet).map_err(failed)?;
        let mut cells = self.xlsx.worksheet_cells_reader(sheet).map_err(failed)?;
        let mut grid = Grid {
            rows: BTreeMap::new(),
            typed_numbers: HashSet::new(),
            count: 0,
            room: &mut self.room,
        };
        let (mut zeros, mut has_results) = (Vec::new(), false);
        while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(failed)? {
            match (cell.formula.is_some(), &cell.value, shown(&cell.value)) {
                (true, DataRef::Empty, _) => grid.set(cell.pos, UNCALCULATED)?,
                (true, _, zero) if zero == "0" || zero == "0:00:00" => {
                    zeros.push(cell.pos);
                    grid.set(cell.pos, &zero)?
                }
                (is_formula, stored, value) => {
                    let is_text = matches!(stored, DataRef::String(_) | DataRef::SharedString(_));
                    has_results |= is_formula;
                    let digits = value.trim().trim_start_matches(['-', '+']);
                    if is_text
                        && digits.len() < 8
                        && digits.contains('.')
                        && digits.parse::<f64>().is_ok()
                    {
                        grid.typed_numbers.insert(digits.to_owned());
                    }
                    grid.set(cell.pos, &value)?
                }
            }
        }
        // Libraries that cannot calculate save a 0, and ask the spreadsheet to do it on opening.
        if self.awaits_calculation && !has_results {
            zeros.into_iter().try_for_each(|place| grid.set(place, UNCALCULATED))?;
        }
        let side = |start: u32, end: u32| u64::from(end.saturating_sub(start)) + 1;
        let area =
            |it: &Dimensions| side(it.start.0, it.end.0).saturating_mul(side(it.start.1, it.end.1));
        if merged.iter().map(area).fold(0, u64::saturating_add) > MOST_MERGED {
            return Err(format!("its merged cells are past the limit of {MOST_MERGED}"));
        }
        merged.iter().try_for_each(|range| grid.merge(range))?;
        Ok(grid)
    }
}

struct Grid<'a> {
    rows: BTreeMap<u32, BTreeMap<u32, String>>,
    typed_numbers: HashSet<String>,
    count: u64,
    room: &'a mut usize,
}

impl Grid<'_> {
    fn set(&mut self, (row, column): (u32, u32), value: &str) -> Result<(), String> {
        if value.is_empty() {
            return Ok(());
        }
        if row >= MOST_ROWS || column >= MOST_COLUMNS {
            return Err("a cell is outside the sheet".to_owned());
        }
        let cells = self.rows.entry(row).or_default();
        let last = cells.last_key_value().map_or(0, |(&last, _)| last);
        self.count += u64::from(column.saturating_sub(last)).max(1);
        if self.count > MOST_CELLS {
            return Err(format!("the sheet is past the limit of {MOST_CELLS} cells"));
        }
        let room = self.room.checked_sub(value.len() + CELL_SIZE);
        *self.room = room.ok_or("its cells hold more than the limit of 1 GiB")?;
        cells.insert(column, value.to_owned());
        Ok(())
    }

    /// A merged cell holds for all that it covers. One that has its row to itself is a title.
    fn merge(&mut self, &Dimensions { start, end }: &Dimensions) -> Result<(), String> {
        let cells = self.rows.get(&start.0).filter(|cells| cells.len() > 1);
        let Some(value) = cells.and_then(|cells| cells.get(&start.1)).cloned() else {
            return Ok(());
        };
        let rows = self.rows.range(start.0..=end.0.max(start.0)).map(|(&row, _)| row).collect_vec();
        let columns = start.1..=end.1.max(start.1);
        rows.into_iter().cartesian_product(columns).try_for_each(|place| self.set(place, &value))
    }

    fn into_csv(self) -> String {
        let (mut text, mut line) = (String::new(), 0);
        for (row, cells) in self.rows {
            text.extend((std::mem::replace(&mut line, row)..row).map(|_| '\n'));
            let mut last = 0;
            for (column, value) in cells {
                text.extend((std::mem::replace(&mut last, column)..column).map(|_| ','));
                text.extend(["\"", &value.replace('"', "\"\"").replace(['\n', '\r'], " "), "\""]);
            }
        }
        text
    }
}

/// Refuses a cell that stands for a value which a spreadsheet did not find, in a workbook or its export.
pub(crate) fn cell_fault(cell: &str) -> Result<(), String> {
    if !cell.starts_with('#') {
        Ok(())
    } else if cell == UNCALCULATED {
        Err(format!(
            "{} is a formula with no saved value; open the workbook in a spreadsheet and save it",
            quoted(cell)
        ))
    } else if ERRORS.split(' ').any(|error| error == cell) {
        Err(format!("{} is a spreadsheet's error, and no value", quoted(cell)))
    } else {
        Ok(())
    }
}

/// A cell as a person would read it.
fn shown(value: &DataRef) -> String {
    match value {
        DataRef::Empty => String::new(),
        DataRef::Int(number) => number.to_string(),
        // Excel keeps 15 digits. Any more are the noise of a formula.
        DataRef::Float(number) => format!("{number:.14e}").parse().unwrap_or(*number).to_string(),
        DataRef::SharedString(text) => (*text).to_owned(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            text.clone()
        }
        DataRef::Bool(is_true) => is_true.to_string(),
        DataRef::DateTime(time)
            if time.as_f64() >= 0.0 && (time.is_duration() || time.as_f64() < 1.0) =>
        {
            let millis = (time.as_f64() * 86_400_000.0).round() as u64;
            let (minutes, seconds) = (millis / 60_000, (millis % 60_000) as f64 / 1000.0);
            let pad = if seconds < 10.0 { "0" } else { "" };
            format!("{}:{:02}:{pad}{seconds}", minutes / 60, minutes % 60)
        }
        // Its number counts days, which must not pass for an amount.
        DataRef::DateTime(time) => format!("date or time {}", time.as_f64()),
        DataRef::Error(error) => match error.to_string() {
            known if cell_fault(&known).is_err() => known,
            _ => "#ERROR!".to_owned(),
        },
    }
}

fn unreadable(name: &str, error: impl std::fmt::Display) -> ReadError {
    ReadError::new(name, None, format_args!("the workbook cannot be read: {error}"))
}
