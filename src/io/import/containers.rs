//! Inputs that hold several files: a workbook, a feed, or a zip around one file.

use itertools::Itertools;

use crate::io::formats::csv;
use crate::io::network::ImportOptions;
use crate::io::text::{Archive, ReadError, Source, Workbook, quoted};

/// The sheet that is asked for, or else the first whose header names the ends, or else the first with cells.
pub(super) fn sheet(
    name: &str,
    bytes: &[u8],
    options: &ImportOptions,
) -> Result<(Source<'static>, Option<String>), ReadError> {
    let mut workbook = Workbook::open(name, bytes)?;
    let sheets = workbook.sheets();
    let listing = sheets.iter().take(12).map(|sheet| quoted(sheet)).join(", ");
    if let Some(wanted) = &options.sheet {
        let named = sheets.iter().find(|sheet| sheet.to_lowercase() == wanted.to_lowercase());
        let found = named.or_else(|| sheets.get(wanted.parse::<usize>().ok()?.checked_sub(1)?));
        let fault = || {
            ReadError::new(
                name,
                None,
                format_args!("there is no sheet {}, only {listing}", quoted(wanted)),
            )
        };
        return Ok((workbook.read(found.ok_or_else(fault)?)?, None));
    }
    let mut chosen = None;
    for sheet in &sheets {
        let source = workbook.read(sheet)?;
        if csv::names_its_ends(&source, options) {
            chosen = Some(source);
            break;
        }
        chosen = chosen.or((!source.text().is_empty()).then_some(source));
    }
    let source = chosen.ok_or_else(|| ReadError::new(name, None, "the workbook is empty"))?;
    let others = (sheets.len() > 1)
        .then(|| format!("of the sheets {listing}, only this is read; --sheet chooses another"));
    Ok((source, others))
}

/// The name and bytes of the only file in an archive.
pub(super) fn only_file(name: &str, archive: &mut Archive) -> Result<(String, Vec<u8>), ReadError> {
    let paths = archive.paths();
    match &paths[..] {
        [only] => archive.read(only),
        _ if !archive.find("workbook.bin").is_empty() => Err(ReadError::new(
            name,
            None,
            "this is a binary workbook, which is not read; save it as .xlsx",
        )),
        _ => Err(ReadError::new(
            name,
            None,
            format_args!(
                "this zip holds {} files, and is neither a GTFS feed nor an .xlsx workbook; unpack the one to read",
                paths.len()
            ),
        )),
    }
}
