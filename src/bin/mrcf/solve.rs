//! `mrcf solve`: the answer on standard output, even when the run is stopped.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::{fs, io, mem};

use mrcf::{Answer, Instance, InstanceBuilder, Outcome, Solution, Status, Stop, veripb};

use crate::failure::Failure;
use crate::limits::Run;
use crate::method::JobArgs;
use crate::watchdog::{self, Stage};
use crate::{console, infeasible, progress, streams};

/// Find a cheapest solution, or decide whether one is within the budget
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mrcf solve net.mrcf
  mrcf solve feed.zip --directed --change-cost 300 --trip Harbour Airport
  mrcf solve net.csv --save-instance net.mrcf --certificate net.cert
  mrcf solve net.mrcf --veripb net && veripb net.opb net.pbp
  mrcf solve net.mrcf -k 100 --json
  mrcf solve net.mrcf --start earlier.txt --work-limit 10 --stats --disable annealing
  mrcf solve net.mrcf --time-limit 60 --memory-limit 4G --certificate net.cert
  mrcf solve net.mrcf --decomposer 'goatd -' --decomposer-time 5
  mrcf convert net.mrcf --to gr | goatd - | mrcf solve net.mrcf --td -")]
pub(crate) struct Args {
    /// Write the answer with its proof, for mrcf-verify; with `-`, in place of the answer
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    /// Write a model to PREFIX.opb and a proof to PREFIX.pbp, for VeriPB; solves by search alone
    #[arg(long, value_name = "PREFIX", conflicts_with_all = ["method", "tables", "td", "decomposer"])]
    veripb: Option<PathBuf>,
    /// Write the instance as .mrcf, after importing and all options; a certificate is for this file
    #[arg(long, value_name = "FILE")]
    save_instance: Option<PathBuf>,
    /// Begin from the solution in this answer or certificate; none that is dearer is printed
    #[arg(long, value_name = "FILE")]
    start: Option<PathBuf>,
    /// Print the answer as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    job: JobArgs,
}

pub(crate) fn run(args: Args) -> Result<(), Failure> {
    streams::at_most_one_standard(args.job.paths().chain(args.start.as_deref()))?;
    args.check_certificate()?;
    args.check_saved_instance()?;
    args.check_veripb()?;
    let (json, certified) = (args.json, args.certificate.is_some() || args.veripb.is_some());
    let run = args.job.run.start(move || report_without_outcome(json, certified));
    let solved = args.solve(&run);
    watchdog::enter(Stage::Answering);
    let (instance, outcome) = solved.map_err(|failure| {
        let failure = run.or_stopped(failure);
        if matches!(failure, Failure::Stopped(_)) {
            report_without_outcome(json, certified);
        }
        failure
    })?;
    let written = args.write(&instance, &outcome);
    let written = args.write_veripb(&instance, &outcome).and(written);
    let stopped = outcome.stopped.clone();
    // Freeing them would only delay the exit.
    mem::forget((instance, outcome));
    match (written, stopped) {
        (Ok(()) | Err(Failure::ClosedPipe), Some(stop)) => {
            let too_large = matches!(stop, Stop::PlanTooLarge { .. });
            Err(match run.stopped(stop) {
                Failure::Stopped(why) if too_large => {
                    Failure::Stopped(format!("{why}. {}", args.job.method.advice()))
                }
                failure => failure,
            })
        }
        (written, _) => written,
    }
}

impl Args {
    /// Finds out now, and not after a long run, that the certificate has nowhere to go.
    fn check_certificate(&self) -> Result<(), Failure> {
        let Some(path) = &self.certificate else { return Ok(()) };
        if streams::is_standard(path) {
            let both = "--json and `--certificate -` cannot share standard output";
            return if self.json { Err(Failure::input(both)) } else { Ok(()) };
        }
        self.check_output(path, "certificate")
    }

    fn check_saved_instance(&self) -> Result<(), Failure> {
        let Some(path) = &self.save_instance else { return Ok(()) };
        if streams::is_standard(path) {
            return Err(Failure::input(
                "--save-instance needs a file, as standard output is for the answer",
            ));
        }
        if self.certificate.as_deref().is_some_and(|other| place(other) == place(path)) {
            return Err(Failure::input("the instance and the certificate need a file each"));
        }
        self.check_output(path, "saved instance")
    }

    /// The files of the model and of the proof.
    fn veripb_files(&self) -> Option<[PathBuf; 2]> {
        let prefix = self.veripb.as_ref()?.as_os_str();
        Some([".opb", ".pbp"].map(|ending| OsString::from_iter([prefix, ending.as_ref()]).into()))
    }

    fn check_veripb(&self) -> Result<(), Failure> {
        if self.veripb.as_deref().is_some_and(streams::is_standard) {
            return Err(Failure::input(
                "--veripb writes two files, and needs the start of their names",
            ));
        }
        for path in self.veripb_files().iter().flatten() {
            let mut others = self.certificate.iter().chain(&self.save_instance);
            if others.any(|other| place(other) == place(path)) {
                return Err(Failure::input(format_args!(
                    "two outputs would share {}",
                    path.display()
                )));
            }
            self.check_output(path, "output for VeriPB")?;
        }
        Ok(())
    }

    fn check_output(&self, path: &Path, what: &str) -> Result<(), Failure> {
        let target = fs::canonicalize(path).ok().filter(|target| target.is_file());
        let mut inputs = self.job.paths();
        if target.is_some() && inputs.any(|input| fs::canonicalize(input).ok() == target) {
            let path = path.display();
            return Err(Failure::input(format_args!("the {what} would overwrite {path}")));
        }
        streams::check_writable(path)
    }

    fn solve(&self, run: &Run) -> Result<(Instance, Outcome), Failure> {
        let loaded = self.job.input.load(self.job.run.quiet)?;
        if let Some(path) = &self.save_instance {
            streams::write(path, |out| mrcf::io::write_mrcf(&loaded.instance, out))?;
        } else if self.certificate.is_some() && !loaded.is_exact_mrcf {
            return Err(Failure::input(
                "a certificate is for a .mrcf file as it stands, but this instance was imported or \
                 changed by options; add --save-instance FILE, which writes the .mrcf to verify against",
            ));
        }
        let start =
            self.start.as_deref().map(|path| read_start(path, &loaded.instance)).transpose()?;
        let (mut options, origin) = self.job.method.prepare(&loaded.instance, run)?;
        (options.start, options.keep_proof) = (start, self.certificate.is_some());
        if self.veripb.is_some() {
            let hint = |why| Failure::input(format_args!("{why}; --certificate has no such limit"));
            veripb::Model::check(&loaded.instance).map_err(hint)?;
            veripb::prepare(&mut options);
        }
        let outcome =
            mrcf::solve(&loaded.instance, &options).map_err(|error| origin.blame(error))?;
        Ok((loaded.instance, outcome))
    }

    fn write_veripb(&self, instance: &Instance, outcome: &Outcome) -> Result<(), Failure> {
        let Some([opb, pbp]) = self.veripb_files() else { return Ok(()) };
        let model = veripb::Model::new(instance).map_err(Failure::input)?;
        streams::write(&opb, |out| model.write(out))?;
        streams::write(&pbp, |out| veripb::write_proof(&model, outcome, out))
    }

    /// A certificate that cannot be written does not cost the user the answer.
    fn write(&self, instance: &Instance, outcome: &Outcome) -> Result<(), Failure> {
        let certify = |out: &mut streams::Output| mrcf::certificate::write(instance, outcome, out);
        let has_comments =
            !self.json && !self.certificate.as_deref().is_some_and(streams::is_standard);
        let is_read = has_comments || !self.job.run.quiet;
        let reasons =
            if is_read { infeasible::explain(instance, &outcome.answer) } else { Vec::new() };
        if !has_comments && !self.job.run.quiet {
            reasons.iter().for_each(console::say);
        }
        let certified = match &self.certificate {
            Some(path) if streams::is_standard(path) => return streams::print(certify),
            Some(path) => streams::write(path, certify),
            None => Ok(()),
        };
        let printed = streams::print(|out| {
            write_answer(self.json, instance, &outcome.answer, out)?;
            reasons
                .iter()
                .filter(|_| has_comments)
                .try_for_each(|reason| mrcf::io::write_comment(reason, out))
        });
        certified.and(printed)
    }
}

fn read_start(path: &Path, instance: &Instance) -> Result<Solution, Failure> {
    let name = streams::input_name(path);
    let answer =
        mrcf::io::read_answer(&name, &streams::read(path)?, instance).map_err(Failure::input)?;
    answer.solution.ok_or_else(|| {
        Failure::input(format_args!("{name}: this answer has no solution to start from"))
    })
}

fn place(path: &Path) -> Option<PathBuf> {
    fs::canonicalize(path).or_else(|_| std::path::absolute(path)).ok()
}

pub(crate) fn write_answer(
    json: bool,
    instance: &Instance,
    answer: &Answer,
    out: &mut streams::Output,
) -> io::Result<()> {
    if json {
        mrcf::io::write_answer_json(instance, answer, out)
    } else {
        mrcf::io::write_answer(instance, answer, out)
    }
}

/// For a run that was stopped before the solver began, or without waiting for it.
fn report_without_outcome(json: bool, certified: bool) {
    let answer = Answer::new(Status::Unknown, None, Some(progress::news().bound));
    // An answer without edges reads the same for every instance, and ours may not be read yet.
    let any = InstanceBuilder::new(0, 0, 0).and_then(InstanceBuilder::build);
    let any = any.expect("the empty instance is valid");
    let _ = streams::print(|out| write_answer(json, &any, &answer, out));
    if certified {
        console::warn("no certificate was written");
    }
}
