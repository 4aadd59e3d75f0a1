//! Paths on the command line: `-` for a pipe, folders for their files, and work on many at once.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc;
use std::{fs, io};

use nurbex::{Error, ErrorKind, Format, Input, Output, Result};

use super::terminal::{counted, shown};

/// Inputs from this size on get a progress bar.
const LARGE_FILE: u64 = 20 << 20;
/// Bytes of stack for each file of a batch, which the deepest nesting needs.
const STACK: usize = 8 << 20;

pub fn is_large(path: &Path) -> bool {
    path.metadata().is_ok_and(|found| found.len() >= LARGE_FILE)
}

pub fn is_pipe(path: &Path) -> bool {
    path == Path::new("-")
}

/// Calls `read` with the file, or with standard input for `-`.
pub fn with_input<T>(path: &Path, read: impl FnOnce(Input<'_>) -> T) -> T {
    if is_pipe(path) {
        read(Input::Stream(&mut io::stdin().lock()))
    } else {
        read(Input::File(path))
    }
}

/// Calls `write` with the file, or with standard output for `-`.
pub fn with_output<T>(path: &Path, write: impl FnOnce(Output<'_>) -> T) -> T {
    if is_pipe(path) {
        write(Output::Stream(&mut io::stdout().lock()))
    } else {
        write(Output::File(path))
    }
}

/// A file to work on.
#[derive(Debug)]
pub struct Found {
    pub path: PathBuf,
    /// Its path below the folder that was named; just its name if it was named itself.
    pub relative: PathBuf,
}

/// What the paths of a command line stand for.
#[derive(Debug, Default)]
pub struct Listing {
    pub files: Vec<Found>,
    /// What the folders hold beside CAD files and hidden ones.
    pub others: Vec<PathBuf>,
}

impl Listing {
    /// The line that tells what was passed over, if anything was.
    pub fn passed_over(&self) -> Option<String> {
        let first = shown(self.others.first()?);
        let count = counted(self.others.len(), "file");
        Some(format!("passed over {count} of other kinds, such as {first}"))
    }
}

/// The named files, and the CAD files below the named folders, in a fixed order. Hidden files, links
/// to folders and the folder `except` are passed over. A folder that cannot be listed is returned as
/// a file, so that it fails like one. Fails if there is no file.
pub fn list(paths: &[PathBuf], except: Option<&Path>) -> Result<Listing> {
    let except = except.and_then(|folder| folder.canonicalize().ok());
    let mut found = Listing::default();
    for path in paths {
        if path.is_dir() {
            walk(path, Path::new(""), except.as_deref(), &mut found);
        } else {
            found.files.push(Found {
                path: path.clone(),
                relative: path.file_name().unwrap_or_default().into(),
            });
        }
    }
    if found.files.is_empty() {
        let others = found.passed_over().map_or(String::new(), |line| format!("; {line}"));
        let message = format!("the folders hold no DXF, IGES, STEP, SVG or XML file{others}");
        return Err(Error::new(ErrorKind::Empty, message));
    }
    Ok(found)
}

fn walk(folder: &Path, relative: &Path, except: Option<&Path>, found: &mut Listing) {
    let Ok(mut entries) = fs::read_dir(folder).and_then(Iterator::collect::<io::Result<Vec<_>>>)
    else {
        return found.files.push(Found { path: folder.to_owned(), relative: relative.to_owned() });
    };
    entries.sort_by_key(fs::DirEntry::file_name);
    for entry in
        entries.iter().filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."))
    {
        let path = entry.path();
        let relative = relative.join(entry.file_name());
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            if except.is_none() || path.canonicalize().ok().as_deref() != except {
                walk(&path, &relative, except, found);
            }
        } else if is_wanted(&path) {
            found.files.push(Found { path, relative });
        } else {
            found.others.push(path);
        }
    }
}

/// Whether a file in a folder is an input. A broken link with the name of one is, so that it fails.
fn is_wanted(path: &Path) -> bool {
    // Much that is called .xml is something else.
    let is_named = Format::of_path(path)
        .is_some_and(|format| !matches!(format, Format::Xml | Format::ThreeMf | Format::Glb));
    match path.metadata() {
        Ok(found) => found.is_file() && (is_named || nurbex::is_cad_file(path)),
        Err(_) => is_named,
    }
}

/// Runs `work`, and turns a panic into an error.
pub fn guarded<R>(work: impl FnOnce() -> Result<R>) -> Result<R> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)).unwrap_or_else(|_| {
        Err(Error::new(ErrorKind::Internal, "nurbex failed on this file; please report it"))
    })
}

/// Runs `work` on each task, `jobs` at a time, and hands the results to `finish` in the tasks' order.
/// A panic fails its own task only.
pub fn in_parallel<T: Sync, R: Send>(
    tasks: &[T],
    jobs: Option<NonZeroUsize>,
    work: impl Fn(&T) -> Result<R> + Sync,
    mut finish: impl FnMut(&T, Result<R>) -> Result<()>,
) -> Result<()> {
    let guarded = |task: &T| guarded(|| work(task));
    // A lone file uses the cores itself.
    if let ([task], None) = (tasks, jobs) {
        return finish(task, guarded(task));
    }
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(jobs.map_or(0, |jobs| jobs.get().min(tasks.len())))
        .stack_size(STACK)
        .build();
    let pool = pool.map_err(|error| Error::new(ErrorKind::Io, error))?;
    let stopped = AtomicBool::new(false);
    let (sender, receiver) = mpsc::channel();
    pool.in_place_scope_fifo(|scope| {
        for (number, task) in tasks.iter().enumerate() {
            let sender = sender.clone();
            let guarded = &guarded;
            let stopped = &stopped;
            scope.spawn_fifo(move |_| {
                if !stopped.load(Ordering::Relaxed) {
                    sender.send((number, guarded(task))).ok();
                }
            });
        }
        drop(sender);
        let mut waiting = BTreeMap::new();
        let mut next = 0;
        for (number, result) in receiver {
            waiting.insert(number, result);
            while let Some(result) = waiting.remove(&next) {
                finish(&tasks[next], result)
                    .inspect_err(|_| stopped.store(true, Ordering::Relaxed))?;
                next += 1;
            }
        }
        Ok(())
    })
}
