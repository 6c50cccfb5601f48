//! Turn costs from headings.

use std::f64::consts::PI;

use fastrand::Rng;
use itertools::Itertools;
use mrcf::InstanceBuilder;
use mrcf::io::Format;

use super::{ask, assert_refused, optimum};
use crate::common::{Failure, check, text};

const TRIANGLE: &str = "p mrcf 3 3 1 2\ne 1 2 1\ne 2 3 1\ne 3 1 1\n";

#[test]
fn whole_numbers_give_the_costs_that_doubles_do() {
    let mut rng = Rng::with_seed(1);
    let points = (0..40).map(|_| (rng.i32(0..9000), rng.i32(0..9000))).collect_vec();
    let table = points.iter().map(|(x, y)| format!("{x},{y}\n")).join("");
    for rate in [0.4, 30.0, 1000.0, 1e6] {
        let instance =
            ask(&format!("x,y\n{table}"), |o| o.turn_cost = Some(rate.to_string())).unwrap();
        assert!(instance.listed_turns().is_empty() && text(&instance).lines().count() < 2000);
        for (vertex, &(x, y)) in (0..).zip(&points) {
            for [&e, &f] in instance.edges_at(vertex).iter().array_combinations() {
                let [(a, b), (c, d)] = [e, f].map(|edge| {
                    let edge = instance.edges()[edge as usize];
                    let other = points[(edge.u + edge.v - vertex) as usize];
                    (f64::from(other.0 - x), f64::from(other.1 - y))
                });
                let angle = (a * d - b * c).atan2(-(a * c + b * d)).abs();
                assert_eq!(instance.pair_cost(vertex, e, f), Some((rate * angle + 0.5) as u64));
            }
        }
    }
}

#[test]
fn the_library_sets_headings_and_lists_their_turns() {
    let mut builder = InstanceBuilder::new(3, 1, 2).unwrap();
    for (u, heading) in [(0, 0.0), (1, 2.0 * PI / 3.0), (2, -2.0 * PI / 3.0)] {
        let edge = builder.add_edge(u, (u + 1) % 3, 0, 0).unwrap();
        builder.set_headings(edge, [heading, heading + PI]).unwrap();
    }
    assert!(builder.set_headings(0, [f64::NAN, 0.0]).is_err());
    assert!([-1.0, f64::NAN, 1e19].iter().all(|&cost| builder.set_turn_cost(cost).is_err()));
    builder.set_turn_cost(100.0).unwrap();
    builder.set_turn(1, 0, 1, Some(5)).unwrap();
    let instance = builder.build().unwrap();
    assert_eq!(optimum(&instance), Some(209 + 5 + 209));
    let costs = instance.turns().iter().map(|turn| turn.cost.unwrap()).collect_vec();
    assert_eq!((costs, instance.listed_turns().len()), (vec![209, 5, 209], 1));
    assert!((instance.turn_cost().unwrap() - 100.0).abs() < 1e-9);
    for format in [Format::Mrcf, Format::Json] {
        let mut bytes = Vec::new();
        format.write(&instance, &mut bytes).unwrap();
        assert_eq!(ask(str::from_utf8(&bytes).unwrap(), |_| ()).unwrap(), instance);
    }
    let scaled = ask(&text(&instance), |options| options.scale = 10.try_into().ok()).unwrap();
    assert_eq!(optimum(&scaled), Some(2094 + 50 + 2094));
}

#[test]
fn both_programs_refuse_faulty_headings() {
    for (lines, cause) in [
        ("h 4 0", "expected an edge from 1 to 3"),
        ("h 1 4503599627370496", "past the limit"),
        ("h 1 0\nh 1 0 0", "other headings"),
        ("r 1 51\nr 2 52", "another rate"),
        ("r 1 121", "past the limit"),
        ("r 4096 0", "more than 2^62"),
        ("r 2048 0\nh 1 0\nd 1 1", "more than 2^62"),
    ] {
        let text = format!("{TRIANGLE}{lines}\n");
        assert_refused(ask(&text, |_| ()), cause);
        assert!(matches!(check(&text, ""), Err(Failure::BadInstance { .. })), "{lines}");
    }
}
