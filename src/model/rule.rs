//! Degree rules: the degrees that a vertex may have, each with a price.
//!
//! The degrees of a rule are ascending and distinct, and there is at least one.

use super::{ModelError, limits};

/// The degrees that a vertex may have, and what each costs.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct DegreeRule(Vec<(u32, u64)>);

impl DegreeRule {
    /// A rule from `(degree, price)` pairs in any order. A degree may repeat at the same price.
    pub fn new(choices: impl IntoIterator<Item = (u32, u64)>) -> Result<Self, ModelError> {
        let mut choices: Vec<_> = choices.into_iter().collect();
        choices.sort_unstable();
        choices.dedup();
        if choices.is_empty() {
            return Err(ModelError::EmptyRule);
        }
        if let Some(pair) = choices.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            return Err(ModelError::TwoPrices { degree: pair[0].0 });
        }
        for &(degree, price) in &choices {
            ModelError::at_most("degree", degree.into(), limits::DEGREE)?;
            ModelError::at_most("price", price, limits::COST)?;
        }
        Ok(Self(choices))
    }

    /// Exactly this degree, at no price.
    pub fn exactly(degree: u32) -> Self {
        Self(vec![(degree, 0)])
    }

    /// The `(degree, price)` pairs by ascending degree.
    pub fn choices(&self) -> &[(u32, u64)] {
        &self.0
    }

    /// The price of a degree, or `None` if it is not allowed.
    pub fn price(&self, degree: u32) -> Option<u64> {
        self.between(degree, degree).first().map(|&(_, price)| price)
    }

    /// The choices with a degree in `least..=most`.
    pub(crate) fn between(&self, least: u32, most: u32) -> &[(u32, u64)] {
        let from_least = &self.0[self.0.partition_point(|&(degree, _)| degree < least)..];
        &from_least[..from_least.partition_point(|&(degree, _)| degree <= most)]
    }

    /// The rule for `free` edges once `taken` others are chosen, if some degree is still in reach.
    pub(crate) fn remaining(&self, taken: u32, free: u32) -> Option<Self> {
        let reachable = self.between(taken, taken + free);
        let shifted = reachable.iter().map(|&(degree, price)| (degree - taken, price));
        (!reachable.is_empty()).then(|| Self(shifted.collect()))
    }

    /// The degree, if only one is allowed.
    pub(crate) fn exact(&self) -> Option<u32> {
        (self.0.len() == 1).then(|| self.0[0].0)
    }

    /// The remainder of the degrees on division by 2, if they all have the same.
    pub(crate) fn parity(&self) -> Option<u32> {
        let parity = self.most() % 2;
        self.0.iter().all(|&(degree, _)| degree % 2 == parity).then_some(parity)
    }

    /// The greatest allowed degree.
    pub(crate) fn most(&self) -> u32 {
        self.0[self.0.len() - 1].0
    }
}
