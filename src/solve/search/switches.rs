//! The names of the search and of the techniques within it.

use crate::solve::technique::Technique;

pub(crate) const SEARCH: Technique =
    Technique::member("search", "Lagrangian branch and cut on the vertices' choices");
pub(super) const PARITY_CUTS: Technique =
    SEARCH.inner("parity-cuts", "odd sets and odd cycles at the root; gains are cuts");
pub(super) const SUBTOUR_CUTS: Technique =
    SEARCH.inner("subtour-cuts", "sets that a fractional solution hardly leaves; gains are cuts");

pub(super) const STRONG_BRANCHING: Technique = SEARCH.inner(
    "strong-branching",
    "prices eight candidates at once; gains are nodes that need no branch",
);
pub(super) const PSEUDO_COSTS: Technique = SEARCH
    .inner("pseudo-costs", "picks candidates by what they gained before; gains are observations");
pub(super) const GROUP_BRANCHING: Technique = SEARCH.inner(
    "group-branching",
    "candidates on visits, classes and neighbours; gains are those tried",
);

pub(super) const PRUNED_TABLES: Technique = SEARCH.inner(
    "pruned-tables",
    "the dynamic program on what reduced-cost fixing leaves; gains are bounds",
);
pub(super) const RESIDUE: Technique = SEARCH
    .inner("residue", "rounds bounds up where all costs have one parity; gains are roundings");

pub(super) const HARDER_PRICING: Technique =
    SEARCH.inner("harder-pricing", "replaces Gilmore-Lawler bounds by exact ones in later visits");
pub(super) const PLATEAU: Technique =
    SEARCH.inner("plateau", "keeps the temperature still while cuts gain");
pub(super) const REVISITS: Technique =
    SEARCH.inner("revisits", "returns to the root while trees fail");
pub(super) const TARGETS: Technique =
    SEARCH.inner("targets", "trees refute rising targets in place of the cutoff; gains are bounds");

pub(crate) const TECHNIQUES: &[Technique] = &[
    SEARCH,
    PARITY_CUTS,
    SUBTOUR_CUTS,
    STRONG_BRANCHING,
    PSEUDO_COSTS,
    GROUP_BRANCHING,
    PRUNED_TABLES,
    RESIDUE,
    HARDER_PRICING,
    PLATEAU,
    REVISITS,
    TARGETS,
];

/// Those whose proofs have steps that are not translated for other checkers.
pub(crate) const BEYOND_PLAIN_TREES: [Technique; 2] = [PRUNED_TABLES, RESIDUE];
