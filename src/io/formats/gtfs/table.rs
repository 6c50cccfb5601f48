//! One file of a feed, row by row.

use crate::io::network::{Reading, Row, Separator, decode};
use crate::io::text::{Archive, ReadError, quoted};

/// Gives `visit` the cells of each row under these headings, of which the first `required` must exist.
pub(super) fn each_row<const N: usize>(
    (archive, reading): (&mut Archive, &mut Reading),
    file: &str,
    (headings, required): ([&str; N], usize),
    mut visit: impl FnMut([&str; N]) -> Result<(), String>,
) -> Result<(), ReadError> {
    let path = match &archive.find(file)[..] {
        [only] => only.clone(),
        [] => return Err(reading.source.error(format_args!("the feed has no {file}"))),
        _ => {
            return Err(reading
                .source
                .error(format_args!("there is more than one {file}; give one feed")));
        }
    };
    let (name, bytes) = archive.read(&path)?;
    let source = decode(&name, &bytes, reading.options)?;
    let column = |row: &Row, heading: &str| {
        row.cells.iter().position(|cell| cell.eq_ignore_ascii_case(heading))
    };
    let separator = Separator::delimiter(&source, |row| column(row, headings[0]).is_some());
    let mut layout = None;
    let mut take = |row: Row| {
        let Some((columns, width)) = layout else {
            if let Some(missing) =
                headings[..required].iter().find(|heading| column(&row, heading).is_none())
            {
                return Err(format!("the header has no column `{missing}`"));
            }
            layout = Some((
                headings.map(|heading| column(&row, heading).unwrap_or(usize::MAX)),
                row.cells.len(),
            ));
            return Ok(());
        };
        if row.cells.len() > width {
            return Err(format!(
                "the row has {} cells but the header has {width}",
                row.cells.len()
            ));
        }
        visit(columns.map(|column| row.cell(column)))
    };
    reading.within(&source, |_| {
        separator.each_row(&source, &mut |row| {
            let offset = row.offset;
            take(row).map_err(|cause| source.error_at_offset(offset, cause))
        })
    })
}

/// A data frame may have written it as `3.0`.
pub(super) fn whole_number(text: &str) -> Result<u32, String> {
    let value = text.parse::<f64>().ok().filter(|&value| f64::from(value as u32) == value);
    value.map(|value| value as u32).ok_or_else(|| format!("{} is not a whole number", quoted(text)))
}
