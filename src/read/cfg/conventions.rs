//! Tells the files of NLTK and Grammophone, which mean other things by a quote, a dot or a word.

use rustc_hash::FxHashSet;

use super::doubt::Doubt;
use super::parse::parse;
use super::spelling;
use super::written::{Convention, Kind, Language, Token, Written};
use crate::read::Reading;
use crate::source::{SourceFile, Span};

/// Parses a `.cfg` file by the convention that fits all of it.
pub(super) fn parse_cfg(file: &SourceFile, reading: &mut Reading) -> Written {
    if let Some(written) = as_grammophone(file, reading).or_else(|| as_nltk(file, reading)) {
        return written;
    }
    let written = parse(Language::Cfg, Convention::Native, file, reading);
    doubt_final_dots(&written, reading);
    written
}

/// The file by this convention, if it has no fault by it.
fn attempt(convention: Convention, file: &SourceFile, reading: &Reading) -> Option<Written> {
    let (sources, extra_files) = (reading.sources.clone(), reading.extra_files.clone());
    let mut trial = Reading { sources, extra_files, ..Reading::default() };
    let written = parse(Language::Cfg, convention, file, &mut trial);
    trial.findings.is_empty().then_some(written)
}

/// One rule is too few to tell, since a sentence may well end in a dot.
fn as_grammophone(file: &SourceFile, reading: &mut Reading) -> Option<Written> {
    let is_code = |line: &&str| !line.is_empty() && !line.starts_with('#');
    let last_line = file.text.lines().map(str::trim).rfind(is_code)?;
    let dot = &last_line[last_line.find('.')?..][..1];
    let written = attempt(Convention::Grammophone, file, reading)?;
    written.rules().nth(1)?;
    let text = "as in Grammophone, a `.` closes each rule, and a name without a rule is a terminal";
    reading.assume(file.span_of(dot), text);
    Some(written)
}

/// In `A'b'` the first quote opens a terminal, if `A` has a rule and the file quotes its terminals.
fn as_nltk(file: &SourceFile, reading: &mut Reading) -> Option<Written> {
    if !has_quote_after_name(&file.text) {
        return None;
    }
    let written = attempt(Convention::Nltk, file, reading)?;
    let heads: FxHashSet<&str> =
        written.rules().map(|rule| written.text(rule.left_span())).collect();
    let is_head = |token: &Token| heads.contains(written.text(token.span));
    let mut first = None;
    for rule in written.rules() {
        for two in rule.right.windows(2) {
            let (name, quoted) = (two[0], written.text(two[1].span));
            if name.kind != Kind::Word
                || name.span.end < two[1].span.start
                || !quoted.starts_with('\'')
            {
                continue;
            }
            // In `A' B'` the rules of two primed names are missing.
            if !is_head(&name) || quoted.starts_with("' ") && quoted != "' '" {
                return None;
            }
            first.get_or_insert((name.span.to(two[1].span), rule.left_span()));
        }
    }
    let (span, rule) = first?;
    let count = |is: &dyn Fn(&Token) -> bool| written.tokens.iter().filter(|it| is(it)).count();
    let unknown = count(&|token| token.kind == Kind::Word && !is_head(token));
    if unknown >= count(&|token| token.kind == Kind::Quoted) {
        return None;
    }
    Doubt::NoPrime.report(span, rule, reading);
    Some(written)
}

/// Whether a `'` that is in no comment or quoted terminal touches the name before it.
fn has_quote_after_name(mut text: &str) -> bool {
    while let Some(at) = memchr::memchr3(b'\'', b'"', b'#', text.as_bytes()) {
        let (before, opener, rest) = (&text[..at], text.as_bytes()[at], &text[at + 1..]);
        if opener == b'\'' && before.ends_with(spelling::is_name_part) {
            return true;
        }
        let closer = if opener == b'#' { b'\n' } else { opener };
        text = memchr::memchr(closer, rest.as_bytes()).map_or("", |end| &rest[end + 1..]);
    }
    false
}

/// Most rules end in a bare dot, and yet the file is not Grammophone's.
fn doubt_final_dots(written: &Written, reading: &mut Reading) {
    let mut dots = written.rules().filter_map(|rule| {
        let last = rule.right.last().filter(|last| last.kind == Kind::Word)?.span;
        let text = written.text(last);
        let is_dot = text.ends_with('.') && !text.ends_with("..");
        is_dot.then(|| (Span { start: last.end - 1, ..last }, rule.left_span()))
    });
    let is_declared = || written.declared.iter().any(|token| written.text(token.span) == ".");
    if let Some((dot, rule)) = dots.next()
        && (1 + dots.count()) * 2 > written.rules().count()
        && !is_declared()
    {
        Doubt::FinalDot.report(dot, rule, reading);
    }
}

/// How many terminals a file has in quotes, or 0 if NLTK would not load it.
pub(super) fn nltk_terminals(written: &Written) -> usize {
    let fits = |token: &Token| {
        let text = written.text(token.span);
        match token.kind {
            Kind::Word | Kind::Angled => text.chars().all(spelling::is_name_part),
            Kind::Quoted | Kind::Separator => text.starts_with(['\'', '"', '|', '-']),
            Kind::Count => false,
        }
    };
    let is_plain = written.language == Language::Cfg
        && written.convention != Convention::Grammophone
        && written.declared.is_empty()
        && written.compact.is_none();
    let quoted = written.tokens.iter().filter(|token| token.kind == Kind::Quoted).count();
    if quoted > 0 && is_plain && written.tokens.iter().all(fits) { quoted } else { 0 }
}
