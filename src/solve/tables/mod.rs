//! The dynamic program: the states of a vertex, a plan for joining tables of them, and the tables.

pub(crate) mod dense;
mod member;
pub(crate) mod planning;
pub(crate) mod states;
pub(crate) mod width;

pub(crate) use member::{Layout, TableMember};
pub(crate) use planning::{PLANNING, PlanStart};

use crate::solve::technique::Technique;

pub(crate) const TECHNIQUES: &[Technique] = &[member::TABLES, PLANNING];
