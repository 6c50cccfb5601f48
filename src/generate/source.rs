//! The problems that the reductions start from, and seeded cases of them.

use fastrand::Rng;
use itertools::Itertools;

use super::error::{GenerateError, at_most, require};

use super::size::{Size, pairs};
use crate::model::limits;

/// A 1-in-3-SAT formula: every clause needs exactly one true literal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Formula {
    pub(crate) variables: u32,
    pub(crate) clauses: Vec<[i32; 3]>,
}

impl Formula {
    /// Clauses of three different variables with random signs. If `planted`, the signs are such
    /// that a hidden assignment satisfies the formula.
    pub fn random(
        variables: u32,
        clauses: u32,
        planted: bool,
        seed: u64,
    ) -> Result<Self, GenerateError> {
        require(variables >= 3 || clauses == 0, "a clause needs 3 different variables")?;
        Size::of_formula(variables, clauses as usize).checked()?;
        let mut rng = Rng::with_seed(seed);
        let hidden = (0..variables).map(|_| rng.bool()).collect_vec();
        let mut clause = || {
            let draws = std::iter::repeat_with(|| rng.u32(..variables));
            let chosen: [u32; 3] = draws.unique().next_array().expect("the draws never end");
            let true_place = rng.usize(..3);
            std::array::from_fn(|place| {
                let variable = chosen[place];
                let agrees = hidden[variable as usize] == (place == true_place);
                let positive = if planted { agrees } else { rng.bool() };
                (variable as i32 + 1) * if positive { 1 } else { -1 }
            })
        };
        Ok(Self { variables, clauses: (0..clauses).map(|_| clause()).collect() })
    }

    /// The number of variables, used or not.
    pub fn variable_count(&self) -> u32 {
        self.variables
    }

    /// The clauses, with literals as in DIMACS: variables count from 1, and a sign negates.
    pub fn clauses(&self) -> &[[i32; 3]] {
        &self.clauses
    }
}

/// A case of Multicoloured Clique: is there a clique with one vertex from each class?
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ClassGraph {
    /// Every class up to the greatest has a vertex.
    pub(crate) classes: Vec<u32>,
    pub(crate) edges: Vec<(u32, u32)>,
}

impl ClassGraph {
    /// Equal classes, with each pair from different ones joined with probability `density`.
    /// If `planted`, a random vertex of each class is also made part of a clique.
    pub fn random(
        classes: u32,
        class_size: u32,
        density: f64,
        planted: bool,
        seed: u64,
    ) -> Result<Self, GenerateError> {
        require(classes > 0 && class_size > 0, "there must be a class, with a vertex in it")?;
        require((0.0..=1.0).contains(&density), "the density must be from 0 to 1")?;
        let size = u128::from(class_size);
        at_most("vertices", u128::from(classes) * size, limits::VERTICES)?;
        at_most("pairs of vertices to draw", pairs(classes.into()) * size * size, limits::EDGES)?;
        let mut rng = Rng::with_seed(seed);
        let hidden = (0..classes).map(|_| rng.u32(..class_size)).collect_vec();
        let is_hidden = |v: u32| planted && hidden[(v / class_size) as usize] == v % class_size;
        let vertices = classes * class_size;
        let later = |u| ((u / class_size + 1) * class_size..vertices).map(move |v| (u, v));
        let edges = (0..vertices).flat_map(later);
        let edges = edges.filter(|&(u, v)| rng.f64() < density || is_hidden(u) && is_hidden(v));
        Ok(Self {
            edges: edges.collect(),
            classes: (0..vertices).map(|v| v / class_size).collect(),
        })
    }

    /// The class of each vertex. Both count from 0.
    pub fn classes(&self) -> &[u32] {
        &self.classes
    }

    /// The number of classes, none of which is empty.
    pub fn class_count(&self) -> u32 {
        self.classes.iter().max().map_or(0, |last| last + 1)
    }

    /// The edges.
    pub fn edges(&self) -> &[(u32, u32)] {
        &self.edges
    }
}
