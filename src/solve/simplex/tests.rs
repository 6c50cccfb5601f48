//! Each solve must end with duals that prove its status, whatever was changed before it.

use super::{Id, Simplex, Status};

const CUTOFF: f64 = 1e4;

/// A row or a column, with its cost and its bounds.
type Known = (Id, f64, [f64; 2]);

fn some_entries(among: &[Known], random: &mut fastrand::Rng) -> Vec<(Id, f32)> {
    let entry = |known: &Known| Some((known.0, *[1.0, 1.0, -1.0, 2.0].get(random.usize(..16))?));
    among.iter().filter_map(entry).collect()
}

/// The Lagrangian bound of the duals.
fn dual_bound(simplex: &Simplex, rows: &[Known], columns: &[Known]) -> f64 {
    let least = |rate: f64, [lower, upper]: [f64; 2]| (rate * lower).min(rate * upper);
    let of_column = |&(id, cost, bounds): &Known| {
        let paid =
            simplex.entries[id as usize].iter().map(|&(row, a)| simplex.dual(row) * f64::from(a));
        least(cost - paid.sum::<f64>(), bounds)
    };
    let of_row = |&(id, _, bounds): &Known| least(simplex.dual(id), bounds);
    columns.iter().map(of_column).chain(rows.iter().map(of_row)).sum()
}

#[test]
fn every_solve_proves_its_status() {
    let mut seen = [0; 2];
    for seed in 0..150 {
        let random = &mut fastrand::Rng::with_seed(seed);
        let (mut simplex, mut rows, mut columns) = (Simplex::new(1e-6), Vec::new(), Vec::new());
        for _ in 0..12 {
            for _ in 0..random.usize(..14) {
                let (cost, bounds) = (random.i32(-2..9).into(), [0.0, random.i32(1..4).into()]);
                columns.push((
                    simplex.add_column(cost, bounds, some_entries(&rows, random)),
                    cost,
                    bounds,
                ));
            }
            for _ in 0..random.usize(..7) {
                let (least, entries) = (random.i32(0..3).into(), some_entries(&columns, random));
                rows.push(match random.bool() {
                    true => (simplex.add_equation(least, random.f64(), entries), 0.0, [least; 2]),
                    false => (simplex.add_row([least, 99.0], entries), 0.0, [least, 99.0]),
                });
            }
            for list in [&mut rows, &mut columns] {
                let gone = list.extract_if(.., |_| random.usize(..20) == 0);
                simplex.remove(&gone.map(|known| known.0).collect::<Vec<_>>());
            }
            let mut probed = None;
            if let Some((id, _, bounds)) = random.choice(&mut columns) {
                simplex.solve(CUTOFF, f64::INFINITY);
                *bounds = [random.i32(0..2).into(); 2];
                probed = Some(simplex.probe(*id, *bounds, CUTOFF, 1000));
                simplex.set_bounds(*id, *bounds);
            }
            let mut steps = std::iter::repeat_with(|| simplex.solve(CUTOFF, 1e4)).take(1000);
            let status = steps.find(|&status| status != Status::Unfinished).expect("no cycling");
            let bound = dual_bound(&simplex, &rows, &columns);
            seen[usize::from(status == Status::Optimal)] += 1;
            assert!(probed.is_none_or(|it| (it.min(CUTOFF) - bound.min(CUTOFF)).abs() < 1e-2));
            if status == Status::CutOff {
                assert!(bound > CUTOFF - 1e-2, "seed {seed}");
                continue;
            }
            let cost: f64 = columns.iter().map(|known| known.1 * simplex.value(known.0)).sum();
            assert!((cost - bound).abs() < 1e-3 && (cost - simplex.objective()).abs() < 1e-3);
            for &(id, _, [lower, upper]) in rows.iter().chain(&columns) {
                assert!((lower - 1e-6..upper + 1e-6).contains(&simplex.value(id)), "seed {seed}");
            }
            for &(row, ..) in &rows {
                let terms = simplex.entries[row as usize]
                    .iter()
                    .map(|&(j, a)| simplex.value(j) * f64::from(a));
                assert!((terms.sum::<f64>() - simplex.value(row)).abs() < 1e-6, "seed {seed}");
            }
        }
    }
    assert!(seen.iter().all(|&count| count > 200), "{seen:?}");
}
