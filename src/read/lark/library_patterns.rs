//! Where the patterns of Lark's own grammars differ from those that our restatement joins into.
//!
//! Both match the same texts by themselves. But Lark ranks patterns by their length, and a lazy one
//! runs on when what is joined to it needs that.

use super::imports::Scope;
use crate::model::{Declarations, ExprId, Piece};

/// A terminal, the length of Lark's pattern, and one that backtracks as it does, if ours does not.
type Row = (&'static str, u64, Option<&'static str>);

const COMMON: &[Row] = &[
    ("C_COMMENT", 13, Some(r"/\*[\s\S]*?\*/")),
    ("CNAME", 53, None),
    ("CPP_COMMENT", 9, None),
    ("CR", 1, Some(r"\r")),
    ("DECIMAL", 44, None),
    ("ESCAPED_STRING", 20, Some(r#""(?:[^\\\n]|\\.)*?""#)),
    ("FLOAT", 126, None),
    ("HEXDIGIT", 21, None),
    ("INT", 10, None),
    ("LF", 1, Some(r"\n")),
    ("NEWLINE", 12, None),
    ("NUMBER", 141, None),
    ("SH_COMMENT", 6, None),
    ("SIGNED_FLOAT", 140, None),
    ("SIGNED_INT", 24, None),
    ("SIGNED_NUMBER", 155, None),
    ("SQL_COMMENT", 7, None),
    ("WORD", 20, None),
    ("WS", 12, None),
    ("WS_INLINE", 13, None),
    ("_EXP", 31, None),
    ("_STRING_ESC_INNER", 18, Some(r"(?:[^\\\n]|\\.)*?")),
    ("_STRING_INNER", 3, Some(".*?")),
];

const UNICODE: &[Row] = &[("WS", 13, None), ("WS_INLINE", 10, None)];

const PYTHON: &[Row] = &[
    ("BIN_NUMBER", 24, None),
    ("COMMENT", 6, None),
    ("DECIMAL", 77, None),
    ("DEC_NUMBER", 48, Some("(?:[1-9](?:_?[0-9])*|0(?:_?0)*(?![1-9]))")),
    ("FLOAT_NUMBER", 192, None),
    ("HEX_NUMBER", 40, None),
    ("IMAG_NUMBER", 225, None),
    (
        "LONG_STRING",
        68,
        Some(r#"(?is:(?:r[bfu]?|[bfu]r?)?(?:"{3}(?:[^\\]|\\.)*?"{3}|'{3}(?:[^\\]|\\.)*?'{3}))"#),
    ),
    ("OCT_NUMBER", 24, None),
    (
        "STRING",
        72,
        Some(concat!(
            "(?i:r[bfu]?|[bfu]r?)?",
            r#"(?:"(?!"")(?:[^\\\n]|\\.)*?"|'(?!'')(?:[^\\\n]|\\.)*?')"#
        )),
    ),
    ("_EXP", 42, None),
    ("_NEWLINE", 24, None),
    ("_SPECIAL_DEC", 21, None),
];

/// Takes note of `body`, if it defines one of these terminals.
pub(super) fn note(scope: &Scope, name: &str, body: ExprId, declarations: &mut Declarations) {
    let rows = match scope.file.path.to_str() {
        Some("<lark>/common.lark") => COMMON,
        Some("<lark>/unicode.lark") => UNICODE,
        Some("<lark>/python.lark") => PYTHON,
        _ => return,
    };
    let Some(&(_, length, pattern)) = rows.iter().find(|row| row.0 == name) else { return };
    declarations.pattern_lengths.insert(body, length);
    let piece = |text: &str| Piece { text: text.into(), flags: String::new(), is_string: false };
    declarations.pieces.extend(pattern.map(|text| (body, piece(text))));
}
