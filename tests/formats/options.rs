//! The options that supply what a file lacks.

use mrcf::io::{DecimalMark, ImportOptions};
use mrcf::{DegreeRule, Instance};

use super::{assert_refused, assert_warned, example, import_with};

const RING: &str = "from,to,line,km\na,b,red,1\nb,c,blue,2\nc,a,red,3\n";

fn with_costs(table: &str) -> Result<Instance, String> {
    let set =
        |options: &mut ImportOptions| options.costs_file = Some(("costs".into(), table.into()));
    import_with(RING, set).map(|imported| imported.instance)
}

fn weight(cell: &str, scale: u64, mark: Option<DecimalMark>) -> Result<u64, String> {
    let imported = import_with(format!("from;to;weight\na;b;{cell}\n"), |options| {
        (options.scale, options.decimal_mark) = (scale.try_into().ok(), mark);
    });
    imported.map(|imported| imported.instance.edges()[0].weight)
}

fn rule(text: &str) -> DegreeRule {
    text.parse().unwrap()
}

#[test]
fn matrices_and_lists_of_pairs_give_the_same_costs() {
    for table in [
        ",red,blue\nred,2,7\nblue,7,0\n",
        "Changes\n\nline;BLUE;RED\nred;7,0;2\nblue;0;7\n",
        ",red,blue\nred,2,7\nblue,,\n",
        "red\tblue\nred\t2\t7\nblue\t7\t0\n",
        "red,blue,7\nred,red,2\n",
        "from,to,cost\nblue,red,7\nred,blue,7\nred,red,2\n",
    ] {
        let instance = with_costs(table).unwrap();
        let costs = [(0, 0), (0, 1), (1, 1)].map(|(a, b)| instance.costs().get(a, b));
        assert_eq!(costs, [2, 7, 0], "{table}");
    }
}

#[test]
fn unnamed_colours_are_listed_by_number() {
    for table in ["1,2,2\n", "colour,1,2\n1,0,2\n2,2,0\n"] {
        let imported = import_with(example("square.col"), |options| {
            options.costs_file = Some(("costs".into(), table.into()));
        });
        assert_eq!(imported.unwrap().instance.costs().distinct(), [0, 2]);
    }
}

#[test]
fn a_bad_cost_table_is_refused_by_name() {
    for (table, expected) in [
        (",red,blue\nred,0,7\nblue,8,0\n", "costs:3:1: `blue` and `red` cost 8 here but 7 earlier"),
        ("red,blu,7\n", "there is no colour `blu`; did you mean `blue`?"),
        ("red,blue,7.5\n", "the cost `7.5` is not whole, and nothing is rounded; try --scale 10"),
        ("red,blue,7,5\n", "expected three cells"),
        ("from,to,cost\n", "the table holds no costs"),
    ] {
        assert_refused(with_costs(table), expected);
    }
}

#[test]
fn colours_that_no_edge_has_get_a_warning_with_near_misses() {
    let table = ",red,green,bleu\nred,2,7,8\ngreen,7,0,1\n";
    let imported =
        import_with(RING, |options| options.costs_file = Some(("costs".into(), table.into())))
            .unwrap();
    assert_eq!(imported.instance.costs().listed().collect::<Vec<_>>(), [(0, 0, 2)]);
    assert_warned(
        &imported,
        "no edge has the colour `bleu`, so its costs are not used; did you mean `blue`?",
    );
    assert_warned(&imported, "costs:2:1: no edge has the colour `green`");
}

#[test]
fn decimals_are_exact_or_refused() {
    for (cell, scale, expected) in [
        ("2.50", 10, 25),
        ("2,5", 2, 5),
        ("0,125", 1000, 125),
        (".07", 100, 7),
        ("1.5E3", 1, 1500),
        ("1e-05", 100_000, 1),
        ("1.234,5", 10, 12345),
        ("1,234,567", 1, 1_234_567),
        ("1 234", 1, 1234),
        ("-0.0", 1, 0),
        ("4611686018427387903", 1, (1 << 62) - 1),
    ] {
        assert_eq!(weight(cell, scale, None), Ok(expected), "{cell}");
    }
    for (cell, expected) in [
        ("0.25", "try --scale 100"),
        ("1,234", "--decimal-mark"),
        ("1.234", "--decimal-mark"),
        ("-3", "is negative"),
        ("1.2.3", "is not a number"),
        ("5 min", "is not a number"),
        ("1e99", "is too large"),
    ] {
        assert_refused(weight(cell, 10, None), expected);
    }
    assert_eq!(weight("1,234", 1000, Some(DecimalMark::Comma)), Ok(1234));
    assert_eq!(weight("1,234", 1000, Some(DecimalMark::Point)), Ok(1_234_000));
    assert_refused(weight("1,5", 10, Some(DecimalMark::Point)), "is not a number");
}

#[test]
fn the_scale_multiplies_every_amount() {
    let scaled = |text: &[u8]| {
        let set = |options: &mut ImportOptions| {
            (options.scale, options.budget) = (10.try_into().ok(), Some("4.5".into()));
        };
        import_with(text, set).unwrap().instance
    };
    let freight = scaled(&example("freight.mrcf"));
    assert_eq!((freight.edges()[0].weight, freight.costs().get(0, 1)), (30, 60));
    assert_eq!((freight.rule(8), freight.budget()), (&rule("0:120 2"), Some(45)));
    assert_eq!(scaled(RING.as_bytes()).costs().defaults(), (0, 10));
}

#[test]
fn rules_come_by_name_and_the_most_particular_wins() {
    let imported = import_with(RING, |options| {
        options.degrees = Some("0:15 2".into());
        options.degrees_file = Some(("rules".into(), "Ends\nstop;rule\nb;1\nc;1 2:3\n".into()));
        options.degrees_at = vec![("b".into(), "0".into())];
    });
    let instance = imported.unwrap().instance;
    assert_eq!([0, 1, 2].map(|v| instance.rule(v).clone()), ["0:15 2", "0", "1 2:3"].map(rule));
    let at = |name: &str, text: &str| {
        import_with(RING, |o| o.degrees_at = vec![(name.into(), text.into())])
    };
    assert_refused(at("z", "1"), "--degrees-at: there is no vertex `z`");
    assert_refused(at("1", "1"), "there is no vertex `1`");
    assert_refused(at("a", "0,2"), "expected DEGREE or DEGREE:PRICE");
    let file =
        |text: &str| import_with(RING, |o| o.degrees_file = Some(("rules".into(), text.into())));
    assert_refused(file("z,1\na,1\n"), "rules:1:1: there is no vertex `z`");
    assert_refused(file("a,1\na,2\n"), "rules:2:1: `a` is given two different rules");
}

#[test]
fn columns_are_chosen_by_name_or_number() {
    assert_warned(&import_with(RING, |_| ()).unwrap(), "not used: `km`");
    for column in ["km", "KM", "4"] {
        let imported =
            import_with(RING, |options| options.weight_column = Some(column.into())).unwrap();
        assert_eq!((imported.instance.edges()[2].weight, imported.warnings.len()), (3, 0));
    }
    let swapped = import_with("Linie,nach,von\nred,b,a\n", |options| {
        (options.source_column, options.target_column) = (Some("von".into()), Some("nach".into()));
    });
    assert_eq!(swapped.unwrap().instance.vertex_name(0), Some("a"));
    let missing = |options: &mut ImportOptions| options.colour_column = Some("hue".into());
    assert_refused(
        import_with(RING, missing),
        "no `hue`; besides their ends they have `line`, `km`",
    );
    assert_refused(import_with(example("square.gr"), missing), "no named columns");
}

#[test]
fn random_colours_follow_the_seed() {
    let colours = |seed| {
        let imported = import_with(example("freight.mrcf"), |options| {
            (options.random_colours, options.colour_seed) = (Some(4), seed);
        });
        imported.unwrap().instance.edges().iter().map(|edge| edge.colour).collect::<Vec<_>>()
    };
    assert_eq!(colours(1), colours(1));
    assert_ne!(colours(1), colours(2));
    assert_eq!(colours(1).into_iter().max(), Some(3));
}

#[test]
fn only_an_unchanged_mrcf_file_can_have_a_certificate() {
    let is_exact =
        |name, r| import_with(example(name), |options| options.r = r).unwrap().is_exact_mrcf;
    assert!(is_exact("freight.mrcf", None) && is_exact("freight.mrcf", Some(2)));
    assert!(!is_exact("freight.mrcf", Some(3)) && !is_exact("freight.json", None));
}
