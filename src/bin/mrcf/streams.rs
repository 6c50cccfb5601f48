//! Files by name, where `-` is standard input or output.

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use mrcf::io::OutputFile;

use crate::failure::Failure;
use crate::watchdog;

const TWO_READERS: &str = "only one file can be read from standard input (`-`)";

/// A buffered output, of one type for files and standard output.
pub(crate) type Output<'a> = BufWriter<&'a mut dyn Write>;

pub(crate) fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// What messages call an input.
pub(crate) fn input_name(path: &Path) -> String {
    if is_standard(path) { "standard input".to_owned() } else { path.display().to_string() }
}

/// Refuses two readers of standard input.
pub(crate) fn at_most_one_standard<'a>(
    paths: impl Iterator<Item = &'a Path>,
) -> Result<(), Failure> {
    let readers = paths.filter(|path| is_standard(path) || *path == Path::new("/dev/stdin"));
    if readers.count() > 1 { Err(Failure::input(TWO_READERS)) } else { Ok(()) }
}

/// Opens a file, or standard input, which only one caller can have.
pub(crate) fn open(path: &Path) -> Result<Box<dyn Read + Send>, Failure> {
    static TAKEN: AtomicBool = AtomicBool::new(false);
    if !is_standard(path) {
        return Ok(Box::new(File::open(path).map_err(|error| unreadable(path, &error))?));
    }
    if TAKEN.swap(true, Ordering::Relaxed) {
        return Err(Failure::input(TWO_READERS));
    }
    Ok(Box::new(io::stdin()))
}

/// All bytes of a file or of standard input.
pub(crate) fn read(path: &Path) -> Result<Vec<u8>, Failure> {
    let mut bytes = Vec::new();
    open(path)?.read_to_end(&mut bytes).map_err(|error| unreadable(path, &error))?;
    Ok(bytes)
}

fn unreadable(path: &Path, error: &io::Error) -> Failure {
    Failure::input(format_args!("cannot read {}: {error}", input_name(path)))
}

/// Writes to standard output.
pub(crate) fn print(fill: impl FnOnce(&mut Output) -> io::Result<()>) -> Result<(), Failure> {
    write(Path::new("-"), fill)
}

/// Writes a file, which appears whole or not at all, or standard output.
pub(crate) fn write(
    path: &Path,
    fill: impl FnOnce(&mut Output) -> io::Result<()>,
) -> Result<(), Failure> {
    let written = if is_standard(path) {
        buffered(&mut io::stdout().lock(), fill)
    } else {
        // Opening a named pipe can block, which the watchdog must not wait for.
        let file =
            if is_stream(path) { OutputFile::create(path) } else { watchdog::create_output(path) };
        file.and_then(|mut file| buffered(&mut file, fill).and_then(|()| file.commit()))
    };
    written.map_err(|error| unwritable(path, &error))
}

/// Fails if [`write`] would, as far as that shows without touching the file.
pub(crate) fn check_writable(path: &Path) -> Result<(), Failure> {
    if is_standard(path) || is_stream(path) {
        return Ok(());
    }
    watchdog::create_output(path).map(drop).map_err(|error| unwritable(path, &error))
}

/// Whether this is a device or a named pipe.
fn is_stream(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir())
}

pub(crate) fn unwritable(path: &Path, error: &io::Error) -> Failure {
    match error.kind() {
        io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
        _ if is_standard(path) => {
            Failure::external(format_args!("cannot write to standard output: {error}"))
        }
        _ => Failure::external(format_args!("cannot write {}: {error}", path.display())),
    }
}

fn buffered(
    sink: &mut dyn Write,
    fill: impl FnOnce(&mut Output) -> io::Result<()>,
) -> io::Result<()> {
    let mut output = BufWriter::with_capacity(1 << 16, sink);
    fill(&mut output)?;
    output.flush()
}
