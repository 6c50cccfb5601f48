//! A binary tree with each edge as exactly one leaf, along which `plan` and `tour` join tables.
//!
//! Every such tree gives the same result, so that is all there is to check. A poor one only takes longer.

use std::sync::atomic::Ordering;

use crate::input::cursor::Cursor;
use crate::problem::part::Part;
use crate::progress::TABLES_LEFT;
use crate::verdict::Failure;

/// What a table is made from.
pub enum Source<T> {
    Edge(usize),
    Join([T; 2]),
}

/// Reads the tree, in postfix order with 0 for a join. Returns what `make` makes of its root.
pub fn replay<T>(
    part: &Part,
    lines: &mut Cursor,
    mut make: impl FnMut(Source<T>) -> Result<T, Failure>,
) -> Result<T, Failure> {
    let (steps, mut stack) = (read(part, lines)?, Vec::new());
    for (done, &step) in steps.iter().enumerate() {
        let source = match step.checked_sub(1) {
            Some(edge) => Source::Edge(edge as usize),
            None => {
                let (right, left) = stack.pop().zip(stack.pop()).expect("the tree was checked");
                Source::Join([left, right])
            }
        };
        stack.push(make(source)?);
        TABLES_LEFT.store(steps.len() - done - 1, Ordering::Relaxed);
    }
    Ok(stack.swap_remove(0))
}

fn read(part: &Part, lines: &mut Cursor) -> Result<Vec<u32>, Failure> {
    let (mut seen, mut tables) = (vec![false; part.edges.len()], 0);
    let steps = lines.list("m", |lines| {
        let step: u32 = lines.number()?;
        match step.checked_sub(1).map(|edge| seen.get_mut(edge as usize)) {
            None => lines.require(tables >= 2, "a join needs two tables")?,
            Some(None) => return Err(lines.reject("the part has no such edge")),
            Some(Some(seen)) => {
                lines.require(!std::mem::replace(seen, true), "an edge occurs twice")?
            }
        }
        tables += if step > 0 { 1 } else { -1 };
        Ok(step)
    })?;
    lines.require(seen.iter().all(|&seen| seen), "the plan leaves out an edge")?;
    lines.require(tables == 1, "the plan does not join all its tables").map(|()| steps)
}
