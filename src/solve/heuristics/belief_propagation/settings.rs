//! The numbers that say how beliefs are passed on. No one set suits all instances, so each run tries sixteen.

use crate::solve::machine::lanes::{Lanes, Wide};

/// For one lane or for all. The methods name the numbers.
#[derive(Clone, Copy)]
pub(super) struct Settings<L>(pub(super) [L; 5]);

impl Settings<f32> {
    pub(super) const FIRST: Self = Self([8.0, -0.1, 0.8, 0.65, 0.05]);

    /// Manners near this one.
    pub(super) fn varied(self, random: &mut fastrand::Rng) -> Settings<Wide> {
        let (Self([rate, first, last, step, noise]), mut all) = (self, [Wide::splat(0.0); 5]);
        let mut near = |width: f32| width * (random.f32() - random.f32());
        for lane in 0..Wide::COUNT {
            let own = [
                (rate * near(1.2).exp2()).clamp(0.5, 1e3),
                (first + near(0.15)).clamp(-0.45, 0.3),
                (last * near(1.2).exp2()).clamp(0.2, 6.0),
                (step + near(0.25)).clamp(0.15, 1.0),
                (noise * near(1.5).exp2()).clamp(0.01, 1.0),
            ];
            all.iter_mut().zip(own).for_each(|(lanes, own)| lanes.lanes_mut()[lane] = own);
        }
        Settings(all)
    }
}

impl<L: Lanes> Settings<L> {
    pub(super) fn lane(&self, lane: usize) -> Settings<f32> {
        Settings(self.0.map(|lanes| lanes.lanes()[lane]))
    }

    /// The logarithm of the odds that a unit of the net's costs is worth.
    #[inline(always)]
    pub(super) fn rate(&self) -> L {
        self.0[0]
    }

    /// The share of its own odds that an edge hears again, when a run has come so far from 0 to 1.
    pub(super) fn feedback(&self, progress: f32) -> L {
        self.0[1].plus(self.0[2].minus(self.0[1]).scaled(progress * progress))
    }

    /// The share of a message that an update replaces.
    #[inline(always)]
    pub(super) fn step(&self) -> L {
        self.0[3]
    }

    /// The logarithm of the odds that noise gives an edge at most.
    pub(super) fn noise(&self) -> L {
        self.0[4]
    }
}
