//! What a timetable says of two arcs in a row, before the options say what a change costs.

/// The ways from one arc onto the next, in seconds. The cheaper one counts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Connection {
    /// The time that it takes without a change, if that is possible.
    pub(crate) aboard: Option<u64>,
    /// The time that a change takes on top of its cost, unless it is banned.
    pub(crate) change: Option<u64>,
}

impl Connection {
    /// What holds where nothing is listed.
    pub(crate) const CHANGE: Self = Self { aboard: None, change: Some(0) };
}

pub(crate) struct Timetable {
    /// Each with the arc in and the arc out.
    pub(crate) connections: Vec<([u32; 2], Connection)>,
    /// The colour of walks, if there are any.
    pub(crate) walk: Option<u32>,
}
