//! GTFS feeds and workbooks.

use std::io::{Cursor, Write};

use mrcf::io::{Format, ImportOptions, Imported, import_folder};

use super::{assert_refused, assert_warned, example, import, import_with, named_edges};

fn zip(files: impl IntoIterator<Item = (String, String)>) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in files {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// The example feed in a folder of a zip, with one replacement in each file.
fn feed(old: &str, new: &str) -> Vec<u8> {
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
        "Harbour>Market 1 300",
        "Market>Town Hall 1 600",
        "Town Hall>Airport 1 600",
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
    assert_refused(trip("Airport"), "did you mean `Airport (T)` or `Airport (A)`");
    assert_eq!(trip("A").unwrap().instance, trip("Airport (A)").unwrap().instance);
}

#[test]
fn faults_of_a_feed_name_their_file_and_line() {
    for (old, new, expected) in [
        (",T,3", ",Z,3", "f/city/stop_times.txt:4:1: stops.txt has no `Z`"),
        ("6:25:00,", "6h25,", "stop_times.txt:5:1: `6h25` is not a time"),
        ("r2,daily,back", "r9,daily,back", "trips.txt:6:1: routes.txt has no `r9`"),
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
    let mut book =
        zip::ZipArchive::new(Cursor::new(workbook(&[("Wide", &"a\n".repeat(4000))]))).unwrap();
    let files: Vec<_> = (0..book.len())
        .map(|index| {
            let file = book.by_index(index).unwrap();
            let name = file.name().unwrap().to_string();
            (name, std::io::read_to_string(file).unwrap().replace("r=\"A", "r=\"XFD"))
        })
        .collect();
    assert_refused(import_with(zip(files), |_| ()), "past the limit of 50000000 cells");
}
