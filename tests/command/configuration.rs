//! `cfpn.toml`, `--exclude`, and the line that closes a check.

use crate::support::Folder;
use crate::{findings, snapshot, transcript};

const LEFTOVER: &str = "S -> 'a'\nOld -> 'b' 'b'\n";

/// The files that have diagnostics.
fn files(folder: &Folder, arguments: &str) -> Vec<String> {
    let out = folder.run(&format!("check {arguments} --format short")).out;
    out.lines().map(|line| line.split(':').next().unwrap().into()).collect()
}

#[test]
fn flags_win_over_sections_and_those_over_the_top() {
    let config = "[lints]\nunreachable = 'deny'\n\
                  [[files]]\nglob = 'old/*'\nlints = { unreachable = 'warn' }\n";
    let folder =
        Folder::with(&[("cfpn.toml", config), ("a/g.cfg", LEFTOVER), ("old/g.cfg", LEFTOVER)]);
    let (error, warning) = ("error[unreachable] Old:2", "warning[unreachable] Old:2");
    assert_eq!(findings(&folder, "."), [error, warning]);
    assert_eq!(findings(&folder, "a/g.cfg --warn unreachable"), [warning]);
    assert_eq!(findings(&folder, ". --deny warnings"), [error, error]);
    let below = folder.command("check g.cfg").current_dir(folder.path("a")).output().unwrap();
    assert_eq!(below.status.code(), Some(1));
    folder.write("a/cfpn.toml", "");
    assert_eq!(findings(&folder, "a"), [warning]);
}

#[test]
fn what_is_excluded_is_passed_over() {
    let paths = ["gen/a.cfg", "src/a.cfg", "src/a.old.cfg", "src/gen/a.cfg", "vendor/deep/a.cfg"];
    let folder = Folder::with(&paths.map(|path| (path, LEFTOVER)));
    assert_eq!(files(&folder, ". --exclude gen --exclude '*.old.cfg'"), [paths[1], paths[4]]);
    assert_eq!(files(&folder, "src --exclude 'src/*.cfg'"), [paths[3]]);
    assert_eq!(files(&folder, "src --exclude 'gen/**'"), [paths[1], paths[2]]);
    assert_eq!(files(&folder, "gen/a.cfg ./src/a.cfg --exclude src/"), [paths[0]]);
    assert_eq!(folder.run("check . --exclude '[a'").code, 2);

    folder.write("cfpn.toml", "exclude = ['/gen', 'vendor/', '*.old.cfg']\n");
    assert_eq!(files(&folder, "."), [paths[1], paths[3]]);
    assert_eq!(files(&folder, "vendor gen/a.cfg"), [paths[4], paths[0]]);
    assert_eq!(files(&folder, &format!("--as-found {}", paths.join(" "))), [paths[1], paths[3]]);
}

#[test]
fn every_command_reads_a_file_as_its_section_says() {
    let config = "[[files]]\nglob = '*.rules'\nformat = 'abnf'\nstart = 'pair'\nwith = 'lib/bit.rules'\n\
                  [[files]]\nglob = 'lib/*'\nstart = []\n";
    let folder = Folder::with(&[
        ("cfpn.toml", config),
        ("g.rules", "many = *pair\npair = one one\n"),
        ("lib/bit.rules", "one = \"1\"\n"),
        ("zero.abnf", "one = \"0\"\n"),
        ("two.abnf", "two = \"11\"\n"),
    ]);
    assert_eq!(findings(&folder, "."), ["warning[unreachable] many:1"]);
    assert_eq!(findings(&folder, ". --from cfg"), [""; 0]);
    let cases = [
        ("parse g.rules --text 11", 0),
        ("parse g.rules --text 00 --with zero.abnf", 0),
        ("finite g.rules", 0),
        ("finite g.rules --start many", 1),
        ("equivalent two.abnf g.rules", 0),
        ("info g.rules", 0),
        ("export g.rules --to tina", 0),
        ("info g.rules --from lark", 2),
    ];
    for (words, code) in cases {
        assert_eq!(folder.run(words).code, code, "{words}");
    }
    for start in ["", "--start many"] {
        folder.write("answer", folder.run(&format!("finite g.rules {start} --format json")).out);
        assert_eq!(folder.run("verify g.rules answer").code, 0, "{start}");
    }
    folder.write("g.rules", "; cfpn: start many\nmany = *pair\npair = one one\n");
    assert_eq!(folder.run("finite g.rules").code, 1);
}

#[test]
fn an_engine_is_for_the_files_that_it_runs_and_that_name_none() {
    let list = "root ::= root \",\" | \"x\"\n";
    let folder = Folder::with(&[
        ("cfpn.toml", "[[files]]\nglob = '*'\nengine = 'xgrammar'\n"),
        ("list.gbnf", list),
        ("other.cfg", "S -> 'a'\n"),
        ("own.gbnf", &format!("# cfpn: engine llama.cpp\n{list}")),
    ]);
    assert_eq!(files(&folder, "."), ["own.gbnf"]);
    assert_eq!(files(&folder, "list.gbnf other.cfg --engine llama.cpp"), ["list.gbnf"]);
}

#[test]
fn each_fault_in_a_configuration_is_shown_once_at_its_place() {
    let config = "exclud = ['a']\nengine = 'xgrammar'\n\n[lints]\nunreachabel = 'allow'\nduplicate = 'error'\n\n\
                  [[files]]\nglob = ['[a', 7]\nformat = 'abfn'\nwith = 'none.abnf'\n\n[[files]]\nstart = 'a'\n";
    let folder = Folder::with(&[
        ("cfpn.toml", config),
        ("a.cfg", LEFTOVER),
        ("b.cfg", LEFTOVER),
        ("sub/cfpn.toml", "exclude = [é\n"),
        ("sub/c.cfg", LEFTOVER),
    ]);
    snapshot("faulty_configuration", transcript(&folder, &["check a.cfg b.cfg", "info sub/c.cfg"]));
    assert_eq!(folder.run("check .").code, 2);
}

#[test]
fn a_pasted_character_in_a_configuration_is_named() {
    for (config, cause) in [
        ("exclude =\u{a0}'a'\n", "U+00A0"),
        ("exclude = “a”\n", "U+201C"),
        ("```toml\nexclude = 'a'\n```\n", "Markdown fence"),
    ] {
        let outcome =
            Folder::with(&[("cfpn.toml", config), ("a.cfg", LEFTOVER)]).run("check a.cfg");
        assert!(outcome.code == 2 && outcome.err.contains(cause), "{}", outcome.err);
    }
}

#[test]
fn only_human_output_closes_with_the_counts() {
    let folder =
        Folder::with(&[("a.cfg", LEFTOVER), ("b.cfg", "S -> 'a'\n"), ("c.bpp", "P = a.0;\n")]);
    let last =
        |words: &str| folder.run(words).out.lines().last().map(String::from).unwrap_or_default();
    assert_eq!(last("check ."), "checked 3 files: 0 errors, 1 warning, 1 note");
    assert_eq!(last("check b.cfg"), "checked 1 file: 0 errors, 0 warnings");
    assert_eq!(
        last("check b.cfg none.cfg"),
        "checked 1 file: 0 errors, 0 warnings, 1 more could not be read"
    );
    assert_eq!([last("check none.cfg"), last("check b.cfg --format short")], ["", ""]);
}

#[test]
fn a_section_may_name_a_folder_in_which_other_text_is_passed_over() {
    let folder = Folder::with(&[
        ("cfpn.toml", "[[files]]\nglob = \"spec/\"\nformat = \"abnf\"\n"),
        ("spec/parts/date.txt", "date = 4DIGIT month\n"),
        ("spec/requirements.txt", "some-package\n"),
    ]);
    let report = folder.run("check . --format short").out;
    assert!(
        report.contains("date.txt:1:15: error[undefined]") && report.lines().count() == 1,
        "{report}"
    );
    assert_eq!(folder.run("check spec/requirements.txt").code, 1);
}
