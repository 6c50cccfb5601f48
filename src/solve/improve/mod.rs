//! Finds solutions and makes them cheaper. It proves nothing, except that there is no factor at all.

pub(crate) mod opening;
pub(crate) mod regions;
