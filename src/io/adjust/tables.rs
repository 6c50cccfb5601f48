//! Opens a table that an option names: CSV, or a sheet of a workbook.

use crate::io::network::{Reading, Separator, Sheet, decode, words};
use crate::io::text::{Archive, ReadError, Source, Workbook};

/// `title` is what a sheet with such a table would be called. The table's warnings join those of
/// the instance's file.
pub(super) fn with_sheet<T>(
    (name, bytes): &(String, Vec<u8>),
    title: &str,
    reading: &mut Reading,
    read: impl for<'a> FnOnce(&'a Sheet, &mut Reading<'a>) -> Result<T, ReadError>,
) -> Result<T, ReadError> {
    let source = if Archive::is_zip(bytes) {
        worksheet(name, bytes, title, reading)?
    } else {
        decode(name, bytes, reading.options)?
    };
    let mut inner = Reading::new(&source, reading.options, &reading.notation);
    inner.check_encoding()?;
    let sheet = Sheet::read(&inner, Separator::delimiter(&source, |_| false))?;
    let value = read(&sheet, &mut inner)?;
    reading.warnings.append(&mut inner.warnings);
    if !inner.facts.is_empty() {
        reading.facts.push(format!("{title} ({})", inner.facts.join(", ")));
    }
    Ok(value)
}

/// The sheet in a name such as `book.xlsx[Costs]`, or else the one with the title, or else the first.
fn worksheet(
    name: &str,
    bytes: &[u8],
    title: &str,
    reading: &mut Reading,
) -> Result<Source<'static>, ReadError> {
    let asked = name.strip_suffix(']').and_then(|rest| rest.rsplit_once('['));
    let mut workbook = Workbook::open(asked.map_or(name, |(file, _)| file), bytes)?;
    if let Some((_, sheet)) = asked {
        return workbook.read(&workbook.find(sheet)?);
    }
    let sheets = workbook.sheets();
    let is_titled = |sheet: &&String| {
        words(sheet).iter().any(|word| word == title || Some(&**word) == title.strip_suffix('s'))
    };
    let source =
        workbook.read(sheets.iter().find(is_titled).or(sheets.first()).map_or("", |it| it))?;
    if let Some(others) = workbook.unread() {
        reading.note(&source.error(format_args!("{others}; `{name}[SHEET]` chooses another")));
    }
    Ok(source)
}
