//! The members for routes that prove bounds by linear programming.

use crate::solve::part::member::{Entry, Task};
use crate::solve::technique::Technique;

pub(crate) const TECHNIQUES: &[Technique] = &[];

/// Those that suit the part.
pub(crate) fn entries(_: Task<'_>) -> Vec<Entry<'_>> {
    Vec::new()
}
