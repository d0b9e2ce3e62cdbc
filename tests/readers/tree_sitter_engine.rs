//! `check` gives an error where `tree-sitter generate` refuses a grammar, and none where it takes it.

use cfpn::{Options, Question};
use serde_json::{Value, json};

use crate::errors;

/// `$name` is a symbol, `/text` a pattern, `null` blank, and `[TYPE, parts…]` any other node.
fn node(short: &Value) -> Value {
    match short {
        Value::String(text) => match text.split_at_checked(1) {
            Some(("$", name)) => json!({"type": "SYMBOL", "name": name}),
            Some(("/", pattern)) => json!({"type": "PATTERN", "value": pattern}),
            _ => json!({"type": "STRING", "value": text}),
        },
        Value::Array(parts) => {
            let members: Vec<_> = parts[1..].iter().map(node).collect();
            json!({
                "type": parts[0], "members": members, "content": members[0],
                "value": "label", "context_name": "set", "named": true,
            })
        }
        _ => json!({"type": "BLANK"}),
    }
}

/// The errors of a grammar whose start `s` uses `a`, unless `rules` has another `s`.
fn check(rules: Value, mut grammar: Value) -> Vec<String> {
    grammar["name"] = json!("test");
    grammar["rules"] = json!({"s": node(&json!(["SEQ", "(", "$a"]))});
    for (name, body) in rules.as_object().unwrap() {
        grammar["rules"][name] = node(body);
    }
    let document = Options::new().parse("grammar.json", grammar.to_string()).unwrap();
    assert!(document.ask(&Question::empty()).is_ok(), "{grammar}");
    errors(&document)
}

fn assert_refused(found: &[String], words: &str) {
    assert!(matches!(found, [only] if only.contains(words)), "{words}: {found:?}");
}

#[test]
fn a_fault_in_a_rule_counts_only_if_the_rule_is_used() {
    let cases = [
        (json!(["SEQ", "x", "$gone"]), "`gone` is not defined"),
        (json!(["SEQ", "x", ["REPEAT", ["CHOICE", "y", null]]]), "can be empty"),
        (json!(["SEQ", "x", ""]), "empty string"),
        (json!(["TOKEN", ["CHOICE", "x", ""]]), "empty string"),
        (json!(["SEQ", "x", "$a"]), "never finish"),
        (json!(["CHOICE", "x", ["CHOICE", "y", "$b"]]), "derive just itself"),
        (json!("/^x"), "no anchors"),
        (json!(["PREC", "x"]), "`label` is not defined in `precedences`"),
        (json!(["RESERVED", "x"]), "`set` is not defined in `reserved`"),
    ];
    for (body, words) in cases {
        let mut rules = json!({"a": body, "b": ["CHOICE", "z", "$a"]});
        rules["s"] = json!(["CHOICE", "w", ["SEQ", "(", "$a"]]);
        assert_refused(&check(rules.clone(), json!({})), words);
        rules["s"] = json!(["SEQ", "(", ")"]);
        assert_eq!(check(rules, json!({})), [""; 0], "{words}");
    }
    assert_eq!(check(json!({"a": "x", "unused": "/("}), json!({})), [""; 0]);
}

#[test]
fn settings_must_fit_the_rules() {
    let [a, b, out, up, down] = ["$a", "$b", "$out", "up", "down"].map(|it| node(&json!(it)));
    let pair = json!(["SEQ", "x", "y"]);
    let cases = [
        (json!({"a": "x"}), json!({"conflicts": [["s", "zz"]]}), "`zz` is not defined"),
        (json!({"a": "x"}), json!({"conflicts": ["s"]}), "must be an array"),
        (json!({"a": "x"}), json!({"supertypes": ["zz"]}), "`zz` is not defined"),
        (json!({"a": "/x"}), json!({"supertypes": ["a"]}), "is a token"),
        (json!({"a": "$_b", "_b": pair}), json!({"supertypes": ["a"]}), "several children"),
        (json!({"a": pair}), json!({"word": "a"}), "is no token"),
        (json!({"a": "/x", "b": "/x"}), json!({"word": "b"}), "is no token"),
        (json!({"a": pair}), json!({"externals": [a]}), "is no token"),
        (json!({"a": "x"}), json!({"externals": [node(&pair)]}), "a name or one token"),
        (json!({"a": "x"}), json!({"inline": ["a"]}), "is a token"),
        (json!({"a": "x"}), json!({"inline": ["s"]}), "is the start"),
        (json!({"a": "$out"}), json!({"inline": ["out"], "externals": [out]}), "is external"),
        (json!({"a": ["CHOICE", "x", ["SEQ", "y", "$a"]]}), json!({"inline": ["a"]}), "itself"),
        (json!({"a": "x"}), json!({"extras": [node(&json!(""))]}), "the empty string"),
        (json!({"a": "x"}), json!({"extras": [node(&json!(["REPEAT", "$a"]))]}), "by itself"),
        (json!({"a": pair, "b": ["SEQ", "$a", "z"]}), json!({"extras": [b]}), "begin with a token"),
        (json!({"a": "x"}), json!({"precedences": [[up, down], [down, up]]}), "above and below"),
        (json!({"a": "x"}), json!({"reserved": {"all": [up]}}), "no rule has it"),
    ];
    for (rules, settings, words) in cases {
        assert_refused(&check(rules, settings), words);
    }
}

#[test]
fn what_tree_sitter_takes_has_no_error() {
    let pair = json!(["SEQ", "x", "y"]);
    let cases = [
        (json!({"a": "x", "u": "y"}), json!({"conflicts": [["u", "zz"]], "inline": ["u", "zz"]})),
        (json!({"a": "/x", "u": "/x"}), json!({"word": "a"})),
        (json!({"a": ["IMMEDIATE_TOKEN", "/x"], "b": "/x"}), json!({"word": "b"})),
        (json!({"a": "$_b", "_b": "x"}), json!({"inline": ["_b"], "word": null})),
        (
            json!({"a": ["CHOICE", "$b", ["ALIAS", "$_c"]], "b": pair, "_c": ["REPEAT1", "z"]}),
            json!({"supertypes": ["a"]}),
        ),
        (json!({"a": ["PREC", "x"]}), json!({"precedences": [[node(&json!("label"))]]})),
    ];
    for (rules, settings) in cases {
        assert_eq!(check(rules, settings.clone()), [""; 0], "{settings}");
    }
}

#[test]
fn a_grammar_needs_a_name_and_a_visible_start() {
    let check = |grammar: Value| {
        errors(&Options::new().parse("grammar.json", grammar.to_string()).unwrap())
    };
    let body = node(&json!("/x"));
    assert_refused(&check(json!({"rules": {"s": body}})), "no `name`");
    assert_refused(&check(json!({"name": "test", "rules": {"_s": body}})), "is the start");
}
