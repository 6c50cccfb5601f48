//! Advice for an amount that is not whole. It is tried before it is given, on the whole input.

use std::num::NonZeroU64;

use crate::io::network::{ImportOptions, Notation, Tally};
use crate::io::text::ReadError;

/// A scale that keeps more decimal places than this is not worth its large numbers.
const MOST_EXACT_PLACES: u32 = 6;
/// Rounding leaves the largest amount about this many digits.
const KEPT_DIGITS: i64 = 6;

type Attempt<'a> = &'a dyn Fn(&ImportOptions, &Notation) -> Result<(), ReadError>;

/// `refusal` with options that make `attempt` succeed, or else the fault that stands in their way.
pub(super) fn advise(refusal: ReadError, options: &ImportOptions, attempt: Attempt) -> ReadError {
    let scale_for =
        |places| NonZeroU64::new(10u64.checked_pow(places)?.checked_mul(options.factor())?);
    let run = |scale, round| {
        let options = ImportOptions { scale, round, ..options.clone() };
        let notation = Notation::new(&options);
        attempt(&options, &notation).map(|()| notation.tally())
    };
    let Tally { places, clean_places, largest, .. } = match run(options.scale, true) {
        Ok(tally) => tally,
        Err(other) => return other,
    };
    let works = |places, round| scale_for(places).filter(|&scale| run(Some(scale), round).is_ok());
    let is_worthwhile = places <= MOST_EXACT_PLACES || places == clean_places && largest < 1.0;
    if let Some(scale) = is_worthwhile.then(|| works(places, false)).flatten() {
        return refusal.with_advice(&format!("try --scale {scale}, or --round"));
    }
    let room = (KEPT_DIGITS - largest.max(1e-30).log10().floor() as i64).max(0) as u32;
    match (1..=clean_places.min(room)).rev().find_map(|places| works(places, true)) {
        Some(scale) => refusal.with_advice(&format!("try --scale {scale} --round")),
        None => refusal.with_advice("try --round"),
    }
}
