//! Tables of points, whatever else they have in them.

use super::{ask, assert_refused, assert_warned, import, optimum, weights};

/// The sides of a right triangle.
const SIDES: [u64; 3] = [8, 17, 15];

#[test]
fn points_are_known_beside_any_other_columns() {
    for text in [
        "name,x,y,mode\na,0,0,bus\nb,8,0,bus\nc,0,15,tram",
        "customer,x,y,weight\n1,0,0,2\n2,8,0,3\n3,0,15,1",
        "id,x,y,demand,service\n1,0,0,2,1\n2,8,0,3,2\n3,0,15,1,3",
        "name,address1,address2,x,y\na,1 High St,Flat 1,0,0\nb,2 High St,Flat 2,8,0\nc,3 High St,Flat 1,0,15",
        "name,x,y,start,end\na,0,0,8:00,9:00\nb,8,0,9:00,10:00\nc,0,15,10:00,11:00",
        "node_id,x_coord,y_coord\na,0,0\nb,8,0\nc,0,15",
        "id,x_pos,y_pos,type\n1,0,0,door\n2,8,0,door\n3,0,15,bay",
        "Site plan,2031\nNorthing (m);Easting (m);Peg\n0;0;a\n0;8;b\n15;0;c",
        "NO. XCOORD. YCOORD.\n1 0 0\n2 8 0\n3 0 15",
    ] {
        assert_eq!(weights(&import(text)), [8, 15, 17], "{text}");
    }
    let globe = import("long_name,lon,lat,mode\na,0,0,bus\nb,1,0,tram");
    assert_eq!((weights(&globe), globe.instance.vertex_name(1)), (vec![111_195], Some("b")));
    assert_warned(&globe, "not used: `mode`");
    assert_eq!(optimum("id,x_pos,y_pos\n1,0,0\n2,1,1\n3,2,0", "connected, scale 100"), Some(482));
}

#[test]
fn edges_with_coordinates_stay_edges() {
    for text in
        ["from,to,lon,lat,line\na,b,1.5,2.5,red\nb,c,3.5,4.5,red", "x,y,weight\n1,2,5\n2,3,6"]
    {
        assert_eq!(import(text).instance.edge_count(), 2);
        assert_warned(&import(text), "if they are points, give --from points");
    }
    assert_eq!(weights(&ask("x,y,weight\n1,2,5\n4,6,6", "from points").unwrap()), [5]);
}

#[test]
fn points_without_a_header_get_a_hint() {
    for text in ["8,0\n0,0\n0,15", "1 8.5 0.5\n2 0.5 0.5\n3 0.5 15.5", "a;8;0\nb;0;0\nc;0;15"] {
        let hint = "if the rows are points, give --from points";
        match ask(text, "") {
            Ok(imported) => assert_warned(&imported, hint),
            refused => assert_refused(refused, hint),
        }
        assert_eq!(weights(&ask(text, "from points").unwrap()), SIDES);
    }
    assert_eq!(
        weights(&ask("Ort,Rechts,Hoch\na,8,0\nb,0,0\nc,0,15", "from points").unwrap()),
        SIDES
    );
    assert_refused(ask("1.5,2,3\n2.5,3,4", "from points"), "which columns hold the coordinates");
    assert!(import("1 2 5\n2 3 6\n3 1 7").warnings.iter().all(|text| !text.contains("points")));
}

#[test]
fn distances_that_vanish_get_a_warning_and_a_scale() {
    let tiny = "name,X,Y\na,0.08,0\nb,0,0\nc,0,0.15";
    assert_warned(&import(tiny), "every distance rounds to 0; --scale 1000 keeps more digits");
    assert_warned(&import(tiny), "degrees belong in columns named `lon` and `lat`");
    assert_eq!(weights(&ask(tiny, "scale 100").unwrap()), SIDES);
    assert_warned(&import("name,x,y\na,0,0\nb,0,0.2\nc,500,0"), "1 distance(s) round to 0");
    assert_warned(&import("name,x,y\na,0,0\nb,1,1\nc,2,0"), "the longest is only 2.0");
}

#[test]
fn coordinates_follow_the_decimal_mark() {
    let text = "name,x,y\na,\"8,000\",0\nb,0,0\nc,0,600";
    assert_refused(
        ask(text, ""),
        "f:2:1: the coordinate `8,000` could be a decimal or a number of",
    );
    assert_eq!(weights(&ask(text, "decimal-mark point").unwrap())[0], 8000);
    assert_eq!(weights(&ask(text, "decimal-mark comma").unwrap())[0], 8);
    assert_eq!(weights(&import("name;x;y\na;-8,000;0\nb;0;0\nc;0;600,5"))[0], 8);
    assert_eq!(weights(&import("name;x;y\na;8.000;0\nb;0;0\nc;0;1.600,5"))[0], 8000);
    assert_eq!(weights(&import("name;lon;lat\na;1.000;0\nb;2.000;0")), [111_195]);
}

#[test]
fn a_row_of_totals_is_no_point() {
    let totalled = import("name,x,y\na,8,0\nb,0,0\nc,0,15\nTotal:,8,15");
    assert_eq!(weights(&totalled), SIDES);
    assert_warned(&totalled, "f:5:1: this row of totals is left out");
    let four = "name,x,y\na,10,0\nb,20,70\nc,30,10\nd,40,20\n";
    assert_eq!(import(format!("{four},100,100")).instance, import(four).instance);
    assert_warned(&import(format!("{four}yhteensä,100,100")), "has the sums of those above, but");
}
