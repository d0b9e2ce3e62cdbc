use crate::model::{Atomicity, Mark};
use crate::read::Format::{Bnf, Ebnf};
use crate::read::testing::{
    assumed_at, detected, findings, marks, outline, outline_with, read_grammar, spans,
};

#[test]
fn w3c_rules_end_where_the_next_starts() {
    let text = "a ::= b+ | ( 'x' b )?\n  b*\nb\n  ::= \"yz\" c ::= ''";
    assert_eq!(outline(Ebnf, text), "a = b{1,} | ('x' b){0,1} b{0,}\nb = 'y' 'z'\nc = ε");
}

#[test]
fn a_label_is_not_a_class() {
    assert_eq!(
        outline(Ebnf, "[1] a ::= [12]\n[12a] b ::= [34]\nc ::= a"),
        "a = [12]\nb = [34]\nc = a"
    );
}

#[test]
fn classes_mix_ranges_and_code_points_and_have_no_escapes() {
    let text = r#"a ::= [#x41-#x43x-z] [^"\] [+-] [-#] #x20 '\'"#;
    assert_eq!(outline(Ebnf, text), r#"a = [A-Cx-z] [^"\\] [+\-] [#\-] ' ' '\'"#);
    assert_eq!(outline(Ebnf, r"a ::= '\'' | '\' 'x'"), r"a = ''' | '\' 'x'");
    assert_eq!(assumed_at(Ebnf, r"a ::= [ \t]"), [r"[ \t]"]);
    assert_eq!(assumed_at(Ebnf, r"a ::= '\x' [\x00-\x1F]"), [r"[\x00-\x1F]"]);
}

#[test]
fn w3c_comments_come_in_four_kinds() {
    let text = "# a ::= b\na ::= /* | */ #x41 # c\n (* d *) 'e' // f";
    assert_eq!(outline(Ebnf, text), "a = 'A' 'e'");
}

#[test]
fn a_chain_of_exceptions_excludes_one_choice() {
    assert_eq!(outline(Ebnf, "a ::= 'x' a* - a+ - 'y' a"), "a = 'x' (a{0,} - (a{1,} | 'y')) a");
    assert_eq!(outline(Ebnf, "a = 2 * a - 'x', a;"), "a = (a{2,2} - 'x') a");
    assert_eq!(spans(Ebnf, "a ::= [^a]-[b] - a"), ["[^a]-[b] - a", "[b] - a", "[^a]"]);
}

#[test]
fn a_choice_is_ordered_if_all_its_bars_are() {
    let text = "a ::= 'x' / ('y' | 'z') / a";
    assert_eq!(marks(Ebnf, text), [("'x' | ('y' | 'z') | a".into(), Mark::Ordered)]);
    assert_eq!(marks(Ebnf, "a ::= 'x' | 'y' / a"), []);
    assert_eq!(assumed_at(Ebnf, "a ::= 'x' | 'y' / a"), ["/"]);
    assert_eq!(marks(Ebnf, "a = 'x', a / 'y';"), []);
}

#[test]
fn whitespace_is_skipped_outside_tokens_and_explicit_rules() {
    for divider in ["<?TOKENS?>", "@terminals"] {
        let text = format!(
            "a ::= b\nb ::= c /* ws: explicit */\ns ::= ' ' /* ws: definition */\n{divider}\nc ::= 'x'"
        );
        let (grammar, _) = read_grammar(Ebnf, &text);
        let skips =
            grammar.rules.values().iter().map(|rule| rule.atomicity == Atomicity::NonAtomic);
        assert!(skips.eq([true, false, false, false]));
        assert!(grammar.declarations.implicit_whitespace.iter().map(|it| &*it.text).eq(["s"]));
    }
}

#[test]
fn undefined_tokens_are_numbered_as_saved_certificates_have_them() {
    let (grammar, _) = read_grammar(Ebnf, "a ::= q^k b^k z^k m^k b^k");
    assert!(grammar.undefined().map(|symbol| grammar.name(symbol)).eq(["z", "m", "q", "b"]));
}

#[test]
fn whitespace_rules_are_in_use_and_are_not_the_start() {
    let text = "@pass s+\na ::= 'x'\n@terminals\ns ::= ' '\nt ::= s /* ws: definition */";
    assert_eq!(outline(Ebnf, text), "@pass := s{1,}\na = 'x'\ns = ' '\nt = s");
    let (grammar, _) = read_grammar(Ebnf, text);
    assert!(grammar.roots.iter().map(|&root| grammar.name(root)).eq(["t"]));
}

#[test]
fn a_token_of_rex_is_not_the_rule_of_the_same_name() {
    let text = "a ::= n^k b^k | n\nn ::= n^k | 'if'\n<?TOKENS?>\nb ::= n ':'\nn ::= 'x'";
    assert_eq!(
        outline(Ebnf, text),
        "a = n^token b | n\nn = n^token | 'i' 'f'\nb = n^token ':'\nn^token = 'x'"
    );
}

#[test]
fn the_additions_of_rex_are_read() {
    let text =
        "a ::= b^k <?java f();?> / $\n<?TOKENS?>\nb? ::= 'x' & 'y' b\nb << 'x'\n[A-Z] == [a-z]";
    assert_eq!(outline(Ebnf, text), "a = b | <Anchor(End)>\nb = 'x' &('y' b)");
    assert_eq!(assumed_at(Ebnf, text), ["b <<"]);
}

#[test]
fn constraints_are_ignored_and_links_are_prose() {
    let text = "a ::= 'x' [ WFC: Unique ] [vc: Typed]\nb ::= [https://example.org/#b]";
    assert_eq!(outline(Ebnf, text), "a = 'x'\nb = [https://example.org/#b]");
}

#[test]
fn a_body_that_is_only_a_comment_is_not_empty() {
    let text = "a ::= /* any letter */\nb ::=\n\n/* Heading */\nc ::= /* empty */";
    assert_eq!(outline(Ebnf, text), "a = <a>\nb = ε\nc = ε");
    assert_eq!(outline(Ebnf, "a =\n\n (* any letter *);\nb = ; (* next *)"), "a = <a>\nb = ε");
    assert_eq!(assumed_at(Ebnf, "a ::= 'x' | /* none */"), ["/* none */"]);
}

#[test]
fn iso_brackets_have_two_spellings() {
    let expected = "a = a{0,1} | a{0,} (a | ε)";
    assert_eq!(outline(Ebnf, "a = [a] | {a}, (a | );"), expected);
    assert_eq!(outline(Ebnf, "a = (/a/) / (:a:), (a ! )."), expected);
}

#[test]
fn iso_names_hold_spaces_that_mean_nothing() {
    let text = "top = item 2, item2, sub\n item, a-b;\nitem  2 = 'x';\nsub item = 'y';";
    assert_eq!(
        outline(Ebnf, text),
        "top = item 2 item 2 sub item a-b?\nitem 2 = 'x'\nsub item = 'y'"
    );
}

#[test]
fn without_commas_each_word_is_a_name() {
    let text = "a = b c { \"x\" … \"z\" } .\nb = c? c+ .\nc = '0' | ... | '9' .";
    assert_eq!(outline(Ebnf, text), "a = b c [x-z]{0,}\nb = c{0,1} c{1,}\nc = [0-9]");
    assert_eq!(outline(Ebnf, "a = b b\nb = {'x'}+"), "a = b b\nb = 'x'{1,}");
}

#[test]
fn iso_comments_nest_and_special_sequences_are_prose() {
    let text = "(* a (* b *) '(*' *) a = ? any\n  one ?, {a}-;";
    assert_eq!(outline(Ebnf, text), "a = ? any one ? a{1,}");
    assert_eq!(assumed_at(Ebnf, text), ["? any\n  one ?", "}-"]);
}

#[test]
fn the_w3c_sign_with_iso_brackets_is_not_misread() {
    assert_eq!(
        outline(Ebnf, "a ::= [sign] [0-9]+\nsign ::= '-'"),
        "a = sign{0,1} [0-9]{1,}\nsign = '-'"
    );
    assert_eq!(outline(Ebnf, "a ::= 'x' [',' a]"), "a = 'x' (',' a){0,1}");
    assert_eq!(outline(Ebnf, "a ::= { b } [ c ]"), "a = b?{0,} c?{0,1}");
    assert_eq!(outline(Ebnf, "a ::= b .\nb ::= 'x' ."), "a = b\nb = 'x'");
    assert_eq!(assumed_at(Ebnf, "a ::= 'x' [ a ]"), ["]"]);
}

#[test]
fn operators_in_a_file_without_quotes_are_owned_up_to() {
    assert_eq!(assumed_at(Ebnf, "sum ::= sum + term | term"), ["+"]);
}

#[test]
fn the_content_decides_under_either_format() {
    assert_eq!(outline(Bnf, "a ::= [xy]+"), "a = [xy]{1,}");
    assert_eq!(outline(Ebnf, "<a b> ::= 'x' <a b>"), "a b = 'x' a b");
    assert_eq!(outline_with(Ebnf, "a ::= b", "b = 'x', a;"), "a = b\nb = 'x' a");
    assert_eq!(detected("rules.bnf", "a ::= [xy]+"), Some(Ebnf));
    assert_eq!(detected("rules.bnf", "a = 'x' | 'y';"), Some(Ebnf));
    assert_ne!(detected("settings", "name = \"x\";\nsize = 2;"), Some(Ebnf));
}

#[test]
fn an_empty_alternative_has_the_span_of_its_bar() {
    assert_eq!(spans(Ebnf, "a ::= ('x')+ | /* c */"), ["('x')+ |", "('x')+", "|"]);
}

#[test]
fn each_faulty_w3c_rule_is_reported_once_at_its_cause() {
    let cases = [
        ("a ::= ('x)", r#"syntax at "'": this string is never closed"#),
        ("a ::= [xy", r#"syntax at "[": this `[` is never closed"#),
        ("a ::= (b", r#"syntax at "(": this `(` is never closed"#),
        ("a ::= []", r#"syntax at "[]": this class has no characters"#),
        ("a ::= [_z-a]", r#"syntax at "z-a": the range `z-a` runs backwards"#),
        ("a ::= [a–z]", r#"syntax at "–": unexpected dash `–` (U+2013)"#),
        (
            "a ::= #x110000",
            r##"syntax at "#x110000": `#x110000` is past the last Unicode character"##,
        ),
        ("a ::= #xZZ b", r##"syntax at "#": unexpected `#`"##),
        ("a ::= b | + c", r#"syntax at "+": `+` has nothing before it to apply to"#),
        ("a ::= b - | c", r#"syntax at "-": `-` has nothing after it to apply to"#),
        ("a ::= b\nc = d", r#"syntax at "=": unexpected `=`"#),
        ("a ::= b ++ c", r#"unsupported at "++": the list operator `++` is not supported"#),
    ];
    for (rule, expected) in cases {
        let text = format!("{rule}\nfine ::= 'x'\nalso ::= 'y'\n{rule}");
        assert_eq!(findings(Ebnf, &text), [expected; 2], "{rule}");
    }
}

#[test]
fn each_faulty_iso_rule_is_reported_once_at_its_cause() {
    let cases = [
        ("a = {b;", r#"syntax at "{": this `{` is never closed"#),
        ("a = ? b;", r#"syntax at "?": this special sequence is never closed"#),
        ("a = b, 'x' c;", r#"syntax at "c": unexpected `c` (expected `,` before this)"#),
        ("a = b, c", r#"syntax at "c": the rule `a` is never ended (expected `;` after this)"#),
        ("a b 'x';", r#"syntax at "'": unexpected `'` (expected `=` after `a b`)"#),
        ("a = ‘x’;", r#"syntax at "‘": unexpected curly quote `‘` (U+2018)"#),
    ];
    for (rule, expected) in cases {
        let text = format!("{rule}\nfine = 'x', 'y', 'z';\n{rule}");
        assert_eq!(findings(Ebnf, &text), [expected; 2], "{rule}");
    }
}

#[test]
fn foreign_operators_are_not_taken_for_iso_ones() {
    assert_eq!(findings(Ebnf, "a = b | /c+/"), [r#"syntax at "/": unexpected `/`"#]);
    assert_eq!(findings(Ebnf, "a = b *c"), [r#"syntax at "*": unexpected `*`"#]);
}

#[test]
fn an_unclosed_comment_is_reported_at_its_opening() {
    let expected = [r#"syntax at "(*": this comment is never closed"#];
    assert_eq!(findings(Ebnf, "a = 'x'; (* b (* c *)\nd = 'y';"), expected);
    assert_eq!(findings(Ebnf, &"(* ".repeat(100_000)).len(), 1);
}
