//! `compare` for grammars.

use cfpn::{Answer, Comparison, Document, Format, Question, Verdict};
use serde_json::{Value, json};

use crate::support::Folder;
use crate::{findings, snapshot, transcript};

const SUMS: &str = "grammar Sums;\nstart : sum EOF ;\nsum : sum ('+' | '-') sum | '(' sum ')' | NAME | call ;\n\
    call : NAME '(' (sum (',' sum)*)? ')' ;\nNAME : [a-z]+ ;\nGAP : ' '+ -> skip ;\n";

const OPERATORS: &str = "%token X\n%left '<'\n%left '+'\n%%\ne: e '<' e | e '+' e | X;\n";

/// The answer for two files, of which a no must verify.
fn compared([left, right]: [(&str, &str); 2], flags: &str) -> Value {
    let names = [format!("left.{}", left.0), format!("right.{}", right.0)];
    let folder = Folder::with(&[(&names[0], left.1), (&names[1], right.1)]);
    let answer = folder.json(&format!("compare {} {} {flags}", names[0], names[1]));
    if answer["answer"] == "no" {
        folder.write("answer.json", answer.to_string());
        let verified = folder.run(&format!("verify {} answer.json", names[0]));
        assert_eq!(verified.code, 0, "{}{answer}", verified.out);
    }
    answer
}

/// The answer for two texts that may never be settled, of which a no must verify.
fn compared_within_steps(extension: &str, texts: [&str; 2], flags: &str) -> Answer {
    let [left, right] = ["left", "right"].map(|side| format!("{side}.{extension}"));
    let folder = Folder::with(&[(&left, texts[0]), (&right, texts[1])]);
    let (document, other) = (Document::open(folder.path(left)).unwrap(), folder.path(right));
    let other = shlex::try_quote(other.to_str().unwrap()).unwrap();
    let question = format!("compare {other} {flags}").parse().unwrap();
    let answer = document.ask_within_steps(&question, 2_000_000).unwrap();
    if answer.verdict() == Verdict::No {
        assert_eq!(document.verify(&answer.to_json()).unwrap(), Verdict::Yes, "{answer}");
    }
    answer
}

/// The answer for a text, and the same with a piece replaced.
fn after_edit(extension: &str, text: &str, [old, new]: [&str; 2], flags: &str) -> Value {
    assert!(text.contains(old), "{old}");
    compared([(extension, text), (extension, &text.replace(old, new))], flags)
}

fn assumes(answer: &Value, words: &str) -> bool {
    answer["assumptions"].to_string().contains(words)
}

#[test]
fn everyday_refactorings_are_proved_harmless() {
    for edit in [
        ["call", "application"],
        ["NAME", "WORD"],
        ["'(' sum ')' | NAME | call", "call | NAME | '(' sum ')'"],
        ["sum ('+' | '-') sum", "sum '-' sum | sum '+' sum"],
        ["NAME | call ;", "NAME ('(' (sum (',' sum)*)? ')')? ;"],
        ["(sum (',' sum)*)? ')' ;", "list? ')' ;\nlist : sum | list ',' sum ;"],
        ["(sum (',' sum)*)? ')' ;", "list? ')' ;\nlist : sum (',' list)? ;"],
        ["NAME : [a-z]+ ;", "PLUS : '+' ;\nNAME : LETTER LETTER* ;\nfragment LETTER : [a-z] ;"],
    ] {
        let answer = after_edit("g4", SUMS, edit, "");
        assert_eq!(answer["answer"], "yes", "{edit:?}");
        assert!(answer["method"].is_string() && !assumes(&answer, "rules alone"), "{answer}");
    }
}

#[test]
fn a_change_outside_the_productions_counts() {
    let choice = "word = { SOI ~ (\"ab\" | \"a\") ~ EOI }\n";
    for (extension, text, edit, shown) in [
        ("g4", SUMS, ["[a-z]+", "[a-y]+"], "z"),
        ("g4", SUMS, ["NAME :", "IF : 'if' ;\nNAME :"], "if"),
        ("g4", SUMS, ["' '+ -> skip", "'_' -> skip"], "a "),
        ("lark", "start: A \"b\"\nA: /a|ab/\n", ["a|ab", "ab|a"], "ab"),
        ("pest", choice, ["\"ab\" | \"a\"", "\"a\" | \"ab\""], "ab"),
        ("ebnf", "name ::= [a-z]+ - 'if'\n", ["'if'", "('if' | 'while')"], "while"),
        ("y", OPERATORS, ["%left '<'", "%nonassoc '<'"], "X '<' X '<' X"),
    ] {
        let answer = after_edit(extension, text, edit, "--within");
        assert_eq!(answer["evidence"]["sentence"], shown, "{answer}");
        assert_eq!(answer["evidence"]["side"], "left");
        assert_ne!(answer["locations"], json!([]), "{answer}");
    }
}

#[test]
fn a_yes_about_a_parser_with_conflicts_owns_up_to_them() {
    let is_assumed = |text, edit| {
        let answer = after_edit("y", text, edit, "");
        assert_eq!(answer["answer"], "yes");
        assumes(&answer, "rules alone")
    };
    assert!(is_assumed(OPERATORS, ["%left '+'", "%right '+'"]));
    assert!(!is_assumed(OPERATORS, ["e: e '<' e | e '+' e", "s: s '<' s { go(); } | s '+' s"]));
    assert!(!is_assumed("%token X\n%%\nlist: X | list X;\n", ["list X", "X list"]));
}

#[test]
fn a_pattern_need_not_win_the_ties_that_its_other_spelling_does() {
    let keyword = "start: \"null\" | NAME | NAME \"=\" NAME\nNAME: /[a-z]+/\n";
    let overlap = "start: A | B \"!\"\nA: /[a-f]/\nB: /[0f]/\n";
    for (text, edit) in [(keyword, ["\"null\"", "/null/"]), (overlap, ["[0f]", "[000f]"])] {
        assert_eq!(after_edit("lark", text, edit, "--engine lark-lalr")["answer"], "no", "{text}");
        assert_eq!(after_edit("lark", text, edit, "")["answer"], "yes", "{text}");
    }
    let name = json!({ "type": "SYMBOL", "name": "name" });
    let setting = json!({ "type": "SEQ", "members": [name, { "type": "STRING", "value": "=" }] });
    let word = json!({ "type": "STRING", "value": "null" });
    let rules = json!({
        "any": { "type": "CHOICE", "members": [name, setting, { "type": "SYMBOL", "name": "word" }] },
        "name": { "type": "PATTERN", "value": "[a-z]+" },
        "word": word,
    });
    let text = json!({ "name": "g", "rules": rules }).to_string();
    let pattern = word.to_string().replace("STRING", "PATTERN");
    assert_eq!(after_edit("json", &text, [&word.to_string(), &pattern], "")["answer"], "no");
}

#[test]
fn what_cannot_be_run_gets_no_yes() {
    let long = "word ".repeat(60);
    let prose = format!("text = \"a\" <{long}one>\n");
    for (extension, text, [old, new]) in [
        ("abnf", &*prose, ["one>", "two>"]),
        ("g4", "grammar G;\ns : {one()}? 'a' EOF ;\n", ["one", "two"]),
        ("g4", "grammar G;\ns : A EOF ;\nA : 'a' {one();} ;\n", ["one", "two"]),
        ("cfg", "S -> BEGIN list END\nlist -> 'a'\n", [" END", ""]),
    ] {
        assert!(text.contains(old), "{old}");
        let answer = compared_within_steps(extension, [text, &text.replace(old, new)], "");
        assert_eq!(answer.verdict(), Verdict::Unknown, "{answer}");
    }
}

#[test]
fn what_only_looks_the_same_gets_no_yes() {
    let antlr = |rules: &str| format!("grammar G;\n{rules}\n");
    let guided = |rules: &str| format!("// cfpn: engine llguidance\n{rules}\n");
    let (plain, retyped) = ("s: A EOF; A: 'a';", "C: 'c' -> type(A);");
    let joined = "s: A EOF; A: 'a'; H: 'h' -> more, channel(HIDDEN);";
    let blanks = |one, two| {
        format!("s = {{ \"a\" ~ \"b\" }}\n{one} = _{{ \"x\" }}\n{two} = _{{ \"xy\" }}\n")
    };
    let numbered =
        |number| guided(&format!("start: p::{number}\np::_: \"a\" %if bit_clear(0) | \"b\""));
    let limited = |most| guided(&format!("start: a\na[max_tokens={most}]: /[ab]+/"));
    for (extension, texts, flags) in [
        (
            "g4",
            [format!("{plain} B: 'b'; {retyped}"), format!("s: B EOF; B: 'a'; A: 'b'; {retyped}")]
                .map(|own| antlr(&own)),
            "",
        ),
        ("g4", [&format!("{plain} X: 'x' {{skip();}};"), plain].map(antlr), ""),
        ("g4", [&format!("{joined} X: 'x';"), joined].map(antlr), ""),
        ("g4", ["s: X EOF; A: 'a'; X: 'x';", "s: . EOF; A: 'a';"].map(antlr), "--within"),
        (
            "g4",
            ["s: A; A: .*? 'b';", "s: A; A: .*? ('b' | 'c');"].map(antlr),
            "--within --left A --right A",
        ),
        ("g4", ["b", "c"].map(|own| format!("lexer grammar L;\nA: 'a';\nB: '{own}';\n")), ""),
        ("pest", [blanks("WHITESPACE", "COMMENT"), blanks("COMMENT", "WHITESPACE")], ""),
        ("ebnf", ["a", "b"].map(|own| format!("s = ? any letter ? - '{own}' ;\n")), ""),
        (
            "lark",
            ["a*+a", "a*a"].map(|own| format!("start: A\nA: /{own}/\n")),
            "--left A --right A",
        ),
        ("lark", [0, 1].map(numbered), ""),
        ("lark", [1, 9].map(limited), ""),
    ] {
        let answer = compared_within_steps(extension, [&texts[0], &texts[1]], flags);
        assert_ne!(answer.verdict(), Verdict::Yes, "{texts:?}: {answer}");
    }
}

#[test]
fn a_yes_owns_up_to_predicates_and_to_tokens_with_other_names() {
    let answer =
        after_edit("g4", "grammar G;\ns : {n = 1;} {n > 0}? 'a' EOF ;\n", ["= 1", "= 0"], "");
    assert!(assumes(&answer, "predicates"), "{answer}");
    let answer = after_edit("y", "%token PLUS \"+\"\n%%\ns: PLUS;\n", ["PLUS", "ADD"], "");
    assert!(assumes(&answer, "by text"), "{answer}");
}

#[test]
fn a_wildcard_takes_a_token_that_no_rule_names() {
    let answer = after_edit(
        "g4",
        "grammar G;\ns : ~A EOF ;\nA : 'a' ;\nB : 'b' ;\n",
        ["~A", "A"],
        "--within",
    );
    assert_eq!(answer["evidence"]["text"], "b", "{answer}");
}

#[test]
fn a_dead_alternative_can_go() {
    let answer = after_edit("pest", "s = { \"a\" | \"c\" | \"ab\" }\n", [" | \"ab\"", ""], "");
    assert_eq!(answer["answer"], "yes");
}

#[test]
fn formats_are_compared_on_characters_or_else_on_tokens() {
    let lark = "start: sum\nsum: term ((\"+\" | \"-\") term)*\n\
        term: \"(\" sum \")\" | NAME (\"(\" [sum (\",\" sum)*] \")\")?\nNAME: /[a-z]+/\n%ignore \" \"\n";
    let answer = compared([("g4", SUMS), ("lark", lark)], "");
    assert!(answer["answer"] == "yes" && !assumes(&answer, "on tokens"), "{answer}");
    let answer = compared([("g4", SUMS), ("lark", &lark.replace("a-z", "a-z_"))], "");
    assert_eq!(answer["evidence"]["text"], "_");

    let list = ("y", "%token NAME\n%%\nlist: NAME | list ',' NAME;\n");
    let answer = compared(
        [list, ("g4", "grammar G;\ns : NAME (COMMA NAME)* ;\nCOMMA : ',' ;\nNAME : [a-z]+ ;\n")],
        "",
    );
    assert!(answer["answer"] == "yes" && assumes(&answer, "on tokens"), "{answer}");
    let answer = compared([list, ("cfg", "%token NAME\nS -> NAME | NAME S\n")], "--within");
    assert_eq!(answer["evidence"]["tokens"], json!(["NAME", "','", "NAME"]));
    let answer =
        compared([("cfg", "S -> a S b | c\n"), ("gbnf", "root ::= \"a\"* \"c\" \"b\"*\n")], "");
    assert!(answer["evidence"]["side"] == "right" && assumes(&answer, "their text"), "{answer}");
}

#[test]
fn verify_rejects_a_sentence_that_does_not_tell_the_sides_apart() {
    let folder = Folder::with(&[("one.cfg", "S -> a S b | ε\n"), ("two.cfg", "S -> b S a | ε\n")]);
    let saved = folder.json("compare one.cfg two.cfg");
    assert_eq!(saved["evidence"]["converse"]["tokens"], json!(["b", "a"]));
    for (path, value) in [
        ("/answer", json!("yes")),
        ("/arguments/within", json!(true)),
        ("/evidence/side", json!("right")),
        ("/evidence/text", json!("")),
        ("/evidence/tokens", json!(["a"])),
        ("/evidence/converse/text", json!("a a")),
    ] {
        let mut forged = saved.clone();
        *forged.pointer_mut(path).unwrap() = value;
        folder.write("answer.json", forged.to_string());
        assert_eq!(folder.run("verify one.cfg answer.json").code, 1, "{path}");
    }
}

#[test]
fn a_comment_can_expect_a_comparison() {
    let text = "# cfpn: expect compare --left A --right S --within\n# cfpn: expect compare old.cfg\n\
        S -> A | b\nA -> a\n";
    let folder = Folder::with(&[("new.cfg", text), ("old.cfg", "S -> a | c\n")]);
    assert_eq!(findings(&folder, "new.cfg"), ["error[expectation] -:2"]);
}

#[test]
fn an_unknown_tells_what_was_covered() {
    let text = "One -> a B | b A | ε\nA -> a One | b A A\nB -> b One | a B B\n\
        Two -> a Two b Two | b Two a Two | ε\n";
    let question = Question::compare(Comparison::new().left("One").right("Two"));
    let answer =
        Document::parse(text, Format::Cfg).unwrap().ask_within_steps(&question, 500_000).unwrap();
    assert_eq!(answer.verdict(), Verdict::Unknown);
    // How far it gets depends on what each step is charged.
    let shown = answer.to_string();
    let is_count = |word: &str| word.parse::<usize>().is_ok_and(|count| count > 1);
    let words = shown.split(' ').map(|word| if is_count(word) { "N" } else { word });
    snapshot("an_unknown_comparison", Vec::from_iter(words).join(" "));
}

#[test]
fn differences_in_words() {
    let folder = Folder::with(&[
        ("Sums.g4", SUMS),
        ("Fewer.g4", &SUMS.replace(" | '(' sum ')'", "").replace("[a-z]+", "[a-z0-9]+")),
        ("spaced.cfg", "E -> E + id | id\n"),
        ("compact.cfg", "E -> E+id | id\n"),
        ("counts.cg", "S -> a b\n"),
        ("clock.bpp", "Clock = tick.Clock;\n"),
    ]);
    let commands = [
        "compare Sums.g4 Fewer.g4",
        "compare Sums.g4 --left call --right sum --within",
        "compare spaced.cfg compact.cfg",
        "compare spaced.cfg",
        "compare spaced.cfg --left F",
        "compare spaced.cfg compact.cfg --by traces",
        "compare spaced.cfg counts.cg",
        "compare spaced.cfg clock.bpp",
    ];
    snapshot("comparisons_of_grammars", transcript(&folder, &commands));
}
