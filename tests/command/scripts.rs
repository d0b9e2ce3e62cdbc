//! Findings in a tree-sitter grammar, on the lines of the `grammar.js` that generated it.

use serde_json::{Value, json};

use crate::support::Folder;
use crate::{findings, snapshot, transcript};

pub(crate) const SCRIPT: &str = r#"const HALF = 1 / 2, RANK = { name: 1, list: 2 }; // rules: {
module.exports = grammar({
  name: 'bag',
  extras: $ => [/[/"{]/, $.remark],
  rules: {
    bag: $ => seq('{', commaSep($.itme), $.list, $.made, `}`),
    /* list: $ => 'old' */
    'list': $ => seq(
      field('sign', choice('+', "\"", '\"')),
      repeat(optional($.item)),
    ),
    item(_) { return /\w+/; },
    ...made(),
    spare: _ => letters(),
  },
});
"#;

pub(crate) fn generated() -> String {
    let text = |value| json!({ "type": "STRING", "value": value });
    let name = |name| json!({ "type": "SYMBOL", "name": name });
    let list = |kind, members: &[Value]| json!({ "type": kind, "members": members });
    let repeat = |content| json!({ "type": "REPEAT", "content": content });
    let items = list("SEQ", &[name("itme"), repeat(list("SEQ", &[text(","), name("itme")]))]);
    let sign = list("CHOICE", &[text("+"), text("\""), text("\"")]);
    let sign = json!({ "type": "FIELD", "name": "sign", "content": sign });
    let optional = list("CHOICE", &[name("item"), json!({ "type": "BLANK" })]);
    let rules = json!({
        "bag": list("SEQ", &[text("{"), items, name("list"), name("made"), text("}")]),
        "list": list("SEQ", &[sign, repeat(optional)]),
        "item": { "type": "PATTERN", "value": "\\w+" },
        "made": list("CHOICE", &[text("m"), text("m")]),
        "spare": list("CHOICE", &[text("a"), text("a")]),
    });
    format!("{:#}", json!({ "name": "bag", "rules": rules, "extras": [name("remark")] }))
}

fn project(script: &str) -> Folder {
    Folder::with(&[("grammar.js", script), ("src/grammar.json", &generated())])
}

#[test]
fn findings_point_into_the_script_as_nearly_as_can_be_told() {
    let folder = project(SCRIPT);
    snapshot("script", transcript(&folder, &["check . --format short", "check ."]));
    let slip = &folder.json("check .")["diagnostics"];
    let slip = slip.as_array().unwrap().iter().find(|own| own["subject"] == "itme").unwrap();
    assert_eq!([&slip["file"], &slip["fix"]], ["grammar.js", "item"]);
    assert!(folder.run("check . --format sarif").out.contains(r#""uri":"grammar.js""#));
    assert!(folder.run("check . --format github").out.contains("file=grammar.js,line=6,"));
    let mut within = folder.command("check grammar.json --format short");
    let out = within.current_dir(folder.path("src")).output().unwrap().stdout;
    assert!(String::from_utf8(out).unwrap().contains("../grammar.js:6:"));
}

#[test]
fn the_script_of_another_grammar_is_left_alone() {
    let folder = project(&SCRIPT.replace("'bag'", "'box'"));
    assert!(!folder.run("check . --format short").out.contains("grammar.js:"));
}

#[test]
fn directives_in_the_script_count() {
    let script = format!("// cfpn: allow undefined nullable-repetition\n{SCRIPT}")
        .replace("    'list':", "    // cfpn: allow duplicate\n    'list':")
        .replace("letters(),", "letters(), /* cfpn: allow unreachable */");
    let found = findings(&project(&script), ".");
    let subjects = found.iter().map(|found| found.split(':').next().unwrap());
    assert_eq!(Vec::from_iter(subjects), ["warning[duplicate] made", "warning[duplicate] spare"]);
    let expecting = project(&format!("// cfpn: expect finite\n{SCRIPT}"));
    assert!(findings(&expecting, ".").contains(&"error[expectation] -:1".into()));
}
