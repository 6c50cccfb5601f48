//! Inputs that hold several files: a workbook, a feed, or a zip around one network.

use crate::io::detect;
use crate::io::formats::csv;
use crate::io::network::{Format, ImportOptions, decode, listing, plain, words};
use crate::io::text::{Archive, ReadError, Source, Workbook, quoted};

/// Words in the names of the files that come with a network.
const NOTES: &str = "readme license licence copying md pdf html";
/// The network is looked for among at most this many files.
const MOST_OPENED: usize = 20;

/// The sheet that is asked for, or else the first whose header names the ends, or else the first with cells.
pub(super) fn sheet(
    name: &str,
    bytes: &[u8],
    options: &ImportOptions,
) -> Result<(Source<'static>, Option<String>), ReadError> {
    let mut workbook = Workbook::open(name, bytes)?;
    if let Some(wanted) = &options.sheet {
        return Ok((workbook.read(&workbook.find(wanted)?)?, None));
    }
    let mut sheets = workbook.sheets();
    sheets.sort_by_key(|sheet| ["costs", "turns", "degrees"].contains(&plain(sheet).as_str()));
    let wants_edges =
        !matches!(options.format, Some(Format::Points | Format::Matrix | Format::Adjacency));
    let mut chosen = None;
    for sheet in &sheets {
        let source = workbook.read(sheet)?;
        if !source.text().is_empty() && csv::names_its_ends(&source, options) == wants_edges {
            chosen = Some(source);
            break;
        }
        chosen = chosen.or((!source.text().is_empty()).then_some(source));
    }
    let source = chosen.ok_or_else(|| ReadError::new(name, None, "the workbook is empty"))?;
    Ok((source, workbook.unread().map(|others| others + "; --sheet chooses another")))
}

/// The path of the only network in an archive, and what to say of its other files.
pub(super) fn only_network(
    name: &str,
    archive: &mut Archive,
    options: &ImportOptions,
) -> Result<(String, Option<String>), ReadError> {
    let fail = |cause: &str| ReadError::new(name, None, cause);
    if !archive.find("workbook.bin").is_empty() {
        return Err(fail("this is a binary workbook, which is not read; save it as .xlsx"));
    }
    let paths = archive.paths();
    let mut likely = paths.clone();
    if paths.len() > 1 {
        likely.retain(|path| !words(path).iter().any(|word| NOTES.split(' ').any(|it| it == word)));
    }
    if (2..=MOST_OPENED).contains(&likely.len()) {
        likely
            .retain(|path| archive.read(path).is_ok_and(|(_, bytes)| is_network(&bytes, options)));
    }
    let [only] = &likely[..] else {
        return Err(fail(&format!(
            "this zip holds {} files, and is neither a GTFS feed nor an .xlsx workbook; unpack the one to read",
            paths.len()
        )));
    };
    let others = listing(paths.iter().filter(|&path| path != only).map(|path| quoted(path)));
    Ok((only.clone(), (paths.len() > 1).then(|| format!("{name}: not read: {others}"))))
}

/// Whether a file says of itself that it is a network, as a bare table does not.
fn is_network(bytes: &[u8], options: &ImportOptions) -> bool {
    let is_text = |source: Source| match detect::format(&source) {
        Ok(Format::Csv) => csv::names_its_ends(&source, options),
        other => other.is_ok(),
    };
    Archive::is_zip(bytes) || decode("", bytes, options).is_ok_and(is_text)
}
