//! Standard output and standard error: colour, closed pipes, and the sign of life of a long search.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::sync::Arc;
use std::time::Duration;

use clap::ColorChoice;
use indicatif::{ProgressBar, ProgressStyle};

use super::arguments::Shared;
use crate::answer::Effort;
use crate::budget::Progress;
use crate::error::Error;
use crate::report::human;
use crate::text::escaped;

/// A search that is over sooner shows no progress.
const PATIENCE: Duration = Duration::from_millis(700);

pub(super) struct Terminal {
    pub(super) colour: bool,
    error_colour: bool,
    spinner: Option<ProgressBar>,
    pub(super) effort: Effort,
}

impl Terminal {
    pub(super) fn new(shared: &Shared) -> Self {
        let wanted = std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
            && std::env::var_os("TERM").is_none_or(|term| term != "dumb");
        let coloured = |is_terminal: bool| {
            shared.color == ColorChoice::Always
                || shared.color == ColorChoice::Auto && wanted && is_terminal
        };
        let style = ProgressStyle::with_template("{spinner} searching for {elapsed} {msg}")
            .ok()
            .filter(|_| io::stderr().is_terminal());
        let spinner = style.map(|style| ProgressBar::new_spinner().with_style(style));
        let progress = spinner.clone().map(|spinner| -> Progress {
            Arc::new(move |status| match status {
                _ if spinner.elapsed() < PATIENCE => {}
                Some(status) => spinner.set_message(status),
                None => spinner.tick(),
            })
        });
        let effort = Effort { timeout: shared.timeout, solver: shared.solver, progress };
        Self {
            colour: coloured(io::stdout().is_terminal()),
            error_colour: coloured(io::stderr().is_terminal()),
            spinner,
            effort,
        }
    }

    /// Writes the result. A reader that has had enough is no error.
    pub(super) fn print(
        &self,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Error> {
        self.spinner.iter().for_each(ProgressBar::finish_and_clear);
        let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
        match write(&mut out).and_then(|()| out.flush()) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(Error::new(format!("cannot write the output: {error}")))
            }
            _ => Ok(()),
        }
    }

    /// Says something beside the result. If that fails, there is nowhere left to say so.
    pub(super) fn remark(&self, text: &str) {
        self.spinner.iter().for_each(ProgressBar::finish_and_clear);
        let _ = writeln!(io::stderr(), "{}", escaped(text));
    }

    pub(super) fn complain(&self, error: &Error) {
        match error.diagnostics() {
            [] => self.remark(&format!("error: {error}")),
            diagnostics => drop(human::diagnostics(
                &mut BufWriter::new(io::stderr()),
                diagnostics,
                self.error_colour,
            )),
        }
    }
}
