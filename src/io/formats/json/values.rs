//! The values of our own document that are more than a plain number.

use std::num::NonZeroU32;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::io::network::{Degree, PairCost};

/// A vertex, edge or colour, counted from 1.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Number(pub(super) NonZeroU32);

impl Number {
    pub(super) fn of(index: u32) -> Self {
        Self(NonZeroU32::MIN.saturating_add(index))
    }

    pub(super) fn index(self) -> u32 {
        self.0.get() - 1
    }
}

/// A number, or `"inf"`.
#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(try_from = "Value", into = "Value")]
pub(super) struct Cost(pub(super) PairCost);

impl TryFrom<Value> for Cost {
    type Error = &'static str;

    fn try_from(value: Value) -> Result<Self, Self::Error> {
        let cost = value.as_u64().map(Some).or((value == "inf").then_some(None));
        cost.map(Self).ok_or("expected a whole number or \"inf\"")
    }
}

impl From<Cost> for Value {
    fn from(cost: Cost) -> Self {
        cost.0.map_or("inf".into(), Self::from)
    }
}

/// A number, `"in"` or `"out"`.
#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(try_from = "Value", into = "Value")]
pub(super) struct JsonDegree(pub(super) Degree);

impl TryFrom<Value> for JsonDegree {
    type Error = &'static str;

    fn try_from(value: Value) -> Result<Self, Self::Error> {
        let count = value.as_u64().and_then(|count| count.try_into().ok()).map(Degree::Count);
        let degree = count.or_else(|| Degree::one_way(value.as_str()?));
        degree.map(Self).ok_or("expected a degree, \"in\" or \"out\"")
    }
}

impl From<JsonDegree> for Value {
    fn from(degree: JsonDegree) -> Self {
        match degree.0 {
            Degree::Count(count) => count.into(),
            one_way => one_way.to_string().into(),
        }
    }
}
