//! The formats by name. Reading and writing them is done further up.

/// A format of instances or networks. All are read, and those up to `Graphml` are also written.
/// `formats/README.md` says what each keeps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// The native format.
    Mrcf,
    /// A PACE graph. The other dialects of `.gr` are read too.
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
    /// A list of edges by name, separated by blanks.
    EdgeList,
    /// A list of edges on a sheet of an Excel workbook.
    Xlsx,
    /// The Graph Modelling Language.
    Gml,
    /// An adjacency matrix in the Matrix Market format.
    MatrixMarket,
    /// A TSPLIB file of a tour or a Hamiltonian cycle.
    Tsplib,
    /// A public transport timetable, as a zip file or a folder.
    Gtfs,
    /// A table of points, of which every two are joined.
    Points,
    /// A square table of distances.
    Matrix,
    /// A square table of weights, in which 0 is no link.
    Adjacency,
}

impl Format {
    /// What messages call it.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Mrcf => ".mrcf",
            Self::Gr => "a .gr graph",
            Self::Dimacs => "a DIMACS graph",
            Self::Csv | Self::Tsv => "CSV",
            Self::Json => "node-link JSON",
            Self::Graphml => "GraphML",
            Self::EdgeList => "a blank-separated list",
            Self::Xlsx => "a worksheet",
            Self::Gml => "GML",
            Self::MatrixMarket => "Matrix Market",
            Self::Tsplib => "TSPLIB",
            Self::Gtfs => "GTFS",
            Self::Points => "a table of points",
            Self::Matrix => "a table of distances",
            Self::Adjacency => "an adjacency matrix",
        }
    }
}
