//! The command line: arguments, terminal output and batches. No geometry.

mod audit;
mod batch;
mod choices;
mod compare;
mod convert;
mod cutting;
mod files;
mod info;
mod json;
mod make;
mod manual;
mod options;
mod terminal;

use std::process::ExitCode;

use clap::{Parser, Subcommand};
use nurbex::{Error, ErrorKind};

/// Converts CAD geometry between IGES, STEP, DXF and SVG exactly, and says so when it cannot.
#[derive(Debug, Parser)]
#[command(name = "nurbex", version, max_term_width = 100, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

const EXAMPLES: &str = "\
Examples:
  nurbex convert part.igs part.dxf
  nurbex info part.step
  nurbex compare part.step part.igs
  nurbex audit drawing.dxf

Exit status: 0 done, 1 failed, 2 wrong call, 3 --strict refused, the audit found errors or the
files differ.";

#[derive(Debug, Subcommand)]
enum Command {
    Convert(Box<convert::Arguments>),
    Info(Box<info::Arguments>),
    Compare(Box<compare::Arguments>),
    Audit(Box<audit::Arguments>),
    Make(Box<make::Arguments>),
    Completions(manual::Completions),
    Man(manual::Man),
}

/// How a command ended, in rising order of weight for a batch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Done,
    /// `--strict` refused, the audit found errors, or the files differ.
    Refused,
    Failed,
    WrongCall,
}

impl Status {
    fn of(error: &Error) -> Status {
        match error.kind() {
            ErrorKind::ClosedPipe => Status::Done,
            ErrorKind::Usage => Status::WrongCall,
            ErrorKind::Strict => Status::Refused,
            _ => Status::Failed,
        }
    }
}

/// The error of a call that makes no sense.
fn usage(message: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Usage, message)
}

pub fn run() -> ExitCode {
    let command = Cli::parse().command;
    let outcome = files::guarded(|| match command {
        Command::Convert(arguments) => convert::run(&arguments),
        Command::Info(arguments) => info::run(&arguments),
        Command::Compare(arguments) => compare::run(&arguments),
        Command::Audit(arguments) => audit::run(&arguments),
        Command::Make(arguments) => make::run(&arguments),
        Command::Completions(arguments) => manual::completions(&arguments),
        Command::Man(arguments) => manual::man(&arguments),
    });
    let status = outcome.unwrap_or_else(|error| {
        if error.kind() != ErrorKind::ClosedPipe {
            terminal::say(terminal::failure(&error));
        }
        Status::of(&error)
    });
    ExitCode::from(match status {
        Status::Done => 0,
        Status::Failed => 1,
        Status::WrongCall => 2,
        Status::Refused => 3,
    })
}
