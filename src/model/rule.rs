//! Degree rules: the degrees that a vertex may have, each with a price.
//!
//! The degrees of a rule are ascending and distinct, and there is at least one.

use super::error::ModelError;
use super::limits;

/// The degrees that a vertex may have, and what each costs.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct DegreeRule {
    choices: Vec<(u32, u64)>,
    /// The prices of one arc in and of one arc out. If either is allowed, degree 1 has the lower price.
    one_way: [Option<u64>; 2],
}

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
        Ok(Self::of(choices))
    }

    /// A rule for a directed vertex: `choices` among the degrees 0 and 2, and the prices of having only
    /// an arc in and only an arc out, where those are allowed.
    pub fn directed(
        choices: impl IntoIterator<Item = (u32, u64)>,
        only_in: Option<u64>,
        only_out: Option<u64>,
    ) -> Result<Self, ModelError> {
        let choices: Vec<_> = choices.into_iter().collect();
        if let Some(&(degree, _)) = choices.iter().find(|&&(degree, _)| degree != 0 && degree != 2)
        {
            return Err(ModelError::DirectedDegree { degree });
        }
        ModelError::at_most("price", only_in.max(only_out).unwrap_or(0), limits::COST)?;
        let one = only_in.into_iter().chain(only_out).min().map(|price| (1, price));
        Ok(Self { one_way: [only_in, only_out], ..Self::new(choices.into_iter().chain(one))? })
    }

    fn of(choices: Vec<(u32, u64)>) -> Self {
        Self { choices, one_way: [None; 2] }
    }

    /// The prices of the degrees `in` and `out`, where the rule has them.
    /// [`choices`](Self::choices) shows the cheaper one as degree 1.
    pub fn one_way(&self) -> [Option<u64>; 2] {
        self.one_way
    }

    /// The price of degree 1, with an arc in or with any other edge.
    #[inline]
    pub(crate) fn price_of_one(&self, enters: bool) -> Option<u64> {
        if self.one_way == [None; 2] { self.price(1) } else { self.one_way[usize::from(!enters)] }
    }

    /// Refuses a rule that is meant for the other kind of instance.
    pub(crate) fn check_direction(&self, is_directed: bool) -> Result<(), ModelError> {
        let has_one_way = self.one_way != [None; 2];
        let is_bad = |degree| is_directed && (degree > 2 || (degree == 1 && !has_one_way));
        match self.choices.iter().find(|&&(degree, _)| is_bad(degree)) {
            Some(&(degree, _)) => Err(ModelError::DirectedDegree { degree }),
            None if has_one_way && !is_directed => Err(ModelError::UndirectedDegree),
            None => Ok(()),
        }
    }

    /// Exactly this degree, at no price.
    pub fn exactly(degree: u32) -> Self {
        Self::of(vec![(degree, 0)])
    }

    /// The `(degree, price)` pairs by ascending degree.
    pub fn choices(&self) -> &[(u32, u64)] {
        &self.choices
    }

    /// The price of a degree, or `None` if it is not allowed.
    pub fn price(&self, degree: u32) -> Option<u64> {
        self.between(degree, degree).first().map(|&(_, price)| price)
    }

    /// The choices with a degree in `least..=most`.
    pub(crate) fn between(&self, least: u32, most: u32) -> &[(u32, u64)] {
        let from_least =
            &self.choices[self.choices.partition_point(|&(degree, _)| degree < least)..];
        &from_least[..from_least.partition_point(|&(degree, _)| degree <= most)]
    }

    /// The rule for `free` edges once `taken` others are chosen, if some degree is still in reach.
    pub(crate) fn remaining(&self, taken: u32, free: u32) -> Option<Self> {
        let reachable = self.between(taken, taken + free);
        let shifted = reachable.iter().map(|&(degree, price)| (degree - taken, price));
        (!reachable.is_empty()).then(|| Self::of(shifted.collect()))
    }

    /// The degree, if only one is allowed.
    pub(crate) fn exact(&self) -> Option<u32> {
        (self.choices.len() == 1).then(|| self.choices[0].0)
    }

    /// The remainder of the degrees on division by 2, if they all have the same.
    pub(crate) fn parity(&self) -> Option<u32> {
        let parity = self.most() % 2;
        self.choices.iter().all(|&(degree, _)| degree % 2 == parity).then_some(parity)
    }

    /// The greatest allowed degree.
    pub(crate) fn most(&self) -> u32 {
        self.choices[self.choices.len() - 1].0
    }
}
