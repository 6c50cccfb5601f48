//! The formats by name. Reading and writing them is done further up.

/// A format that can be both read and written. `formats/README.md` says what each keeps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// The native format.
    Mrcf,
    /// A PACE graph.
    Gr,
    /// A DIMACS graph, with an optional colour column.
    Dimacs,
    /// A list of edges by name, separated by commas, semicolons, tabs or bars.
    Csv,
    /// The same, but written with tabs.
    Tsv,
    /// Node-link JSON, as networkx reads and writes it.
    Json,
    /// GraphML.
    Graphml,
}
