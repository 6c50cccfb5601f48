//! Says why an instance has no solution, where a glance at its degrees shows that, and whether a walk would do better.

use itertools::Itertools;
use mrcf::{Answer, DegreeRule, Instance, Status};
use petgraph::unionfind::UnionFind;

/// Sentences for people: why there is no solution and what may help, or that a trip has a cheaper walk.
pub(crate) fn explain(instance: &Instance, answer: &Answer) -> Vec<String> {
    let is_impossible = matches!(answer.status, Status::Infeasible | Status::No);
    if instance.walk().is_some() {
        return if is_impossible { mrcf::io::explain_walk(instance) } else { Vec::new() };
    }
    let below = match (answer.status, &answer.solution) {
        (Status::Optimal, Some(solution)) => Some(solution.cost()),
        _ => is_impossible
            .then(|| instance.budget().map_or(u64::MAX, |budget| budget.saturating_add(1))),
    };
    let walk = below.and_then(|cost| instance.walk_below(cost)).map(|cost| {
        let only = if is_impossible { "" } else { "only " };
        format!("a trip passes no vertex twice; a walk may, and costs {only}{cost}: add --walk")
    });
    let mut sentences = if is_impossible { at_a_glance(instance) } else { Vec::new() };
    sentences.extend(walk);
    sentences
}

/// The cause and what may help, or nothing if the cause is not simple.
fn at_a_glance(instance: &Instance) -> Vec<String> {
    let found = too_few_edges(instance).or_else(|| within_components(instance));
    let Some((cause, vertex)) = found else { return Vec::new() };
    let rule = instance.rule(vertex);
    let follows_default = instance.own_rules().all(|(other, _)| other != vertex);
    let advice = (follows_default && rule.price(0).is_none()).then(|| {
        format!("--degrees '0:PRICE {rule}' lets vertices be left out, each at that price")
    });
    [cause].into_iter().chain(advice).collect()
}

/// The cause, and a vertex that it concerns.
type Cause = Option<(String, u32)>;

fn name(instance: &Instance, vertex: u32) -> String {
    let is_unprintable = |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}');
    let name = instance.vertex_name(vertex);
    name.map_or(format!("vertex {}", vertex + 1), |name| {
        format!("`{}`", name.replace(is_unprintable, " "))
    })
}

fn too_few_edges(instance: &Instance) -> Cause {
    let entering = |vertex| {
        instance
            .edges_at(vertex)
            .iter()
            .filter(|&&edge| instance.edges()[edge as usize].v == vertex)
            .count()
    };
    let lacks = |&vertex: &u32| {
        let (rule, edges) = (instance.rule(vertex), instance.edges_at(vertex).len());
        if !instance.is_directed() {
            return rule.choices()[0].0 as usize > edges;
        }
        let (has_in, has_out) = (entering(vertex) > 0, entering(vertex) < edges);
        let [only_in, only_out] = rule.one_way();
        let states = [
            (rule.price(0), true),
            (only_in, has_in),
            (only_out, has_out),
            (rule.price(2), has_in && has_out),
        ];
        !states.iter().any(|&(price, is_in_reach)| price.is_some() && is_in_reach)
    };
    let mut lacking = (0..instance.vertex_count()).filter(lacks);
    let vertex = lacking.next()?;
    let (rule, edges) = (instance.rule(vertex), instance.edges_at(vertex).len());
    let fault = match (instance.is_directed(), entering(vertex)) {
        (false, _) => format!("has {edges} edge(s), but needs {}", rule.choices()[0].0),
        (true, _) if edges == 0 => "has no arcs".to_owned(),
        (true, 0) => "has no arc in, but needs one".to_owned(),
        (true, _) => "has no arc out, but needs one".to_owned(),
    };
    let others = match lacking.count() {
        0 => String::new(),
        1 => "; 1 other vertex has too few as well".to_owned(),
        count => format!("; {count} other vertices have too few as well"),
    };
    Some((format!("{} {fault}{others}", name(instance, vertex)), vertex))
}

/// The remainder on division by 2 that all allowed degrees share.
fn parity(rule: &DegreeRule) -> Option<u32> {
    rule.choices().iter().map(|&(degree, _)| degree % 2).all_equal_value().ok()
}

fn within_components(instance: &Instance) -> Cause {
    let vertices = || 0..instance.vertex_count();
    let mut joined = UnionFind::new(instance.vertex_count() as usize);
    instance.edges().iter().for_each(|edge| _ = joined.union(edge.u, edge.v));
    let component = joined.into_labeling();
    let apart = |(a, b): (u32, u32)| {
        let cause = format!("no path joins {} and {}", name(instance, a), name(instance, b));
        (component[a as usize] != component[b as usize]).then_some((cause, b))
    };
    let mut needed = vertices().filter(|&vertex| instance.rule(vertex).price(0).is_none());
    if instance.is_connected()
        && let Some(first) = needed.next()
        && let Some((cause, vertex)) = needed.find_map(|other| apart((first, other)))
    {
        return Some((format!("{cause}, but both must be in the one connected piece"), vertex));
    }
    let mut sums = vec![Some(0); component.len()];
    for vertex in vertices() {
        let sum = &mut sums[component[vertex as usize] as usize];
        *sum = sum.zip(parity(instance.rule(vertex))).map(|(sum, parity)| sum ^ parity);
    }
    let is_odd = |&vertex: &u32| parity(instance.rule(vertex)) == Some(1);
    let vertex = vertices()
        .filter(is_odd)
        .find(|&vertex| sums[component[vertex as usize] as usize] == Some(1))?;
    let is_trip = instance.default_rule().price(0).is_some();
    vertices().filter(is_odd).collect_tuple().filter(|_| is_trip).and_then(apart).or_else(|| {
        let place = if component.iter().all_equal() {
            String::new()
        } else {
            format!(" in the component of {}", name(instance, vertex))
        };
        Some((format!("the degrees{place} have an odd sum, but each edge has two ends"), vertex))
    })
}
