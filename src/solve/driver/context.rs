//! What all parts of a run share, and what the members of one part's portfolio borrow.

use std::sync::OnceLock;

use super::members::techniques;
use super::options::{Method, Options, Tables};
use super::outcome::SolveError;
use crate::control::Control;
use crate::decomposition::{ranks, to_order};
use crate::model::{Classes, Instance};
use crate::solve::machine::threads::Threads;
use crate::solve::part::member::Task;
use crate::solve::tables::Layout;
use crate::solve::technique::Switchboard;

#[derive(Clone)]
pub(crate) struct Context<'a> {
    pub(super) options: &'a Options,
    pub(crate) control: Control,
    pub(super) threads: std::sync::Arc<Threads>,
    pub(super) switchboard: Switchboard,
    /// Each vertex's place in the elimination order of the supplied decomposition.
    pub(super) ranks: Option<Vec<u32>>,
}

/// Each is made when it is first needed.
#[derive(Default)]
pub(crate) struct Workshop {
    classes: OnceLock<Classes>,
    pub(super) layout: OnceLock<Box<Layout>>,
}

impl<'a> Context<'a> {
    /// Checks the options, and starts the clock.
    pub(super) fn new(instance: &Instance, options: &'a Options) -> Result<Self, SolveError> {
        let control = options.control();
        if let Some(tree) = &options.decomposition {
            tree.validate(instance)?;
        }
        let names_a_method = options.method != Method::Auto || options.tables != Tables::Auto;
        if instance.walk().is_some() && (names_a_method || options.decomposition.is_some()) {
            return Err(SolveError::NotForWalks);
        }
        if let Some(start) = &options.start {
            start.checked_for(instance)?;
        }
        let known = |name: &String| {
            let found = techniques().find(|technique| technique.name == name);
            found.map(|it| it.name).ok_or_else(|| SolveError::UnknownTechnique(name.clone()))
        };
        let disabled = options.disabled.iter().map(known).collect::<Result<_, _>>()?;
        Ok(Self {
            options,
            control,
            threads: Threads::new(options.threads).into(),
            switchboard: Switchboard::new(disabled, options.statistics.clone()),
            ranks: options.decomposition.as_ref().map(|tree| ranks(&to_order(tree))),
        })
    }

    pub(crate) fn task<'b>(&'b self, part: &'b Instance, workshop: &'b Workshop) -> Task<'b> {
        Task {
            part,
            lazy_classes: &workshop.classes,
            seed: self.options.seed,
            parameters: self.options.parameters,
            threads: &self.threads,
            switchboard: &self.switchboard,
            keeps_proof: self.options.keep_proof,
        }
    }

    /// The work limit in nanoseconds.
    pub(crate) fn work_limit(&self) -> f64 {
        self.options.work_limit.map_or(f64::INFINITY, |limit| limit.as_nanos() as f64)
    }
}
