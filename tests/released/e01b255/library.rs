//! A program that uses every public item that commit e01b255 added, with the types that it had there.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::path::{Path, PathBuf};
use std::time::Duration;

use mrcf::decomposition::{DecomposerLog, run_decomposer_within};
use mrcf::generate::{self, Family, Style};
use mrcf::io::{self, Format, ImportOptions, Imported, TdFile};
use mrcf::jobs::{self, JobError, Merged, Splitting, Unfinished};
use mrcf::veripb::{self, Unsuited};
use mrcf::{
    Cancel, DegreeRule, Instance, InstanceBuilder, ModelError, Options, Outcome, Solution,
    SolutionError, Status, Stop, Turn, limits,
};

use super::{Tested, written};

implement!([Copy + Debug + Ord] Turn);
implement!([Clone + Error + Eq] Unsuited);
implement!([Clone + Debug] Splitting, Unfinished);
implement!([Debug] Merged, veripb::Model<'static>);
implement!([Display] DegreeRule);
implement!([Error + From<Stop>] JobError);

fn file(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Arcs 0 -> 1 -> 2 in two colours, and a dearer 0 -> 2. The trip over 1 costs 7.
fn trip() -> Result<InstanceBuilder, ModelError> {
    let mut builder = InstanceBuilder::new_directed(3u64, 2u64, 2u64)?;
    for (u, v, colour, weight) in [(0, 1, 0, 1), (1, 2, 1, 2), (0, 2, 0, 20)] {
        builder.add_edge(u, v, colour, weight)?;
    }
    builder.set_default_pairs(Some(0u64), None::<u64>)?;
    builder.set_pair(1u32, 0u32, Some(9u64))?;
    builder.set_turn(1u32, 0u32, 1u32, Some(4u64))?;
    builder.set_rule(0, DegreeRule::directed([], None::<u64>, Some(0u64))?)?;
    builder.set_rule(1, DegreeRule::new([(0, 0), (2, 0)])?)?;
    builder.set_rule(2, DegreeRule::directed([(2u32, 5u64)], Some(0u64), None::<u64>)?)?;
    builder.set_position(1u32, 1.5f64, -2f64)?;
    builder.set_connected(true);
    Ok(builder)
}

#[test]
fn directions_turns_and_positions() -> Tested {
    let instance = trip()?.build()?;
    assert_eq!([instance.is_directed(), instance.is_connected()], [true; 2]);
    let &[Turn { vertex, edges, cost, .. }] = instance.turns() else { panic!("not one turn") };
    assert_eq!((vertex, edges, cost), (1u32, [0u32, 1], Some(4u64)));
    assert_eq!(instance.pair_cost(1u32, 0u32, 1u32), Some(4u64));
    let costs = instance.costs();
    assert_eq!([costs.pair(0u32, 1u32), costs.pair(1, 0)], [None, Some(9u64)]);
    assert_eq!(costs.default_pairs(), (Some(0u64), None::<u64>));
    assert_eq!(costs.listed_pairs().collect::<Vec<_>>(), [(1u32, 0u32, Some(9u64))]);
    assert_eq!(instance.rule(2).one_way(), [Some(0u64), None]);
    assert_eq!(&instance.rule(2).to_string().parse::<DegreeRule>()?, instance.rule(2));
    assert_eq!([instance.position(0u32), instance.position(1)], [None, Some((1.5f64, -2f64))]);
    assert_eq!(instance.positions().collect::<Vec<_>>(), [(1u32, (1.5f64, -2f64))]);
    assert_eq!(limits::TURNS, 200_000_000u64);
    let answer = mrcf::solve(&instance, &Options::default())?.answer;
    assert_eq!(answer.solution.map(|solution| solution.cost()), Some(7));
    Ok(())
}

#[test]
fn faults_of_a_model_and_of_a_solution() -> Tested {
    let mut builder = trip()?;
    let faults = [
        builder.set_pair(1, 0, None),
        builder.set_turn(0, 0, 1, None),
        builder.set_turn(1, 0, 0, None),
        builder.set_turn(1, 1, 0, None),
        builder.set_turn(1, 0, 1, Some(5)),
        builder.set_position(0, f64::NAN, 0.0),
        builder.set_rule(1, DegreeRule::exactly(3)),
        InstanceBuilder::new(1, 1, 0)?.set_rule(0, "in".parse()?),
    ];
    assert!(
        matches!(
            faults,
            [
                Err(ModelError::ForbiddenAndAllowed { a: 1u32, b: 0u32 }),
                Err(ModelError::NotAtVertex { edge: 1u32, vertex: 0u32 }),
                Err(ModelError::TurnOfOneEdge { edge: 0u32 }),
                Err(ModelError::WrongWay { edge: 1u32, vertex: 1u32 }),
                Err(ModelError::TwoTurnCosts { vertex: 1u32, edges: [0u32, 1] }),
                Err(ModelError::BadPosition),
                Err(ModelError::DirectedDegree { degree: 3u32 }),
                Err(ModelError::UndirectedDegree),
            ]
        ),
        "{faults:?}"
    );
    let fault = |text: &str| {
        Solution::new(&io::read_mrcf("pairs", text.as_bytes()).unwrap(), vec![0, 1]).unwrap_err()
    };
    let forbidden = fault("p mrcf 2 2 1 2\ne 1 2 1\ne 1 2 1\nq 2 1 2 inf");
    assert_eq!(forbidden, SolutionError::Forbidden { vertex: 1u32 });
    assert_eq!(fault("p mrcf 4 2 1 1\ng connected\ne 1 2 1\ne 3 4 1"), SolutionError::Disconnected);
    Ok(())
}

#[test]
fn generating() -> Tested {
    let mut style = Style::default();
    (style.directed, style.connected) = (true, true);
    (style.turns, style.forbidden) = (Some(1u64..=9), 0.5f64);
    for family in [
        Family::Arcs { vertices: 4u32, density: 1f64 },
        Family::Points { vertices: 4u32, neighbours: 3u32 },
    ] {
        let instance = generate::random(family, &style)?;
        assert!(instance.is_directed() && instance.is_connected() && !instance.turns().is_empty());
        assert_eq!(instance.edge_count(), 12, "{family:?}");
    }
    Ok(())
}

#[test]
fn importing() -> Tested {
    let text = |text: &str| Some(text.to_owned());
    let table = |rows: &str| Some(("table".to_owned(), rows.as_bytes().to_vec()));
    let mut options = ImportOptions::default();
    (options.directed, options.connected, options.round, options.merge_repeats) =
        (true, true, true, true);
    (options.trip, options.sheet) = (text("a").zip(text("c")), None::<String>);
    (options.turn_cost, options.missing_colour) = (text("10"), text("red"));
    options.turns_file = table("a,d,c,inf\n");
    options.positions_file = table("a,0,0\nb,1,0\nc,1,1\nd,0,1\n");
    let rows = b"from,to,line,weight\na,b,red,1.2\na,b,red,5\nb,c,,2\na,d,red,0\nd,c,red,0\n";
    let Imported { instance, summary, .. } = io::import("rows", rows, &options)?;
    assert!(!String::is_empty(&summary));
    assert_eq!(Solution::new(&instance, vec![0, 1])?.cost(), 1 + 2 + 16);
    // Each angle could be looked up as a turn.
    let turns = instance.turns().iter().map(|turn| (turn.vertex, turn.cost));
    assert_eq!(turns.collect::<Vec<_>>(), [(1, Some(16)), (3, None)]);

    let options = ImportOptions::default();
    for (path, format) in [
        ("formats/examples/square.edges", Format::EdgeList),
        ("formats/examples/square.gml", Format::Gml),
        ("formats/examples/square.mtx", Format::MatrixMarket),
        ("formats/examples/square.tsp", Format::Tsplib),
    ] {
        assert_eq!(io::import(path, &std::fs::read(file(path))?, &options)?.format, format);
    }
    assert_eq!(io::import_folder(&file("formats/examples/feed"), &options)?.format, Format::Gtfs);
    let (book, mut options) = (include_bytes!("samples/book.xlsx"), options);
    options.sheet = text("2");
    assert_eq!(io::import("book", book, &options)?.format, Format::Xlsx);
    Ok(())
}

#[cfg(unix)]
#[test]
fn decomposing() -> Tested {
    let (command, time) = ("printf 's td 1 3 3\\nb 1 1 2 3\\n'", Duration::from_secs(60));
    let (file, _): (TdFile, DecomposerLog) =
        run_decomposer_within(command, &trip()?.build()?, time, time, &Cancel::new())?;
    assert_eq!(file.decomposition.width(), 2);
    Ok(())
}

#[test]
fn proving_for_veripb() -> Tested {
    let mut builder = trip()?;
    assert_eq!(veripb::Model::check(&builder.clone().build()?), Err(Unsuited::Connected));
    assert!(!Unsuited::TooLarge { vertex: 0u32 }.to_string().is_empty());
    builder.set_connected(false);
    let (instance, mut options) = (builder.build()?, Options::default());
    let model: Result<veripb::Model, Unsuited> = veripb::Model::new(&instance);
    veripb::prepare(&mut options);
    let (model, outcome) = (model?, mrcf::solve(&instance, &options)?);
    assert!(!written(|out| model.write(out)).is_empty());
    let proof = written(|out| veripb::write_proof(&model, &outcome, out));
    assert!(String::from_utf8(proof)?.contains("conclusion BOUNDS 7"));
    Ok(())
}

#[test]
fn jobs() -> Tested {
    let instance = io::read_mrcf("hard", include_bytes!("samples/jobs/instance.mrcf"))?;
    let (options, temporary) = (Options::default(), tempfile::tempdir()?);
    let folder = temporary.path().join("jobs");
    let mut splitting = Splitting::new(jobs::MOST_JOBS);
    assert_eq!((splitting.jobs, splitting.preparation), (10_000u32, Duration::from_secs(2)));
    (splitting.jobs, splitting.preparation) = (2u32, Duration::ZERO);
    splitting.program = PathBuf::from("mrcf");
    let count: u32 = jobs::split(&instance, &folder, &splitting, &options)?;
    assert_eq!(count, 2);
    let (nested, more): (PathBuf, u32) =
        jobs::split_job(&folder.join("1.job"), &splitting, &options)?;
    assert_eq!(nested, folder.join("1.split"));
    let unfinished: Vec<Unfinished> = jobs::merge(&folder)?.unfinished;
    assert_eq!(unfinished.len(), 1 + more as usize);
    for Unfinished { job, cause, .. } in unfinished {
        assert!(!String::is_empty(&cause));
        let (): () = jobs::work(PathBuf::as_path(&job), &options)?;
    }
    let Merged { instance: merged, outcome, unfinished, .. } = jobs::merge(&folder)?;
    let (merged, outcome): (Instance, Outcome) = (merged, outcome);
    assert_eq!((merged, outcome.answer.status, unfinished.len()), (instance, Status::Optimal, 0));
    match jobs::merge(temporary.path()).unwrap_err() {
        JobError::Unusable { path: PathBuf { .. }, cause: String { .. } } => Ok(()),
        JobError::Unwritable { path: PathBuf { .. }, error } => Err(error.into()),
        JobError::Stopped(stop) => Err(<Box<dyn Error> as From<Stop>>::from(stop)),
        other => Err(other.into()),
    }
}
