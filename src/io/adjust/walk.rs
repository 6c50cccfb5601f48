//! The options that ask for a walk, and give it its tasks.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::stops;
use super::streets::opposites;
use crate::io::network::{Cover, Draft, ImportOptions, Obstacles, Reading, tidy};
use crate::io::text::ReadError;
use crate::model::{DegreeRule, Instance, Task, Walk};

pub(super) fn apply(draft: &mut Draft, reading: &mut Reading) -> Result<(), ReadError> {
    let ImportOptions { r, trip, degrees, degrees_at, degrees_file, .. } = reading.options;
    let blame = |option, cause: &str| ReadError::new(option, None, cause);
    if r.is_some() || degrees.is_some() || !degrees_at.is_empty() || degrees_file.is_some() {
        let cause =
            "a walk has no degrees for -r or the --degrees options; --visit names its stops";
        return Err(blame("--walk", cause));
    }
    let mut walk = draft.walk.take().unwrap_or_default();
    if let Some((from, to)) = trip {
        let vertices = draft.vertex_directory();
        let find = |name| vertices.find(&tidy(name)).map_err(|cause| blame("--trip", &cause));
        walk.trip = Some([find(from)?, find(to)?]);
    }
    let (options, has_rules) = (reading.options, !draft.own_rules.is_empty());
    if options.visits() || options.cover.is_some() || options.cover_column.is_some() {
        walk.tasks = tasks(draft, reading)?;
    } else if options.walks() && walk == Walk::default() {
        let cause = "a walk needs something to do: give --trip, --visit, --visit-file, --visit-all, \
                     --cover or --cover-column";
        return Err(blame("--walk", cause));
    }
    if has_rules
        || draft
            .default_rule
            .as_ref()
            .is_some_and(|rule| *rule != DegreeRule::exactly(draft.r as u32))
    {
        reading.warn("the file's degree rules do not apply to a walk, and are dropped");
    }
    (draft.default_rule, draft.own_rules, draft.is_connected) = (None, BTreeMap::new(), false);
    draft.walk = Some(walk);
    Ok(())
}

fn tasks(draft: &Draft, reading: &mut Reading) -> Result<Vec<Task>, ReadError> {
    let (options, edges) = (reading.options, 0..draft.edges.len() as u32);
    let mut stops = stops::named(draft, reading)?;
    for vertex in (0..draft.vertices).take_while(|_| options.visit_all) {
        stops.entry(vertex).or_insert(None);
    }
    let stop = |(vertex, price)| Task { vertices: vec![vertex], price, ..Task::default() };
    let mut streets = match options.cover {
        Some(Cover::Streets) if draft.is_directed => {
            let each = edges.clone().zip(opposites(draft));
            let firsts = each.filter(|&(arc, opposite)| opposite.is_none_or(|other| arc < other));
            firsts.map(|(arc, opposite)| [arc].into_iter().chain(opposite).collect()).collect()
        }
        Some(_) => edges.clone().map(|edge| vec![edge]).collect(),
        None => Vec::new(),
    };
    if options.cover_column.is_some() {
        let named =
            edges.zip(&draft.details).filter_map(|(edge, detail)| Some((detail.task?, edge)));
        let groups = named.into_group_map().into_values().sorted_unstable().collect_vec();
        if groups.is_empty() {
            return Err(ReadError::new("--cover-column", None, "no edge has a value there"));
        }
        streets.extend(groups);
    }
    let street = |edges| Task { edges, ..Task::default() };
    Ok(stops.into_iter().map(stop).chain(streets.into_iter().map(street)).collect())
}

/// Follows `--skip-unreachable`, once the instance is whole.
pub(in crate::io) fn skip_unreachable(
    instance: Instance,
    reading: &mut Reading,
) -> Result<Instance, ReadError> {
    let Some(walk) = instance.walk() else {
        return Err(ReadError::new(
            "--skip-unreachable",
            None,
            "this is for the tasks of a --walk",
        ));
    };
    let Obstacles { stranded, sentences } = Obstacles::of(&instance);
    if stranded.is_empty() {
        return Ok(instance);
    }
    reading.warn(format_args!("{} task(s) are left out: {}", stranded.len(), sentences.join("; ")));
    let kept = (0..).zip(&walk.tasks).filter(|(number, _)| stranded.binary_search(number).is_err());
    let walk = Walk { trip: walk.trip, tasks: kept.map(|(_, task)| task.clone()).collect() };
    let draft = Draft { walk: Some(walk), ..Draft::of(&instance) };
    draft.build().map_err(|error| reading.source.error(error))
}
