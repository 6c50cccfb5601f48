//! The proof `tree`: invented steps against brute force, and each reason for rejecting one.

use fastrand::Rng;
use itertools::Itertools;
use mrcf::Instance;

use super::tour::PRISM;
use super::{assert_rejected, assert_yields, bound, is_rejected};
use crate::common::extended::random_extended;
use crate::common::{Verdict, brute_force, cost_at, each_solution, random_instance_within, text};

/// An instance with small costs, and its text with `g connected`, so that a proof has its own numbers.
fn random_case(rng: &mut Rng, is_connected: bool) -> (Instance, String) {
    loop {
        let make = if rng.u8(..3) == 0 { random_instance_within } else { random_extended };
        let loose = text(&make(rng, 7, 12)).replace("g connected", "");
        let text = format!("{loose}g connected\n");
        let instance =
            mrcf::io::read_mrcf("random", if is_connected { &text } else { &loose }.as_bytes())
                .unwrap();
        if instance.cost_ceiling() < 1 << 40 && instance.edge_count() > 0 {
            return (instance, text);
        }
    }
}

fn list(keyword: &str, items: impl IntoIterator<Item = impl std::fmt::Display>) -> String {
    items.into_iter().map(|item| format!("{keyword} {item};")).collect()
}

/// The bound that edge prices give where some edges are decided, by listing every choice.
fn priced_bound(
    instance: &Instance,
    decided: &[Option<bool>],
    scale: i64,
    prices: &[i64],
) -> Option<i64> {
    let least = |vertex: u32| {
        let (all, mut least) = (instance.edges_at(vertex), None::<i64>);
        for set in 0..1u32 << all.len() {
            let has = |index: usize| set >> index & 1 == 1;
            if (0..all.len()).any(|index| decided[all[index] as usize] == Some(!has(index))) {
                continue;
            }
            let choice =
                (0..all.len()).filter(|&index| has(index)).map(|index| all[index]).collect_vec();
            let Some(cost) = cost_at(instance, vertex, &choice) else { continue };
            let mut cost = cost as i64 * scale;
            for number in choice {
                let (edge, price) = (instance.edges()[number as usize], prices[number as usize]);
                cost += if edge.u == vertex { edge.weight as i64 * scale + price } else { -price };
            }
            least = Some(cost.min(least.unwrap_or(cost)));
        }
        least
    };
    (0..instance.vertex_count()).map(least).sum()
}

/// Whether the verifier finds the node dead that some branches and then `steps` lead to.
fn is_dead(text: &str, target: u64, decided: &[Option<bool>], steps: &str) -> bool {
    let branches = (1..)
        .zip(decided)
        .filter_map(|(edge, take)| Some(format!("branch {edge} {};", u8::from((*take)?))));
    let start = format!("whole;tree {target} 1;{}{steps}", branches.clone().join(""));
    let result = bound(text, 0, &format!("{start}{}", "empty;".repeat(branches.count() + 1)));
    let line = 4 + start.matches(';').count();
    match result {
        Err(crate::common::Failure::Rejected { line: at, .. })
            if is_rejected(&result, "not dead") =>
        {
            at > line
        }
        _ => {
            result.is_ok()
                || is_rejected(&result, "allows only `empty`")
                || panic!("{result:?}\n{text}\n{start}")
        }
    }
}

#[test]
fn unlisted_prices_give_exactly_the_bound_of_all_choices_and_loose_ones_no_more() {
    let (mut rng, mut positive) = (Rng::with_seed(1), 0);
    for _ in 0..1500 {
        let (instance, text) = random_case(&mut rng, false);
        let (scale, share) = (rng.i64(1..5), rng.u8(..3));
        let decided = instance
            .edges()
            .iter()
            .map(|_| (rng.u8(..6) < share).then(|| rng.bool()))
            .collect_vec();
        let prices =
            decided.iter().map(|is| if is.is_none() { rng.i64(-6..=6) } else { 0 }).collect_vec();
        let free =
            prices.iter().zip(&decided).filter(|(_, is)| is.is_none()).map(|(price, _)| price);
        let step = format!("prices {scale};{}", list("m", free));
        let Some(least) = priced_bound(&instance, &decided, scale, &prices) else {
            assert!(is_dead(&text, 1 << 50, &decided, &step), "{text}\n{decided:?}");
            continue;
        };
        // The least target at which the slack is not negative.
        let Ok(target @ 1..) = u64::try_from((least + scale - 1).div_euclid(scale) + 1) else {
            continue;
        };
        positive += usize::from(target > 1);
        assert!(is_dead(&text, target - 1, &decided, &step), "{text}\n{decided:?}\n{step}");
        let loose = (1..=instance.vertex_count()).filter(|_| !instance.is_directed() && rng.bool());
        for step in [step.clone(), step + &list("loose", loose)] {
            assert!(!is_dead(&text, target, &decided, &step), "{text}\n{decided:?}\n{step}");
        }
    }
    assert!(positive > 400, "{positive}");
}

#[test]
fn a_list_has_every_choice_within_the_slack_and_no_forbidden_one() {
    let (mut rng, mut feasible) = (Rng::with_seed(2), 0);
    for _ in 0..1500 {
        let (instance, text) = random_case(&mut rng, false);
        let mut edges = (1..=instance.edge_count()).collect_vec();
        rng.shuffle(&mut edges);
        let prices = list("m", edges.iter().map(|_| rng.i64(-9..=9)));
        let run = |target| {
            bound(
                &text,
                target,
                &format!("whole;tree {target} 1;prices 2;{prices}list;sweep;{}", list("m", &edges)),
            )
        };
        let optimum = brute_force(&instance);
        let result = run(optimum.unwrap_or(1 << 50));
        assert!(
            result.is_ok() || is_rejected(&result, "allows only `empty`"),
            "{result:?}\n{text}"
        );
        if let Some(optimum) = optimum {
            feasible += 1;
            assert!(is_rejected(&run(optimum + 1), "the sweep ends below"), "{text}\n{prices}");
        }
    }
    assert!(feasible > 700, "{feasible}");
}

#[test]
fn a_region_of_all_vertices_yields_just_the_gap_and_no_regions_yield_more() {
    let (mut rng, mut gaps) = (Rng::with_seed(4), 0);
    for _ in 0..500 {
        let (instance, text) = random_case(&mut rng, false);
        let Some(optimum) = brute_force(&instance) else { continue };
        let zeros = vec![0; instance.edges().len()];
        let gap =
            optimum - priced_bound(&instance, &vec![None; zeros.len()], 1, &zeros).unwrap() as u64;
        let start = format!("whole;tree {} 1;prices 1;{}list;", optimum + 1, list("m", zeros));
        // The steps so far and one more region, with as many edges as it has and the best target that holds.
        let with_region = |steps: &str, vertices: &[u32]| {
            let region = |target: u64, edges| {
                format!(
                    "{steps}region {target};{}sweep;{}",
                    list("at", vertices),
                    list("m", 1..=edges)
                )
            };
            let holds = |steps: String| bound(&text, 0, &format!("{steps}target 0;sweep")).is_ok();
            let edges =
                (0..=instance.edge_count()).rfind(|&edges| holds(region(0, edges))).unwrap();
            let bits = (0..=(gap + 1).ilog2()).rev();
            region(
                bits.fold(0, |best, bit| {
                    best | u64::from(holds(region(best | 1 << bit, edges))) << bit
                }),
                edges,
            )
        };
        let all = (1..=instance.vertex_count()).collect_vec();
        assert_yields(
            &text,
            &format!("{}target {optimum};empty", with_region(&start, &all)),
            Some(optimum),
        );
        let steps = (0..3).fold(start, |steps, _| {
            let one = rng.choice(&all).unwrap();
            with_region(
                &steps,
                &all.iter().copied().filter(|vertex| vertex == one || rng.bool()).collect_vec(),
            )
        });
        assert!(
            is_rejected(&bound(&text, 0, &format!("{steps}empty")), "not dead"),
            "{text}\n{steps}"
        );
        gaps += usize::from(gap > 0);
    }
    assert!(gaps > 150, "{gaps}");
}

fn random_cut(rng: &mut Rng, instance: &Instance) -> String {
    let (vertices, edges) = (instance.vertex_count(), instance.edge_count());
    let some = |rng: &mut Rng, count| (1..=count).filter(|_| rng.bool()).collect_vec();
    let (a, b) = (rng.u32(1..=vertices), rng.u32(1..=vertices));
    let meet = |&(e, f): &(u32, u32)| {
        let [e, f] = [e, f].map(|edge| instance.edges()[edge as usize - 1].ends());
        e.iter().filter(|end| f.contains(end)).count() == 1
    };
    let is_round = |three: &[u32; 3]| (0..3).all(|i| meet(&(three[i], three[(i + 1) % 3])));
    match rng.u8(..4) {
        0 => format!("odd;{}{}", list("m", some(rng, edges)), list("at", some(rng, vertices))),
        1 => format!(
            "reach {a} {b};{}",
            list("at", (1..=vertices).filter(|&v| v == b || (v != a && rng.bool())))
        ),
        2 => format!(
            "reach {a} {b};{}",
            list("outside", (1..=vertices).filter(|&v| v == a || (v != b && rng.bool())))
        ),
        _ => {
            let [e, f, g] = (0..50)
                .map(|_| [(); 3].map(|()| rng.u32(1..=edges)))
                .find(is_round)
                .unwrap_or([1; 3]);
            format!("corner {e} {f} {g} {b};")
        }
    }
}

#[test]
fn no_cut_that_is_accepted_loses_a_solution_at_any_price() {
    let (mut rng, mut tried) = (Rng::with_seed(3), Vec::new());
    for _ in 0..1200 {
        let (instance, text) = random_case(&mut rng, true);
        let mut solutions = Vec::new();
        each_solution(&instance, |edges, cost| solutions.push((edges.to_vec(), cost)));
        for _ in 0..solutions.len().min(2) * 4 {
            let ((edges, cost), cut) =
                (rng.choice(&solutions).unwrap(), random_cut(&mut rng, &instance));
            if is_rejected(
                &bound(&text, 0, &format!("whole;tree 0 1;{cut}empty")),
                "needs a listed node",
            ) {
                let decided = (0..instance.edge_count())
                    .map(|edge| Some(edges.contains(&edge)))
                    .collect_vec();
                let steps = format!("prices 1;list;{cut}prices 1;cuts 1 {};", rng.u64(1..));
                assert!(!is_dead(&text, cost + 1, &decided, &steps), "{text}\n{edges:?}\n{cut}");
                tried.push(cut[..3].to_owned());
            }
        }
    }
    let counts = tried.into_iter().counts();
    assert!(counts.len() == 3 && counts.values().all(|&count| count > 40), "{counts:?}");
}

const ZEROS: &str = "prices 1;m 0 0 0 0 0 0 0 0 0";
const SWEEP: &str = "sweep;m 1 2 3 4 5 6 7 8 9";

/// `LISTED` takes the lines 4 to 8.
fn expand(blocks: &str) -> String {
    blocks
        .replace("LISTED", "whole;tree 2 1;ZEROS;list")
        .replace("ZEROS", ZEROS)
        .replace("SWEEP", SWEEP)
}

#[test]
fn each_kind_of_step_can_serve() {
    for (blocks, optimum) in [
        ("LISTED;reach 4 1;at 1 2 3;ZEROS;cuts 1 1;empty", 2),
        ("LISTED;target 0;empty", 0),
        (
            "whole;tree 2 1;degree 1 3 1;ZEROS;empty;degree 1 2 0;ZEROS;empty;target 0;ZEROS;empty",
            0,
        ),
        ("LISTED;target 0;branch 7 1;empty;SWEEP", 0),
        ("LISTED;reach 4 1;outside 4 5 6;ZEROS;cuts 1 1;empty", 2),
        (
            "LISTED;split 1 1 1;m 7;SWEEP;corner 1 2 3 4;prices 1;m 0 0 0 0;cuts 1 1;target 0;SWEEP",
            0,
        ),
        ("LISTED;branch 7 1;SWEEP;branch 8 0;corner 1 2 3 4;prices 1;cuts 1 2;empty;SWEEP", 2),
        (
            "whole;tree 9 1;target 2;branch 7 1;target 1;prices 1;m 0 0 0 0 0 0 0 0;empty;target 0;prices 1;m 0 0 0 0 0 0 0 0;empty",
            0,
        ),
    ] {
        assert_yields(PRISM, &expand(blocks), Some(optimum));
    }
    // Each edge of a loose vertex pays half of its cheapest pair, rounded down.
    let parallel = "p mrcf 2 3 1 2;d 14 14;e 1 2 1;e 1 2 1;e 1 2 1";
    assert_yields(parallel, "part 1;tree 13 2;prices 1;m 0 0 0;loose 2;empty", Some(26));
    assert_rejected(
        bound(parallel, 0, "part 1;tree 14 2;prices 1;m 0 0 0;loose 2;empty"),
        9,
        "not dead",
    );
    // Each triangle needs a rung, which a region shows at the rungs' first ends, and only once.
    let (matching, region) =
        (PRISM.replace("p mrcf 6 9 1 2", "p mrcf 6 9 1 1"), "region 1;at 1 2 3;sweep;m 1 2 3");
    let start = expand("whole;tree 2 1;ZEROS;list");
    assert_yields(&matching, &format!("{start};{region};target 1;empty"), Some(1));
    assert_yields(
        &matching,
        &format!(
            "{start};region 9;at 1 2 3 4;prices 1;m 0 0 0 0;target 1;{region};empty;target 1;empty"
        ),
        Some(1),
    );
    assert_rejected(
        bound(&matching, 2, &format!("{start};{region};{region};empty")),
        15,
        "the sweep ends below",
    );
    // A target past the cost ceiling shows that there is no solution.
    assert_yields(
        "p mrcf 3 3 1 1;e 1 2 1;e 2 3 1;e 3 1 1",
        "part 1;tree 1 1;prices 1;m 0 0 0;list;sweep;m 1 2 3",
        None,
    );
}

#[test]
fn a_faulty_proof_is_rejected_with_its_line_and_reason() {
    for (change, blocks, line, cause) in [
        ("", "whole;tree 2 0", 5, "does not divide"),
        ("", "whole;tree 1 2", 5, "does not divide"),
        ("", "whole;tree 2 1", 6, "a step of the tree"),
        ("", "whole;tree 2 1;empty", 6, "not dead"),
        ("", "whole;tree 2 1;target 3;empty", 6, "the target rises"),
        ("", "whole;tree 2 1;prices 0", 6, "scale must be positive"),
        ("", "whole;tree 2 1;prices 1;m 0;empty", 6, "one price for each free edge"),
        ("", "whole;tree 2 1;ZEROS;cuts 1 1;empty", 6, "has no cuts"),
        ("", "whole;tree 2 1;ZEROS;loose 2 1", 8, "must ascend"),
        ("", "whole;tree 2 1;list;empty", 6, "`list` must follow"),
        ("", "whole;tree 2 1;ZEROS;loose 1;list;empty", 9, "`list` must follow"),
        ("", "whole;tree 2 1;ZEROS;target 1;list;empty", 9, "`list` must follow"),
        ("", "whole;tree 2 1;ZEROS;branch 1 1;list;empty;empty", 9, "`list` must follow"),
        ("", "whole;tree 2 1;branch 1 1;branch 1 0;empty;empty;empty", 7, "not free"),
        ("", "whole;tree 2 1;SWEEP", 6, "needs a listed node"),
        ("", "whole;tree 0 1;ZEROS;list;empty", 8, "allows only `empty`"),
        ("", "LISTED;target 1;empty", 10, "not dead"),
        ("", "LISTED;degree 1 2 1;empty;empty", 9, "needs an unlisted node"),
        ("", "whole;tree 2 1;degree 1 2 1;ZEROS;empty;ZEROS;empty", 9, "not dead"),
        ("", "whole;tree 2 1;degree 1 3 0;ZEROS;empty;ZEROS;empty", 9, "not dead"),
        ("", "whole;tree 2 1;region 0;at 1;empty;empty", 6, "needs a listed node"),
        ("", "LISTED;region 0;empty;empty", 9, "needs a vertex"),
        ("", "LISTED;region 1;at 1 2;empty;empty", 11, "not dead"),
        ("", "LISTED;region 2;at 1 2 3;sweep;m 1 2 3;empty", 11, "the sweep ends below"),
        ("", "LISTED;region 2;at 1 2 3;target 0;empty;empty", 13, "not dead"),
        ("", "LISTED;region 2;at 1 2 3;sweep;m 4;empty", 11, "the region has no such"),
        (
            "",
            "LISTED;region 2;at 1 2;region 2;at 3;empty;empty;empty",
            11,
            "the region has no such",
        ),
        (
            "",
            "LISTED;region 2;at 1 2 3 4;corner 1 2 3 4;empty;empty",
            11,
            "does not hold in a region",
        ),
        (
            "",
            "LISTED;odd;at 1;region 2;at 1;prices 1;cuts 1 1;empty;empty",
            13,
            "no cut of that number",
        ),
        ("", &format!("LISTED{}", ";region 0;at 1".repeat(65)), 138, "nest too deeply"),
        ("", "LISTED;list;empty", 9, "`list` must follow"),
        ("", "LISTED;ZEROS;loose 1;empty", 9, "no loose vertex"),
        ("", "LISTED;ZEROS;cuts 1 1;empty", 9, "no cut of that number"),
        ("", "LISTED;branch 7 0;branch 1 1;empty;empty;empty", 10, "not free"),
        ("", "LISTED;branch 7 0;ZEROS;empty;empty", 10, "one price for each free edge"),
        ("", "LISTED;branch 7 2", 9, "0 or 1"),
        ("", "LISTED;branch 7 1;SWEEP", 12, "a step of the tree"),
        ("", "LISTED;SWEEP", 9, "the sweep ends below the target"),
        ("", "LISTED;split 1 1 1;m 7 7", 10, "must ascend"),
        ("", "LISTED;target 0;SWEEP", 12, "a lower bound of 0 does not prove"),
        ("", "LISTED;odd;m 1 2 3;at 1 2", 11, "odd number"),
        // A cut belongs to the nodes below it.
        (
            "",
            "LISTED;branch 7 1;odd;at 1;SWEEP;prices 1;m 0 0 0 0;cuts 1 0;empty",
            14,
            "no cut of that number",
        ),
        ("", "part 1;tree 2 1;ZEROS;list;reach 4 1;at 1 2 3", 9, "needs a `whole` block"),
        ("", "part 1;tree 2 1;ZEROS;list;corner 1 2 3 4", 9, "needs a `whole` block"),
        ("", "LISTED;reach 4 1;at 1 2 3 4 5 6", 10, "the second vertex and not the first"),
        ("", "LISTED;reach 4 1;at 2 3", 10, "the second vertex and not the first"),
        ("", "LISTED;reach 4 1;empty", 9, "one of `at` and `outside`"),
        ("", "LISTED;reach 4 1;at 1;outside 4", 11, "one of `at` and `outside`"),
        // A set that need not be visited, and one that a single edge may reach.
        ("f * 0 2", "LISTED;reach 4 1;at 1 2 3;ZEROS;cuts 1 1;empty", 14, "not dead"),
        ("f 1 1 2", "LISTED;reach 4 1;at 1 2 3;ZEROS;cuts 1 1;empty", 14, "not dead"),
        ("", "LISTED;corner 1 2 7 5", 9, "do not form a triangle"),
        ("", "LISTED;corner 1 1 2 5", 9, "do not form a triangle"),
        ("", "LISTED;corner 1 2 3 3", 9, "is in the triangle"),
        ("f 3 2 3", "LISTED;corner 1 2 3 4", 9, "a degree above 2"),
    ] {
        assert_rejected(bound(&format!("{PRISM}{change}"), 2, &expand(blocks)), line, cause);
    }
    let arcs = "p mrcf 2 4 1 2;a 1 2 1 4;a 1 2 1 6;a 2 1 1;a 2 1 1;";
    assert_rejected(
        bound(arcs, 0, "part 1;tree 2 2;prices 1;m 0 0 0 0;loose 1;empty"),
        6,
        "cannot be loose",
    );
    for odd_cost in ["q 2 1 3 1", "d 1 0", "f 1 in:1 2"] {
        assert_rejected(
            bound(&format!("{arcs}{odd_cost}"), 0, "part 1;tree 2 2;empty"),
            5,
            "does not divide",
        );
    }
}

/// Branches on 10 edges of a star whose centre pays 5 whatever it takes: 1,024 leaves, in many cases.
#[test]
fn the_cases_of_a_large_tree_are_all_checked_and_the_first_fault_is_named() {
    let degrees = (0..=10).map(|degree| format!("{degree}:5")).join(" ");
    let edges = (2..=11).map(|leaf| format!("e 1 {leaf} 1")).join(";");
    let star = format!("p mrcf 11 10 1 0;f * 0 1;f 1 {degrees};{edges}");
    let tree = (1..=10).rev().fold("prices 1;empty".to_owned(), |below, edge| {
        format!("branch {edge} 0;{below};{below}")
    });
    let steps = format!("part 1;tree 5 1;{tree}");
    assert_eq!(bound(&star, 5, &steps), Ok(Verdict::Bound(5)));
    let lines = steps.split(';').collect_vec();
    for leaf in lines.iter().positions(|&line| line == "prices 1").step_by(93) {
        let with = |step: &str, rest: &str| {
            format!(
                "{};{step};{}",
                lines[..leaf].join(";"),
                lines[leaf + 1..].join(";").replace("prices 1", rest)
            )
        };
        assert_yields(&star, &with("target 3;prices 1", "prices 1"), Some(3));
        for rest in ["prices 1", "list"] {
            assert_rejected(bound(&star, 5, &with("target 5", rest)), leaf + 5, "not dead");
        }
    }
}
