//! `--help` and the manual page: the commands grouped by what people ask, each with an example.

use std::io::{self, Write};

use clap::Command;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, bold, roman};

use crate::lint::LINTS;

/// An example starts with the name of its command.
const GROUPS: &[(&str, &[&str])] = &[
    (
        "What is wrong with these files, and what is in them?",
        &["check .", "explain left-recursion", "info examples/settings.y"],
    ),
    (
        "What does this grammar derive?",
        &[
            "parse examples/Query.g4 --text 'status:open AND votes >= 10' --tree",
            "ambiguous examples/english.cfg",
            "empty examples/pairs.cfg",
            "finite examples/endpoint.abnf --start port",
            "nullable examples/settings.y",
            "member examples/pairs.cfg \"(^2 )^2 x\"",
            "conflicts examples/script.y --parser lalr",
            "sample examples/pairs.cfg -n 5",
        ],
    ),
    (
        "Can this system stop, or does it keep going?",
        &[
            "deadlock examples/philosophers.ccs --stuck",
            "livelock examples/server.bpp reply",
            "live examples/server.bpp reply --level 3",
            "terminates examples/server.bpp --assuming strong",
            "fair examples/blinker.bpp --notion weak",
            "run examples/server.bpp 'F (Worker >= 2 & X fires(halt))' --finite",
        ],
    ),
    (
        "How large can it get?",
        &[
            "bounded examples/pool.bpp Busy",
            "unbounded examples/server.bpp Worker --how persistently",
            "safe examples/mutex.ccs",
        ],
    ),
    (
        "Which states and runs are there?",
        &[
            "reach examples/server.bpp 'Worker^3'",
            "cover examples/pool.bpp 'Busy^2 Idle'",
            "fireable examples/server.bpp 'request^2 reply halt'",
            "persistent examples/kitchen.net",
            "semilinear examples/pairs.cfg",
        ],
    ),
    (
        "Does it behave as it should?",
        &[
            "satisfies examples/mutex.ccs 'X max= <->tt and [-]X; X'",
            "diverges examples/mutex.ccs",
            "sound examples/claim.pnml",
        ],
    ),
    (
        "Are these two the same?",
        &[
            "compare examples/nested.cfg examples/paired.cfg",
            "equivalent examples/nested.cfg examples/paired.cfg",
            "included examples/nested.cfg examples/paired.cfg",
        ],
    ),
    (
        "How do I pass a result on?",
        &[
            "verify examples/server.bpp answer.json",
            "export examples/server.bpp --to svg",
            "schema answer",
        ],
    ),
    ("How do I set it up?", &["lsp", "completions bash", "man"]),
];

const ABOUT: &str = "Answers questions about grammars, process terms and Petri nets, with evidence";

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
        list += &format!("{heading}\n");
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
        "{{about}}\n\n{{usage-heading}} {{usage}}\n\n{list}Options:\n{{options}}{{after-help}}"
    );
    command
        .about(ABOUT)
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
