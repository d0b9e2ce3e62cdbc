//! Small grammars, written much as in `grammar.js`.

use serde_json::{Value, json};

use crate::base::budget::Budget;
use crate::question::parse::tests::{outcome, outcome_of};
use crate::read::ReadOptions;

/// `$name`, `/pattern/`, or else a string.
fn leaf(word: &str) -> Value {
    match (word.strip_prefix('$'), word.strip_prefix('/').and_then(|own| own.strip_suffix('/'))) {
        (Some(name), _) => json!({"type": "SYMBOL", "name": name}),
        (_, Some(pattern)) => json!({"type": "PATTERN", "value": pattern}),
        _ => json!({"type": "STRING", "value": word}),
    }
}

/// A choice between sequences of leaves, as in `a $b | c`.
fn body(text: &str) -> Value {
    let sequence = |text: &str| list("SEQ", text.split_whitespace().map(leaf));
    list("CHOICE", text.split(" | ").map(sequence))
}

fn list(kind: &str, members: impl IntoIterator<Item = Value>) -> Value {
    match &Vec::from_iter(members)[..] {
        [only] => only.clone(),
        members => json!({"type": kind, "members": members}),
    }
}

fn wrap(kind: &str, content: Value) -> Value {
    json!({"type": kind, "content": content})
}

fn prec(kind: &str, value: impl Into<Value>, content: Value) -> Value {
    json!({"type": kind, "value": value.into(), "content": content})
}

/// White space is an extra, unless the `settings` say otherwise.
fn grammar(rules: &[(&str, Value)], mut settings: Value) -> String {
    settings.as_object_mut().unwrap().entry("extras").or_insert(json!([leaf(r"/\s/")]));
    let rules = Vec::from_iter(rules.iter().map(|(name, body)| format!("\"{name}\": {body}")));
    format!(r#"{{"name": "g", "rules": {{{}}}, {}"#, rules.join(", "), &settings.to_string()[1..])
}

fn parser(rules: &[(&str, Value)], settings: Value) -> impl Fn(&str) -> String + use<> {
    let source = grammar(rules, settings);
    move |text| outcome("grammar.json", &source, text)
}

#[test]
fn the_lexer_looks_only_for_what_can_come_next() {
    let parse = parser(&[("s", body("< < > > | a >> b"))], json!({}));
    assert_eq!(parse("<<>> "), "s(< < > >)");
    assert_eq!(parse("\u{feff}a>>b"), "s(a >> b)");
    assert_eq!(parse("a > b"), "no at 2 \">\": Syntax");
    assert_eq!(parse("a ?"), "no at 2 \"?\": NoToken");
    assert_eq!(parse("a "), "no at 2 \"\": Syntax");
}

#[test]
fn tokens_rank_by_precedence_then_length_then_strings_then_order() {
    let rules = [
        ("s", wrap("REPEAT", body("$first | $second | $string | $high"))),
        ("first", body("/[a-c]+/ .")),
        ("second", body("/[a-d]+/ ,")),
        ("string", body("ab ;")),
        ("high", wrap("TOKEN", prec("PREC", 1, leaf("c")))),
    ];
    let parse = parser(&rules, json!({}));
    assert_eq!(parse("ab; abc. abd,"), "s(string(ab ;) first(abc .) second(abd ,))");
    assert_eq!(parse("ab."), "no at 2 \".\": Syntax");
    assert_eq!(parse("abc,"), "no at 3 \",\": Syntax");
    assert_eq!(parse("cab;"), "s(c string(ab ;))");
}

#[test]
fn a_keyword_is_a_whole_word_and_is_a_name_where_it_is_not_expected_or_reserved() {
    let rules = [("s", body("if $name then $name | $name")), ("name", leaf("/[a-z]+/"))];
    assert_eq!(parser(&rules, json!({}))("if a thenb"), "s(if a then b)");
    let parse = parser(&rules, json!({"word": "name"}));
    assert_eq!(parse("if a thenb"), "no at 5 \"thenb\": Syntax");
    assert_eq!(parse("if if then then"), "s(if if then then)");
    assert_eq!(parse("iffy"), "s(iffy)");

    let free = json!({"type": "RESERVED", "context_name": "none", "content": body(". $name")});
    let rules = [("s", list("CHOICE", [body("if $name"), free])), ("name", leaf("/[a-z]+/"))];
    let reserved = json!({"global": [leaf("if")], "none": []});
    let parse = parser(&rules, json!({"word": "name", "reserved": reserved}));
    assert_eq!(parse("if if"), "no at 3 \"if\": Outmatched");
    assert_eq!(parse(". if"), "s(. if)");
}

#[test]
fn a_word_that_would_hide_another_token_is_not_trusted() {
    let with = |other| {
        let start = list("CHOICE", [body("if $name"), other]);
        parser(&[("s", start), ("name", leaf("/[a-z]+/"))], json!({"word": "name"}))
    };
    assert_eq!(with(body("/[x0]/ y"))("xy"), "s(x y)");
    assert!(with(wrap("TOKEN", prec("PREC", -1, leaf("/[a-z0]+/"))))("a0").starts_with("open"));
}

#[test]
fn nothing_is_skipped_before_an_immediate_token() {
    let call = list("SEQ", [leaf("f"), wrap("IMMEDIATE_TOKEN", leaf("(")), leaf(")")]);
    let parse = parser(&[("s", body("$call | f ( ]")), ("call", call)], json!({}));
    assert_eq!(parse("f( )"), "s(call(f ( )))");
    assert_eq!(parse("f (]"), "s(f ( ])");
    assert_eq!(parse("f ()"), "no at 3 \")\": Syntax");
}

#[test]
fn extras_stand_anywhere_and_hidden_rules_leave_no_node() {
    let rules = [
        ("s", body("$_hidden $inlined $kind")),
        ("_hidden", body("a a")),
        ("inlined", body("b | b b")),
        ("kind", body("$c")),
        ("c", body("c c")),
        ("note", leaf("/#[0-9]/")),
        ("aside", list("SEQ", [leaf("("), wrap("REPEAT", leaf("a")), leaf(")")])),
    ];
    let extras = [r"/\s/", "$note", "$aside"].map(leaf);
    let parse =
        parser(&rules, json!({"extras": extras, "inline": ["inlined"], "supertypes": ["kind"]}));
    assert_eq!(parse("#1 a (a (#2) a) a b c()c #3 ()"), "s(a a b c(c c))");
    assert_eq!(parse("a (b) a b c c"), "no at 3 \"b\": Syntax");
}

fn operators() -> [(&'static str, Value); 1] {
    let operators = [
        prec("PREC_LEFT", 1, body("$e + $e")),
        prec("PREC_LEFT", 2, body("$e * $e")),
        prec("PREC_RIGHT", 4, body("$e ^ $e")),
        prec("PREC", 3, body("- $e")),
        body("( $e ) | /[0-9]/"),
    ];
    [("e", list("CHOICE", operators))]
}

#[test]
fn precedence_and_associativity_group_operators() {
    let parse = parser(&operators(), json!({}));
    assert_eq!(parse("1+2*3+4").replace("e(", "("), "(((1) + ((2) * (3))) + (4))");
    assert_eq!(parse("-1^2^3*4").replace("e(", "("), "((- ((1) ^ ((2) ^ (3)))) * (4))");

    let sum = prec("PREC_LEFT", "sum", body("$e + $e"));
    let rules = [("e", list("CHOICE", [sum, body("$not | x")])), ("not", body("! $e"))];
    for (order, tree) in [
        (["sum", "$not"], "e(not(! e(e(x) + e(x))))"),
        (["$not", "sum"], "e(e(not(! e(x))) + e(x))"),
    ] {
        assert_eq!(parser(&rules, json!({"precedences": [order.map(leaf)]}))("!x+x"), tree);
    }
}

#[test]
fn long_and_deep_texts_take_a_few_steps_for_each_token() {
    let [operators] = operators();
    let rules = [("s", wrap("REPEAT", body("$e ;"))), operators];
    let input = ReadOptions::default().parse("grammar.json", grammar(&rules, json!({}))).unwrap();
    let count = 5000;
    let deep = "(".repeat(count) + "1" + &")".repeat(count);
    for start in
        ["1+2*", "1^", "-", "1;"].map(|own| own.repeat(count) + "1").into_iter().chain([deep])
    {
        let text = start + ";";
        assert_eq!(outcome_of(&input, &text, &Budget::steps(40 * text.len() as u64)), "yes");
    }
}

#[test]
fn a_text_that_precedence_loses_is_rejected_for_the_conflict() {
    let rules = [("s", body("$low x y | $high x z")), ("low", body("a a"))];
    let with = |high| parser(&[&rules[..], &[("high", high)]].concat(), json!({}));
    assert_eq!(with(body("a a"))("a a x y"), "s(low(a a) x y)");
    assert_eq!(with(prec("PREC", 1, body("a a")))("a a x y"), "no at 6 \"y\": Conflict");
}

#[test]
fn each_parse_reads_its_own_tokens_and_dynamic_precedence_picks_the_tree() {
    for (weight, tree) in [(1, "s(one(a a) x >>)"), (-1, "s(two(a a) x > >)")] {
        let rules = [
            ("s", body("$one x >> | $two x > >")),
            ("one", prec("PREC_DYNAMIC", weight, body("a a"))),
            ("two", body("a a")),
        ];
        assert_eq!(parser(&rules, json!({"conflicts": [["one", "two"]]}))("aax>>"), tree);
    }
}

#[test]
fn an_external_token_leaves_open_the_texts_that_reach_it() {
    let parse = parser(&[("s", body("a $raw | b"))], json!({"externals": [leaf("$raw")]}));
    assert_eq!(parse("b"), "s(b)");
    assert_eq!(parse("a?"), "open: raw");
    assert_eq!(parse("b b"), "no at 2 \"b\": Syntax");
}

#[test]
fn the_end_may_pass_for_a_null_character() {
    let parse = parser(&[("s", body("a \0 | b /[^b]/"))], json!({}));
    assert_eq!(parse("a\0"), "s(a \0)");
    assert_eq!(parse("a"), r"open: \u0000");
    assert_eq!(parse("b"), "no at 1 \"\": Syntax");
}

#[test]
fn a_class_may_not_take_a_null_character() {
    let parse = parser(&[("s", body("a $rest")), ("rest", body("/[^a]+/"))], json!({}));
    assert_eq!(parse("ab\0c"), "open: rest");
}

#[test]
fn a_hidden_repetition_is_not_inlined() {
    let rules = [("s", body("x $_list")), ("_list", wrap("REPEAT1", leaf("a")))];
    assert_eq!(parser(&rules, json!({"inline": ["_list"]}))("xaa"), "s(x a a)");
}

#[test]
fn a_loop_of_empty_tokens_is_stopped() {
    let parse = parser(&[("s", wrap("REPEAT", leaf("/a*/")))], json!({}));
    assert_eq!(parse("aa"), "s(aa)");
    assert!(parse("b").contains("empty tokens without end"));
}

/// With one letter to a token and no precedence, the parser takes just what the rules derive.
#[test]
fn it_agrees_with_the_general_recogniser_on_random_grammars() {
    let mut random = fastrand::Rng::with_seed(7);
    let mut accepted = 0;
    for _ in 0..30 {
        let rules = ["S", "T", "U"].map(|name| {
            let alternatives = [0..2, 0..5, 0..5].map(|kinds| {
                let length = random.usize(1..4);
                let mut word = || ["a", "b", "$S", "$T", "$U"][random.usize(kinds.clone())];
                Vec::from_iter((0..length).map(|_| word())).join(" ")
            });
            (name, alternatives.join(" | "))
        });
        let plain =
            rules.clone().map(|(name, text)| format!("{name} -> {}\n", text.replace('$', "")));
        let sitter = grammar(&rules.map(|(name, text)| (name, body(&text))), json!({}));
        let inputs = [("g.cfg", plain.concat()), ("grammar.json", sitter)]
            .map(|(file, source)| ReadOptions::default().parse(file, source).unwrap());
        for _ in 0..20 {
            let text =
                String::from_iter((0..random.usize(..8)).map(|_| ['a', 'b'][random.usize(..2)]));
            let [general, own] = inputs.each_ref().map(|input| {
                let outcome = outcome_of(input, &text, &Budget::steps(u64::MAX));
                if outcome.starts_with("S(") { "yes".into() } else { outcome[..7].to_owned() }
            });
            assert_eq!(own, general, "{text} in {plain:?}");
            accepted += usize::from(own == "yes");
        }
    }
    assert!(accepted > 40, "only {accepted} texts are accepted");
}

#[test]
fn a_precedence_that_the_model_loses_leaves_every_text_open() {
    let token = |rank| wrap("TOKEN", list("SEQ", [leaf("a"), prec("PREC", rank, leaf("b"))]));
    let twins = |other| parser(&[("s", list("SEQ", [token(1), token(other)]))], json!({}));
    assert_eq!(twins(1)("abab"), "s(ab ab)");
    assert!(twins(2)("abab").starts_with("stopped: two tokens differ"));
    let extras = json!({ "extras": [wrap("TOKEN", prec("PREC", 1, leaf("/a/")))] });
    assert!(parser(&[("s", body("ab c"))], extras)("abc").starts_with("stopped: an extra"));
}
