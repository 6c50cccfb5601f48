//! Why an instance cannot be built.

/// Why an instance cannot be built. Messages count from 1, as files do.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum ModelError {
    #[error("{what} {value} is past the limit of {limit}")]
    PastLimit { what: &'static str, value: u64, limit: u64 },
    #[error("there is no {what} {}: the instance has {count}", u64::from(*index) + 1)]
    OutOfRange { what: &'static str, index: u32, count: u32 },
    #[error("the edge is a loop at vertex {}; loops are not allowed", vertex + 1)]
    Loop { vertex: u32 },
    #[error("colours {} and {} already cost {earlier}, not {cost}", a + 1, b + 1)]
    TwoCosts { a: u32, b: u32, earlier: u64, cost: u64 },
    #[error("a degree rule needs at least one degree")]
    EmptyRule,
    #[error("degree {degree} has two different prices")]
    TwoPrices { degree: u32 },
    #[error("a name must be one line, with something other than blanks in it")]
    BadName,
    #[error("the total cost could pass 2^62; scale the costs, prices and weights down")]
    CostTooLarge,
    #[error("colours {} and {} cannot both be forbidden and have a cost", a + 1, b + 1)]
    ForbiddenAndAllowed { a: u32, b: u32 },
    #[error("edge {} does not meet vertex {}", edge + 1, vertex + 1)]
    NotAtVertex { edge: u32, vertex: u32 },
    #[error("a turn needs two different edges, but both are edge {}", edge + 1)]
    TurnOfOneEdge { edge: u32 },
    #[error(
        "arc {} points the wrong way: the first arc of a turn enters vertex {}, and the second leaves it",
        edge + 1, vertex + 1
    )]
    WrongWay { edge: u32, vertex: u32 },
    #[error("edges {} and {} already have another cost at vertex {}", edges[0] + 1, edges[1] + 1, vertex + 1)]
    TwoTurnCosts { vertex: u32, edges: [u32; 2] },
    #[error("a directed vertex cannot have degree {degree}: its degrees are 0, in, out and 2")]
    DirectedDegree { degree: u32 },
    #[error("the degrees `in` and `out` need arcs, but this instance has no directions")]
    UndirectedDegree,
    #[error("a position must be two finite numbers")]
    BadPosition,
    #[error("a turn cost must not be negative, and no turn may cost more than 2^62")]
    BadTurnCost,
    #[error("a heading must be a finite number")]
    BadHeading,
    #[error("tasks are for a walk, but none is asked for")]
    TaskWithoutWalk,
    #[error("a task needs at least one vertex or edge")]
    EmptyTask,
    #[error("a walk has no degree rules")]
    RuleOfWalk,
}

impl ModelError {
    pub(super) fn at_most(what: &'static str, value: u64, limit: u64) -> Result<(), Self> {
        if value > limit { Err(Self::PastLimit { what, value, limit }) } else { Ok(()) }
    }

    pub(super) fn in_range(what: &'static str, index: u32, count: u32) -> Result<(), Self> {
        if index < count { Ok(()) } else { Err(Self::OutOfRange { what, index, count }) }
    }
}
