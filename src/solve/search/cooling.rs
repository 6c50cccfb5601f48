//! Steers the temperature at the root, and says when more rounds there are not worth their time.
//!
//! Everything is measured against the gap that is left. The *smoothing gap* is what cooling would still add to the
//! bound. While cuts keep raising the bound and its smoothing gap together, the temperature falls slowly. A *patient*
//! visit first keeps it still, on a *plateau*, for as long as cuts gain anything.

use crate::solve::parameters::cooling::{
    COLDEST, FAST, GAINING, HOLDING, LISTING_TEMPERATURE, MOST_REPEATS, PLATEAU_SMOOTHING, SHARP,
    SLOW, STEADY, STRETCH,
};

/// What one round showed.
pub(super) struct Reading {
    /// The exact bound, and the one on the choices that the ascent saw.
    pub(super) bound: f64,
    pub(super) working_bound: f64,
    pub(super) smoothing_gap: f64,
    /// The target that would end the search.
    pub(super) cutoff: f64,
    pub(super) is_cutting: bool,
    /// The nanoseconds that the search has taken.
    pub(super) spent: f64,
}

/// Rounds at one temperature, so that what the bound gains is owed to the cuts.
#[derive(Clone, Copy)]
struct Plateau {
    /// It lies where the smoothing gap is below this, but at no lower temperature than that.
    smoothing_gap: f64,
    coldest: f64,
    /// It ends when the search has taken so many nanoseconds at the latest.
    until: f64,
    /// Its rounds so far, and the bound when it was last judged.
    rounds: u32,
    mark: f64,
}

#[derive(Clone, Copy)]
pub(super) struct Cooling {
    pub(super) temperature: f64,
    /// Whether the prices are good enough that few choices are within the slack.
    pub(super) is_ready_to_list: bool,
    /// The best that the relaxation has seemed to be worth, and what recent rounds have added to that.
    value: f64,
    gain: f64,
    pub(super) cutting_rounds: usize,
    /// The rounds in a row that were repeated since the ascent's choices misled it.
    repeats: u32,
    plateau: Option<Plateau>,
    pub(super) plateau_temperature: f64,
    /// Whether the plateau is over, so that all that is left is to cool.
    pub(super) is_closing: bool,
}

impl Cooling {
    pub(super) fn new(temperature: f64) -> Self {
        Self {
            temperature,
            is_ready_to_list: false,
            value: f64::NAN,
            gain: 0.0,
            cutting_rounds: 0,
            repeats: 0,
            plateau: None,
            plateau_temperature: 0.0,
            is_closing: false,
        }
    }

    /// For a root that was cold before.
    pub(super) fn again(temperature: f64) -> Self {
        Self { is_ready_to_list: true, ..Self::new(2.0 * temperature) }
    }

    /// For a root that trees have failed on, and that is worth many rounds of cuts.
    pub(super) fn patient(temperature: f64, coldest: f64, gap: f64, until: f64) -> Self {
        let smoothing_gap = PLATEAU_SMOOTHING * gap;
        let plateau = Some(Plateau { smoothing_gap, coldest, until, rounds: 0, mark: f64::MIN });
        Self { plateau, ..Self::again(temperature) }
    }

    pub(super) fn is_on_plateau(&self) -> bool {
        self.plateau.is_some()
    }

    /// Cools down to the plateau, and stays there while each stretch of rounds gains this much a round.
    fn stay(&mut self, mut plateau: Plateau, reading: &Reading, least_gain: f64) {
        if plateau.rounds == 0
            && reading.smoothing_gap > plateau.smoothing_gap
            && FAST * self.temperature > plateau.coldest
        {
            self.temperature *= FAST;
        } else {
            if plateau.rounds.is_multiple_of(STRETCH) {
                self.is_closing =
                    reading.working_bound - plateau.mark < f64::from(STRETCH) * least_gain;
                plateau.mark = reading.working_bound;
            }
            plateau.rounds += 1;
        }
        self.is_closing |= reading.spent > plateau.until;
        self.plateau_temperature = self.temperature;
        self.plateau = Some(plateau).filter(|_| !self.is_closing);
    }

    /// Sets the next temperature, or says that the root is done. More `care` makes that later.
    pub(super) fn follow(&mut self, reading: Reading, spread: f64, care: f64) -> bool {
        let Reading { bound, working_bound, smoothing_gap, cutoff, is_cutting, .. } = reading;
        let gap = (cutoff - 1.0 - bound).max(0.2).min(bound.abs() + 4.0 * smoothing_gap + spread);
        let value = working_bound + smoothing_gap;
        self.gain =
            0.6 * self.gain + 0.4 * if self.value.is_nan() { 0.0 } else { value - self.value };
        (self.value, self.cutting_rounds) = (value, self.cutting_rounds + usize::from(is_cutting));
        let is_misled = working_bound - bound > smoothing_gap + 0.02 * gap
            && f64::from(self.repeats) < MOST_REPEATS * care;
        self.repeats = if is_misled { self.repeats + 1 } else { 0 };
        let least_gain = GAINING * gap / (care * care);
        if let Some(plateau) = self.plateau {
            self.stay(plateau, &reading, least_gain);
            return false;
        }
        let is_gaining =
            is_cutting && !self.is_closing && (self.cutting_rounds <= 3 || self.gain > least_gain);
        let is_sharp =
            smoothing_gap < SHARP * gap / care.sqrt() || self.temperature < COLDEST * spread / care;
        let was_ready = self.is_ready_to_list;
        self.is_ready_to_list |= self.temperature < LISTING_TEMPERATURE * spread && !is_misled;
        let is_done = !is_misled && is_sharp && !is_gaining && was_ready;
        if is_done || is_misled {
            return is_done;
        }
        let holds = is_gaining && smoothing_gap < HOLDING * gap;
        self.temperature *= if holds {
            SLOW
        } else if is_gaining || self.is_closing {
            STEADY
        } else {
            FAST
        };
        false
    }
}
