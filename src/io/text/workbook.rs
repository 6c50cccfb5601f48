//! The sheets of an `.xlsx` workbook as CSV text, in which each row keeps its number as its line.
//!
//! Cells are streamed, so memory follows the cells that are filled and not the sheet's stated size.

use std::io::Cursor;

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};

use super::archive::Archive;
use super::error::ReadError;
use super::source::{Source, UNPACKED_LIMIT};

/// The size of a sheet in Excel.
const MOST_ROWS: u32 = 1 << 20;
const MOST_COLUMNS: u32 = 1 << 14;
/// The most cells of one sheet, where the gaps within a row count too.
const MOST_CELLS: u64 = 50_000_000;

pub(crate) struct Workbook<'a> {
    name: &'a str,
    xlsx: Xlsx<Cursor<&'a [u8]>>,
    /// How much more text its sheets may give. One shared string can fill any number of cells.
    room: usize,
}

impl<'a> Workbook<'a> {
    pub(crate) fn is_in(archive: &Archive) -> bool {
        !archive.find("workbook.xml").is_empty()
    }

    pub(crate) fn open(name: &'a str, bytes: &'a [u8]) -> Result<Self, ReadError> {
        Archive::zip(name, bytes)?.check_size()?;
        let xlsx = Xlsx::new(Cursor::new(bytes)).map_err(|error| unreadable(name, error))?;
        Ok(Self { name, xlsx, room: UNPACKED_LIMIT as usize })
    }

    /// The names of the worksheets, the visible ones first.
    pub(crate) fn sheets(&self) -> Vec<String> {
        let all = self.xlsx.sheets_metadata().iter();
        let mut sheets: Vec<_> = all.filter(|sheet| sheet.typ == SheetType::WorkSheet).collect();
        sheets.sort_by_key(|sheet| sheet.visible != SheetVisible::Visible);
        sheets.into_iter().map(|sheet| sheet.name.clone()).collect()
    }

    pub(crate) fn read(&mut self, sheet: &str) -> Result<Source<'static>, ReadError> {
        let name = format!("{}[{}]", self.name, sheet.replace(char::is_control, " "));
        let failed = |error| unreadable(&name, error);
        let mut cells = self.xlsx.worksheet_cells_reader(sheet).map_err(failed)?;
        let (mut text, mut at, mut last) = (String::new(), (0, 0), None);
        let mut count = 0;
        while let Some(cell) = cells.next_cell().map_err(failed)? {
            let (place, value) = (cell.get_position(), shown(cell.get_value()));
            if value.is_empty() {
                continue;
            }
            if Some(place) <= last || place.0 >= MOST_ROWS || place.1 >= MOST_COLUMNS {
                return Err(unreadable(&name, "a cell is out of order, or outside the sheet"));
            }
            let column = if place.0 == at.0 { at.1 } else { 0 };
            count += u64::from(place.1 - column).max(1);
            if count > MOST_CELLS {
                return Err(unreadable(
                    &name,
                    format_args!("the sheet is past the limit of {MOST_CELLS} cells"),
                ));
            }
            text.extend((at.0..place.0).map(|_| '\n').chain((column..place.1).map(|_| ',')));
            text.extend(["\"", &value.replace('"', "\"\"").replace(['\n', '\r'], " "), "\""]);
            (at, last) = (place, Some(place));
            if text.len() > self.room {
                return Err(unreadable(&name, "its cells hold more than the limit of 1 GiB"));
            }
        }
        self.room -= text.len();
        Ok(Source::of_cells(name, text))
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
        // Its number counts days, which must not pass for an amount.
        DataRef::DateTime(time) => format!("date or time {}", time.as_f64()),
        DataRef::Error(error) => error.to_string(),
    }
}

fn unreadable(name: &str, error: impl std::fmt::Display) -> ReadError {
    ReadError::new(name, None, format_args!("the workbook cannot be read: {error}"))
}
