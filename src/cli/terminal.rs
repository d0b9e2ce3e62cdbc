//! Standard output and standard error: colour, closed pipes, and the sign of life of a long search.

use std::env;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::sync::Arc;
use std::time::Duration;

use clap::ColorChoice;
use indicatif::{ProgressBar, ProgressStyle};

use super::arguments::Shared;
use crate::base::budget::Progress;
use crate::base::text::escaped;
use crate::question::Effort;
use crate::report::human;
use crate::source::error::Error;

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
        let spinner = io::stderr().is_terminal().then(spinner);
        let progress = spinner.clone().map(progress);
        let effort = Effort {
            timeout: shared.timeout,
            solver: shared.solver,
            progress,
            ..Effort::default()
        };
        Self {
            colour: is_coloured(&io::stdout(), shared.color),
            error_colour: is_coloured(&io::stderr(), shared.color),
            spinner,
            effort,
        }
    }

    fn clear_spinner(&self) {
        if let Some(spinner) = &self.spinner {
            spinner.finish_and_clear();
        }
    }

    /// Writes the result. A reader that has had enough is no error.
    pub(super) fn print(
        &self,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Error> {
        self.clear_spinner();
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
        self.clear_spinner();
        let _ = writeln!(io::stderr(), "{}", escaped(text));
    }

    pub(super) fn complain(&self, error: &Error) {
        if error.diagnostics().is_empty() {
            return self.remark(&format!("error: {error}"));
        }
        self.clear_spinner();
        let mut out = BufWriter::new(io::stderr());
        let _ = human::diagnostics(&mut out, error.diagnostics(), self.error_colour);
    }
}

fn is_coloured(stream: &impl IsTerminal, choice: ColorChoice) -> bool {
    match choice {
        ColorChoice::Always => true,
        ColorChoice::Never => false,
        ColorChoice::Auto => {
            stream.is_terminal()
                && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
                && env::var_os("TERM").is_none_or(|term| term != "dumb")
        }
    }
}

fn spinner() -> ProgressBar {
    let style = ProgressStyle::with_template("{spinner} searching for {elapsed} {msg}");
    ProgressBar::new_spinner().with_style(style.expect("the template is well formed"))
}

fn progress(spinner: ProgressBar) -> Progress {
    Arc::new(move |status| match status {
        _ if spinner.elapsed() < PATIENCE => {}
        Some(status) => spinner.set_message(status),
        None => spinner.tick(),
    })
}
