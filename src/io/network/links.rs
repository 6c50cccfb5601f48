//! Makes edges of a network's links, with the colour and weight that their attributes give.

use std::borrow::Cow;

use super::amount::Point;
use super::attributes::{self, is_missing};
use super::draft::{Detail, Draft};
use super::graph::{Link, Network};
use super::names::{Interner, tidy};
use super::plain::{bad_weight, dropped_loops};
use super::reading::Reading;
use super::streets::{self, Streets};
use crate::io::text::{ReadError, cell_fault};
use crate::model::Edge;

impl Network {
    pub(crate) fn into_draft(mut self, reading: &mut Reading) -> Result<Draft, ReadError> {
        let streets = self.streets();
        let cover = reading.options.cover_column.as_deref();
        let cover = cover
            .map(|name| attributes::set_aside(&mut self.attributes, name, reading.source))
            .transpose()?;
        let (colour, weight) = self.choose_attributes(&streets, reading)?;
        if let Some(geometry) = streets.geometry {
            self.place_by_lines(geometry, reading);
        }
        self.follow_ways(&streets, weight, reading)?;
        let source = reading.source;
        let notation = self.table.clone().unwrap_or_else(|| reading.notation.with(Point::Always));
        let stand_in = reading.options.missing_colour.as_deref().map(tidy);
        let (mut colours, mut tasks) = (Interner::default(), Interner::default());
        let (mut edges, mut arcs, mut loops) = (Vec::new(), Vec::new(), Vec::new());
        let (mut details, mut bad_lines) = (Vec::new(), 0);
        for (number, link) in self.links.iter().enumerate() {
            let [u, v] = link.ends;
            if u == v && !reading.options.walks() {
                loops.push(number);
                continue;
            }
            let fail = |cause: String| self.error_at(source, number, cause);
            let lacks = |attribute: usize, what: &str, advice: &str| {
                let name = self.attributes[attribute].shown();
                let is_nan = !self.value(link, attribute).is_empty();
                let only = if is_nan { ", only NaN" } else { "" };
                fail(format!("the edge has no {what} in {name}{only}; {advice}"))
            };
            let mut edge = Edge { u, v, colour: 0, weight: 0 };
            if let Some(attribute) = colour {
                cell_fault(self.value(link, attribute)).map_err(fail)?;
                let name = self.colour(link, attribute).or_else(|| stand_in.clone());
                let advice = "--missing-colour NAME gives such edges one";
                edge.colour =
                    colours.intern(&name.ok_or_else(|| lacks(attribute, "colour", advice))?);
            } else if let Some(name) = &stand_in {
                colours.intern(name);
            }
            if let Some(attribute) = weight {
                let value = self.value(link, attribute);
                if is_missing(value) {
                    return Err(lacks(attribute, "weight", "--no-weights leaves all weights out"));
                }
                edge.weight = notation.amount(value).map_err(|why| fail(bad_weight(&why)))?;
            }
            let [text, task] =
                [streets.geometry, cover].map(|it| it.map(|index| self.value(link, index)));
            if text.or(task).is_some() {
                task.map_or(Ok(()), cell_fault).map_err(fail)?;
                let bends = text.and_then(streets::line).unwrap_or_default();
                bad_lines +=
                    usize::from(bends.is_empty() && text.is_some_and(|text| !is_missing(text)));
                let task = task.filter(|task| !is_missing(task)).map(|task| tasks.intern(task));
                details.push(Detail { bends, task });
            }
            edges.push(edge);
            arcs.push(link.is_arc || self.table.is_some() && reading.options.directed);
        }
        if let Some(&first) = loops.first() {
            reading.note(&self.error_at(source, first, dropped_loops(loops.len())));
        }
        if self.coordinates.has_conflict {
            reading.warn("some vertex is given two positions; the first is kept");
        }
        let alike = [self.vertices.lookalikes("vertices"), colours.lookalikes("colours")];
        alike.into_iter().flatten().for_each(|warning| reading.warn(warning));
        let mut draft = Draft { details, ..self.numbered(edges, colours) };
        draft.fit_lines(bad_lines, reading);
        draft.orient(|edge| arcs[edge], reading);
        draft.warn_of_repeats(reading);
        Ok(draft)
    }

    fn choose_attributes(
        &mut self,
        streets: &Streets,
        reading: &mut Reading,
    ) -> Result<(Option<usize>, Option<usize>), ReadError> {
        for attribute in &mut self.attributes {
            attribute.observe(&attribute.default.clone().unwrap_or_default());
        }
        for (index, value) in self.links.iter().flat_map(|link| &link.values) {
            self.attributes[*index].observe(value);
        }
        let usual_weight = streets.costs.map(|[there, _]| there);
        attributes::choose(&self.attributes, self.table.is_some(), usual_weight, reading)
    }

    fn numbered(self, edges: Vec<Edge>, colours: Interner) -> Draft {
        let (vertex_count, colour_count) = (self.vertices.len(), colours.len());
        let (vertices, colours) =
            (self.vertices.finish(vertex_count), colours.finish(colour_count));
        let mut draft = Draft::new(vertex_count, edges);
        let vertex = |interned: u32| vertices.index_of[interned as usize];
        for edge in &mut draft.edges {
            (edge.u, edge.v) = (vertex(edge.u), vertex(edge.v));
            edge.colour = colours.index_of.get(edge.colour as usize).copied().unwrap_or(0);
        }
        draft.vertex_names = vertices.names;
        for (interned, label) in self.labels {
            let index = vertex(interned);
            let id = draft.vertex_names.insert(index, label);
            draft.vertex_ids.insert(index, id.unwrap_or_else(|| (index + 1).to_string()));
        }
        draft.positions = self.coordinates.finish(vertex);
        (draft.colours, draft.colour_names) = (colour_count.max(1), colours.names);
        // A line called 7 is shown as any other line is.
        for colour in 0..colour_count {
            draft.colour_names.entry(colour).or_insert_with(|| (colour + 1).to_string());
        }
        draft.is_coloured = colour_count > 0;
        draft.weights_are_scaled = true;
        draft
    }

    fn colour<'a>(&'a self, link: &'a Link, attribute: usize) -> Option<Cow<'a, str>> {
        let value = Some(self.value(link, attribute)).filter(|value| !is_missing(value))?;
        let is_decimal =
            self.attributes[attribute].holds_numbers && value.contains(['.', 'e', 'E']);
        let number = value.parse::<f64>().ok().filter(|_| is_decimal);
        Some(number.map_or(value.into(), |number| number.to_string().into()))
    }
}
