//! The one form of all files in a folder of jobs: a header, sections, and a checksum.
//!
//! A file that was cut short or changed is never half read: its checksum is compared first.

use std::fs;
use std::io::{self, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

use flate2::{Crc, CrcWriter};

use super::error::JobError;
use crate::io::OutputFile;
use crate::model::Solution;
use crate::solve::part::proof::write_list;

const VERSION: &str = "1";

pub(super) fn checksum(bytes: &[u8]) -> u32 {
    let mut crc = Crc::new();
    crc.update(bytes);
    crc.sum()
}

pub(super) struct JobFile {
    pub(super) path: PathBuf,
    pub(super) text: String,
    /// The checksums of the instance, of the file that this one answers, and of this one.
    pub(super) instance: u32,
    pub(super) owner: u32,
    pub(super) checksum: u32,
    sections: Vec<Section>,
}

pub(super) struct Section {
    keyword: &'static str,
    pub(super) part: usize,
    /// The word after the part's number, if there is one.
    pub(super) detail: String,
    pub(super) body: Range<usize>,
}

impl JobFile {
    pub(super) fn read(path: &Path, kind: &str) -> Result<Self, JobError> {
        let fault = |cause: &str| JobError::unusable(path, cause);
        let bytes = fs::read(path).map_err(|error| fault(&error.to_string()))?;
        let text =
            String::from_utf8(bytes).map_err(|_| fault("the file is damaged: it is not text"))?;
        let header = text.lines().next().unwrap_or_default();
        let ["mrcf-jobs", version, rest @ ..] = &header.split(' ').collect::<Vec<_>>()[..] else {
            return Err(fault("this is not a file from `mrcf split`"));
        };
        if *version != VERSION {
            return Err(fault("the file has a version that this mrcf does not know"));
        }
        let hex = |word: &str| u32::from_str_radix(word, 16).ok();
        let end = text.strip_suffix('\n').and_then(|text| text.rfind("\nend ")).map(|end| end + 1);
        let stated = end.and_then(|end| Some((end, hex(text[end + 4..].trim_end())?)));
        let intact = stated.filter(|&(end, stated)| checksum(&text.as_bytes()[..end]) == stated);
        let (end, checksum) =
            intact.ok_or_else(|| fault("the file is damaged: its checksum is missing or wrong"))?;
        let owners = match *rest {
            [found, instance, owner] if found == kind => hex(instance).zip(hex(owner)),
            _ => None,
        };
        let (instance, owner) =
            owners.ok_or_else(|| fault(&format!("this is not a {kind} file")))?;
        let sections = sections(&text[..end])
            .ok_or_else(|| fault("the file is damaged: a section has no part"))?;
        Ok(Self { path: path.into(), instance, owner, checksum, sections, text })
    }

    /// As [`read`](Self::read), for a file that must answer `owner`. `None` if there is no such file.
    pub(super) fn read_answer(
        path: &Path,
        kind: &str,
        owner: &Self,
    ) -> Result<Option<Self>, JobError> {
        if !path.exists() {
            return Ok(None);
        }
        let file = Self::read(path, kind)?;
        if (file.instance, file.owner) != (owner.instance, owner.checksum) {
            return Err(file.fault("the file belongs to another split"));
        }
        Ok(Some(file))
    }

    pub(super) fn fault(&self, cause: &str) -> JobError {
        JobError::unusable(&self.path, cause)
    }

    pub(super) fn misfit(&self) -> JobError {
        self.fault("the file is damaged: it does not fit the instance and its plan")
    }

    pub(super) fn sections(&self, keyword: &'static str) -> impl Iterator<Item = (&Section, &str)> {
        let matching = self.sections.iter().filter(move |section| section.keyword == keyword);
        matching.map(|section| (section, &self.text[section.body.clone()]))
    }

    /// Writes a job file atomically, and returns its checksum.
    pub(super) fn write(
        path: &Path,
        kind: &str,
        (instance, owner): (u32, u32),
        fill: &mut dyn FnMut(&mut dyn Write) -> io::Result<()>,
    ) -> Result<u32, JobError> {
        let mut write = || {
            let mut out = io::BufWriter::new(CrcWriter::new(OutputFile::create(path)?));
            writeln!(out, "mrcf-jobs {VERSION} {kind} {instance:08x} {owner:08x}")?;
            fill(&mut out)?;
            let out = out.into_inner()?;
            let (checksum, mut file) = (out.crc().sum(), out.into_inner());
            writeln!(file, "end {checksum:08x}")?;
            file.commit().map(|()| checksum)
        };
        write().map_err(|error| JobError::Unwritable { path: path.into(), error })
    }
}

pub(super) fn write_solution(
    part: usize,
    solution: &Solution,
    out: &mut dyn Write,
) -> io::Result<()> {
    writeln!(out, "solution {}", part + 1)?;
    write_list("m", solution.edges().iter().map(|edge| edge + 1), out)
}

fn sections(text: &str) -> Option<Vec<Section>> {
    let (mut all, mut end): (Vec<Section>, _) = (Vec::new(), 0);
    for line in text.split_inclusive('\n') {
        end += line.len();
        let mut words = line.trim_end().split(' ');
        let first = words.next()?;
        if let Some(keyword) =
            ["solution", "proof", "case"].into_iter().find(|&keyword| keyword == first)
        {
            let part = words.next()?.parse::<usize>().ok()?.checked_sub(1)?;
            all.push(Section {
                keyword,
                part,
                detail: words.next().unwrap_or_default().into(),
                body: end..end,
            });
        } else if let Some(section) = all.last_mut() {
            section.body.end = end;
        }
    }
    Some(all)
}
