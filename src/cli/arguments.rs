//! The commands and their flags.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ColorChoice, Command, FromArgMatches, Subcommand, ValueEnum};

use super::help;
use crate::base::limits;
use crate::config;
use crate::petri::solver::{Solver, z3};
use crate::question::{Query, Sampling};
use crate::read::{EngineName, Format, ReadOptions};
use crate::report::export::ExportFormat;
use crate::report::json;
use crate::source::diagnostic::Severity;
use crate::source::error::Error;

pub(super) enum Invocation {
    Question(Query, Asking),
    Tool(Tool),
}

#[derive(Subcommand)]
pub(super) enum Tool {
    /// Report the faults in files, or in all the grammars, processes and nets of folders
    Check(Checking),
    /// Show one row for each rule, action or place, or all about one rule
    Info(InfoFlags),
    /// Print sentences of a grammar, the shortest first or at random
    Sample(SampleFlags),
    /// Print the counts of terminals that a grammar allows, or the reachable states, as linear sets
    Semilinear {
        /// The file, or - for standard input
        file: PathBuf,
    },
    /// Check that the evidence in a saved answer proves it
    Verify {
        /// The file that the question was about
        file: PathBuf,
        /// What the question printed with --format json, or - for standard input
        answer: PathBuf,
    },
    /// Print the Petri net of a file in another format, or as a picture
    Export {
        /// The file, or - for standard input
        file: PathBuf,
        /// The format to write
        #[arg(long, value_enum)]
        to: ExportFormat,
    },
    /// Say what a lint means, or list the lints
    Explain {
        /// The name in the brackets of a diagnostic
        lint: Option<String>,
    },
    /// Serve an editor, over standard input and output
    Lsp {
        /// Changes nothing; some editors always pass it
        #[arg(long)]
        stdio: bool,
    },
    /// Print a completion script for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the manual page
    Man,
    /// Print the JSON Schema of one kind of output
    Schema {
        /// The kind of output
        output: json::Output,
    },
}

#[derive(Args)]
pub(super) struct Checking {
    /// Files, folders, or - for standard input
    #[arg(required = true, value_name = "PATH")]
    pub(super) paths: Vec<PathBuf>,
    /// Pass over each named file that `check .` would pass over
    #[arg(long)]
    pub(super) as_found: bool,
    /// Pass over the files and folders that match, whether named or found
    #[arg(long, value_name = "GLOB", value_parser = config::glob)]
    pub(super) exclude: Vec<globset::Glob>,
    #[command(flatten)]
    pub(super) levels: LevelFlags,
}

/// `--allow`, `--warn` and `--deny`, in the order given.
pub(super) struct LevelFlags(pub(super) Vec<(String, Option<Severity>)>);

const LEVEL_FLAGS: [(&str, Option<Severity>, &str); 3] = [
    ("allow", None, "Do not report this lint, or with `warnings` any warning"),
    ("warn", Some(Severity::Warning), "Report this lint as a warning"),
    (
        "deny",
        Some(Severity::Error),
        "Report this lint, or with `warnings` every warning, as an error",
    ),
];

impl Args for LevelFlags {
    fn augment_args(command: Command) -> Command {
        let flag = |(name, _, help)| {
            clap::Arg::new(name)
                .long(name)
                .value_name("LINT")
                .value_delimiter(',')
                .action(clap::ArgAction::Append)
                .help(help)
        };
        command.args(LEVEL_FLAGS.map(flag))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for LevelFlags {
    fn from_arg_matches(matches: &clap::ArgMatches) -> Result<Self, clap::Error> {
        let mut given = Vec::new();
        for (name, level, _) in LEVEL_FLAGS {
            let lints = matches.get_many::<String>(name).into_iter().flatten();
            let positions = matches.indices_of(name).into_iter().flatten();
            given.extend(positions.zip(lints.map(|lint| (lint.clone(), level))));
        }
        given.sort();
        Ok(Self(given.into_iter().map(|(_, flag)| flag).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &clap::ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|new| *self = new)
    }
}

#[derive(Args)]
pub(super) struct InfoFlags {
    /// The file, or - for standard input
    pub(super) file: PathBuf,
    /// A rule or token: who uses it, what it can start with and be followed by, and its shortest text
    pub(super) rule: Option<String>,
    /// Show the FIRST and FOLLOW sets of each rule
    #[arg(long)]
    pub(super) first_follow: bool,
}

#[derive(Args)]
pub(super) struct SampleFlags {
    /// The grammar, or - for standard input
    pub(super) file: PathBuf,
    /// How many sentences [default: 10, or as many as --cover needs]
    #[arg(long, short = 'n')]
    #[arg(value_parser = clap::value_parser!(u32).range(..=i64::from(Sampling::MOST_SENTENCES)))]
    pub(super) count: Option<u32>,
    /// Choose at random, in place of the shortest
    #[arg(long)]
    pub(super) random: bool,
    /// Choose at random, and the same each time
    #[arg(long)]
    pub(super) seed: Option<u64>,
    /// Choose a few that use every alternative between them
    #[arg(long, conflicts_with_all = ["random", "seed"])]
    pub(super) cover: bool,
    /// Spell the tokens out, as text that `parse` accepts
    #[arg(long)]
    pub(super) text: bool,
    /// The most terminals in a sentence [default: 1000, or 60 at random]
    #[arg(long, value_name = "LENGTH")]
    #[arg(value_parser = clap::value_parser!(u64).range(..=Sampling::MOST_TERMINALS))]
    pub(super) max_length: Option<u64>,
}

/// What every question takes.
#[derive(Args)]
pub(super) struct Asking {
    /// The file, or - for standard input
    pub(super) file: PathBuf,
    /// Exit with 0 on this answer, and with 1 on the other
    #[arg(long, value_name = "ANSWER", value_parser = yes_or_no())]
    pub(super) expect: Option<bool>,
    /// Draw the net with the evidence highlighted, or the tree of a text, into an .svg or .dot file
    #[arg(long, value_name = "FILE")]
    pub(super) picture: Option<PathBuf>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub(super) enum Style {
    #[default]
    Human,
    Short,
    Json,
    Sarif,
    Github,
}

#[derive(Args)]
#[command(next_help_heading = "Common options")]
pub(super) struct Shared {
    /// The format of the input [default: by extension, then content]
    #[arg(long, global = true, value_name = "FORMAT", value_parser = formats())]
    pub(super) from: Option<Format>,
    /// The program that will run the grammar, where its format has several
    #[arg(long, global = true, value_name = "NAME", value_parser = engines())]
    pub(super) engine: Option<EngineName>,
    /// Start at this rule or process
    #[arg(long, global = true, value_name = "NAME")]
    start: Vec<String>,
    /// A file of more rules, or a folder of imports
    #[arg(long, global = true, value_name = "FILE")]
    with: Vec<PathBuf>,
    /// The format of the output
    #[arg(long, global = true, value_enum, default_value_t)]
    pub(super) format: Style,
    /// Whether to colour the output; NO_COLOR turns `auto` off
    #[arg(long, global = true, value_enum, value_name = "WHEN", default_value_t)]
    pub(super) color: ColorChoice,
    /// The limit on searches, and on whatever else is not linear
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds)]
    #[arg(default_value = limits::TIMEOUT_SECONDS.to_string())]
    pub(super) timeout: Duration,
    /// What decides integer problems
    #[arg(long, global = true, value_enum, default_value_t)]
    pub(super) solver: Solver,
}

fn yes_or_no() -> impl TypedValueParser<Value = bool> {
    PossibleValuesParser::new(["yes", "no"]).map(|word| word == "yes")
}

fn formats() -> impl TypedValueParser<Value = Format> {
    let mut names: Vec<&str> = Format::ALL.iter().map(|format| format.name()).collect();
    names.sort_unstable();
    PossibleValuesParser::new(names).try_map(|name| Format::named(&name).ok_or("no such format"))
}

fn engines() -> impl TypedValueParser<Value = EngineName> {
    let names = EngineName::ALL.iter().map(|engine| engine.name());
    PossibleValuesParser::new(names).try_map(|name| EngineName::named(&name))
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text
        .parse()
        .ok()
        .filter(|seconds: &f64| *seconds >= 0.0)
        .ok_or("it must be a number of seconds")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

impl Shared {
    pub(super) fn options(&self) -> ReadOptions {
        ReadOptions {
            format: self.from,
            engine: self.engine,
            start: self.start.clone(),
            with: self.with.clone(),
            ..ReadOptions::default()
        }
    }

    pub(super) fn prepare_solver(&self) -> Result<(), Error> {
        if self.solver != Solver::Z3 {
            return Ok(());
        }
        if !z3::is_installed() {
            return Err(Error::new("`--solver z3` needs the program `z3` on the PATH"));
        }
        let interrupted = || {
            crate::base::child::end_all();
            std::process::exit(130);
        };
        ctrlc::set_handler(interrupted)
            .map_err(|error| Error::new(format!("cannot watch for Ctrl-C: {error}")))
    }
}

pub(super) fn command() -> Command {
    // A question's own arguments come after its file.
    let questions = Query::augment_subcommands(Command::new("questions"));
    let questions = questions.get_subcommands().map(|own| {
        let with_file = Asking::augment_args(Command::new(own.get_name().to_owned()));
        with_file
            .about(own.get_about().cloned().unwrap_or_default())
            .args(own.get_arguments().cloned())
    });
    let command = Tool::augment_subcommands(Command::new("cfpn").subcommands(questions));
    let command = Shared::augment_args(command)
        .version(env!("CARGO_PKG_VERSION"))
        .subcommand_required(true)
        .arg_required_else_help(true);
    help::complete(command)
}

/// Ends the process on a usage error, and after `--help`.
pub(super) fn parse() -> (Invocation, Shared) {
    interpret(&command().get_matches()).unwrap_or_else(|error| error.exit())
}

fn interpret(matches: &clap::ArgMatches) -> Result<(Invocation, Shared), clap::Error> {
    let invocation = match matches.subcommand() {
        Some((name, own)) if Query::has_subcommand(name) => {
            Invocation::Question(Query::from_arg_matches(matches)?, Asking::from_arg_matches(own)?)
        }
        _ => Invocation::Tool(Tool::from_arg_matches(matches)?),
    };
    Ok((invocation, Shared::from_arg_matches(matches)?))
}
