//! Writes the edges by name, with their colours and weights.

use std::io::{self, Write};

use crate::io::network::{DistinctLabels, as_text};
use crate::model::Instance;

/// The weight column is left out if every weight is 0.
pub(crate) fn write(
    instance: &Instance,
    delimiter: u8,
    out: &mut (impl Write + ?Sized),
) -> io::Result<()> {
    let (vertices, colours) =
        (DistinctLabels::of_vertices(instance), DistinctLabels::of_colours(instance));
    let width = if instance.edges().iter().any(|edge| edge.weight != 0) { 4 } else { 3 };
    // With every name quoted, a spreadsheet that splits on semicolons cannot start a cell inside one.
    let mut writer = csv::WriterBuilder::new()
        .delimiter(delimiter)
        .quote_style(csv::QuoteStyle::NonNumeric)
        .from_writer(out);
    let mut write_row = |cells: [String; 4]| {
        writer.write_record(&cells[..width]).map_err(|error| match error.into_kind() {
            csv::ErrorKind::Io(error) => error,
            other => io::Error::other(format!("{other:?}")),
        })
    };
    write_row(["source", "target", "colour", "weight"].map(String::from))?;
    for edge in instance.edges() {
        let names = [vertices.get(edge.u), vertices.get(edge.v), colours.get(edge.colour)];
        let [u, v, colour] = names.map(as_text);
        write_row([u, v, colour, edge.weight.to_string()])?;
    }
    writer.flush()
}
