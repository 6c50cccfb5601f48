//! Tables as programs write them: which columns are the ends, and what is no edge at all.

use mrcf::io::Format;

use super::{assert_refused, assert_warned, import, import_with, named_edges};

const RING: &str = "from,to,line\nRome,Bari,red\nBari,Pisa,red\nPisa,Rome,blue\n";

#[track_caller]
fn assert_is_the_ring(text: &str) {
    assert_eq!(named_edges(&import(text).instance), named_edges(&import(RING).instance), "{text}");
}

#[test]
fn the_summary_says_what_was_taken_for_what() {
    let weighted = import("from;to;line;weight\na;b;red;1\n").summary;
    let expected = "f: read as CSV; ends `from` and `to`, colour `line`, weight `weight`; 2 vertices, 1 edge, 1 colour";
    assert_eq!(weighted, expected);
    let bare = import("a b 3\nb c 4\n").summary;
    assert!(
        bare.contains("blank-separated list; ends columns 1 and 2, no colour, weight column 3"),
        "{bare}"
    );
}

#[test]
fn the_ends_are_found_by_their_names() {
    for header in [
        "bus0,bus1",
        "from_stop_id,to_stop_id",
        "City A,City B",
        "NodeFrom,NodeTo",
        "init_node,term_node",
    ] {
        assert_is_the_ring(&format!(
            "name,{header},carrier\nL1,Rome,Bari,red\nL2,Bari,Pisa,red\nL3,Pisa,Rome,blue\n"
        ));
    }
    let numbered = import("name,bus0,bus1,carrier\n1,3,2,AC\n2,2,1,AC\n3,1,3,DC\n");
    assert!(numbered.summary.contains("ends `bus0` and `bus1`"));
    let doubtful = import("km,n1,n2,line\n1,2,3,x\n2,3,1,x\n3,1,2,y\n");
    assert!(doubtful.summary.contains("ends `n1` and `n2`"));
    let timed = import("dep,arr,here,there,line\n1,4,a,b,x\n2,5,b,c,x\n3,6,c,a,y\n");
    assert!(timed.summary.contains("ends `here` and `there`"));
    // Vertices may have such names themselves, and so may columns that are no ends.
    assert_eq!(import("n1,n2\nn2,n3\nn3,n4\n").instance.edge_count(), 3);
    assert_refused(import_with("n1,n2\nn3,n4\nn4,n5\n", |_| ()), "cannot tell whether");
    let costs = import("here,there,line,cost1,cost2\na,b,x,1,2\nb,c,x,2,3\nc,a,y,3,1\n");
    assert!(costs.summary.contains("ends `here` and `there`"));
}

#[test]
fn the_ends_are_found_by_their_values() {
    let flights =
        "red,7,Rome,10,Bari,20,,0\nred,7,Bari,20,Pisa,30,Y,0\nblue,8,Pisa,30,Rome,10,,0\n";
    assert_is_the_ring(flights);
    assert_warned(&import(flights), "so columns 3 and 5 are taken as the ends; --source-column");
    assert_is_the_ring("0,Rome,Bari,red\n1,Bari,Pisa,red\n2,Pisa,Rome,blue\n");
    assert_is_the_ring("line,here,there\nred,Rome,Bari\nred,Bari,Pisa\nblue,Pisa,Rome\n");
}

#[test]
fn a_bipartite_list_keeps_its_first_columns_and_says_so() {
    let imported = import("Ann,saw,1,2\nBob,saw,2,1\nAnn,axe,1,2\nBob,axe,2,1\n");
    assert_eq!(imported.instance.vertex_name(1), Some("saw"));
    assert_warned(
        &imported,
        "but are taken as the ends; if columns 3 and 4 are, give --source-column 3",
    );
    for star in
        ["1,2,3\n1,3,2\n1,4,2\n", "hub,spoke,line,cost1,cost2\na,b,x,1,2\na,c,x,2,3\na,d,y,3,1\n"]
    {
        assert_eq!(import(star).instance.edges_at(0).len(), 3, "{star}");
    }
    let times = import("start,end,a,b,line\n8:00,8:10,x,y,1\n9:00,9:10,y,z,1\n7:00,7:10,z,x,1\n");
    assert_warned(&times, "if `a` and `b` are, give --source-column 3 --target-column 4");
}

#[test]
fn index_columns_and_row_names_are_skipped() {
    let rows = |before: [&str; 3]| {
        format!(
            "{}Rome,Bari,red\n{}Bari,Pisa,red\n{}Pisa,Rome,blue\n",
            before[0], before[1], before[2]
        )
    };
    for header in
        [",p,q,line", "Unnamed: 0,p,q,line", "#,from,to,line", "from,to,line", ",p,q,kind"]
    {
        assert_is_the_ring(&format!("{header}\n{}", rows(["1,", "2,", "3,"])));
    }
    assert_is_the_ring(&format!("from,to,line\n{}", rows(["x7,", "x2,", "x9,"])));
    assert_is_the_ring(
        "\"p\" \"q\" \"kind\"\n\"1\" \"Rome\" \"Bari\" \"red\"\n\"2\" \"Bari\" \"Pisa\" \"red\"\n\"3\" \"Pisa\" \"Rome\" \"blue\"\n",
    );
    let decimal_commas = "from,to,weight\n1,2,1,5\n2,3,2,5\n3,1,1,5\n";
    assert_refused(import_with(decimal_commas, |_| ()), "the row has 4 cells");
}

#[test]
fn comments_are_skipped_and_may_hold_the_header() {
    let body = RING.split_once('\n').unwrap().1;
    for text in [
        format!("# Trains; \"fast, and slow\n%% made by hand\n{RING}"),
        format!("# from,to,line\n{body}"),
        format!("#from,to,line\n{body}"),
        format!(
            "#made today\n{}",
            RING.replace("Pisa,Rome", "#Rome,Pisa,red\n  # closed\nPisa,Rome")
        ),
        format!("# a, b; c\n{}", body.replace(',', " ").replace("blue", "blue # the slow one")),
    ] {
        assert_is_the_ring(&text);
    }
    assert_eq!(import("#cats,#dogs\n#dogs,#fish\n").instance.edge_count(), 2);
    assert_warned(&import("a,b\nb,c\n#9,a\n"), "f:3:1: this row is read as an edge");
}

#[test]
fn blanks_separate_cells_where_that_fits_better() {
    for text in [
        "Rome Bari red\nBari\tPisa   red\n  Pisa Rome blue\n",
        "from to line\nRome Bari red\nBari Pisa red\nPisa Rome blue\n",
        "Rome Bari {'line': 'red', 'id': [1, 2]}\nBari Pisa {\"line\": np.str_('red')}\nPisa Rome {'line': 'blue'}\n",
    ] {
        assert_is_the_ring(text);
        assert_eq!(import(text).format, Format::EdgeList);
    }
    let names = |text: &str| {
        import(text).instance.vertex_names().map(|(_, name)| name.to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(names("(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}\n"), ["(0, 0)", "(0, 1)", "(1, 1)"]);
    assert_eq!(names("a,1 b,2 5\nb,2 c,3 6\nc,3 a,1 7\n"), ["a,1", "b,2", "c,3"]);
    assert_eq!(names("\"La Paz\" Lima\nLima Quito\n"), ["La Paz", "Lima", "Quito"]);
    assert_eq!(names("La Paz,El Alto\nEl Alto,San Juan\n"), ["La Paz", "El Alto", "San Juan"]);
    assert_is_the_ring(
        "Rome,Bari,{'id': 1, 'line': 'red'}\nBari,Pisa,{'line': 'red'}\nPisa,Rome,{'id': 3, 'line': 'blue'}\n",
    );
    let counted = import("4 3\n1 2\n2 3\n3 4\n");
    assert_eq!(counted.instance.edge_count(), 3);
    assert_warned(&counted, "taken as the numbers of vertices and edges");
}

#[test]
fn a_matrix_is_never_read_as_a_list() {
    for text in [
        "0,1,1\n1,0,1\n1,1,0\n",
        "0 2.5 0 1\n3 0 1 0\n0 1 0 7\n1 0 1 0\n",
        ",a,b,c\na,0,4,0\nb,4,0,2\nc,0,2,0\n",
        "a;b;c;d\n0;1;0;1\n1;0;1;0\n0;1;0;1\n1;0;1;0\n",
    ] {
        assert_refused(import_with(text, |_| ()), "looks like an adjacency matrix");
    }
    assert_eq!(import("1,2,5\n2,3,6\n3,1,7\n").instance.edge_count(), 3);
}

#[test]
fn repeats_are_pointed_out_and_can_be_merged() {
    let text = "from,to,line,weight\na,b,red,5\nb,a,red,3\nb,a,blue,1\nb,a,red,4\n";
    assert_warned(&import(text), "--merge-repeats makes them one edge, and --directed");
    let weights = |directed| {
        let merged = import_with(text, |options| {
            (options.merge_repeats, options.directed) = (true, directed)
        })
        .unwrap();
        assert_warned(&merged, "the least is kept");
        merged.instance.edges().iter().map(|edge| edge.weight).collect::<Vec<_>>()
    };
    assert_eq!((weights(false), weights(true)), (vec![3, 1], vec![5, 3, 1]));
}

#[test]
fn numbers_as_colours_are_shown_and_equal_in_any_spelling() {
    let imported = import("from,to,line\n1,2,2\n2.0,3,2.0\n3,1,1\n");
    assert_eq!((imported.instance.vertex_count(), imported.instance.colour_count()), (3, 2));
    assert_eq!(import("from,to,line\na,b,1\n").instance.colour_name(0), Some("1"));
    assert_eq!(
        import("from,to,line\na,b,1.1\nb,c,1.10\nc,d,01\nd,a,1\n").instance.colour_count(),
        4
    );
    assert_warned(&import("a,b,10\nb,c,2.5\n"), "the numbers in column 3 are taken as colours");
}

#[test]
fn edges_without_a_colour_can_be_given_one() {
    let text = "from,to,line\na,b,red\nb,c,\nc,a,NaN\n";
    assert_refused(
        import_with(text, |_| ()),
        "f:3:1: the edge has no colour in `line`; --missing-colour",
    );
    let filled = import_with(text, |options| options.missing_colour = Some("walk".into())).unwrap();
    assert_eq!(filled.instance.colour_names().collect::<Vec<_>>(), [(0, "red"), (1, "walk")]);
}

#[test]
fn once_the_weight_is_settled_other_numbers_only_get_a_warning() {
    let set = |options: &mut mrcf::io::ImportOptions| options.weight_column = Some("km".into());
    assert_warned(
        &import_with("from,to,km,built\na,b,5,1999\n", set).unwrap(),
        "not used: `built`",
    );
    let guessed = import_with("from,to,km,built,owner\na,b,5,1999,us\n", set).unwrap();
    assert_eq!(guessed.instance.colour_name(0), Some("us"));
}

#[test]
fn positions_come_from_columns_and_points_give_a_complete_graph() {
    for header in [
        "from,to,from_x,from_y,to_x,to_y",
        "stop1,stop2,lon1,lat1,lon2,lat2",
        "bus0,bus1,x0,y0,x1,y1",
    ] {
        let instance = import(format!("{header}\na,b,1,2,-3.5,4\n")).instance;
        assert_eq!(instance.positions().collect::<Vec<_>>(), [(0, (1.0, 2.0)), (1, (-3.5, 4.0))]);
    }
    let points = import("name;x;y\na;0;0\nb;3;0\nc;3;4,0\n").instance;
    let weights = |instance: &mrcf::Instance| {
        instance.edges().iter().map(|edge| edge.weight).collect::<Vec<_>>()
    };
    assert_eq!((weights(&points), points.vertex_name(2)), (vec![3, 5, 4], Some("c")));
    // A degree along the equator is 111,195 m, and half as long at 60 degrees.
    let globe = weights(&import("city,lat,lon\na,0,0\nb,0,1\nc,60,0\nd,60,1\n").instance);
    assert_eq!((globe[0], globe[5]), (111_195, 55_597));
}
