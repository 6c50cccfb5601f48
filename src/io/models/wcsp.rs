//! A cost function network. Each vertex is one variable over its choices, tied to the count of each
//! group of edges. A lone edge is its own count; a larger group is summed along a chain.

use std::io::{self, Write};

use itertools::Itertools;

use super::choices::{Menu, Menus};
use super::format::ModelFormat;
use crate::model::Instance;

struct Network {
    /// The cost that means "forbidden".
    top: u64,
    domains: Vec<usize>,
    function_count: usize,
    /// The functions' text, which must wait for the header that counts them.
    functions: Vec<u8>,
}

pub(super) fn write(instance: &Instance, out: &mut dyn Write) -> io::Result<()> {
    let top = instance.cost_ceiling() + 1;
    let mut network =
        Network { top, domains: Vec::new(), function_count: 0, functions: Vec::new() };
    for edge in instance.edges() {
        network.add_variable(&[0, edge.weight])?;
    }
    let menus = Menus::new(instance, ModelFormat::Wcsp);
    for vertex in 0..instance.vertex_count() {
        network.add_vertex(&menus.at(vertex))?;
    }
    if network.domains.is_empty() {
        network.add_variable(&[0])?;
    }
    let Network { domains, function_count, functions, .. } = network;
    let largest = domains.iter().max().unwrap_or(&1);
    writeln!(out, "mrcf {} {largest} {function_count} {top}", domains.len())?;
    writeln!(out, "{}", domains.iter().format(" "))?;
    out.write_all(&functions)
}

/// How many variables the network has, if it has a solution.
pub(super) fn variables(instance: &Instance) -> usize {
    let menus = Menus::new(instance, ModelFormat::Wcsp);
    let of_vertex = |vertex| 1 + instance.edges_at(vertex).len() - menus.at(vertex).groups.len();
    (instance.edges().len() + (0..instance.vertex_count()).map(of_vertex).sum::<usize>()).max(1)
}

impl Network {
    fn add_vertex(&mut self, menu: &Menu) -> io::Result<()> {
        let choices = menu.choices();
        if choices.is_empty() {
            return self.add_variable(&[self.top]).map(drop);
        }
        let vertex = self.add_variable(&choices.iter().map(|choice| choice.cost).collect_vec())?;
        for (group, takers) in menu.groups.iter().zip(menu.takers(&choices)) {
            let count = self.add_sum(group, menu.most_from(group) as usize)?;
            let mut allowed = (0..choices.len()).map(|choice| [choice, 0]).collect_vec();
            for (choice, taken) in takers {
                allowed[choice][1] = taken as usize;
            }
            self.allow_only([vertex, count], &allowed)?;
        }
        Ok(())
    }

    /// A variable that counts the chosen edges, of which a larger group may have at most `most`.
    fn add_sum(&mut self, edges: &[u32], most: usize) -> io::Result<usize> {
        let mut sum = edges[0] as usize;
        for &edge in &edges[1..] {
            let values = self.domains[sum].min(most) + 1;
            let next = self.add_variable(&vec![0; values])?;
            let steps = (0..self.domains[sum]).cartesian_product(0..2);
            let allowed = steps.map(|(before, taken)| [before, taken, before + taken]);
            let allowed = allowed.filter(|&[.., after]| after < values).collect_vec();
            self.allow_only([sum, edge as usize, next], &allowed)?;
            sum = next;
        }
        Ok(sum)
    }

    /// A variable with a value for each of these costs.
    fn add_variable(&mut self, costs: &[u64]) -> io::Result<usize> {
        let variable = self.domains.len();
        self.domains.push(costs.len());
        let paid = costs.iter().enumerate().filter(|&(_, &cost)| cost != 0).collect_vec();
        if !paid.is_empty() {
            self.function_count += 1;
            writeln!(self.functions, "1 {variable} 0 {}", paid.len())?;
            paid.iter().try_for_each(|(value, cost)| writeln!(self.functions, "{value} {cost}"))?;
        }
        Ok(variable)
    }

    fn allow_only<const N: usize>(
        &mut self,
        scope: [usize; N],
        tuples: &[[usize; N]],
    ) -> io::Result<()> {
        self.function_count += 1;
        writeln!(self.functions, "{N} {} {} {}", scope.iter().format(" "), self.top, tuples.len())?;
        tuples
            .iter()
            .try_for_each(|tuple| writeln!(self.functions, "{} 0", tuple.iter().format(" ")))
    }
}
