//! Vertices in a row, each joined to the next few.

/// The pairs of `0..count` that differ by at most `width`, the smaller first.
pub(super) fn band(count: u32, width: u32) -> impl Iterator<Item = (u32, u32)> {
    (0..count).flat_map(move |u| (u + 1..count).take(width as usize).map(move |v| (u, v)))
}
