//! What the public interface does not show: factors found without costs, and stops within the search.

use fastrand::Rng;

use super::{any_factor, solve};
use crate::control::Control;
use crate::generate::{self, Family, Style};
use crate::{DegreeRule, Instance, Solution, Stop};

fn king(rows: u32, columns: u32, style: Style) -> Instance {
    generate::random(Family::King { rows, columns }, &style).unwrap()
}

#[test]
fn some_factor_is_found_exactly_when_a_cheapest_one_is() {
    let (mut rng, control) = (Rng::with_seed(1), Control::default());
    let mut feasible = 0;
    for seed in 0..300 {
        let r = rng.u32(1..=4);
        let style =
            Style { colours: 1, r, weights: 0..=9, shuffle: true, seed, ..Style::default() };
        let part = king(rng.u32(2..12), rng.u32(2..12), style);
        let found = any_factor(&part, &control).unwrap().unwrap().edges;
        assert_eq!(found.is_some(), solve(&part, &control).unwrap().edges.is_some());
        if let Some(edges) = found {
            Solution::new(&part, edges).unwrap();
            feasible += 1;
        }
    }
    assert!((100..250).contains(&feasible), "{feasible}");
}

#[test]
fn no_factor_is_sought_where_a_degree_is_open() {
    let degrees = Some(DegreeRule::new([(0, 1), (2, 0)]).unwrap());
    let part = king(3, 3, Style { degrees, ..Style::default() });
    assert!(any_factor(&part, &Control::default()).unwrap().is_none());
}

#[test]
fn limits_stop_the_search() {
    let part = king(30, 30, Style { colours: 1, ..Style::default() });
    let (cancelled, small) =
        (Control::default(), Control { memory: Some(1000), ..Control::default() });
    cancelled.cancel.cancel();
    for (control, stop) in [(cancelled, Stop::Cancelled), (small, Stop::Memory)] {
        assert_eq!(solve(&part, &control).unwrap_err(), stop);
        assert_eq!(any_factor(&part, &control).unwrap_err(), stop);
    }
}
