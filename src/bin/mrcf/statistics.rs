//! The table of `--stats`, and the names that `--disable` takes.

use std::fmt::Write;

use clap::builder::{PossibleValue, PossibleValuesParser};
use mrcf::{Counts, Statistics};

use crate::console;

pub(crate) fn names() -> PossibleValuesParser {
    mrcf::techniques()
        .map(|technique| PossibleValue::new(technique.name).help(technique.about))
        .into()
}

/// A row for each technique. One that is indented is counted in the member above it too.
pub(crate) fn print(statistics: &Statistics, disabled: &[String]) {
    let mut table =
        format!("{:24}{:>10}{:>10}{:>10}{:>10}", "technique", "calls", "work/s", "time/s", "gains");
    for technique in mrcf::techniques() {
        let Counts { calls, work, time, gains, .. } =
            statistics.get(technique.name).unwrap_or_default();
        let name =
            format!("{}{}", if technique.within.is_some() { "  " } else { "" }, technique.name);
        let (work, time) = (work.as_secs_f64(), time.as_secs_f64());
        let remark = if disabled.iter().any(|off| off == technique.name) { "  off" } else { "" };
        _ = write!(table, "\n{name:24}{calls:10}{work:10.3}{time:10.3}{gains:10}{remark}");
    }
    console::show(table);
}
