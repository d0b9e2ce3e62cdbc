use std::path::Path;

use crate::model::{Expr, Model, Start, SymbolKind};
use crate::read::{Format, Reading, testing};

fn outline(text: &str) -> String {
    testing::outline(Format::Cfg, text)
}

fn findings(text: &str) -> Vec<String> {
    testing::findings(Format::Cfg, text)
}

/// The outline, and the text of each doubt, with `!` after those that make questions refuse.
fn doubts(text: &str) -> (String, Vec<String>) {
    let (Model::Grammar(grammar), reading) = testing::read(Format::Cfg, text) else { panic!() };
    assert_eq!(reading.findings.is_empty(), reading.guesses.is_empty());
    let doubts = reading.findings.iter().map(|finding| {
        assert_eq!(finding.code.name(), "ambiguous-symbol");
        let mark = if finding.doubtful { "!" } else { "" };
        format!("{}{mark}", reading.sources.text(finding.primary.span))
    });
    (testing::outline_grammar(&grammar), doubts.collect())
}

#[track_caller]
fn assert_doubts(text: &str, outline: &str, expected: &[&str]) {
    let (found_outline, found) = doubts(text);
    assert_eq!(found_outline, outline);
    assert_eq!(found, expected);
}

fn start(text: &str) -> String {
    let (Model::Grammar(grammar), _) = testing::read(Format::Cfg, text) else { panic!() };
    let Start::Declared(start) = &grammar.start else { panic!("no declared start") };
    format!("{} {:?}", grammar.name(start[0]), grammar.kind(start[0]))
}

#[test]
fn arrows_bars_and_empty_words() {
    assert_eq!(
        outline("S -> A 'b' S | ε # note\nA → a A\n\n  # more\n  | a\nA ::= ϵ|λ|Λ|epsilon|%empty|"),
        "S = A 'b' S | ε\nA = a A | a\nA = ε | ε | ε | ε | ε | ε"
    );
}

#[test]
fn a_long_rule_is_one_rule() {
    let letters = "a | b | c | d | e | f | g | h | i | j";
    assert_eq!(outline(&format!("S -> {letters}")), format!("S = {letters}"));
}

#[test]
fn a_semicolon_closes_only_at_the_end_of_a_rule() {
    assert_eq!(outline("S -> S ; T | x;\nT -> y ;\n | z\n ;"), "S = S ';' T | x\nT = y ';' | z");
    assert_eq!(outline("%start S; S -> T; T -> ; # done"), "S = T\nT = ε");
}

#[test]
fn bare_text_splits_into_names_and_signs() {
    assert_eq!(outline("E -> (E) E' | id\nE' -> +E |"), "E = '(' E ')' E' | id\nE' = '+' E | ε");
    assert_eq!(outline("%token :=\nSt -> id := n == n"), "St = id := n '=' '=' n");
}

#[test]
fn a_whole_word_may_be_a_name() {
    assert_doubts(
        "S -> S/NP NP^<S> S/x\nS/NP -> 'a'\nNP^<S> -> 'b'",
        "S = S/NP NP^<S> S '/' x\nS/NP = 'a'\nNP^<S> = 'b'",
        &["S/x"],
    );
}

#[test]
fn case_tells_an_undefined_variable_from_a_terminal() {
    assert_eq!(outline("Top -> Missing word 7"), "Top = Missing? word 7");
    assert_eq!(outline("top -> missing WORD"), "top = missing? WORD");
    assert_eq!(outline("%token word\ntop -> word"), "top = word");
    assert_eq!(outline("Été -> Île île"), "Été = Île? île");
}

#[test]
fn bare_and_quoted_terminals_are_one() {
    assert_eq!(outline("S -> 'a' a \"a\" 'S' + '+'"), "S = a a a 'S' '+' '+'");
}

#[test]
fn angle_brackets_make_a_variable() {
    assert_eq!(outline("<a list> ::= item<a list> | <rest>"), "a list = item a list | rest?");
    assert_eq!(outline("⟨list⟩ → x ⟨list⟩"), "list = x list");
    assert_eq!(outline("Op -> a < b | a > b | <= | >"), "Op = a '<' b | a '>' b | '<' '=' | '>'");
    assert_doubts("<if> -> if <if>", "if = 'if' if", &["if"]);
    assert_doubts("%token if\n<if> -> if <if>", "if = 'if' if", &[]);
}

#[test]
fn nltk_habits() {
    let text = "% start np\nn -> \"o'clock\" | '' \\\n  | '\\' '#'\nnp -> n\\\nn";
    assert_eq!(outline(text), "n = 'o'clock' | '' | '\\' '#'\nnp = n n");
    assert_eq!(start(text), "np Variable");
}

#[test]
fn richer_nltk_grammars_are_refused_by_name() {
    assert_eq!(
        findings("S -> NP[N=?n]\nNP[N = sg] -> 'it'\nNP[N=pl] -> 'they'"),
        ["unsupported at \"NP[\": this is an NLTK feature grammar"]
    );
    assert_eq!(
        findings("S -> 'a' [0.5] | 'b' [0.5]"),
        ["unsupported at \"[0.5]\": this is a probabilistic grammar"]
    );
}

#[test]
fn the_start_is_the_first_rule_unless_declared() {
    assert_eq!(start("B -> A\nA -> a"), "B Variable");
    assert_eq!(start("%start <A>\nB -> A\nA -> a"), "A Variable");
    assert_eq!(start("%start b\nB -> a"), "b Undefined");
}

#[test]
fn compact_grammars() {
    assert_eq!(outline("S -> aSb | ε"), "S = a S b | ε");
    assert_eq!(
        outline("S->A1A10|epsilon\nA->0\nA1->(B)"),
        "S = A1 A1 0 | ε\nA = 0\nA1 = '(' B? ')'"
    );
    assert_eq!(outline("S -> aS'S''\nS' -> ab"), "S = a S' S''?\nS' = a b");
    assert_eq!(outline("%token id\nE -> E+id | id"), "E = E '+' id | id");
}

#[test]
fn directives_settle_compactness() {
    assert_eq!(outline("%compact\nS -> ab | b a"), "S = a b | b a");
    assert_eq!(outline("%compact\nTop -> aTopb"), "Top = a Top b");
    assert_eq!(outline("S -> aSb | ab\n%words"), "S = aSb | ab");
}

#[test]
fn a_word_that_hides_a_rule_is_refused() {
    assert_doubts("S -> aSb | a b | aSb", "S = aSb | a b | aSb", &["aSb!"]);
    assert_doubts("S -> SS | a b", "S = SS? | a b", &["SS!"]);
    assert_doubts("%token aSb\nS -> aSb | a b", "S = aSb | a b", &[]);
    assert_doubts("S -> a S' | (S)", "S = a S'? | '(' S ')'", &[]);
    assert_doubts("S -> aSb | Top\nTop -> c", "S = aSb | Top\nTop = c", &[]);
}

#[test]
fn a_long_word_is_doubtful_until_spaces_part_symbols() {
    assert_doubts("S -> ab | ba", "S = ab | ba", &["ab", "ba"]);
    assert_doubts("S -> A\nA -> ab", "S = A\nA = ab", &["ab"]);
    assert_doubts("E -> E + E | id", "E = E '+' E | id", &[]);
    assert_doubts("E -> '-' E | id", "E = '-' E | id", &[]);
}

#[test]
fn other_doubts() {
    assert_doubts("A -> 0A1 | B\nB -> #", "A = 0 A 1 | B\nB = ε", &["#"]);
    assert_doubts("S -> a#b", "S = a", &["#"]);
    assert_doubts("S -> a T ;\nT -> b", "S = a T\nT = b", &[";"]);
    assert_doubts("T -> λ x T | x", "T = x T | x", &["λ"]);
    assert_doubts("%token λ\nT -> λ x T | x", "T = λ x T | x", &[]);
    assert_doubts("S -> a S | eps | lambda", "S = a S | eps | lambda", &["eps", "lambda"]);
    assert_doubts("S -> aS | eps", "S = a S | e p s", &["eps"]);
    assert_doubts("%token eps\nS -> a S | eps", "S = a S | eps", &[]);
    assert_doubts("D -> 0 | … | 9", "D = 0 | '...' | 9", &["…"]);
}

#[test]
fn a_bar_before_the_first_alternative_is_owned_up_to() {
    let text = "S ->\n | a\n | b";
    assert_eq!(outline(text), "S = ε | a | b");
    assert_eq!(testing::read(Format::Cfg, text).1.guesses.len(), 1);
}

#[test]
fn typeset_text_means_the_plain_one() {
    assert_eq!(outline("E′\u{a0}⟶ ‘a’ “b” − E’ ∣ ɛ\nF --> E'"), "E' = 'a' 'b' '-' E' | ε\nF = E'");
    assert_eq!(
        findings("S -> a\u{200b}b"),
        ["syntax at \"\\u{200b}\": unexpected special space `\u{200b}` (U+200B)"]
    );
}

#[test]
fn each_faulty_line_gets_one_error() {
    assert_eq!(
        findings("| x\n| y\nA = b\n | c\nB -> 'c d\n | e\nC -> d D -> e\n%left x\nlonely\n"),
        [
            "syntax at \"|\": this `|` continues no rule",
            "syntax at \"=\": unexpected `=` (expected `->`)",
            "syntax at \"'\": this `'` is not closed on its line",
            "syntax at \"->\": this arrow is in the middle of a rule",
            "syntax at \"%left\": unknown directive `%left` \
             (expected `%start`, `%token`, `%compact` or `%words`)",
            "syntax at \"\\n\": the line ends too early (expected `->`)",
        ]
    );
}

#[test]
fn faulty_directives() {
    assert_eq!(
        findings("%start A B\n%start A\n%start A\n%words\n%compact\n%words x\n%token A\nA -> a"),
        [
            "syntax at \"A B\": `%start` takes the name of one rule",
            "syntax at \"%start\": the start is declared twice",
            "syntax at \"%compact\": `%compact` and `%words` contradict each other",
            "syntax at \"x\": `%words` takes nothing after it",
            "syntax at \"A\": `A` is declared to be a terminal, but it has a rule",
        ]
    );
}

#[test]
fn an_empty_alternative_has_the_span_of_its_mark_or_bar() {
    let (model, reading) = testing::read(Format::Cfg, "S -> | a  b | ε |  \n");
    let Model::Grammar(grammar) = model else { panic!() };
    let Expr::Choice(parts) = grammar.expr(grammar.rules.values()[0].body) else { panic!() };
    let texts: Vec<_> =
        parts.iter().map(|&part| reading.sources.text(grammar.span(part))).collect();
    assert_eq!(texts, ["|", "a  b", "ε", "|"]);
}

#[test]
fn extra_files_add_rules() {
    let mut reading = Reading::default();
    let main = reading.sources.add(Path::new("main"), "top -> noun".into()).unwrap();
    let extra = reading.sources.add(Path::new("extra"), "%start noun\nnoun -> 'x'".into()).unwrap();
    reading.extra_files.push(extra);
    let Model::Grammar(grammar) = reading.read(Format::Cfg, &main) else { panic!() };
    assert_eq!(testing::outline_grammar(&grammar), "top = noun\nnoun = 'x'");
    let top = grammar.find(SymbolKind::Variable, "top").unwrap();
    assert_eq!(grammar.start, Start::Declared(vec![top]));
}

#[test]
fn settings_files_are_not_grammars() {
    for grammar in ["# c\nS->a", "% start S", "oops\nS -> a", "<a b> ::= c", "S[x = y] -> A"] {
        assert!(super::recognises(grammar), "{grammar}");
    }
    for other in ["", "[map]\na -> b", "route = a -> b", "int f() {\np->x;", "<!-- a -->"] {
        assert!(!super::recognises(other), "{other}");
    }
}

#[test]
fn a_part_of_a_name_is_not_undefined() {
    let undefined = |text| {
        let grammar = testing::grammar(Format::Cfg, text);
        grammar.undefined().map(|symbol| grammar.name(symbol).to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(undefined("S -> A<B> 'B'\nA<B> -> 'a'"), [""; 0]);
    assert_eq!(undefined("S -> A<B> <B>\nA<B> -> 'a'"), ["B"]);
}

#[test]
fn what_nltk_reads_as_an_undefined_name_is_doubtful() {
    assert_doubts("Top -> NP/NP\nNP -> 'a'", "Top = NP '/' NP\nNP = 'a'", &["NP/NP"]);
    assert_doubts("S -> A | AA\nA -> 'a'", "S = A | A A\nA = 'a'", &["AA"]);
    assert_doubts("Top -> np 'a' 'b' 'c' 'd'", "Top = np 'a' 'b' 'c' 'd'", &["np"]);
    // These are not written for NLTK.
    assert_doubts("E -> E-E | n", "E = E '-' E | n", &[]);
    assert_doubts("E -> E-E | E+E | 'n'", "E = E '-' E | E '+' E | 'n'", &[]);
    assert_doubts("%compact\nS -> SS | 'a'", "S = S S | 'a'", &[]);
    assert_doubts("Top -> np 'a'", "Top = np 'a'", &[]);
}

#[test]
fn a_quote_after_a_name_is_a_prime_unless_only_nltk_can_read_the_file() {
    assert_doubts("S -> A'b' | A'|'A\nA -> 'a'", "S = A 'b' | A '|' A\nA = 'a'", &["A'b'"]);
    assert_doubts("# it's\nS -> S' 'S | \"o'\"", "S = S ' ' S | 'o''", &["S' '"]);
    assert_doubts("S -> A'A' A\nA -> 'a'\nA' -> 'b'", "S = A' A' A\nA = 'a'\nA' = 'b'", &[]);
    assert_doubts("S -> S' S' | 'a'", "S = S'? S'? | 'a'", &[]);
    assert_doubts("S -> a a'|b b'", "S = a a' | b b'", &[]);
}

#[test]
fn dots_close_the_rules_of_grammophone() {
    let text = "Top -> Name ID\n  '.' | . # or none\nName -> ann. Name -> bo .\n# end";
    assert_eq!(outline(text), "Top = Name ID '.' | ε\nName = ann\nName = bo");
    assert_eq!(testing::read(Format::Cfg, text).1.guesses.len(), 1);
    assert_doubts("S -> a b .", "S = a b '.'", &["."]);
    assert_doubts("S -> A .\nA -> a + .\nA -> b", "S = A '.'\nA = a '+' '.'\nA = b", &["."]);
    assert_doubts("S -> A .\nA -> a", "S = A '.'\nA = a", &[]);
    assert_doubts("%token .\nS -> a .", "S = a .", &[]);
}
