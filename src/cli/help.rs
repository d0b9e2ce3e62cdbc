//! `--help` and the manual page: the commands grouped by the user's job, each with an example.

use std::io::{self, Write};

use clap::Command;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, bold, roman};

use crate::lint::LINTS;

/// An example starts with the name of its command.
const GROUPS: &[(&str, &[&str])] = &[
    (
        "Find the faults in files, and see what is in them",
        &["check .", "explain left-recursion", "info examples/settings.y"],
    ),
    (
        "Try a grammar, for a parser or a language model",
        &[
            "parse examples/Query.g4 --text 'status:open AND votes >= 10' --tree",
            "sample examples/pairs.cfg -n 5",
            "conflicts examples/script.y --parser lalr",
            "ambiguous examples/english.cfg",
        ],
    ),
    (
        "Compare two versions, or a system and its specification",
        &[
            "compare examples/nested.cfg examples/paired.cfg",
            "equivalent examples/nested.cfg examples/paired.cfg",
            "included examples/nested.cfg examples/paired.cfg",
        ],
    ),
    (
        "Verify a process or a net",
        &[
            "deadlock examples/philosophers.ccs --stuck",
            "livelock examples/server.bpp reply",
            "live examples/server.bpp reply --level 3",
            "terminates examples/server.bpp --assuming strong",
            "diverges examples/mutex.ccs",
            "satisfies examples/mutex.ccs 'X max= <->tt and [-]X; X'",
            "sound examples/claim.pnml",
            "fair examples/blinker.bpp --notion weak",
            "run examples/server.bpp 'F (Worker >= 2 & X fires(halt))' --finite",
        ],
    ),
    (
        "Explore the states of a process or a net",
        &[
            "reach examples/server.bpp 'Worker^3'",
            "cover examples/pool.bpp 'Busy^2 Idle'",
            "fireable examples/server.bpp 'request^2 reply halt'",
            "bounded examples/pool.bpp Busy",
            "unbounded examples/server.bpp Worker --how persistently",
            "safe examples/mutex.ccs",
            "persistent examples/kitchen.net",
        ],
    ),
    (
        "Measure the language of a grammar",
        &[
            "empty examples/pairs.cfg",
            "finite examples/endpoint.abnf --start port",
            "nullable examples/settings.y",
            "member examples/pairs.cfg \"(^2 )^2 x\"",
            "semilinear examples/pairs.cfg",
        ],
    ),
    (
        "Pass a result on",
        &[
            "verify examples/server.bpp answer.json",
            "export examples/server.bpp --to svg",
            "schema answer",
        ],
    ),
    ("Set up an editor or a shell", &["lsp", "completions bash", "man"]),
];

const INTRODUCTION: &str = "\
It reads Bison, ANTLR, Lark, GBNF, ABNF, EBNF, tree-sitter and pest grammars, CCS and BPP
processes, and PNML, TINA and LoLA nets. Start with `cfpn check .`, and see a command's flags
with `cfpn COMMAND --help`. The files in the examples come with cfpn's source.";

const EXIT_CODES: &str = "A question exits with 0 for yes, 1 for no, 2 for bad input and 3 for \
    unknown. `check` exits with 1 if it finds an error.";

fn name_in(example: &str) -> &str {
    example.split(' ').next().unwrap_or(example)
}

fn about(command: &Command) -> String {
    command.get_about().map(ToString::to_string).unwrap_or_default()
}

fn command_of<'a>(cfpn: &'a Command, example: &str) -> &'a Command {
    cfpn.find_subcommand(name_in(example)).expect("an example starts with the name of a command")
}

/// Gives the command its overview, and each of its subcommands an example.
pub(super) fn complete(mut command: Command) -> Command {
    let mut list = String::new();
    for &(heading, examples) in GROUPS {
        list += &format!("{heading}:\n");
        for example in examples {
            let name = name_in(example);
            list += &format!("  {name:12} {}\n", about(command_of(&command, example)));
            list += &format!("  {:12} cfpn {example}\n", "");
            command = command.mut_subcommand(name, |own| {
                own.long_about(None).after_help(format!("Example:\n  cfpn {example}"))
            });
        }
        list.push('\n');
    }
    let template = format!(
        "{{about}}\n\n{INTRODUCTION}\n\n{{usage-heading}} {{usage}}\n\n\
         {list}Options:\n{{options}}{{after-help}}"
    );
    command
        .about(env!("CARGO_PKG_DESCRIPTION"))
        .long_about(None)
        .help_template(template)
        .after_help(EXIT_CODES)
        .disable_help_subcommand(false)
}

/// Each lint, with the first paragraph of its page.
pub(super) fn lints(out: &mut dyn Write) -> io::Result<()> {
    let width = LINTS.iter().map(|lint| lint.code.name().len()).max().unwrap_or(0);
    LINTS.iter().try_for_each(|lint| {
        let summary = lint.paragraphs().next().unwrap_or_default();
        writeln!(out, "{:width$}  {summary}", lint.code.name())
    })
}

/// One page for all the commands.
pub(super) fn manual(command: &Command, out: &mut dyn Write) -> io::Result<()> {
    let page = Man::new(command.clone());
    page.render_title(out)?;
    page.render_name_section(out)?;
    page.render_synopsis_section(out)?;
    let mut roff = Roff::new();
    roff.control("SH", ["DESCRIPTION"]).text([roman(INTRODUCTION)]);
    for &(heading, examples) in GROUPS {
        roff.control("SH", [heading.to_uppercase().as_str()]);
        for example in examples {
            describe(&mut roff, command_of(command, example), example);
        }
    }
    roff.control("SH", ["EXIT STATUS"]).text([roman(EXIT_CODES)]).to_writer(out)?;
    page.render_options_section(out)
}

/// Adds the paragraph of one subcommand.
fn describe(roff: &mut Roff, command: &Command, example: &str) {
    let usage = command.clone().bin_name(format!("cfpn {}", command.get_name())).render_usage();
    roff.control("TP", [])
        .text([bold(usage.to_string().trim_start_matches("Usage: "))])
        .text([roman(about(command))]);
    for argument in command.get_arguments() {
        let name = match argument.get_long() {
            Some(long) => format!("--{long}"),
            None => argument.get_id().as_str().to_uppercase(),
        };
        let help = argument.get_help().map(ToString::to_string).unwrap_or_default();
        roff.control("br", []).text([bold(name), roman(format!(": {help}"))]);
    }
    roff.control("br", []).text([roman(format!("Example: cfpn {example}"))]);
}
