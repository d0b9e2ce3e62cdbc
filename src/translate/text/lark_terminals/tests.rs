//! The expected patterns, lengths and matches are those of Lark 1.3.1.

use super::*;
use crate::grammar::lexer::{Scan, Scanner};
use crate::read::ReadOptions;
use crate::translate::{SourceMap, System};

/// The terminals of a grammar that uses only `A`, which is the first of them.
fn terminals(definitions: &str) -> Result<LarkTerminals, Stop> {
    let input = ReadOptions::default().parse("g.lark", format!("start: A\n{definitions}")).unwrap();
    let system = System::of(&input, Vec::new()).unwrap();
    let SourceMap::Grammar(map) = &system.map else { panic!("this is no grammar") };
    let token = map.grammar.find(SymbolKind::Lexical, "A");
    LarkTerminals::new(map.grammar, token, &Budget::steps(u64::MAX))
}

/// What `A` takes of a text, with a `?` after it if that is in doubt.
fn taken(definitions: &str, text: &str) -> String {
    let LarkTerminals { program, terminals, .. } = terminals(definitions).unwrap();
    let mut scanner = Scanner::default();
    let start = scanner.start(&[terminals.values()[0].entry]);
    let scan = Scan { program: &program, text, budget: &Budget::steps(u64::MAX) };
    let Some(found) = scanner.find(scan, start, 0).unwrap() else { return String::new() };
    format!("{}{}", &text[..found.end], if found.is_in_doubt { "?" } else { "" })
}

#[test]
fn parts_are_joined_as_text_with_the_widest_alternative_first() {
    let pattern = |definitions| terminals(definitions).unwrap().terminals.values()[0].piece.clone();
    assert_eq!(pattern(r#"A: "a" | "a." | /b+/ | "0".."9""#).text, r"(?:b+|a\.|[0-9]|a)");
    assert_eq!(pattern("A: [B] B~2 B~1..3\nB: \"b\"").text, "(?:b)?(?:b){2}(?:b){1,3}");
    assert_eq!(pattern("A: \"a\" | \"b\"\n%extend A: \"c\"").text, "(?:c|a|b)");
    let string = Piece { text: "a+".into(), flags: "i".into(), is_string: true };
    assert_eq!(pattern("A: B\nB: \"a+\"i"), string);
}

#[test]
fn a_terminal_takes_pythons_first_match() {
    assert_eq!(taken("A: /a|ab/", "ab"), "a");
    assert_eq!(taken(r#"A: "a" | "ab""#, "ab"), "ab");
    assert_eq!(taken(r#"A: /a|b/ "c""#, "ac"), "a");
    assert_eq!(taken(r##"A: "a #\n"i / b /x"##, "A #\nb"), "A #\nb");
    assert_eq!(taken("A: /x(a*b?)*/", "xabba"), "xabba");
    assert_eq!(taken("A: /x(a*|b)*/", "xb"), "xb?");
}

#[test]
fn larks_own_terminals_have_its_lengths_and_its_laziness() {
    let own = terminals("A: [\"+\"] NUMBER\n%import common (NUMBER, WS)\n%ignore WS").unwrap();
    let facts = |own: &LarkTerminal| (own.length, own.is_ignored);
    let facts = Vec::from_iter(own.terminals.values().iter().map(facts));
    assert_eq!(facts, [(148, false), (12, true)]);
    assert_eq!(taken("%import common.NUMBER -> A", "1.5e3."), "1.5e3");
    let quoted = "A: \"'\" _STRING_ESC_INNER \"'\"\n%import common._STRING_ESC_INNER";
    assert_eq!(taken(quoted, r"'a\'' 'b'"), r"'a\''");
    let key = "A: ESCAPED_STRING \":\"\n%import common.ESCAPED_STRING";
    assert_eq!(taken(key, r#""a" "b":"#), r#""a" "b":"#);
}

#[test]
fn an_extension_reaches_imported_terminals_and_an_override_leaves_them_in_doubt() {
    let imports = "%import common (INT, DIGIT)\nA: INT\n";
    assert_eq!(taken(&format!("{imports}%extend DIGIT: X\nX: \"x\""), "1xy"), "1x");
    assert_eq!(taken(&format!("{imports}%override DIGIT: \"x\""), "1"), "1?");
}

#[test]
fn a_pattern_that_doubles_at_every_level_is_refused() {
    let levels: String = (0..40).map(|n| format!("B{n}: B{0} B{0}\n", n + 1)).collect();
    let long = "x".repeat(1000);
    let stop = terminals(&format!("A: B0\n{levels}B40: \"{long}\"")).err().unwrap();
    assert_eq!(stop.to_string(), "the pattern that Lark makes of `A` is faulty or too large");
}
