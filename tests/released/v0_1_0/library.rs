//! A program that uses every public item of version 0.1.0, with the types that it had there.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io::Write;
use std::num::NonZeroU64;
use std::path::Path;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use mrcf::decomposition::{
    DecomposerError, DecomposerLog, DecompositionError, TreeDecomposition, run_decomposer,
};
use mrcf::generate::{self, ClassGraph, Decoded, Family, Formula, GenerateError, Style};
use mrcf::io::{
    self, DecimalMark, Format, ImportOptions, Imported, Model, ModelFormat, ModelTooLarge,
    OutputFile, ReadError, TdFile,
};
use mrcf::{
    Answer, Cancel, Costs, DegreeRule, Edge, Event, Forecast, Instance, InstanceBuilder, Method,
    ModelError, Observer, Options, Outcome, Phase, Solution, SolutionError, SolveError, Status,
    Stop, Tables, limits,
};

use super::{Tested, written};

implement!([Copy + Debug + Eq] Method, Phase, Status, Tables, DecimalMark, Format, ModelFormat, Edge);
implement!([Clone + Debug + Eq] TreeDecomposition, Decoded, ClassGraph, Formula, Answer, Costs, Instance, Solution);
implement!([Clone + Debug + Eq + Hash] Edge, DegreeRule);
implement!([Clone + Error + Eq] DecompositionError, ModelError, SolutionError, GenerateError, ModelTooLarge, ReadError);
implement!([Clone + Debug + PartialEq] Event, Stop, Family);
implement!([Clone + Debug] Imported, TdFile, Forecast, InstanceBuilder);
implement!([Clone + Debug + Default] DecomposerLog, Style, ImportOptions, Cancel, Method, Tables);
implement!([Clone + Default] Options);
implement!([Copy + Debug] Family, Model<'static>);
implement!([Debug] Outcome, OutputFile);
implement!([Display] DecomposerLog, Status);
implement!([Error] Stop);
implement!([Error + From<std::io::Error>] DecomposerError);
implement!([Error + From<DecompositionError>] SolveError);
implement!([From<ModelError>] GenerateError);

/// K4, whose cheapest cycle is 0 1 2 3, at a cost of 7.
fn square() -> Result<InstanceBuilder, ModelError> {
    let mut builder = InstanceBuilder::new(4u64, 2u64, 2u64)?;
    for (number, (u, v)) in (0u32..).zip([(0u32, 1u32), (1, 2), (2, 3), (3, 0), (0, 2), (1, 3)]) {
        assert_eq!(builder.add_edge(u, v, number / 4, u64::from(number / 4))?, number);
    }
    builder.set_default_costs(1u64, 9u64)?;
    builder.set_cost(1u32, 0u32, 5u64)?;
    builder.set_default_rule(DegreeRule::exactly(2u32));
    builder.set_rule(3u32, DegreeRule::new([(0u32, 50u64), (2, 3)])?)?;
    builder.name_vertex(0u32, "North")?;
    builder.name_colour(1u32, "across")?;
    Ok(builder)
}

#[test]
fn instances_and_solutions() -> Tested {
    let instance: Instance = square()?.build()?;
    let counts: [u32; 4] =
        [instance.vertex_count(), instance.edge_count(), instance.colour_count(), instance.r()];
    assert_eq!(counts, [4, 6, 2, 2]);
    let edge = Edge { u: 0u32, v: 2u32, colour: 1u32, weight: 1u64 };
    assert_eq!(
        (instance.edges()[4], edge.ends(), instance.edges_at(0)),
        (edge, [0u32, 2], &[0u32, 3, 4][..])
    );
    let costs: &Costs = instance.costs();
    assert_eq!(
        (costs.get(0, 1), costs.defaults(), costs.least(), costs.greatest()),
        (5u64, (1u64, 9u64), 1u64, 5u64)
    );
    assert_eq!(
        (costs.listed().collect(), costs.distinct()),
        (vec![(0u32, 1u32, 5u64)], vec![1u64, 5])
    );
    let rule: DegreeRule = "0:50 2:3".parse()?;
    assert_eq!(
        (rule.choices(), rule.price(2), rule.price(1)),
        (&[(0u32, 50u64), (2, 3)][..], Some(3u64), None)
    );
    assert_eq!((instance.rule(3), instance.default_rule()), (&rule, &DegreeRule::exactly(2)));
    assert_eq!(instance.own_rules().collect::<Vec<_>>(), [(3u32, &rule)]);
    assert_eq!((instance.vertex_name(0), instance.colour_name(0)), (Some("North"), None::<&str>));
    assert_eq!(
        instance.vertex_names().chain(instance.colour_names()).collect::<Vec<_>>(),
        [(0u32, "North"), (1, "across")]
    );
    assert_eq!((instance.budget(), instance.cost_ceiling()), (None::<u64>, 67u64));
    let limits: [u64; 5] =
        [limits::VERTICES, limits::EDGES, limits::COLOURS, limits::DEGREE, limits::COST];
    assert_eq!(limits, [50_000_000, 200_000_000, 200_000_000, 200_000_000, 1 << 62]);

    let solution = Solution::new(&instance, vec![3u32, 2, 1, 0])?;
    assert_eq!((solution.edges(), solution.cost()), (&[0u32, 1, 2, 3][..], 7u64));
    assert_eq!((solution.contains(4u32), solution.cost_at(&instance, 0u32)), (false, 1u64));
    let fault = |edges| Solution::new(&instance, edges).unwrap_err();
    assert_eq!(fault(vec![6]), SolutionError::NoSuchEdge { edge: 6u32 });
    assert_eq!(fault(vec![1, 1]), SolutionError::RepeatedEdge { edge: 1u32 });
    assert_eq!(fault(vec![0]), SolutionError::Degree { vertex: 0u32, degree: 1u32 });
    Ok(())
}

#[test]
fn faults_of_a_model() -> Tested {
    let mut builder = square()?;
    let past = InstanceBuilder::new(limits::VERTICES + 1, 0, 0).unwrap_err();
    assert!(matches!(
        past,
        ModelError::PastLimit { what: _, value: 50_000_001u64, limit: 50_000_000u64 }
    ));
    assert_eq!(
        builder.add_edge(0, 4, 0, 0),
        Err(ModelError::OutOfRange { what: "vertex", index: 4u32, count: 4u32 })
    );
    assert_eq!(builder.add_edge(1, 1, 0, 0), Err(ModelError::Loop { vertex: 1u32 }));
    assert_eq!(
        builder.set_cost(0, 1, 6),
        Err(ModelError::TwoCosts { a: 0u32, b: 1u32, earlier: 5u64, cost: 6u64 })
    );
    assert_eq!(DegreeRule::new([]), Err(ModelError::EmptyRule));
    assert_eq!(DegreeRule::new([(1, 1), (1, 2)]), Err(ModelError::TwoPrices { degree: 1u32 }));
    assert_eq!(builder.name_vertex(1, ""), Err(ModelError::BadName));
    builder.add_edge(0, 1, 0, limits::COST)?;
    assert_eq!(builder.build(), Err(ModelError::CostTooLarge));
    Ok(())
}

#[test]
fn solving() -> Tested {
    let instance = square()?.build()?;
    let events = Arc::new(Mutex::new(Vec::new()));
    let heard = events.clone();
    let observer: Observer =
        Arc::new(move |event: &Event| heard.lock().unwrap().push(event.clone()));
    let mut options = Options::default();
    (options.refine, options.threads, options.seed, options.observer) =
        (false, 1usize, 7u64, Some(observer));
    (options.time_limit, options.memory_limit) = (Some(Duration::from_secs(600)), Some(1u64 << 30));
    options.decomposition = Some(mrcf::decompose(&instance, &options)?);
    let best = Answer::new(
        Status::Optimal,
        Some(Solution::new(&instance, vec![0, 1, 2, 3])?),
        None::<u64>,
    );
    for (method, tables) in [
        (Method::Auto, Tables::Auto),
        (Method::Matching, Tables::Auto),
        (Method::Dp, Tables::Dense),
        (Method::Dp, Tables::Sparse),
    ] {
        (options.method, options.tables) = (method, tables);
        match mrcf::solve(&instance, &options) {
            Ok(outcome) => {
                let Outcome {
                    answer: Answer { status, ref solution, bound, .. }, ref stopped, ..
                } = outcome;
                assert_eq!(
                    (status, solution, bound, stopped),
                    (best.status, &best.solution, best.bound, &None::<Stop>)
                );
                let mut certificate = Vec::new();
                mrcf::certificate::write(&instance, &outcome, &mut certificate)?;
                assert!(
                    certificate.starts_with(b"s OPTIMAL\no 7\n")
                        && certificate.ends_with(b"\nend\n")
                );
            }
            Err(error) => assert!(
                matches!(error, SolveError::NotMatching(String { .. }))
                    && method == Method::Matching
            ),
        }
    }
    assert!(events.lock().unwrap().contains(&Event::Gap { cost: Some(7u64), bound: 7u64 }));
    let phases =
        [Phase::Planning, Phase::Matching, Phase::Tables, Phase::Searching].map(Event::Phase);
    assert!(
        !phases.contains(&Event::Progress(0.5f64))
            && !phases.contains(&Event::Notice(String::new()))
    );

    options.tables = Tables::Dense;
    let Forecast {
        width,
        forced_edges,
        matching_parts,
        dense_parts,
        search_parts,
        seconds,
        bytes,
        stopped,
        ..
    } = mrcf::forecast(&instance, &options)?;
    assert_eq!(
        (width, [forced_edges, matching_parts, dense_parts, search_parts]),
        (Some(3u32), [0u32, 0, 1, 0])
    );
    assert!(seconds > Some(0f64) && bytes > Some(0f64));
    assert_eq!(stopped, None::<Stop>);
    options.decomposition = Some(TreeDecomposition::new(9));
    assert!(matches!(mrcf::solve(&instance, &options), Err(SolveError::Decomposition(_))));

    (options.decomposition, options.cancel) = (None, Cancel::new());
    options.cancel.cancel();
    assert!(options.cancel.is_cancelled());
    assert_eq!(mrcf::solve(&instance, &options)?.stopped, Some(Stop::Cancelled));
    for stop in
        [Stop::Time, Stop::Memory, Stop::PlanTooLarge { width: 9u32, bytes: 1e9f64, limit: 5u64 }]
    {
        assert!(!stop.to_string().is_empty());
    }
    let mut asking = square()?;
    asking.set_budget(6u64);
    let status = mrcf::solve(&asking.build()?, &Options::default())?.answer.status;
    let is_final = match status {
        Status::Optimal | Status::Infeasible | Status::Yes | Status::No => true,
        Status::Feasible | Status::Unknown => false,
    };
    assert_eq!((status.to_string(), status.is_final()), ("NO".to_owned(), is_final));
    Ok(())
}

#[test]
fn decompositions() -> Tested {
    let instance = square()?.build()?;
    let mut tree = TreeDecomposition::new(4u32);
    let (a, b): (u32, u32) = (tree.add_bag([0u32, 1, 2, 3]), tree.add_bag(vec![3]));
    assert_eq!(tree.validate(&instance), Err(DecompositionError::Disconnected { bag: 1u32 }));
    tree.add_tree_edge(a, b);
    tree.validate(&instance)?;
    assert_eq!([tree.vertex_count(), tree.bag_count(), tree.width()], [4u32, 2, 3]);
    assert_eq!(
        (tree.bag(b), tree.bags().last(), tree.tree_edges()),
        (&[3u32][..], Some(&[3u32][..]), &[(0u32, 1u32)][..])
    );
    let TdFile { decomposition, warnings, .. } =
        io::read_td("tree", &written(|out| io::write_td(&tree, out)))?;
    assert_eq!((decomposition, warnings), (tree, Vec::<String>::new()));
    for fault in [
        DecompositionError::VertexCount { claimed: 0u32, actual: 1u32 },
        DecompositionError::NoSuchVertex { bag: 0u32, vertex: 1u32 },
        DecompositionError::NoSuchBag { bag: 0u32 },
        DecompositionError::Cycle { a: 0u32, b: 1u32 },
        DecompositionError::UncoveredVertex { vertex: 0u32 },
        DecompositionError::SplitVertex { vertex: 0u32, a: 1u32, b: 2u32, between: 3u32 },
        DecompositionError::UncoveredEdge { edge: 0u32, u: 1u32, v: 2u32 },
    ] {
        assert!(!fault.to_string().is_empty());
    }
    if cfg!(unix) {
        let run = |command: &str| {
            run_decomposer(command, &instance, Duration::from_secs(60), &Cancel::new())
        };
        let (file, _): (TdFile, DecomposerLog) = run("printf 's td 1 4 4\\nb 1 1 2 3 4\\n'")?;
        assert_eq!(file.decomposition.width(), 3);
        match run("echo nonsense") {
            Err(DecomposerError::Unusable(ReadError { .. }, DecomposerLog { .. })) => {}
            Err(DecomposerError::Start(std::io::Error { .. }) | DecomposerError::Cancelled) => {
                panic!("it did not run")
            }
            other => panic!("{other:?}"),
        }
    }
    Ok(())
}

#[test]
fn generating() -> Tested {
    let mut style = Style::default();
    (style.colours, style.r, style.costs, style.same_cost, style.weights) =
        (3u32, 2u32, 1u64..=9, 0u64, 0u64..=2);
    (style.degrees, style.shuffle, style.seed) = (Some(DegreeRule::exactly(2)), true, 5u64);
    for (family, edges) in [
        (Family::Grid { rows: 2u32, columns: 3u32 }, 7),
        (Family::King { rows: 2u32, columns: 3u32 }, 11),
        (Family::Band { vertices: 5u32, width: 2u32 }, 7),
        (Family::Regular { vertices: 6u32, degree: 3u32 }, 9),
        (Family::Complete { vertices: 4u32 }, 6),
        (Family::KTree { vertices: 5u32, k: 2u32, keep: 1f64 }, 7),
        (Family::Wheel { spokes: 4u32 }, 8),
    ] {
        assert_eq!(generate::random(family, &style)?.edge_count(), edges, "{family:?}");
    }
    let fault = |family| generate::random(family, &style).unwrap_err();
    assert!(matches!(
        fault(Family::Regular { vertices: 3, degree: 1 }),
        GenerateError::Impossible(String { .. })
    ));
    let too_large = fault(Family::Complete { vertices: 1 << 20 });
    assert!(matches!(
        too_large,
        GenerateError::TooLarge { what: _, count: 1u128.., limit: limits::EDGES }
    ));
    assert_eq!(GenerateError::from(ModelError::BadName), GenerateError::Model(ModelError::BadName));

    let decode = |instance: Instance| -> Result<Decoded, Box<dyn Error>> {
        let solution =
            mrcf::solve(&instance, &Options::default())?.answer.solution.ok_or("no solution")?;
        Ok(generate::decode(&instance, &solution)?)
    };
    let formula = Formula::random(3u32, 1u32, true, 1u64)?;
    let clauses: &[[i32; 3]] = formula.clauses();
    assert_eq!((formula.variable_count(), clauses.len()), (3u32, 1));
    assert_eq!(io::read_cnf("formula", &written(|out| io::write_cnf(&formula, out)))?, formula);
    for instance in
        [generate::one_in_three(&formula, 2u32)?, generate::planar_one_in_three(&formula, 2u32)?]
    {
        let Decoded::Assignment(values) = decode(instance)? else { panic!("not an assignment") };
        assert_eq!(
            clauses[0]
                .iter()
                .filter(|&&l| values[l.unsigned_abs() as usize - 1] == (l > 0))
                .count(),
            1
        );
    }
    let graph = ClassGraph::random(2u32, 2u32, 0.5f64, true, 1u64)?;
    let edges: &[(u32, u32)] = graph.edges();
    assert_eq!((graph.class_count(), graph.classes()), (2u32, &[0u32, 0, 1, 1][..]));
    let read = io::read_class_graph("graph", &written(|out| io::write_class_graph(&graph, out)))?;
    assert_eq!(read, (graph.clone(), Vec::<String>::new()));
    let instance = generate::clique(&graph, 2u32)?;
    generate::clique_decomposition(&graph, 2u32)?.validate(&instance)?;
    let Decoded::Clique(vertices) = decode(instance)? else { panic!("not a clique") };
    assert!(edges.contains(&(vertices[0], vertices[1])));
    Ok(())
}

#[test]
fn importing() -> Tested {
    let text = |text: &str| Some(text.to_owned());
    let mut options = ImportOptions::default();
    (options.format, options.encoding, options.r, options.budget) =
        (Some(Format::Csv), text("utf-8"), Some(2u64), text("9"));
    (options.degrees, options.degrees_at) = (text("0 2"), vec![("a".to_owned(), "2".to_owned())]);
    options.degrees_file = Some(("degrees".to_owned(), b"b,2\n".to_vec()));
    options.costs_file = Some(("costs".to_owned(), b"red,blue,1.5\n".to_vec()));
    (options.same_cost, options.change_cost, options.scale) =
        (text("0"), text("4"), NonZeroU64::new(2));
    (options.decimal_mark, options.header, options.no_weights) =
        (Some(DecimalMark::Point), Some(true), false);
    (options.source_column, options.target_column) = (text("p"), text("q"));
    (options.colour_column, options.weight_column) = (text("c"), text("w"));
    (options.random_colours, options.colour_seed) = (None::<u32>, 1u64);
    let Imported { instance, format, is_exact_mrcf, warnings, .. } =
        io::import("table", b"w,c,p,q\n0.5,red,a,b\n1,blue,b,c\n0,red,c,a\n", &options)?;
    assert_eq!((format, is_exact_mrcf, warnings), (Format::Csv, false, Vec::<String>::new()));
    assert_eq!((Solution::new(&instance, vec![0, 1, 2])?.cost(), instance.budget()), (9, Some(18)));
    let mark = |mark| match mark {
        DecimalMark::Point => '.',
        DecimalMark::Comma => ',',
    };
    assert_eq!(options.decimal_mark.map(mark), Some('.'));
    let error: ReadError = io::read_mrcf("bad", b"p mrcf 1 1 1 1\ne 1 x 1\n").unwrap_err();
    assert_eq!(
        (error.source_name(), error.line(), error.column()),
        ("bad", Some(2usize), Some(5usize))
    );
    assert!(error.to_string().ends_with::<&str>(error.cause()));
    Ok(())
}

#[test]
fn writing() -> Tested {
    let instance = square()?.build()?;
    for format in [
        Format::Mrcf,
        Format::Gr,
        Format::Dimacs,
        Format::Csv,
        Format::Tsv,
        Format::Json,
        Format::Graphml,
    ] {
        let again = io::import(
            "again",
            &written(|out| format.write(&instance, out)),
            &ImportOptions::default(),
        )?;
        let losses: Vec<&'static str> = format.losses(&instance);
        assert_eq!(again.instance.edge_count(), 6);
        assert_eq!(losses.is_empty(), matches!(format, Format::Mrcf | Format::Json), "{format:?}");
    }
    let commented = written(|out| {
        io::write_comment("a square", out).and_then(|()| io::write_mrcf(&instance, out))
    });
    assert_eq!(io::read_mrcf("again", &commented)?, instance);
    assert!(written(|out| io::write_gr(&instance, out)).starts_with(b"p tw 4 6\n"));

    let answer = mrcf::solve(&instance, &Options::default())?.answer;
    for bytes in [
        written(|out| io::write_answer(&instance, &answer, out)),
        written(|out| io::write_answer_json(&instance, &answer, out)),
    ] {
        assert_eq!(io::read_answer("answer", &bytes, &instance)?, answer);
    }
    assert!(
        written(|out| io::write_dot(&instance, answer.solution.as_ref(), out))
            .starts_with(b"graph")
    );
    for format in [ModelFormat::Lp, ModelFormat::Opb, ModelFormat::Wcnf, ModelFormat::Wcsp] {
        let model: Result<Model, ModelTooLarge> = Model::new(&instance, format);
        let (model, caveats): (Model, Vec<&'static str>) =
            model.map(|model| (model, model.caveats()))?;
        assert!(caveats.is_empty() && !written(|out| model.write(out)).is_empty());
    }
    let theirs =
        io::read_solver_solution("theirs", b"s SATISFIABLE\nv x1 x2 x3 x4 -x5 -x6\n", &instance)?;
    assert_eq!(theirs.solution, answer.solution);

    let folder = tempfile::tempdir()?;
    let path = folder.path().join("square.mrcf");
    let mut file = OutputFile::create(&path)?;
    file.write_all(&commented)?;
    assert!(file.temporary_path().is_some_and(Path::exists) && !path.exists());
    file.commit()?;
    assert_eq!(std::fs::read(path)?, commented);
    Ok(())
}
