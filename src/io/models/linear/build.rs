//! Each vertex picks exactly one choice, and takes from each group as many edges as that choice says.

use itertools::Itertools;

use super::super::choices::{Menu, Menus};
use super::super::format::ModelFormat;
use super::program::Program;
use super::{changes, flow};
use crate::model::Instance;

impl Program {
    pub(crate) fn new(instance: &Instance) -> Self {
        let costs = instance.edges().iter().map(|edge| edge.weight).collect_vec();
        let mut program = Self { edges: costs.len(), costs, flows: 0, rows: Vec::new() };
        let menus = Menus::new(instance, ModelFormat::Lp);
        let add = |vertex| match menus.at(vertex) {
            menu if changes::counts_changes(instance, vertex, &menu) => {
                changes::add(&mut program, instance, vertex)
            }
            menu => program.add_choices(&menu),
        };
        let empty = (0..instance.vertex_count()).map(add).collect_vec();
        if program.costs.is_empty() {
            let constant = program.binary(0);
            program.equal([(1, constant)], 1);
        }
        if instance.is_connected() {
            flow::add(&mut program, instance, &empty);
        }
        program
    }

    /// Returns the variable of the choice without edges, if there is one.
    fn add_choices(&mut self, menu: &Menu) -> Option<usize> {
        let (choices, first) = (menu.choices(), self.costs.len());
        self.costs.extend(choices.iter().map(|choice| choice.cost));
        self.equal((first..self.costs.len()).map(|choice| (1, choice)), 1);
        for (group, takers) in menu.groups.iter().zip(menu.takers(&choices)) {
            let takers = takers.into_iter().map(|(choice, count)| (count.into(), first + choice));
            self.tie(group, &takers.collect());
        }
        choices.first().filter(|choice| choice.counts.is_empty()).map(|_| first)
    }
}
