//! Picks the working set: the choices that matter to the soft minimum at one temperature.
//!
//! A choice far dearer than the best one with the same edge has no weight to speak of. So a hub with thousands of
//! choices is priced on a few for each of its edges, and others come in as the prices ask for them. This is sifting
//! (Bixby, Gregory, Lustig, Marsten and Shanno 1992), applied to each vertex.

use crate::solve::parameters::working_set::{FEW, MANY, RELEVANT};
use crate::solve::part::domain::Domain;

/// The choices to keep, given the reduced cost of each in temperatures.
pub(super) fn select(
    domain: &Domain,
    reduced_cost: &[f32],
    random: &mut fastrand::Rng,
) -> Vec<bool> {
    let (mut kept, mut leaving) = (vec![false; domain.len()], Vec::new());
    let mut ranked: Vec<(f32, u32)> = Vec::new();
    let mut keep_best = |choices: &[u32]| {
        let least = choices
            .iter()
            .map(|&choice| reduced_cost[choice as usize])
            .fold(f32::MAX, |a, b| if b < a { b } else { a });
        let most = if least < RELEVANT { MANY } else { FEW };
        ranked.clear();
        ranked.extend(
            choices
                .iter()
                .map(|&choice| (reduced_cost[choice as usize], choice))
                .filter(|choice| choice.0 <= least + RELEVANT),
        );
        if ranked.len() > most {
            // Without noise, all edges of a hub would get the same partners.
            ranked.iter_mut().for_each(|choice| {
                choice.0 += random.f32() * if choice.0 > least { 1.0 } else { 1e-3 }
            });
            ranked.select_nth_unstable_by(most, |a, b| a.0.total_cmp(&b.0));
            ranked.truncate(most);
        }
        ranked.iter().for_each(|&(_, choice)| kept[choice as usize] = true);
    };
    for vertex in domain.vertices() {
        let choices = domain.at(vertex);
        let all = choices.start as u32..choices.end as u32;
        for &half in domain.slots.halves_at(vertex) {
            keep_best(domain.takers(half));
        }
        let best = choices.min_by(|&a, &b| reduced_cost[a].total_cmp(&reduced_cost[b]));
        for &half in best.iter().flat_map(|&best| domain.members(best)) {
            leaving.clear();
            leaving.extend(all.clone().filter(|&choice| !domain.has(choice as usize, half)));
            keep_best(&leaving);
        }
    }
    for vertex in domain.vertices() {
        let (choices, halves) = (domain.at(vertex), domain.slots.halves_at(vertex).len());
        if choices.len() <= FEW * halves {
            kept[choices].fill(true);
        } else {
            choices
                .filter(|&choice| domain.members(choice).is_empty())
                .for_each(|choice| kept[choice] = true);
        }
    }
    kept
}
