//! Opens a table that an option names: CSV, or the first sheet of a workbook.

use crate::io::network::{Reading, Separator, Sheet, decode};
use crate::io::text::{Archive, ReadError, Workbook};

/// The table's warnings join those of the instance's file.
pub(super) fn with_sheet<T>(
    (name, bytes): &(String, Vec<u8>),
    reading: &mut Reading,
    read: impl FnOnce(&Sheet, &mut Reading) -> Result<T, ReadError>,
) -> Result<T, ReadError> {
    let source = if Archive::is_zip(bytes) {
        let mut workbook = Workbook::open(name, bytes)?;
        let first = workbook.sheets().into_iter().next().unwrap_or_default();
        workbook.read(&first)?
    } else {
        decode(name, bytes, reading.options)?
    };
    reading.within(&source, |inner| {
        let sheet = Sheet::read(inner, Separator::delimiter(&source, |_| false))?;
        read(&sheet, inner)
    })
}
