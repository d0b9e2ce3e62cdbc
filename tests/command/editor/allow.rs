//! The fix that adds `cfpn: allow`, in every format and at every awkward place.

use serde_json::{Value, json};

use super::{Editor, end_of, range};

/// Each text is as the fix should leave it, with what it adds between `«` and `»`. The cursor is at `‸`.
const FIXED: &[(&str, &str)] = &[
    ("g.y", "%%\ns : 'x' ;\n«/* cfpn: allow unreachable */\n»‸old\n  : 'y' ;\nolder : 'z' ;\n"),
    (
        "g.y",
        "%%\ns : 'x' ;\n/* Kept\n   for later. */ «\n/* cfpn: allow unreachable */\n»‸old : 'y' ;\n",
    ),
    (
        "g.y",
        "%%\ns : 'x' {\n  go();\n} «\n/* cfpn: allow unreachable */\n»‸old : 'y' ;\nolder : 'z' ;\n",
    ),
    ("g.y", "%%\r\ns : 'x' ; «\r\n/* cfpn: allow unreachable */\r\n»‸old : 'y' ;\r\n"),
    (
        "G.g4",
        "grammar G;\ns : A EOF ;\nA : 'a' ; /*\n*/ «\n// cfpn: allow undefined\n»fragment B : ‸C ;\n",
    ),
    ("G.g4", "grammar G;\n«  // cfpn: allow undefined\n»  s : t\n  ‸u EOF ;\nt : v ;\n"),
    ("g.lark", "?start: a ‸b« // cfpn: allow undefined»\na: c\n"),
    ("g.lark", "start: a d\n«// cfpn: allow undefined\n»?a: \"x\"\n  | ‸c\n"),
    ("g.lark", "«// cfpn: allow undefined\n»start: ‸a /x\n  y/x\n"),
    ("g.pest", "a = { b ~ ‸c }« // cfpn: allow undefined»\nb = { d }\n"),
    ("g.pest", "a = { b ~ \"x\ny\" } «\n// cfpn: allow undefined\n»b = { ‸d }\n"),
    ("g.pest", "«// cfpn: allow undefined\n»a = { ‸b ~ \"x\ny\" }\n"),
    ("g.pest", "«// cfpn: allow undefined\n»a = { ‸b } /* one /* two */\nthree */\n"),
    ("g.abnf", "; Title\na = b ‸c ; why« ; cfpn: allow undefined»\nb = d\n"),
    ("g.abnf", "  a = b c\n«  ; cfpn: allow undefined\n»  b = ‸d\n"),
    ("g.gbnf", "root ::= a c\n«# cfpn: allow undefined\n»a ::= (\n  ‸b\n)\n"),
    ("g.bnf", "<a> ::= <b> \"x\" <c>\n«; cfpn: allow undefined\n»<b> ::= ‸<d> \"y\"\n"),
    ("g.ebnf", "a = b, c; (* one\ntwo *) «\n/* cfpn: allow undefined */\n»b = 'x', ‸d;\n"),
    ("g.ebnf", "[1] a ::= b c\n«/* cfpn: allow undefined */\n»[2] b ::= 'x' ‸d\n"),
    ("g.cfg", "\u{feff}S -> 'a' | A | ‸B« # cfpn: allow undefined»\nA -> 'a' | C\n"),
    ("g.cg", "S -> a\n«# cfpn: allow unreachable\n»‸A -> b\nB -> c\n"),
    ("p.bpp", "P = a.Q + b.R; «\n* cfpn: allow undefined\n»Q = c.‸S;\n"),
    ("p.ccs", "agent P = a.Q + b.R;\n«* cfpn: allow undefined\n»agent Q = c.‸S;\n"),
    ("p.caal", r#"{"ccs": "P = a.Q + b.R;\n«* cfpn: allow undefined\n»Q = c.‸S;"}"#),
    ("n.tina", "pl p (0)\n«# cfpn: allow dead-action\n»tr ‸t p -> p\ntr u p -> p\n"),
    (
        "n.lola",
        "PLACE p;\nMARKING p: 0;\n{ one\ntwo } «\n{ cfpn: allow dead-action }\n»TRANSITION ‸t CONSUME p: 1; PRODUCE p: 1;\nTRANSITION u CONSUME p: 1; PRODUCE p: 1;\n",
    ),
    (
        "n.lola",
        "PLACE p;\nMARKING p;\nTRANSITION t CONSUME p; PRODUCE p, «\n{ cfpn: allow undefined }\n»‸q, r;\n",
    ),
    (
        "n.pnml",
        "<?xml version=\"1.0\"?>\n<pnml><net id=\"n\"><place id=\"p\"/>\n«  <!-- cfpn: allow dead-action -->\n»  <transition\n    id=\"‸t\"/>\n<arc id=\"a\" source=\"p\" target=\"t\"/></net></pnml>\n",
    ),
    (
        "n.pnml",
        "<pnml><net id=\"n\"><place id=\"p\"/><!--\n-->«\n<!-- cfpn: allow dead-action -->\n»<transition id=\"‸t\"/><arc id=\"a\" source=\"p\" target=\"t\"/></net></pnml>\n",
    ),
];

fn messages(diagnostics: &Value) -> Vec<&Value> {
    diagnostics.as_array().unwrap().iter().map(|own| &own["message"]).collect()
}

#[test]
fn the_fix_silences_its_finding_and_no_other() {
    let mut editor = Editor::start(json!({}));
    for (name, fixed) in FIXED {
        let (before, rest) = fixed.split_once('«').unwrap();
        let (added, after) = rest.split_once('»').unwrap();
        let marked = format!("{before}{after}");
        let found = editor.switch_to(name, &marked.replace('‸', ""));
        let (line, character) = end_of(marked.split_once('‸').unwrap().0);
        let actions = editor.at("codeAction", line, character);
        let action =
            actions.as_array().unwrap().last().unwrap_or_else(|| panic!("{fixed}: {found}"));

        let edit = &action["edit"]["changes"][&editor.uri][0];
        let (line, character) = end_of(&before.replace('‸', ""));
        let expected = json!({ "range": range(line, character, character), "newText": added });
        assert_eq!(edit, &expected, "{fixed}");
        let is_at_top = before.is_empty();
        assert_eq!(
            action["title"].as_str().unwrap().ends_with("in this file"),
            is_at_top,
            "{fixed}"
        );

        let mut others = messages(&found);
        others.retain(|&message| *message != action["diagnostics"][0]["message"]);
        let left = editor.change(json!({ "range": edit["range"], "text": added }));
        assert_eq!(messages(&left), others, "{fixed}");
    }
    editor.leave();
}
