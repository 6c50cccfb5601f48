//! The cubes that one command has in hand, and the text that they will be written into.

use std::borrow::Cow;
use std::io::{self, Write};

use super::error::JobError;
use super::folder::take_solutions;
use super::fragment::{Fragment, steps};
use super::job_file::{JobFile, write_solution};
use crate::control::{Control, Stop};
use crate::solve::driver::{Run, Workshop};
use crate::solve::part::blackboard::Blackboard;
use crate::solve::search::Cubes;

/// The steps from the first line of a part's proof to one node.
pub(super) type Path<'t> = Vec<Cow<'t, str>>;

/// One subtree of the output: pieces of text, with a cube between each two.
pub(super) struct Template<'a> {
    pub(super) part: usize,
    /// The way to its root.
    pub(super) path: Path<'a>,
    texts: Vec<Cow<'a, str>>,
}

pub(super) struct JobContext<'a> {
    run: &'a Run<'a>,
    workshops: &'a [Workshop],
    /// It stops the work within a node.
    control: Control,
    pub(super) boards: Vec<Blackboard>,
    pub(super) templates: Vec<Template<'a>>,
    /// The cubes of each part that has some.
    pub(super) cubes: Vec<(usize, Cubes<'a>)>,
}

impl<'a> JobContext<'a> {
    /// `workshops` has a cell for each part.
    pub(super) fn new(
        run: &'a Run,
        workshops: &'a [Workshop],
        boards: Vec<Blackboard>,
        control: Control,
    ) -> Self {
        Self { run, workshops, control, boards, templates: Vec::new(), cubes: Vec::new() }
    }

    /// Parts come in ascending order.
    fn cubes_of(&mut self, part: usize) -> Result<&mut Cubes<'a>, Stop> {
        if self.cubes.last().is_none_or(|&(last, _)| last != part) {
            let instance = &self.run.parts()[part].instance;
            let task = self.run.context.task(instance, &self.workshops[part]);
            self.cubes.push((part, Cubes::new(&task, self.cutoff(part), &self.control)?));
        }
        let last = self.cubes.len() - 1;
        Ok(&mut self.cubes[last].1)
    }

    fn cutoff(&self, part: usize) -> Option<u64> {
        self.run.goal(&self.boards, part).cutoff(&self.boards[part])
    }

    /// Takes up the whole of a part, after so many more nanoseconds of looking for a solution.
    pub(super) fn add_part(&mut self, part: usize, preparation: f64) -> Result<(), Stop> {
        let head = self.cubes_of(part)?.add_root(preparation)?;
        self.templates.push(Template {
            part,
            path: Vec::new(),
            texts: vec![head.into(), "".into()],
        });
        Ok(())
    }

    /// Takes up the cubes of a job, or what an earlier run has left of them.
    pub(super) fn add_job(
        &mut self,
        job: &'a JobFile,
        partial: Option<&'a JobFile>,
    ) -> Result<(), JobError> {
        for file in [job].into_iter().chain(partial) {
            take_solutions(file, self.run, &mut self.boards)?;
        }
        let (mut path, mut earlier) = (Path::new(), partial.map(|file| file.sections("case")));
        for (section, text) in job.sections("case") {
            let is_in_order = self.cubes.last().is_none_or(|&(last, _)| last <= section.part)
                && section.part < self.boards.len();
            let kept = section
                .detail
                .parse()
                .ok()
                .filter(|&kept| kept <= path.len() && is_in_order)
                .ok_or_else(|| job.misfit())?;
            path.truncate(kept);
            path.extend(steps(text).into_iter().map(|(_, place)| text[place].into()));
            let (blamed, done) = match earlier.as_mut().zip(partial) {
                Some((earlier, partial)) => {
                    (partial, earlier.next().ok_or_else(|| partial.misfit())?.1)
                }
                None => (job, "open 0\nshut\n"),
            };
            let (mut texts, mut start) = (Vec::new(), 0);
            for gap in Fragment::new(done).ok_or_else(|| blamed.misfit())?.gaps {
                let whole: Vec<&str> = path.iter().chain(&gap.path).map(|step| &**step).collect();
                if !self.cubes_of(section.part)?.add_path(&whole)? {
                    return Err(blamed.misfit());
                }
                texts.push(done[start..gap.outer.start].into());
                start = gap.outer.end;
            }
            texts.push(done[start..].into());
            self.templates.push(Template { part: section.part, path: path.clone(), texts });
        }
        Ok(())
    }

    /// Passes the cubes' solutions to the boards, and the boards' costs to the cubes.
    pub(super) fn exchange(&mut self) {
        for index in 0..self.cubes.len() {
            let (part, cubes) = &mut self.cubes[index];
            let part = *part;
            if let Some(edges) = cubes.solution.take() {
                self.boards[part].try_offer(&self.run.parts()[part].instance, edges);
            }
            let cutoff = self.cutoff(part);
            self.cubes[index].1.lower(cutoff);
        }
    }

    /// The solutions of the parts that have cubes. The targets in those rest on them.
    pub(super) fn write_solutions(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut parts: Vec<usize> = self.templates.iter().map(|template| template.part).collect();
        parts.dedup();
        parts.into_iter().try_for_each(|part| {
            self.boards[part]
                .incumbent
                .iter()
                .try_for_each(|solution| write_solution(part, solution, out))
        })
    }

    pub(super) fn write_cubes(
        &mut self,
        next_job: &mut dyn FnMut() -> u32,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let mut written = vec![0; self.cubes.len()];
        for template in &self.templates {
            writeln!(out, "case {}", template.part + 1)?;
            for (index, text) in template.texts.iter().enumerate() {
                if index > 0 {
                    let own = self.cubes.partition_point(|&(part, _)| part < template.part);
                    self.cubes[own].1.write(written[own], next_job, out)?;
                    written[own] += 1;
                }
                out.write_all(text.as_bytes())?;
            }
        }
        Ok(())
    }
}
