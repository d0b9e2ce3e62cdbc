//! The commands in the manual and in `--help` work as shown.

use std::path::{Path, PathBuf};

use crate::support::Folder;
use crate::{files_in, read, root, with_examples};

fn is_page(path: &Path) -> bool {
    path.extension().is_some_and(|own| own == "md")
}

fn pages() -> impl Iterator<Item = PathBuf> {
    files_in("docs").into_iter().filter(|path| is_page(path)).chain(["README.md".into()])
}

/// In a `console` block, `$ cfpn …` is followed by its output, of which a line `…` leaves out the rest.
#[test]
fn the_commands_in_the_manual_print_what_it_shows() {
    let (folder, mut count) = (with_examples(), 0);
    // A walk-through's commands are run beside its files.
    for path in files_in("docs/walkthroughs").iter().filter(|path| !is_page(path)) {
        folder.write(path.strip_prefix("docs/walkthroughs").unwrap(), read(path));
    }
    for page in pages() {
        let text = read(&page);
        let blocks = text.split("```console").skip(1).map(|rest| rest.split("```").next().unwrap());
        for entry in blocks.flat_map(|block| block.split("\n$ cfpn ").skip(1)) {
            let (line, shown) = entry.split_once('\n').unwrap_or((entry, ""));
            let (words, target) = line
                .rsplit_once(" > ")
                .map_or((line, None), |(words, target)| (words, Some(target)));
            let outcome = folder.run(words);
            target.iter().for_each(|target| folder.write(target, &outcome.out));
            let printed = if target.is_some() { outcome.err } else { outcome.out + &outcome.err };
            let lines = |text: &str| {
                text.trim_end().lines().map(|line| line.trim_end().to_owned()).collect::<Vec<_>>()
            };
            let (mut printed, mut shown) = (lines(&printed), lines(shown));
            if shown.pop_if(|last| last == "…").is_some() {
                printed.truncate(shown.len());
            }
            assert_eq!(printed.join("\n"), shown.join("\n"), "`cfpn {line}` in {}", page.display());
            count += 1;
        }
    }
    assert!(count > 15, "{count}");
    assert_eq!(
        std::fs::read_to_string(folder.path("deadlock.svg")).unwrap(),
        read("docs/deadlock.svg")
    );
}

pub(crate) fn help_examples(folder: &Folder) -> Vec<String> {
    let help = folder.run("--help").out;
    help.lines()
        .filter_map(|line| line.trim().strip_prefix("cfpn "))
        .filter(|words| *words != "lsp")
        .map(String::from)
        .collect()
}

#[test]
fn the_help_has_a_working_example_for_every_command() {
    let folder = with_examples();
    folder.write("answer.json", folder.run("deadlock examples/server.bpp --format json").out);
    let examples = help_examples(&folder);
    examples.iter().for_each(|words| {
        assert!(folder.run(words).code < 2, "{words}: {}", folder.run(words).err)
    });
    let script = folder.run("completions fish").out;
    let commands = script
        .lines()
        .filter_map(|line| line.split_once(r#"needs_command" -f -a ""#)?.1.split('"').next());
    let commands: Vec<&str> = commands.filter(|name| !["help", "lsp"].contains(name)).collect();
    assert_eq!(commands.len(), examples.len());
    assert!(commands.iter().all(|name| examples.iter().any(|words| words.starts_with(name))));
}

/// An indented line of a walk-through is a line of one of its files.
#[test]
fn the_walkthroughs_quote_their_files() {
    let (pages, files): (Vec<_>, Vec<_>) =
        files_in("docs/walkthroughs").into_iter().partition(|path| is_page(path));
    let sources: String = files.iter().map(read).collect();
    for page in pages {
        let text = read(&page);
        let prose = text.split("```").step_by(2).flat_map(str::lines);
        for quoted in prose.filter_map(|line| line.strip_prefix("    ")) {
            assert!(sources.lines().any(|line| line == quoted), "{quoted} in {}", page.display());
        }
    }
}

#[test]
fn links_in_the_manual_lead_somewhere() {
    for page in pages() {
        let text = read(&page);
        let prose = text
            .lines()
            .filter(|line| !line.starts_with("    "))
            .flat_map(|line| line.split('`').step_by(2));
        for target in prose
            .flat_map(|piece| piece.split("](").skip(1))
            .filter_map(|rest| rest.split([')', '#']).next())
        {
            assert!(
                target.contains("://")
                    || root().join(&page).with_file_name("").join(target).exists(),
                "{target} in {}",
                page.display()
            );
        }
    }
}
