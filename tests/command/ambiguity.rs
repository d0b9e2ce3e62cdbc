//! `ambiguous` in each format, with its evidence, and the lint `ambiguity`.

use cfpn::{Document, Options, Question, Verdict};
use serde_json::{Value, json};

use crate::support::Folder;
use crate::{findings, read, snapshot, transcript};

const STEPS: u64 = 400_000;

fn open(name: &str, text: &str) -> Document {
    Options::new().parse(name, text).unwrap()
}

fn ask(document: &Document) -> Value {
    let answer = document.ask_within_steps(&Question::ambiguous(), STEPS).unwrap();
    serde_json::from_str(&answer.to_json()).unwrap()
}

/// Each case is a grammar, and its ambiguous sentence or else "no" or "unknown". Every yes must
/// verify, and have two trees that differ.
fn holds(name: &str, cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        let document = open(name, text);
        let answer = ask(&document);
        let evidence = &answer["evidence"];
        if answer["answer"] == "yes" {
            assert_eq!(document.verify(&answer.to_string()).unwrap(), Verdict::Yes, "{text}");
            assert_ne!(evidence["trees"][0], evidence["trees"][1], "{text}");
        }
        assert_eq!(evidence.get("sentence").unwrap_or(&answer["answer"]), expected, "{text}");
    }
}

#[test]
fn repetitions_and_options_neither_add_derivations_nor_hide_them() {
    holds(
        "g.abnf",
        &[
            ("s = *3\"x\"\n", "no"),
            ("s = 2*11DIGIT \"-\" 1*7ALPHA\n", "no"),
            ("s = 1*\"x\" [\"y\"]\n", "no"),
            ("s = [\"x\"] [\"x\"]\n", "x"),
            ("s = *\"x\" *\"x\"\n", "x"),
            ("s = 1*(1*\"x\")\n", "xx"),
            ("s = *[\"x\"]\n", ""),
            ("s = [*\"x\"]\n", ""),
            ("s = 2*5(\"x\" / \"xx\")\n", "xxx"),
            ("s = \"x\" / \"x\"\n", "x"),
        ],
    );
}

#[test]
fn characters_that_overlap_are_one_letter() {
    holds(
        "g.gbnf",
        &[
            ("root ::= [a-f] | [f-z]\n", "f"),
            ("root ::= [a-f] | [g-z]\n", "no"),
            ("root ::= [^a] \"b\" | \"cb\"\n", "cb"),
            ("root ::= [a-z] [a-z] | \"abc\"\n", "no"),
        ],
    );
    holds("g.cfg", &[("S -> a | 'a'\n", "a")]);
}

#[test]
fn what_cannot_be_run_gives_a_right_answer_or_none() {
    holds(
        "g.ebnf",
        &[
            ("s ::= '\"' (c - '\"')* '\"' s?\nc ::= [#x20-#x7E]\n", "no"),
            ("s ::= 'a' | (c - 'b')\nc ::= [a-c]\n", "a"),
            ("s ::= [a-b]+ | ([a-b]+ - 'a')\n", "b"),
            ("s ::= 'if' | ([a-z]+ - 'if')\n", "unknown"),
        ],
    );
    holds(
        "g.abnf",
        &[
            ("s = \"a\" / <a letter>\n", "unknown"),
            ("s = \"a\" / t\n", "unknown"),
            ("s = s s / t\n", "ttt"),
        ],
    );
}

#[test]
fn bison_ranks_by_its_declarations_and_not_by_its_defaults() {
    let grammar = |head: &str, rules: &str| format!("%token X\n{head}\n%%\n{rules}\n");
    let (sum, twins) = ("e: e '+' e | X;", "s: a %dprec 1 | b %dprec 2; a: X; b: X;");
    let dangling = "s: 'i' s | 'i' s 'e' s | X;";
    // Merged states would lose the shift of 'x' after 'b' 'c', and with it the ambiguity.
    let merged = "s: 'a' p 'x' | 'b' p 'y'; p: 'c' | 'c' 'x' t; t: X | u; u: X;";
    holds(
        "g.y",
        &[
            (&grammar("%expect 1", sum), "X + X + X"),
            (&grammar("%left '+'", sum), "no"),
            (&grammar("%nonassoc '+'", sum), "no"),
            (&grammar("%precedence '+'", sum), "X + X + X"),
            (&grammar("%left '+'", "e: e '+' e | '-' e | X;"), "- X + X"),
            (&grammar("%left '+'", "e: e '+' e | '-' e %prec '+' | X;"), "no"),
            (&grammar("", dangling), "i i X e X"),
            (&grammar("%precedence 'i'\n%precedence 'e'", dangling), "no"),
            (&grammar("%glr-parser", twins), "no"),
            (&grammar("", twins), "X"),
            (&grammar("%left 'c' 'x'", merged), "b c x X y"),
            (&grammar("%token END 0", "s: X | X END;"), "X"),
            (&grammar("%token END 0 %left '+'", "s: e END; e: e '+' e | X;"), "no"),
            // Bison reduces `p` only before the end, so that the shift of '+' stays.
            (
                &grammar("%token END 0 %left X '+'", "s: p END '+' | X '+' q; p: X; q: X | X;"),
                "unknown",
            ),
        ],
    );
}

#[test]
fn antlr_ranks_operators_and_is_about_tokens() {
    let grammar =
        |rules: &str| format!("grammar G;\n{rules}\nX : 'x' ;\nWS : ' ' -> skip ;\nY : [xy] ;\n");
    holds(
        "G.g4",
        &[
            (&grammar("e : '-' e | <assoc=right> e '^' e | e '-' e | e '!' | X ;"), "no"),
            (&grammar("e : e '+' e | 'i' e | 'i' e 'e' e | X ;"), "i i X e X"),
            (&grammar("s : X | Y ;"), "no"),
            (&grammar("s : X | 'x' ;"), "X"),
            (&grammar("s : . | ~X ;"), "Y"),
            (&grammar("s : X EOF | X ;"), "X"),
            (&grammar("s : (X+ (Y | EOF))+ EOF ;"), "no"),
            (&grammar("s : {p()}? X | X ;"), "unknown"),
            (&grammar("s : {p()}? X | Y ;"), "no"),
            (&grammar("s : {p()}? X | Y? Y? ;"), "Y"),
        ],
    );
    assert!(
        ask(&open("G.g4", &grammar("s : X ;")))["assumptions"].to_string().contains("about tokens")
    );
}

#[test]
fn lark_ranks_by_priority_as_each_engine_does() {
    let (plain, ranked) =
        ("start: a | b\na: X\nb: \"x\"\nX: \"x\"\n", "start: (a | b)+\na.2: X\nb: X\nX: \"x\"\n");
    let shifted = "start: a X | X X\na.2: X\nX: \"x\"\n";
    let outranked = "start: a | b | c\na.2: X\nb: X\nc: X\nX: \"x\"\n";
    let tied = "start: a | b | c\na.2: X\nb.2: X\nc: X\nX: \"x\"\n";
    holds(
        "g.lark",
        &[(plain, "X"), (ranked, "no"), (shifted, "no"), (outranked, "unknown"), (tied, "X")],
    );
    let lalr = |text| format!("// cfpn: engine lark-lalr\n{text}");
    holds(
        "g.lark",
        &[(&lalr(plain), "X"), (&lalr(ranked), "no"), (&lalr(shifted), "X X"), (&lalr(tied), "X")],
    );
}

#[test]
fn a_token_of_llguidance_that_matches_the_empty_text_may_be_left_out() {
    let grammar =
        |pattern| format!("// cfpn: engine llguidance\nstart: A B | B\nA: /{pattern}/\nB: \"b\"\n");
    holds("g.lark", &[(&grammar("a*"), "B"), (&grammar("a+"), "no")]);
}

#[test]
fn the_lint_leaves_what_it_cannot_settle_as_a_note_at_any_level() {
    let text = "%token END 0 %left END 'x'\n%%\ns : 'x' END ;\n";
    let folder = Folder::with(&[("g.y", text)]);
    assert_eq!(findings(&folder, "g.y --deny ambiguity --allow conflict"), ["note[ambiguity] -:1"]);
}

#[test]
fn tree_sitter_ranks_by_prec_and_its_repetitions_add_nothing() {
    let text = |value: &str| json!({ "type": "STRING", "value": value });
    let name = |name: &str| json!({ "type": "SYMBOL", "name": name });
    let all = |kind: &str, members: &[Value]| json!({ "type": kind, "members": members });
    let around =
        |kind: &str, content: Value| json!({ "type": kind, "value": 1, "content": content });
    let grammar = |rules: Value| json!({ "name": "g", "rules": rules }).to_string();
    let sum = all("SEQ", &[name("e"), text("+"), name("e")]);
    let sums = |sum: Value| grammar(json!({ "e": all("CHOICE", &[sum, text("x")]) }));
    let pair = all("SEQ", &[text("x"), text("y")]);
    let twins = |first: Value| {
        grammar(json!({ "s": all("CHOICE", &[name("a"), name("b")]), "a": first, "b": pair }))
    };
    let many = json!({ "type": "REPEAT", "content": text("x") });
    holds(
        "grammar.json",
        &[
            (&sums(sum.clone()), "x + x + x"),
            (&sums(around("PREC", sum.clone())), "x + x + x"),
            (&sums(around("PREC_LEFT", sum)), "no"),
            (&twins(pair.clone()), "x y"),
            (&twins(around("PREC", pair.clone())), "no"),
            (&twins(around("PREC_DYNAMIC", pair.clone())), "no"),
            (&grammar(json!({ "s": all("CHOICE", &[many, json!({ "type": "BLANK" })]) })), "no"),
        ],
    );
}

#[test]
fn forged_evidence_is_refused() {
    let document = open("g.y", "%token X\n%%\ne: e '+' e | X;\n");
    let honest = ask(&document);
    assert_eq!(honest["evidence"]["tokens"], json!(["X", "+", "X", "+", "X"]));
    let forgeries: [fn(&mut Value); 8] = [
        |own| own["answer"] = "no".into(),
        |own| own["evidence"]["tokens"][1] = "*".into(),
        |own| own["evidence"]["trees"][0][1]["name"] = "f".into(),
        |own| own["evidence"]["trees"][0] = own["evidence"]["trees"][1].clone(),
        |own| own["evidence"]["derivations"] = Value::Null,
        |own| own["evidence"]["derivations"][0][0] = 99.into(),
        |own| own["evidence"]["derivations"][1] = json!([]),
        |own| {
            for field in ["trees", "derivations"] {
                own["evidence"][field][0] = own["evidence"][field][1].clone();
            }
        },
    ];
    for (index, forge) in forgeries.iter().enumerate() {
        let mut forged = honest.clone();
        forge(&mut forged);
        assert_eq!(document.verify(&forged.to_string()).unwrap(), Verdict::No, "forgery {index}");
    }
    let ranked = open("g.y", "%token X\n%left '+'\n%%\ne: e '+' e | X;\n");
    assert_eq!(ranked.verify(&honest.to_string()).unwrap(), Verdict::No);
}

#[test]
fn saved_answers_keep_verifying() {
    for line in read("tests/saved/ambiguous.jsonl").lines() {
        let answer: Value = serde_json::from_str(line).unwrap();
        let file = answer["file"].as_str().unwrap();
        let document = open(file, &read(format!("tests/saved/{file}")));
        assert_eq!(document.verify(line).unwrap(), Verdict::Yes, "{file}");
    }
}

#[test]
fn unknown_names_the_rules_in_doubt_and_how_far_the_search_went() {
    let text = "S -> A | B | C\nA -> a A b | a b\nB -> a B b b b | a b b b\nC -> c C | c\n";
    let answer = open("g.cfg", text).ask_within_steps(&Question::ambiguous(), STEPS).unwrap();
    assert_eq!(
        (answer.verdict(), answer.in_doubt()),
        (Verdict::Unknown, &["A".into(), "B".into()][..])
    );
    assert!(answer.to_string().contains("the search went through sentences of up to"));
}

#[test]
fn the_lint_is_off_until_it_is_asked_for_and_expect_needs_no_flag() {
    let folder = Folder::with(&[
        ("sum.cfg", "S -> x E\nE -> E + E | id\n"),
        ("list.cfg", "# cfpn: expect not ambiguous\nE -> E + id | id\n"),
        ("wrong.cfg", "# cfpn: expect not ambiguous\nE -> E + E | id\n"),
        ("g.pest", "s = { SOI ~ \"x\" ~ EOI }\n"),
    ]);
    assert!(findings(&folder, "sum.cfg list.cfg").is_empty());
    assert_eq!(
        findings(&folder, "sum.cfg list.cfg g.pest --deny ambiguity"),
        ["error[ambiguity] E:2"]
    );
    assert_eq!(folder.run("check wrong.cfg").code, 1);
}

#[test]
fn a_picture_has_both_trees() {
    let folder = Folder::with(&[("g.cfg", "E -> E + E | id\n"), ("h.cfg", "E -> id\n")]);
    for (picture, node) in [("a.svg", "<rect x="), ("a.dot", "[label=")] {
        assert_eq!(folder.run(&format!("ambiguous g.cfg --picture {picture}")).code, 0);
        assert_eq!(
            std::fs::read_to_string(folder.path(picture)).unwrap().matches(node).count(),
            20
        );
    }
    assert_eq!(folder.run("ambiguous h.cfg --picture b.svg").code, 1);
    assert!(!folder.path("b.svg").exists());
}

#[test]
fn answers_show_where_the_trees_differ() {
    let folder = Folder::with(&[
        ("nested.cfg", "P -> begin S end\nS -> if S | if S else S | A\nA -> B\nB -> x\n"),
        ("stars.abnf", "s = *\"a\" *ALPHA\n"),
        ("cycle.cfg", "S -> A | a\nA -> S\n"),
        ("prose.abnf", "s = \"a\" / <a letter>\n"),
        ("ranked.y", "%left '+'\n%%\ne: e '+' e | 'x';\n"),
        ("g.pest", "s = { \"x\" | \"x\" }\n"),
        ("g.bpp", "P = a.P;\n"),
    ]);
    let files =
        ["nested.cfg", "stars.abnf", "cycle.cfg", "prose.abnf", "ranked.y", "g.pest", "g.bpp"];
    let commands = files.map(|file| format!("ambiguous {file}"));
    snapshot("ambiguity", transcript(&folder, &commands));
}
