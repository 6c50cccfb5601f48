//! Degree rules as files and options spell them, where degree 1 of a directed vertex is `in` or `out`.

use std::fmt;

use itertools::Itertools;

use crate::model::{DegreeRule, ModelError};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Degree {
    Count(u32),
    In,
    Out,
}

impl Degree {
    /// `in` or `out`, in either case.
    pub(crate) fn one_way(word: &str) -> Option<Self> {
        let mut both = [("in", Self::In), ("out", Self::Out)].into_iter();
        both.find(|(name, _)| word.eq_ignore_ascii_case(name)).map(|(_, degree)| degree)
    }
}

impl fmt::Display for Degree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Count(count) => count.fmt(f),
            Self::In => f.write_str("in"),
            Self::Out => f.write_str("out"),
        }
    }
}

impl DegreeRule {
    /// The rule with these degrees and prices, in any order.
    pub(crate) fn from_spelling(
        choices: impl IntoIterator<Item = (Degree, u64)>,
    ) -> Result<Self, ModelError> {
        let (mut counts, mut one_way) = (Vec::new(), [None; 2]);
        for (degree, price) in choices {
            if let Degree::Count(count) = degree {
                counts.push((count, price));
            } else if *one_way[usize::from(degree == Degree::Out)].get_or_insert(price) != price {
                return Err(ModelError::TwoPrices { degree: 1 });
            }
        }
        match one_way {
            [None, None] => Self::new(counts),
            [only_in, only_out] => Self::directed(counts, only_in, only_out),
        }
    }

    /// The degrees with their prices, ascending.
    pub(crate) fn spelling(&self) -> Vec<(Degree, u64)> {
        let mut spelled = Vec::new();
        for &(count, price) in self.choices() {
            if count == 1 && self.one_way() != [None; 2] {
                let ways = [Degree::In, Degree::Out].into_iter().zip(self.one_way());
                spelled.extend(ways.filter_map(|(way, price)| Some((way, price?))));
            } else {
                spelled.push((Degree::Count(count), price));
            }
        }
        spelled
    }
}

/// Writes a rule as an `f` line spells it, such as `0:15 2`.
impl fmt::Display for DegreeRule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let words = self.spelling().into_iter().map(|(degree, price)| match price {
            0 => degree.to_string(),
            _ => format!("{degree}:{price}"),
        });
        words.format(" ").fmt(f)
    }
}
