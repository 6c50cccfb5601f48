//! The dynamic program: the states of a vertex, a plan for joining tables of them, and the tables.
//!
//! It is that of Baste, Gözüpek, Shalom and Thilikos, *Minimum Reload Cost Graph Factors*. We depart from it in joining
//! along any binary tree over the edges, and in states that name classes: see `docs/theory.md`.

pub(crate) mod dense;
mod member;
pub(crate) mod planning;
pub(crate) mod states;
pub(crate) mod width;

pub(crate) use member::{Layout, TableMember};
pub(crate) use planning::{PLANNING, PlanStart};

use crate::solve::technique::Technique;

pub(crate) const TECHNIQUES: &[Technique] = &[member::TABLES, PLANNING];
