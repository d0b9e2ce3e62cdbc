//! What comes with pasted text: characters that look like a format's own signs, and Markdown's fences.

use crate::base::text::code;
use crate::source::Sources;
use crate::source::finding::Finding;
use crate::source::lint_code::LintCode;

/// How many characters to each side of a fault are searched. One line may be the whole file.
const REACH: usize = 100;

/// How many characters of a text are retyped to tell its format.
const SAMPLE: usize = 16 << 10;

/// A character that no keyboard has, and what its author probably meant.
#[derive(Clone, Copy)]
pub(super) struct LookAlike {
    character: char,
    kind: &'static str,
    plain: &'static str,
}

impl LookAlike {
    pub(super) fn of(character: char) -> Option<Self> {
        let (kind, plain) = match character {
            '‘' | '’' | '′' => ("curly quote", "'"),
            '“' | '”' | '„' => ("curly quote", "\""),
            '\u{a0}' | '\u{2007}' | '\u{202f}' => ("non-breaking space", " "),
            '\u{2000}'..='\u{200b}' | '\u{3000}' | '\u{feff}' => ("special space", " "),
            '‐'..='—' | '−' => ("dash", "-"),
            '→' | '⟶' | '⇒' => ("arrow", "->"),
            '⩴' => ("sign", "::="),
            '…' => ("ellipsis", "..."),
            '∣' | '│' | '¦' => ("bar", "|"),
            '∗' => ("asterisk", "*"),
            'ˆ' => ("circumflex", "^"),
            '˜' | '∼' => ("tilde", "~"),
            _ => return None,
        };
        Some(Self { character, kind, plain })
    }

    /// Such as "dash `–` (U+2013)".
    pub(super) fn name(self) -> String {
        let shown = code(self.character.encode_utf8(&mut [0; 4]));
        format!("{} {shown} (U+{:04X})", self.kind, u32::from(self.character))
    }

    pub(super) fn advice(self) -> String {
        let plain = match self.plain {
            " " => "a plain space".into(),
            "->" => "this format's own sign".into(),
            sign => code(sign),
        };
        format!("text pasted from a document has these; write {plain}")
    }
}

/// The start of a text as it would have been typed, if that is any different.
pub(super) fn retyped(text: &str) -> Option<String> {
    let sample = || text.chars().take(SAMPLE);
    sample().find_map(LookAlike::of)?;
    Some(sample().fold(String::new(), |mut typed, character| {
        match LookAlike::of(character) {
            Some(look_alike) => typed.push_str(look_alike.plain),
            None => typed.push(character),
        }
        typed
    }))
}

/// Names a fence or a look-alike on the line of a syntax error. A parser often stops before or after
/// the character that misled it, and the author cannot see what is wrong with that one.
pub(crate) fn point_out(finding: &mut Finding, sources: &Sources) {
    if finding.code != LintCode::SYNTAX || finding.message.contains("(U+") {
        return;
    }
    let file = sources.file_of(finding.primary.span);
    let (before, after) = file.text.split_at(file.range(finding.primary.span).start);
    let on_line = |&character: &char| character != '\n';
    let ahead = after.chars().take_while(on_line).take(REACH);
    let behind = before.chars().rev().take_while(on_line).take(REACH);
    if file.text[file.line_range(file.line_of(before.len()))].starts_with("```") {
        finding.message += ", on a line with a Markdown fence";
        *finding = finding.clone().help("keep only what is between the fences");
    } else if let Some(found) = ahead.chain(behind).find_map(LookAlike::of) {
        finding.message += &format!(", on a line with the {}", found.name());
        *finding = finding.clone().help(found.advice());
    }
}
