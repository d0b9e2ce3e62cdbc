//! The grammars that come with Lark, restated so that none needs Lark to be installed.

/// A grammar that `%import` finds without a file.
pub(super) struct Standard {
    pub(super) name: &'static str,
    pub(super) text: &'static str,
    /// Whether the text has every definition that Lark's own does.
    pub(super) is_complete: bool,
}

impl Standard {
    /// Its `ESCAPED_STRING` may hold line breaks, and it lacks the two helpers that Lark has for that.
    pub(super) fn for_llguidance(&self) -> String {
        let kept = self.text.split_inclusive('\n').filter(|line| !line.starts_with("_STRING_"));
        String::from_iter(kept).replace(r#"[^"\\\n]"#, r#"[^"\\]"#)
    }
}

pub(super) const GRAMMARS: &[Standard] = &[
    Standard { name: "common", text: COMMON, is_complete: true },
    Standard { name: "unicode", text: UNICODE, is_complete: true },
    Standard { name: "python", text: PYTHON, is_complete: false },
    Standard { name: "lark", text: "", is_complete: false },
];

/// Each terminal uses the same others as in Lark, since an `%extend` of those reaches it.
const COMMON: &str = r#"
C_COMMENT: /\/\*([^*]|\*+[^*\/])*\*+\//
CNAME: (LETTER | /_/) (LETTER | DIGIT | /_/)*
CPP_COMMENT: "//" /.*/
CR: "\r"
DECIMAL: [INT] /\./ INT | INT /\./
DIGIT: /[0-9]/
ESCAPED_STRING: /"([^"\\\n]|\\.)*"/
FLOAT: DECIMAL | (DECIMAL | INT) _EXP
HEXDIGIT: DIGIT | /[A-Fa-f]/
INT: DIGIT DIGIT*
LCASE_LETTER: /[a-z]/
LETTER: LCASE_LETTER | UCASE_LETTER
LF: "\n"
NEWLINE: (LF | CR LF)+
NUMBER: INT | FLOAT
SH_COMMENT: /#.*/
SIGNED_FLOAT: /[+-]?/ FLOAT
SIGNED_INT: /[+-]?/ INT
SIGNED_NUMBER: /[+-]?/ NUMBER
SQL_COMMENT: /--.*/
UCASE_LETTER: /[A-Z]/
WORD: LETTER LETTER*
WS: /[\t\n\f\r ]+/
WS_INLINE: /[\t ]+/
_EXP: /[Ee]/ SIGNED_INT
_STRING_ESC_INNER: /([^\\\n]|\\.)*/
_STRING_INNER: /.*/
"#;

const UNICODE: &str = r"
WS: /[\t\n\f\r \u00a0]+/
WS_INLINE: /[\t \u00a0]+/
";

const PYTHON: &str = r#"
number: BIN_NUMBER | DEC_NUMBER | FLOAT_NUMBER | HEX_NUMBER | IMAG_NUMBER | OCT_NUMBER
string: LONG_STRING | STRING
ASYNC: "async"
AWAIT: "await"
BIN_NUMBER.2: /0[Bb](_?[01])+/
COMMENT: /#.*/
DECIMAL: [_SPECIAL_DEC] "." _SPECIAL_DEC | _SPECIAL_DEC "."
DEC_NUMBER: /[1-9](_?[0-9])*|0(_?0)*/
FLOAT_NUMBER.2: DECIMAL [_EXP] | _SPECIAL_DEC _EXP
HEX_NUMBER.2: /0[Xx](_?[0-9A-Fa-f])+/
IMAG_NUMBER.2: (FLOAT_NUMBER | _SPECIAL_DEC) /[Jj]/
LONG_STRING: _PREFIX /"{3}("{0,2}([^"\\]|\\.))*"{3}|'{3}('{0,2}([^'\\]|\\.))*'{3}/s
NAME: /[^\d\W]\w*/
OCT_NUMBER.2: /0[Oo](_?[0-7])+/
SLASH: "/"
STRING: _PREFIX (/"([^"\\\n]|\\.)*"/ | /'([^'\\\n]|\\.)*'/)
_EXP: /[Ee][+-]?/ _SPECIAL_DEC
_NEWLINE: (COMMENT | /\r?\n[ \t]*/)+
_PREFIX: /(r[bfu]?|[bfu]r?)?/i
_SPECIAL_DEC: /[0-9](_?[0-9])*/
"#;
