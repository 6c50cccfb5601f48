//! Measures a model without building it, and refuses one that would be of no use.

use super::choices::Menus;
use super::format::ModelFormat;
use super::linear::counts_changes;
use crate::model::Instance;

/// The most terms, literals or tuples in a model, which is about a gigabyte of text.
const SIZE_LIMIT: u64 = 50_000_000;
/// About how many terms an edge adds to a flow, or to a vertex that counts changes.
const TERMS_OF_AN_EDGE: u64 = 10;

/// A model would be too large to be of use.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(transparent)]
pub struct ModelTooLarge(Cause);

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
enum Cause {
    #[error(
        "the model would pass the limit of {SIZE_LIMIT} terms at vertex {}, which has {degree} edges",
        vertex + 1
    )]
    Vertex { vertex: u32, degree: u32 },
    #[error(
        "the instance asks for one connected piece, and this format has no continuous variables for \
         the flow that states that compactly; the format `lp` has"
    )]
    Connectivity,
    #[error("the instance asks for a walk, which no model for another solver states")]
    Walk,
}

pub(super) fn check(instance: &Instance, format: ModelFormat) -> Result<(), ModelTooLarge> {
    if instance.walk().is_some() {
        return Err(ModelTooLarge(Cause::Walk));
    }
    if instance.is_connected() && format != ModelFormat::Lp {
        return Err(ModelTooLarge(Cause::Connectivity));
    }
    let (menus, mut room) = (Menus::new(instance, format), SIZE_LIMIT);
    for vertex in 0..instance.vertex_count() {
        let (degree, menu) = (instance.degree(vertex), menus.at(vertex));
        let in_proportion = TERMS_OF_AN_EDGE * u64::from(degree);
        let size = if format.is_linear() && counts_changes(instance, vertex, &menu) {
            Some(in_proportion)
        } else {
            menu.size(format, room)
        };
        let flow = if instance.is_connected() { in_proportion / 2 } else { 0 };
        let left = size.and_then(|size| room.checked_sub(size + flow));
        room = left.ok_or(ModelTooLarge(Cause::Vertex { vertex, degree }))?;
    }
    Ok(())
}
