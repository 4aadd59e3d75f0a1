//! `nurbex convert`.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use nurbex::{ErrorKind, Format, Input, Options, Output, Passes, Report, Result, Stage};

use super::cutting::CuttingFlags;
use super::files::{guarded, is_large, is_pipe, with_input, with_output};
use super::json::{Failure, json_line};
use super::options::{ReadFlags, WriteFlags};
use super::terminal::{Progress, say, shown};
use super::{Status, batch, usage};

/// Convert a file, or files and folders, to another format
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES, override_usage = USAGE)]
pub struct Arguments {
    /// The input and the output, where - is a pipe; with --out-dir, any files and folders
    #[arg(required = true, value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// Write the account as JSON, one line for each file; - is standard output
    #[arg(long, value_name = "FILE")]
    pub report: Option<PathBuf>,
    #[command(flatten)]
    pub batch: BatchFlags,
    #[command(flatten)]
    read: ReadFlags,
    #[command(flatten)]
    content: ContentFlags,
    #[command(flatten)]
    cutting: CuttingFlags,
    #[command(flatten)]
    pub write: WriteFlags,
}

const USAGE: &str = "nurbex convert IN OUT [OPTIONS]
       nurbex convert IN... --to FORMAT --out-dir DIR [OPTIONS]";

const EXAMPLES: &str = "\
Examples:
  nurbex convert part.igs part.dxf
  nurbex convert part.igs part.step --sew
  nurbex convert drawing.dxf cut.dxf --arcs --join --dxf-version r12 --units mm
  nurbex convert - - --to svg < drawing.dxf > drawing.svg
  nurbex convert uploads --to step --out-dir converted --report converted.jsonl";

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Batches")]
pub struct BatchFlags {
    /// Convert every input into this folder, mirroring the folders below them
    #[arg(long, value_name = "DIR", requires = "to")]
    pub out_dir: Option<PathBuf>,
    /// Files to convert at once [default: the number of cores]
    #[arg(long, short, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
    /// Leave out inputs whose output exists, to resume a batch
    #[arg(long)]
    pub skip_existing: bool,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Content")]
struct ContentFlags {
    /// Keep only these layers
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    layers: Vec<String>,
    /// Leave out what is hidden
    #[arg(long)]
    visible_only: bool,
    /// Expand blocks and assemblies
    #[arg(long)]
    explode: bool,
    /// Write the edges of faces as curves; implied for DXF and SVG
    #[arg(long)]
    edges_only: bool,
    /// Join loose faces into shells and solids, across gaps up to the tolerance
    #[arg(long)]
    sew: bool,
    /// Write IGES faces as trimmed surfaces (144) instead of solids (186)
    #[arg(long)]
    iges_faces: bool,
    /// State the volume, area and centroid of each solid in STEP output
    #[arg(long)]
    validation_properties: bool,
    /// Give splines end weights of 1 and drop needless weights, without moving them
    #[arg(long)]
    normalize_weights: bool,
}

impl ContentFlags {
    fn apply(&self, options: &mut Options, passes: &mut Passes) {
        options.iges_faces = self.iges_faces;
        options.validation_properties = self.validation_properties;
        passes.layers.clone_from(&self.layers);
        passes.visible_only = self.visible_only;
        passes.explode = self.explode;
        passes.edges_only = self.edges_only;
        passes.sew = self.sew;
        passes.normalize_weights = self.normalize_weights;
    }
}

/// The version of the report's JSON. It rises when a field changes its meaning or goes.
const REPORT_VERSION: u32 = 1;

pub fn run(arguments: &Arguments) -> Result<Status> {
    let mut options = arguments.read.to_options();
    let mut passes = Passes::default();
    arguments.write.apply(&mut options, &mut passes)?;
    arguments.content.apply(&mut options, &mut passes);
    passes.cutting = arguments.cutting.to_passes(arguments.read.tolerance.is_some());
    match (&arguments.batch.out_dir, arguments.paths.as_slice()) {
        (Some(folder), _) => batch::run(arguments, folder, &options, &passes),
        (None, [input, output]) => one_file(arguments, input, output, &options, &passes),
        (None, _) => Err(usage(
            "give one input and one output, or --to FORMAT --out-dir DIR for many inputs",
        )),
    }
}

fn one_file(
    arguments: &Arguments,
    input: &Path,
    output: &Path,
    options: &Options,
    passes: &Passes,
) -> Result<Status> {
    check_output(output, options.to)?;
    if let Some(report) = &arguments.report {
        // Standard input and standard output are two places, although both are called `-`.
        let input = Some(input).filter(|input| !is_pipe(input));
        check_report_path(report, [output].into_iter().chain(input))?;
    }

    let progress = Progress::new(3, is_large(input) && !arguments.write.quiet);
    let observe = |stage: Stage| match stage {
        Stage::Reading => progress.show(0, "reading"),
        Stage::Writing => progress.show(2, "writing"),
        _ => progress.show(1, "preparing"),
    };
    let outcome = if arguments.batch.skip_existing && output.is_file() {
        Ok(None)
    } else {
        let convert = |from: Input<'_>| {
            with_output(output, |to| nurbex::convert_io(from, to, options, passes, &observe))
        };
        guarded(|| with_input(input, convert)).map(Some)
    };
    drop(progress);
    let reported = arguments.report.as_ref().map_or(Ok(()), |path| {
        let read = outcome.as_ref().map_or_else(nurbex::Error::report, Option::as_ref);
        for part in read.into_iter().flat_map(|report| &report.part_files) {
            check_report_path(path, [input.with_file_name(part).as_path()])?;
        }
        let line = report_line(input, output, &outcome);
        with_output(path, |to| to.deliver(|out| Ok(out.write_all(&line)?)))
    });
    match outcome? {
        _ if arguments.write.quiet => {}
        Some(report) => say(format_args!("{} -> {}: {report:#}", shown(input), shown(output))),
        None => say(format_args!("{} exists, so it was skipped", shown(output))),
    }
    reported.map(|()| Status::Done)
}

/// Catches a batch that lacks `--out-dir`: with two matches, `convert *.dxf --to step` would write
/// STEP over the second drawing.
fn check_output(output: &Path, to: Option<Format>) -> Result<()> {
    let message = match (Format::of_path(output), to) {
        (Some(named), Some(to)) if named != to && output.is_file() => format!(
            "it exists and its name does not fit --to {}, so it is not replaced; \
             to convert several files, add --out-dir DIR",
            to.name()
        ),
        _ if output.is_dir() => {
            "this is a folder; to convert into it, use --to FORMAT --out-dir DIR".to_owned()
        }
        _ => return Ok(()),
    };
    Err(usage(message).in_file(output))
}

/// Fails if the report would be written over one of `files`.
pub fn check_report_path<'a>(
    report: &Path,
    files: impl IntoIterator<Item = &'a Path>,
) -> Result<()> {
    let absolute = |path: &Path| std::path::absolute(path).ok();
    let own = absolute(report);
    let exists = report.exists();
    let clashes =
        |file: &&Path| absolute(file) == own || (exists && Output::File(report).is_same_file(file));
    match files.into_iter().find(clashes) {
        Some(file) => {
            Err(usage(format_args!("the report would go to the same place as {}", file.display())))
        }
        None => Ok(()),
    }
}

/// One line of `--report`. An outcome of `Ok(None)` is a skipped file.
pub fn report_line(input: &Path, output: &Path, outcome: &Result<Option<Report>>) -> Vec<u8> {
    #[derive(serde::Serialize)]
    struct Line<'a> {
        version: u32,
        input: &'a str,
        output: &'a str,
        status: &'static str,
        error: Option<Failure<'a>>,
        #[serde(flatten)]
        report: &'a Report,
    }
    let (status, report) = match outcome {
        Ok(Some(report)) => ("converted", Some(report)),
        Ok(None) => ("skipped", None),
        Err(error) if error.kind() == ErrorKind::Strict => ("refused", error.report()),
        Err(error) => ("failed", error.report()),
    };
    json_line(&Line {
        version: REPORT_VERSION,
        input: &input.to_string_lossy(),
        output: &output.to_string_lossy(),
        status,
        error: outcome.as_ref().err().map(Failure::of),
        report: report.unwrap_or(&Report::default()),
    })
}
