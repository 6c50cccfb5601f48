//! GTFS feeds and workbooks.

use std::io::{Cursor, Write};

use mrcf::io::{Format, ImportOptions, Imported, import_folder};

use super::{
    ask, assert_refused, assert_warned, example, import, import_with, named_edges, weights,
};

pub(super) fn zip(files: impl IntoIterator<Item = (String, String)>) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in files {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// The example feed in a folder of a zip, with one replacement in each file.
pub(super) fn feed(old: &str, new: &str) -> Vec<u8> {
    zip(["stops", "routes", "trips", "stop_times"].map(|name| {
        let text = String::from_utf8(example(&format!("feed/{name}.txt"))).unwrap();
        (format!("city/{name}.txt"), text.replace(old, new))
    }))
}

fn links(imported: &Imported) -> Vec<String> {
    let edges = named_edges(&imported.instance).into_iter();
    edges.map(|([u, v, colour], weight)| format!("{u}>{v} {colour} {weight}")).collect()
}

#[test]
fn a_feed_gives_stations_routes_and_median_times() {
    let mut options = ImportOptions::default();
    options.directed = true;
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/formats/examples/feed");
    let unpacked = import_folder(folder.as_ref(), &options).unwrap();
    let mut expected = vec![
        "Harbour>Market 1 240",
        "Market>Town Hall 1 600",
        "Town Hall>Airport 1 600",
        "Harbour>Market 1 510",
        "Market>Airport Airport Express 540",
        "Airport>Market Airport Express 660",
    ];
    assert_eq!(links(&unpacked), expected);
    assert_eq!(
        (unpacked.format, unpacked.instance.position(1)),
        (Format::Gtfs, Some((10.74, 59.91)))
    );
    for zipped in [
        feed("\n", "\r\n"),
        feed("24:07", "00:07"),
        feed("M1,20", "M1,20.0"),
        feed("stop_id,stop_n", "\u{feff}stop_id, stop_n"),
    ] {
        assert_eq!(mrcf::io::import("f", &zipped, &options).unwrap().instance, unpacked.instance);
    }
    expected[0] = "Harbour>Market 1 300";
    expected.splice(3.., ["Market>Airport Airport Express 600"]);
    assert_eq!(links(&import(feed("\n", "\n"))), expected);
}

#[test]
fn stops_of_one_name_stay_apart_and_go_by_their_ids() {
    let trip = |to: &str| {
        import_with(feed("Town Hall", "Airport"), |options| {
            options.trip = Some(("H".into(), to.into()))
        })
    };
    assert_refused(trip("Airport"), "is named `Airport`; give an id, such as `T` or `A`");
    assert_eq!(trip("A").unwrap().instance, trip("Airport (A)").unwrap().instance);
}

#[test]
fn faults_of_a_feed_name_their_file_and_line() {
    for (old, new, expected) in [
        (",T,3", ",Z,3", "f/city/stop_times.txt:4:1: stops.txt has no `Z`"),
        ("6:25:00,", "6h25,", "stop_times.txt:5:1: `6h25` is not a time"),
        ("r2,daily,back", "r9,daily,back", "stop_times.txt:12:1: routes.txt has no `r9`"),
        ("stop_sequence", "order", "the header has no column `stop_sequence`"),
        ("X,Old", "T,Old", "stops.txt:8:1: the id `T` is empty or taken"),
    ] {
        assert_refused(import_with(feed(old, new), |_| ()), expected);
    }
    assert_warned(&import(feed("59.900", "n/a")), "1 of the vertices have no position");
    assert_warned(&import(feed("6:25:00", "")), "2 link(s) have no running time");
    assert_refused(
        import_with(zip([("stops.txt".into(), "stop_id".into())]), |_| ()),
        "the feed has no routes.txt",
    );
    let whole = feed("\n", "\n");
    assert_refused(import_with(&whole[..whole.len() / 2], |_| ()), "damaged, cut short");
}

/// A workbook whose sheets are given as CSV. Numbers become number cells.
fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    const OFFICE: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let (mut listed, mut related, mut files) = (String::new(), String::new(), Vec::new());
    for (number, (name, text)) in (1..).zip(sheets) {
        listed += &format!(r#"<sheet name="{name}" sheetId="{number}" r:id="s{number}"/>"#);
        related += &format!(
            r#"<Relationship Id="s{number}" Type="{OFFICE}/worksheet" Target="worksheets/{number}.xml"/>"#
        );
        let row = |(row, line): (u32, &str)| {
            let cells = ('A'..).zip(line.split(',')).filter(|(_, cell)| !cell.is_empty());
            let cells = cells.map(|(column, cell)| match cell.parse::<f64>() {
                Ok(_) => format!(r#"<c r="{column}{row}"><v>{cell}</v></c>"#),
                Err(_) => {
                    format!(r#"<c r="{column}{row}" t="inlineStr"><is><t>{cell}</t></is></c>"#)
                }
            });
            format!(r#"<row r="{row}">{}</row>"#, cells.collect::<String>())
        };
        let rows: String = (1..).zip(text.lines()).map(row).collect();
        files.push((
            format!("xl/worksheets/{number}.xml"),
            format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        ));
    }
    let root = format!(
        r#"<Relationship Id="w" Type="{OFFICE}/officeDocument" Target="xl/workbook.xml"/>"#
    );
    files.push(("_rels/.rels".into(), format!("<Relationships>{root}</Relationships>")));
    files.push((
        "xl/workbook.xml".into(),
        format!(r#"<workbook xmlns:r="{OFFICE}"><sheets>{listed}</sheets></workbook>"#),
    ));
    files.push((
        "xl/_rels/workbook.xml.rels".into(),
        format!("<Relationships>{related}</Relationships>"),
    ));
    zip(files)
}

#[test]
fn the_sheet_with_edges_is_found_and_its_cells_are_read_as_shown() {
    let edges = "Our lines\n\n,from,to,line,weight\n,a;\"b\",c,7,0.30000000000000004\n,c,d,red,2";
    let book =
        workbook(&[("Stops", "name,zone\na,1"), ("Links", edges), ("Spare", "x,y,1\ny,z,1")]);
    let imported = import_with(&book, |options| options.scale = 10.try_into().ok()).unwrap();
    assert_eq!(
        (imported.format, links(&imported)),
        (Format::Xlsx, vec!["a;\"b\">c 7 3".into(), "c>d red 20".into()])
    );
    assert_warned(
        &imported,
        "f[Links]: of the sheets `Stops`, `Links`, `Spare`, only this is read",
    );
    assert_refused(import_with(&book, |_| ()), "f[Links]:4:1: the weight `0.3` is not whole");
    let sheet = |name: &str| import_with(&book, |options| options.sheet = Some(name.into()));
    assert_eq!(sheet("spare").unwrap().instance, sheet("3").unwrap().instance);
    assert_refused(sheet("Lines"), "there is no sheet `Lines`, only `Stops`");
}

#[test]
fn a_workbook_may_hold_the_costs_and_a_zip_any_one_file() {
    let net = zip([("net.csv".into(), "from,to,line\na,b,red\nb,c,blue\n".into())]);
    let costs = workbook(&[("Costs", ",red,blue\nred,0,4\nblue,4,0")]);
    let imported = import_with(net, |options| options.costs_file = Some(("costs".into(), costs)));
    assert_eq!(imported.unwrap().instance.costs().get(0, 1), 4);
    let two = zip(["a", "b"].map(|name| (name.into(), String::new())));
    assert_refused(import_with(two, |_| ()), "this zip holds 2 files");
}

#[test]
fn a_small_workbook_cannot_ask_for_a_huge_table() {
    let book = edited(workbook(&[("Wide", &"a\n".repeat(4000))]), &[("r=\"A", "r=\"XFD")]);
    assert_refused(import_with(book, |_| ()), "past the limit of 50000000 cells");
    let merged = merged("a,b\n".repeat(4000).as_str(), "A1:XFD4000");
    assert_refused(import_with(merged, |_| ()), "merged cells are past the limit of 5000000");
}

/// A workbook with replacements in its XML, and with a style 1 that shows hours, minutes and seconds.
fn edited(book: Vec<u8>, changes: &[(&str, &str)]) -> Vec<u8> {
    let mut book = zip::ZipArchive::new(Cursor::new(book)).unwrap();
    let files = (0..book.len()).map(|index| {
        let file = book.by_index(index).unwrap();
        let name = file.name().unwrap().to_string();
        let text = std::io::read_to_string(file).unwrap();
        (name, changes.iter().fold(text, |text, (old, new)| text.replace(old, new)))
    });
    let styles =
        r#"<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="21"/></cellXfs></styleSheet>"#;
    zip(files.chain([("xl/styles.xml".into(), styles.into())]))
}

fn merged(rows: &str, range: &str) -> Vec<u8> {
    let merges = format!(r#"</sheetData><mergeCells><mergeCell ref="{range}"/></mergeCells>"#);
    edited(workbook(&[("S", rows)]), &[("</sheetData>", &merges)])
}

const TWO_LINKS: &str = "from,to,line,weight,spare\na,b,red,5,1\nb,c,red,77,1";

#[test]
fn a_formula_that_was_never_calculated_is_no_value() {
    let book = |saved: &str, flag: &str| {
        let (cell, flag) = (format!("<f>D2*3</f>{saved}"), format!("</sheets><calcPr {flag}/>"));
        edited(workbook(&[("S", TWO_LINKS)]), &[("<v>77</v>", &cell), ("</sheets>", &flag)])
    };
    let pending = r#"fullCalcOnLoad="1""#;
    for book in [book("<v/>", ""), book("", pending), book("<v>0</v>", pending)] {
        assert_refused(
            ask(&book, ""),
            "f[S]:3:1: the weight `#FORMULA` is a formula with no saved value",
        );
        assert_eq!(weights(&ask(&book, "weight-column spare").unwrap()), [1, 1]);
    }
    assert_eq!(weights(&import(book("<v>0</v>", ""))), [5, 0]);
    assert_eq!(weights(&import(book("<v>15</v>", pending))), [5, 15]);
    let blank = [(r#""A4"><v>9</v>"#, r#""A4" t="str"><f>""</f><v></v>"#)];
    assert_eq!(
        weights(&import(edited(workbook(&[("S", &format!("{TWO_LINKS}\n9"))]), &blank))),
        [5, 77]
    );
}

#[test]
fn an_error_cell_is_refused_where_it_is_used() {
    let book = |row: &str| {
        let book = workbook(&[("S", &format!("{TWO_LINKS}\n{row}"))]);
        edited(book, &[("><v>99</v>", r#" t="e"><v>#N/A</v>"#)])
    };
    for row in ["c,99,red,1", "c,a,99,1", "c,a,red,99"] {
        assert_refused(ask(book(row), ""), "f[S]:4:1: ");
        assert_refused(ask(book(row), ""), "`#N/A` is a spreadsheet's error");
    }
    assert_eq!(weights(&import(book("c,a,red,1,99"))), [5, 77, 1]);
}

#[test]
fn a_merged_cell_holds_for_all_its_rows() {
    let plain = import(workbook(&[("S", TWO_LINKS)])).instance;
    assert_eq!(import(merged(&TWO_LINKS.replace("red,77", ",77"), "C2:C3")).instance, plain);
    assert_eq!(import(merged(&format!("Our lines\n{TWO_LINKS}"), "A1:E1")).instance, plain);
}

#[test]
fn a_number_typed_as_text_may_have_either_mark() {
    let typed = [("><v>77</v>", r#" t="inlineStr"><is><t>1.200</t></is>"#), (">5<", ">5.125<")];
    let book = edited(workbook(&[("S", TWO_LINKS)]), &typed);
    assert_refused(ask(&book, "scale 8"), "f[S]:3:1: the weight `1.200` could be a decimal or");
    assert_eq!(weights(&ask(&book, "scale 8, decimal-mark comma").unwrap()), [41, 9600]);
}

#[test]
fn a_duration_counts_in_seconds() {
    let timed = |days| edited(workbook(&[("S", TWO_LINKS)]), &[("><v>77</v>", days)]);
    let imported = import(timed(r#" s="1"><v>0.0017361111111111112</v>"#));
    assert_eq!(weights(&imported), [5, 150]);
    assert_warned(&imported, "counted in seconds");
    assert_refused(
        ask(timed(r#" s="1"><v>45000.5</v>"#), ""),
        "`date or time 45000.5` is not a number",
    );
    assert_eq!(weights(&import("from,to,weight\na,b,1:02:03")), [3723]);
    assert_refused(ask("from,to,weight\na,b,2:30", ""), "could be hours or minutes");
}

#[test]
fn a_side_table_may_be_on_another_sheet() {
    let book = workbook(&[
        ("Links", "from,to,line\na,b,red\nb,c,blue"),
        ("Change costs", "from,to,cost\nred,blue,4"),
        ("Winter", "from,to,cost\nred,blue,9"),
    ]);
    let cost = |name: &str| {
        let imported =
            import_with(&book, |options| options.costs_file = Some((name.into(), book.clone())));
        imported.map(|imported| imported.instance.costs().get(0, 1))
    };
    assert_eq!((cost("b.xlsx"), cost("b.xlsx[winter]")), (Ok(4), Ok(9)));
    assert_refused(cost("b.xlsx[Summer]"), "b.xlsx: there is no sheet `Summer`");
}

#[test]
fn a_zip_gives_its_only_network() {
    let graph = String::from_utf8(example("square.gml")).unwrap();
    for note in ["README.md", "square.txt"] {
        let files = [
            (note.into(), "A square, drawn twice\nFree to use".into()),
            ("g.gml".into(), graph.clone()),
        ];
        let imported = import(zip(files));
        assert_eq!(imported.instance, import(&graph).instance);
        assert_warned(&imported, &format!("not read: `{note}`"));
    }
    let wrapped = |inner: Vec<u8>| {
        let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
        archive.start_file("inner.zip", zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(&inner).unwrap();
        archive.finish().unwrap().into_inner()
    };
    assert_eq!(import(wrapped(feed("", ""))).instance, import(feed("", "")).instance);
    assert_refused(ask(wrapped(wrapped(feed("", ""))), ""), "inside two others");
}
