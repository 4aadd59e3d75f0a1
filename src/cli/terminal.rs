//! Standard output and standard error. Neither panics when its reader has gone.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use nurbex::model::printable;
use nurbex::{Error, Result};

/// Writes data to standard output.
pub fn print(data: impl AsRef<[u8]>) -> Result<()> {
    let mut out = io::stdout().lock();
    out.write_all(data.as_ref())?;
    Ok(out.flush()?)
}

/// Writes a line for people to standard error.
pub fn say(line: impl Display) {
    // There is nowhere left to report a failure to.
    io::stderr().write_all(format!("{line}\n").as_bytes()).ok();
}

/// A path as one safe line.
pub fn shown(path: &Path) -> String {
    printable(&path.to_string_lossy()).into_owned()
}

/// `count` and `thing`, in the plural unless there is one.
pub fn counted(count: usize, thing: &str) -> String {
    format!("{count} {thing}{}", if count == 1 { "" } else { "s" })
}

/// A line for each value that is not empty, with `label` before the first.
pub fn rows(label: &str, values: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let labels = std::iter::once(label).chain(std::iter::repeat(""));
    let values = values.into_iter().filter(|value| !value.as_ref().is_empty());
    let row = labels.zip(values);
    row.map(|(label, value)| format!("{label:10}{}\n", printable(value.as_ref()))).collect()
}

/// `value` with the decimals that give `scale` seven digits, and no zeros at the end.
pub fn figure(value: f64, scale: f64) -> String {
    let decimals = (6.0 - scale.abs().log10().floor()).clamp(0.0, 20.0) as usize;
    let short: f64 = format!("{value:.decimals$}").parse().unwrap_or(value);
    (short + 0.0).to_string()
}

fn is_colourful() -> bool {
    is_interactive() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

fn is_interactive() -> bool {
    io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|name| name != "dumb")
}

/// The line that reports an error.
pub fn failure(error: &Error) -> String {
    if is_colourful() {
        format!("\x1b[1;31merror\x1b[0m: {error:#}")
    } else {
        format!("error: {error:#}")
    }
}

/// A progress bar, which shows on a terminal only and vanishes when dropped.
pub struct Progress(Option<ProgressBar>);

impl Progress {
    /// A bar of `steps` steps, if it is `wanted`.
    pub fn new(steps: usize, wanted: bool) -> Progress {
        Progress((wanted && is_interactive()).then(|| {
            let colour = if is_colourful() { ".cyan" } else { "" };
            let template = format!("{{bar:30{colour}}} {{pos}}/{{len}} {{elapsed}} {{wide_msg}}");
            let style = ProgressStyle::with_template(&template)
                .unwrap_or_else(|_| ProgressStyle::default_bar());
            let bar = ProgressBar::new(steps as u64).with_style(style);
            bar.enable_steady_tick(Duration::from_millis(200));
            bar
        }))
    }

    /// Shows that `done` steps are done, and what is under way.
    pub fn show(&self, done: usize, doing: impl Into<String>) {
        if let Some(bar) = &self.0 {
            bar.set_position(done as u64);
            bar.set_message(doing.into());
        }
    }

    /// Runs `write` with the bar out of its way.
    pub fn aside<T>(&self, write: impl FnOnce() -> T) -> T {
        match &self.0 {
            Some(bar) => bar.suspend(write),
            None => write(),
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.0.iter().for_each(ProgressBar::finish_and_clear);
    }
}
