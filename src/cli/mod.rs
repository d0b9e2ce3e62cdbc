//! The `cfpn` command.

mod arguments;
mod ask;
mod check;
mod help;
mod ignores;
mod input;
mod inspect;
mod picture;
mod terminal;
mod walk;

use std::io::Write;
use std::process::ExitCode;

use arguments::{Invocation, Tool};
use terminal::Terminal;

use crate::source::error::Error;

/// The exit codes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    Yes = 0,
    No = 1,
    BadInput = 2,
    Unknown = 3,
}

/// Runs the command on the arguments of this process. It is no part of the library's interface.
pub fn main() -> ExitCode {
    let (invocation, shared) = arguments::parse();
    let terminal = Terminal::new(&shared);
    let status = shared.prepare_solver().and_then(|()| match invocation {
        Invocation::Question(query, asking) => ask::question(query, &asking, &shared, &terminal),
        Invocation::Tool(tool) => run(tool, &shared, &terminal),
    });
    ExitCode::from(status.unwrap_or_else(|error| {
        terminal.complain(&error);
        Status::BadInput
    }) as u8)
}

fn run(tool: Tool, shared: &arguments::Shared, terminal: &Terminal) -> Result<Status, Error> {
    let print = |write: &dyn Fn(&mut dyn Write) -> std::io::Result<()>| {
        terminal.print(write).map(|()| Status::Yes)
    };
    match tool {
        Tool::Check(checking) => check::paths(&checking, shared, terminal),
        Tool::Info(flags) => inspect::info(&flags, shared, terminal),
        Tool::Semilinear { file } => inspect::semilinear(&file, shared, terminal),
        Tool::Sample(flags) => inspect::sample(&flags, shared, terminal),
        Tool::Export { file, to } => inspect::export(&file, to, shared, terminal),
        Tool::Verify { file, answer } => ask::verify(&file, &answer, shared, terminal),
        Tool::Explain { lint: Some(name) } => {
            let page = crate::lint::find(&name).map_err(Error::new)?.page;
            print(&|out| out.write_all(page.as_bytes()))
        }
        Tool::Explain { lint: None } => print(&help::lints),
        Tool::Completions { shell } => {
            // The generator panics where it cannot write, so it gets a buffer.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut arguments::command(), "cfpn", &mut script);
            print(&|out| out.write_all(&script))
        }
        Tool::Man => print(&|out| help::manual(&arguments::command(), out)),
        Tool::Schema { output } => print(&|out| writeln!(out, "{:#}", output.schema().as_value())),
        Tool::Lsp { .. } => crate::lsp::serve(&shared.options().mixing_formats())
            .map(|orderly| if orderly { Status::Yes } else { Status::No }),
    }
}

/// Leaves memory to the end of the process, which frees it faster than its many parts could.
fn leave<T>(large: T) {
    std::mem::forget(large);
}
