//! What the verifier works out by itself, against brute force.

use fastrand::Rng;

use crate::common::{Verdict, brute_force, check, each_solution, random_instance, text};

#[test]
fn forced_edges_never_prove_more_than_the_optimum() {
    let mut rng = Rng::with_seed(1);
    let (mut exact, mut open) = (0, 0);
    for _ in 0..2000 {
        let instance = random_instance(&mut rng);
        let Some(optimum) = brute_force(&instance) else { continue };
        let text = text(&instance);
        let bound = |bound| check(&text, &format!("s UNKNOWN\nb {bound}\nproof 1\nend\n"));
        assert!(bound(optimum + 1).is_err(), "{text}");
        exact += usize::from(optimum > 0 && bound(optimum) == Ok(Verdict::Bound(optimum)));
        let mut solutions = 0;
        each_solution(&instance, |_, _| solutions += 1);
        open += usize::from(solutions > 1);
    }
    assert!(exact > 20 && open > 800, "{exact} settled by forcing, {open} with a choice");
}
