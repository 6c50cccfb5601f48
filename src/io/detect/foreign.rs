//! Names the formats that are not read, so that the user knows what to convert.

use crate::io::text::Source;
use crate::io::text::line::split_word;

const EDGE_LIST: &str = "save its edges as CSV, GraphML or GML";
const UNPACK: &str = "unpack it first, as only gzip and xz are unpacked here";

/// Where a binary format has its signature, what that is, the format, and what to do.
const SIGNATURES: [(usize, &[u8], &str, &str); 17] = [
    (0, b"\xd0\xcf\x11\xe0", "an old or encrypted Excel workbook", "save it as .xlsx or CSV"),
    (30, b"mimetypeapplication/vnd.oasis", "an OpenDocument file", "save it as .xlsx or CSV"),
    (4, b"1AY&SY", "bzip2 data", UNPACK),
    (0, b"\x28\xb5\x2f\xfd", "Zstandard data", UNPACK),
    (0, b"7z\xbc\xaf", "a 7z archive", UNPACK),
    (0, b"Rar!\x1a", "a RAR archive", UNPACK),
    (257, b"ustar", "a tar archive", UNPACK),
    (0, b"PAR1\x15", "a Parquet file", EDGE_LIST),
    (0, b"ARROW1\0", "an Arrow file", EDGE_LIST),
    (0, b"SQLite format 3\0", "an SQLite database or a GeoPackage", EDGE_LIST),
    (0, b"\x89HDF", "an HDF5 file", EDGE_LIST),
    (0, b"\x93NUMPY", "a NumPy array", EDGE_LIST),
    (2, b"\x95", "a Python pickle", EDGE_LIST),
    (0, b"\0\0\x27\x0a", "a shapefile", EDGE_LIST),
    (6, b"OSMHeader", "OpenStreetMap data", "export its street graph as GraphML"),
    (0, b"%PDF-", "a PDF document", EDGE_LIST),
    (0, b"\x89PNG", "a picture", EDGE_LIST),
];

/// What to say of a file that starts with a known signature.
pub(crate) fn binary(bytes: &[u8]) -> Option<String> {
    let is_pickle = matches!(bytes, [0x80, 4 | 5, ..]);
    let found = SIGNATURES.iter().find(|&&(offset, signature, ..)| {
        bytes.get(offset..).is_some_and(|rest| rest.starts_with(signature))
            && (offset != 2 || is_pickle)
    });
    found.map(|(.., what, advice)| not_read(what, advice))
}

/// What to say of a text whose first line, comments aside, gives its format away.
pub(super) fn by_first_line(line: &str) -> Option<String> {
    let line = line.to_ascii_lowercase();
    let (first, rest) = split_word(&line);
    let (second, rest) = split_word(rest);
    let counts = split_word(rest).0.parse::<u64>().is_ok();
    let what = match first.trim_end_matches('{') {
        "*vertices" | "*network" => "Pajek's format",
        "graph" | "digraph" | "strict" if line.contains('{') || first == "digraph" => {
            "Graphviz's DOT"
        }
        "leda.graph" => "LEDA's format",
        "dl" if second.starts_with("n=") || second == "n" => "UCINET's DL format",
        "(tlp" => "Tulip's format",
        "<number" if second == "of" => "the TNTP format",
        "*node" if second == "data" => "NetDraw's VNA format",
        "p" if counts && matches!(second, "max" | "min" | "asn") => "a DIMACS flow problem",
        "p" if counts && matches!(second, "hs" | "ocr" | "aux") => {
            "a PACE or DIMACS problem that is no plain graph"
        }
        _ if first.starts_with("nodedef>") => "the GDF format",
        _ if first.starts_with(">>graph6<<") || first.starts_with(">>sparse6<<") => {
            "nauty's format"
        }
        _ => return None,
    };
    Some(not_read(what, EDGE_LIST))
}

/// networkx opens both of its adjacency lists with a command line and the time. Their rows can pass for edges.
pub(super) fn by_preamble(source: &Source) -> Option<String> {
    let mut lines = source.lines();
    let is_stamped = lines.next()?.starts_with('#') && lines.next()?.starts_with("# GMT ");
    is_stamped.then(|| not_read("an adjacency list from networkx", EDGE_LIST))
}

fn not_read(what: &str, advice: &str) -> String {
    format!("this is {what}, which is not read; {advice}")
}
