//! Input at and past the limits, and counts that must never be unrolled.

use cfpn::{Document, Format, Question, Verdict};

use crate::errors;

/// The text before the brackets, an opening one, the core, a closing one, and the text after.
const BRACKETS: [(Format, [&str; 5]); 13] = [
    (Format::Abnf, ["a = ", "(", "\"x\"", ")", ""]),
    (Format::Antlr, ["grammar G; a : ", "(", "X", ")", " ;"]),
    (Format::Bnf, ["<a> ::= ", "[", "\"x\"", "]", ""]),
    (Format::Bpp, ["P = ", "(", "a.0", ")", ";"]),
    (Format::Ccs, ["P = ", "a.(", "0", ")", ";"]),
    (Format::Ebnf, ["a ::= ", "(", "'x'", ")", ""]),
    (Format::Ebnf, ["a = ", "[", "'x'", "]", ";"]),
    (Format::Gbnf, ["root ::= ", "(", "\"x\"", ")", ""]),
    (Format::Lark, ["start: ", "(", "\"x\"", ")", ""]),
    (Format::Lark, ["start: /", "(", "x", ")", "/"]),
    (Format::Pest, ["a = { ", "(", "\"x\"", ")", " }"]),
    (Format::Pest, ["a = { ", "PUSH(", "\"x\"", ")", " }"]),
    (
        Format::TreeSitter,
        [
            r#"{"name": "g", "rules": {"a": "#,
            r#"{"type": "REPEAT1", "content": "#,
            r#"{"type": "STRING", "value": "x"}"#,
            "}",
            "}}",
        ],
    ),
];

/// Brackets that a reader only counts or skips, and so may take at any depth.
const SKIPPED_BRACKETS: [(Format, [&str; 5]); 4] = [
    (Format::Antlr, ["grammar G; a : X ", "{", "", "}", " ;"]),
    (Format::Bison, ["%%\na : 'x' ", "{", "", "}", " ;"]),
    (Format::Ebnf, ["a = 'x' ", "(*", " ", "*)", ";"]),
    (Format::Pnml, ["<pnml><net id='n'>", "<page>", "<place id='p'/>", "</page>", "</net></pnml>"]),
];

fn nested(
    format: Format,
    [before, open, core, close, after]: [&str; 5],
    depth: usize,
) -> Vec<String> {
    let text = [before, &open.repeat(depth), core, &close.repeat(depth), after].concat();
    errors(&Document::parse(&text, format).unwrap())
}

#[test]
fn nesting_just_within_the_limit_is_read() {
    for (format, parts) in BRACKETS.into_iter().chain(SKIPPED_BRACKETS) {
        assert_eq!(nested(format, parts, 495), [""; 0], "{parts:?}");
    }
}

#[test]
fn nesting_past_the_limit_is_one_error() {
    for (format, parts) in BRACKETS {
        for depth in [505, 20_000] {
            let errors = nested(format, parts, depth);
            assert!(
                matches!(&errors[..], [only] if only.starts_with("limit")),
                "{parts:?}: {errors:?}"
            );
        }
    }
}

#[test]
fn skipped_brackets_do_not_overflow_the_stack() {
    for (format, parts) in SKIPPED_BRACKETS {
        let errors = nested(format, parts, 100_000);
        assert!(errors.iter().all(|error| error.starts_with("limit")), "{parts:?}: {errors:?}");
    }
}

#[test]
fn recovery_looks_at_each_later_line_once() {
    let text = format!("P = a.;\n{}Q = b.;", ";\n".repeat(100_000));
    assert_eq!(errors(&Document::parse(&text, Format::Ccs).unwrap()).len(), 2);
}

#[test]
fn a_special_sequence_looks_at_each_line_once() {
    let text = format!("x = ?\n{}?;", " a (*\n".repeat(50_000));
    assert_eq!(errors(&Document::parse(&text, Format::Ebnf).unwrap()), [""; 0]);
}

#[test]
fn the_attributes_of_a_page_are_read_once_for_all_its_nets() {
    let attributes = "x='1' ".repeat(50_000);
    let nets = "<net/>".repeat(50_000);
    let text = format!("<pnml><net><page {attributes}>{nets}</page></net></pnml>");
    let errors = errors(&Document::parse(&text, Format::Pnml).unwrap());
    assert_eq!(errors, ["unsupported: nets inside nets are not supported"]);
}

#[test]
fn a_count_that_overflows_is_an_error() {
    for (format, text) in [
        (Format::Abnf, "a = 1*N\"x\""),
        (Format::Bpp, "P = a.0; init P^N;"),
        (Format::Cg, "S -> a^N"),
        (Format::Ebnf, "a = N * 'x', 'y';"),
        (Format::Ebnf, "a ::= 'x'{N}"),
        (Format::Gbnf, "root ::= \"x\"{1,N}"),
        (Format::Lark, "start: \"x\"~N"),
        (Format::Lola, "PLACE p; MARKING p: N;"),
        (Format::Pest, "a = { \"x\"{N} }"),
        (Format::Tina, "pl p (N)"),
        (
            Format::Pnml,
            "<pnml><net id='n'><place id='p'><initialMarking><text>N</text></initialMarking></place></net></pnml>",
        ),
    ] {
        let with = |count: &str| {
            let (before, after) = text.rsplit_once('N').unwrap();
            errors(&Document::parse(&[before, count, after].concat(), format).unwrap())
        };
        assert_eq!(with("4000000000"), [""; 0], "{text}");
        let errors = with("18446744073709551616");
        assert!(matches!(&errors[..], [only] if only.starts_with("limit")), "{text}: {errors:?}");
    }
}

/// The lengths of the shortest and of the longest sentence, as `info` gives them.
fn lengths(abnf: &str) -> [String; 2] {
    let info = Document::parse(abnf, Format::Abnf).unwrap().info().unwrap();
    let first = &info.variables()[0];
    [first.shortest(), first.longest()].map(|length| length.unwrap().to_string())
}

#[test]
fn a_large_count_is_not_unrolled() {
    let text = "a = 1*4000000000\"xy\"";
    assert_eq!(lengths(text), ["2", "8000000000"]);
    let answer = Document::parse(text, Format::Abnf).unwrap().ask(&Question::finite()).unwrap();
    assert_eq!(answer.verdict(), Verdict::Yes);
}

#[test]
fn an_ipv6_address_has_2_to_45_characters() {
    let text = r#"
address = 6part tail / short
short   = "::" [ *5part ( tail / group ) / 6part group ]
        / 1part ":" [ *4part ( tail / group ) / 5part group ]
        / 2part ":" [ *3part ( tail / group ) / 4part group ]
        / 3part ":" [ *2part ( tail / group ) / 3part group ]
        / 4part ":" [ *1part ( tail / group ) / 2part group ]
        / 5part ":" [ tail / group ]
        / 6part ":" [ group ]
        / 7part ":"
part    = group ":"
group   = 1*4HEXDIG
tail    = part group / byte 3( "." byte )
byte    = [ %x31-39 / "1" DIGIT / "2" %x30-34 ] DIGIT / "25" %x30-35
"#;
    assert_eq!(lengths(text), ["2", "45"]);
}
