//! A subtree of a proof as text, with gaps for the nodes that jobs are to solve.
//!
//! A gap is `open JOB`, steps that close the node at its own bound, and `shut`. The tree's shape follows from the
//! steps' first words alone, so nothing else is read here but the targets.

use std::borrow::Cow;
use std::ops::Range;

pub(super) struct Gap<'t> {
    pub(super) job: u32,
    /// All of its lines, and those between the first and the last.
    pub(super) outer: Range<usize>,
    pub(super) inner: Range<usize>,
    /// The least target in them.
    pub(super) least: u64,
    /// The steps from the fragment's root to the node, with every branch turned to have that way first.
    pub(super) path: Vec<Cow<'t, str>>,
}

pub(super) struct Fragment<'t> {
    pub(super) gaps: Vec<Gap<'t>>,
    /// The least target outside the gaps.
    pub(super) least: u64,
}

/// Each step with the lists that follow it, as its first word and its place.
pub(super) fn steps(text: &str) -> Vec<(&str, Range<usize>)> {
    let (mut all, mut end): (Vec<(&str, Range<usize>)>, _) = (Vec::new(), 0);
    for line in text.split_inclusive('\n') {
        end += line.len();
        let keyword = line.split([' ', '\n']).next().unwrap_or_default();
        match all.last_mut() {
            Some(step) if matches!(keyword, "m" | "at" | "outside" | "cuts" | "loose") => {
                step.1.end = end
            }
            _ => all.push((keyword, end - line.len()..end)),
        }
    }
    all
}

fn is_branch(keyword: &str) -> bool {
    matches!(keyword, "branch" | "split" | "degree")
}

impl<'t> Fragment<'t> {
    /// `None` unless the text is exactly one tree.
    pub(super) fn new(text: &'t str) -> Option<Self> {
        let mut fragment = Self { gaps: Vec::new(), least: u64::MAX };
        // Each step on the way, and whether it is a branch whose second child is still to come.
        let (mut path, mut steps) = (Vec::<(Cow<str>, bool)>::new(), steps(text).into_iter());
        let number = |place: &Range<usize>| {
            text[place.clone()].split_ascii_whitespace().nth(1)?.parse::<u64>().ok()
        };
        loop {
            let (keyword, place) = steps.next()?;
            match keyword {
                "empty" => {}
                "open" => {
                    let mut least = u64::MAX;
                    let last = loop {
                        match steps.next()? {
                            ("shut", last) => break last,
                            ("target", place) => least = least.min(number(&place)?),
                            _ => {}
                        }
                    };
                    let (job, path) = (
                        number(&place)?.try_into().ok()?,
                        path.iter().map(|step| step.0.clone()).collect(),
                    );
                    fragment.gaps.push(Gap {
                        job,
                        outer: place.start..last.end,
                        inner: place.end..last.start,
                        least,
                        path,
                    });
                }
                // A region's tree has targets of its own, and only ever comes just before its node ends.
                "region" => {
                    let mut leaves = 1;
                    while leaves > 0 {
                        let keyword = steps.next()?.0;
                        leaves += i64::from(is_branch(keyword) || keyword == "region")
                            - i64::from(keyword == "empty");
                    }
                    continue;
                }
                _ => {
                    if matches!(keyword, "tree" | "target") {
                        fragment.least = fragment.least.min(number(&place)?);
                    }
                    path.push((text[place].into(), is_branch(keyword)));
                    continue;
                }
            }
            let Some(branch) = path.iter().rposition(|step| step.1) else {
                return steps.next().is_none().then_some(fragment);
            };
            path.truncate(branch + 1);
            path[branch] = (turned(&path[branch].0)?.into(), false);
        }
    }
}

/// A branch with its children in the other order.
fn turned(branch: &str) -> Option<String> {
    let (line, lists) = branch.split_once('\n')?;
    let (question, first) = line.rsplit_once(' ')?;
    Some(format!("{question} {}\n{lists}", u8::from(first == "0")))
}
