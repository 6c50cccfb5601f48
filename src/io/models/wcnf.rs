//! Weighted MaxSAT. Exactly one choice is true at each vertex, and it fixes a unary counter over
//! each group of edges. The soft clauses pay for true choices and chosen edges.

use std::io::{self, Write};

use itertools::Itertools;

use super::choices::{Menu, Menus};
use super::format::ModelFormat;
use crate::model::Instance;

struct Formula<'a> {
    out: &'a mut dyn Write,
    variables: i64,
}

pub(super) fn write(instance: &Instance, out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        "c Minimum reload cost: the first {} variables are the edges.",
        instance.edge_count()
    )?;
    let mut formula = Formula { out, variables: 0 };
    for edge in instance.edges() {
        let chosen = formula.fresh();
        formula.pay(chosen, edge.weight)?;
    }
    let menus = Menus::new(instance, ModelFormat::Wcnf);
    (0..instance.vertex_count()).try_for_each(|vertex| formula.add_vertex(&menus.at(vertex)))
}

impl Formula<'_> {
    fn add_vertex(&mut self, menu: &Menu) -> io::Result<()> {
        let choices = menu.choices();
        let picked = choices.iter().map(|_| self.fresh()).collect_vec();
        for (choice, &literal) in choices.iter().zip(&picked) {
            self.pay(literal, choice.cost)?;
        }
        self.exactly_one(&picked)?;
        for (group, takers) in menu.groups.iter().zip(menu.takers(&choices)) {
            let more_than = self.counter(group, menu.most_from(group) as usize + 1)?;
            for &(choice, count) in &takers {
                self.require([-picked[choice], more_than[count as usize - 1]])?;
                if let Some(&too_many) = more_than.get(count as usize) {
                    self.require([-picked[choice], -too_many])?;
                }
            }
            self.require(takers.iter().map(|&(choice, _)| picked[choice]).chain([-more_than[0]]))?;
        }
        Ok(())
    }

    /// A ladder: each rung is true if a literal up to its own is.
    fn exactly_one(&mut self, literals: &[i64]) -> io::Result<()> {
        let Some((&first, others)) = literals.split_first() else {
            // Not every solver reads an empty clause.
            let impossible = self.fresh();
            return self.require([impossible]).and_then(|()| self.require([-impossible]));
        };
        self.require(literals.iter().copied())?;
        let mut rung = first;
        for &literal in others {
            let next = self.fresh();
            self.require([-rung, -literal])?;
            self.require([-rung, next])?;
            self.require([-literal, next])?;
            rung = next;
        }
        Ok(())
    }

    /// At most `length` literals, of which the one at `j` is true exactly if more than `j` edges are chosen.
    fn counter(&mut self, edges: &[u32], length: usize) -> io::Result<Vec<i64>> {
        let literal = |edge: u32| i64::from(edge) + 1;
        let mut before = vec![literal(edges[0])];
        for edge in edges[1..].iter().copied().map(literal) {
            let after = (0..length.min(before.len() + 1)).map(|_| self.fresh()).collect_vec();
            for (count, &now) in after.iter().enumerate() {
                // now = already or (edge and nearly), where a missing `already` is false and a missing `nearly` true.
                let already = before.get(count).copied();
                let nearly = count.checked_sub(1).map(|fewer| before[fewer]);
                self.require([now, -edge].into_iter().chain(nearly.map(|nearly| -nearly)))?;
                self.require([-now, edge].into_iter().chain(already))?;
                if let Some(already) = already {
                    self.require([now, -already])?;
                }
                if let Some(nearly) = nearly {
                    self.require([-now, nearly])?;
                }
            }
            before = after;
        }
        Ok(before)
    }

    fn fresh(&mut self) -> i64 {
        self.variables += 1;
        self.variables
    }

    fn require(&mut self, clause: impl IntoIterator<Item = i64>) -> io::Result<()> {
        writeln!(self.out, "h {} 0", clause.into_iter().format(" "))
    }

    fn pay(&mut self, literal: i64, cost: u64) -> io::Result<()> {
        if cost == 0 { Ok(()) } else { writeln!(self.out, "{cost} {} 0", -literal) }
    }
}
