//! The first pass: rules and directives as runs of tokens.

use std::ops::ControlFlow;

use pest::iterators::{Pair, Pairs};

use super::doubt::Doubt;
use super::written::{Convention, Kind, Language, Token, Written, span_of};
use crate::base::text::code;
use crate::read::Reading;
use crate::read::syntax::{Outcome, Syntax, fail};
use crate::source::finding::Finding;
use crate::source::{SourceFile, Span};

#[derive(pest_derive::Parser)]
#[grammar = "grammars/cfg.pest"]
struct NativeParser;

/// Reads a file and those that go with it.
pub(in crate::read) fn parse(
    language: Language,
    convention: Convention,
    file: &SourceFile,
    reading: &mut Reading,
) -> Written {
    let mut written = Written::new(language, convention, reading.sources.clone());
    written.start = FileParser::parse(&mut written, file, reading);
    for extra in reading.extra_files.clone() {
        FileParser::parse(&mut written, &extra, reading);
    }
    written
}

const fn syntax(item: Rule) -> Syntax<Rule> {
    Syntax {
        item,
        nesting: &[],
        describe: |rule| (rule == Rule::arrow).then_some("`->`"),
        resumes: |line| !line.trim_start_matches([' ', '\t']).starts_with(['|', ';', '#', '\n']),
    }
}

/// Adds one file to a [`Written`].
struct FileParser<'a> {
    written: &'a mut Written,
    file: &'a SourceFile,
    start: Option<(Span, Vec<Token>)>,
    /// The left side of the rule that a bar would continue.
    open_rule: Option<Span>,
    /// The first `;` that closes a rule with that rule's left side, and the first rule without one.
    first_closed: Option<(Span, Span)>,
    first_unclosed: Option<Span>,
    errors: usize,
}

impl<'a> FileParser<'a> {
    /// Returns the operands of the file's `%start`.
    fn parse(
        written: &'a mut Written,
        file: &'a SourceFile,
        reading: &mut Reading,
    ) -> Option<Vec<Token>> {
        let item = match (written.language, written.convention) {
            (Language::Cfg, Convention::Native) => Rule::cfg_item,
            (Language::Cfg, Convention::Nltk) => Rule::nltk_item,
            (Language::Cfg, Convention::Grammophone) => Rule::dotted_item,
            (Language::Cg, _) => Rule::cg_item,
        };
        let mut parser = Self {
            written,
            file,
            start: None,
            open_rule: None,
            first_closed: None,
            first_unclosed: None,
            errors: 0,
        };
        syntax(item).for_each_item::<NativeParser>(file, &file.text, reading, |item, reading| {
            parser.item(item.into_inner(), reading)
        });
        parser.leave_rule();
        if let (Some((closer, rule)), Some(unclosed)) = (parser.first_closed, parser.first_unclosed)
        {
            Doubt::Semicolon { unclosed }.report(closer, rule, reading);
        }
        parser.start.map(|(_, operands)| operands)
    }

    fn span(&self, pair: &Pair<'_, Rule>) -> Span {
        self.file.span_of(pair.as_str())
    }

    fn begin_rule(&mut self, first_token: Span) {
        self.leave_rule();
        self.written.rule_starts.push(self.written.tokens.len());
        self.open_rule = Some(first_token);
    }

    fn leave_rule(&mut self) {
        let unclosed = self.open_rule.take();
        self.first_unclosed = self.first_unclosed.or(unclosed);
    }

    fn item(&mut self, mut pairs: Pairs<'_, Rule>, reading: &mut Reading) -> ControlFlow<()> {
        let Some(first) = pairs.peek() else { return ControlFlow::Continue(()) };
        let span = self.span(&first);
        match first.as_rule() {
            Rule::plain_rules => self.plain_rules(first.as_str()),
            Rule::features => {
                let finding = Finding::unsupported(span, "this is an NLTK feature grammar");
                reading
                    .report(finding.note("features limit which rules combine, and are not read"));
                return ControlFlow::Break(());
            }
            Rule::directive => {
                self.leave_rule();
                pairs.next();
                let from = self.written.tokens.len();
                self.tokens(pairs, reading)?;
                let operands = self.written.tokens.split_off(from);
                if let Err(finding) = self.directive(first.as_str(), span, operands) {
                    reading.report_among(*finding, &mut self.errors)?;
                }
            }
            Rule::bar if self.open_rule.is_none() => {
                let finding = Finding::syntax(span, "this `|` continues no rule");
                reading.report_among(finding, &mut self.errors)?;
                // The lines that go on from here have the same fault.
                self.open_rule = Some(span);
            }
            Rule::bar => {
                self.note_leading_bar(span, reading);
                self.tokens(pairs, reading)?;
            }
            Rule::cfg_closer | Rule::cg_closer => self.tokens(pairs, reading)?,
            _ => {
                self.begin_rule(span);
                self.tokens(pairs, reading)?;
            }
        }
        ControlFlow::Continue(())
    }

    /// Whole lines, in which one space or line break follows each token.
    fn plain_rules(&mut self, lines: &str) {
        let mut start = self.file.span_of(lines).start;
        let mut starts_line = true;
        for word in lines.as_bytes().split_inclusive(|&byte| byte <= b' ') {
            let span = Span { start, end: start + word.len() as u32 - 1 };
            if starts_line {
                self.begin_rule(span);
            }
            let kind = match word[0] {
                b'\'' => Kind::Quoted,
                b'|' | b'-' => Kind::Separator,
                _ => Kind::Word,
            };
            self.written.tokens.push(Token { kind, span });
            start = span.end + 1;
            starts_line = word.ends_with(b"\n");
        }
    }

    /// Some notations put a bar before every alternative, and mean no empty one by the first.
    fn note_leading_bar(&self, bar: Span, reading: &mut Reading) {
        let last = self.written.tokens.last().filter(|last| last.kind == Kind::Separator);
        if last.is_some_and(|last| !self.written.text(last.span).starts_with('|')) {
            reading
                .assume(bar, "nothing between an arrow and the next line's `|` is the empty word");
        }
    }

    fn tokens(&mut self, pairs: Pairs<'_, Rule>, reading: &mut Reading) -> ControlFlow<()> {
        for pair in pairs {
            let span = self.span(&pair);
            let kind = match pair.as_rule() {
                Rule::head | Rule::cg_head | Rule::cfg_word | Rule::cg_word => Kind::Word,
                Rule::nltk_name | Rule::dotted_name => Kind::Word,
                Rule::cfg_quoted | Rule::cg_quoted => Kind::Quoted,
                Rule::cfg_angled | Rule::cg_angled => Kind::Angled,
                Rule::arrow | Rule::bar => Kind::Separator,
                Rule::count => Kind::Count,
                Rule::cfg_closer | Rule::cg_closer => {
                    let closed = self.open_rule.take().map(|rule| (span, rule));
                    self.first_closed = self.first_closed.or(closed);
                    continue;
                }
                Rule::comment => {
                    self.comment(span, reading);
                    continue;
                }
                rule => {
                    return reading
                        .report_among(fault(rule, pair.as_str(), span), &mut self.errors);
                }
            };
            self.written.tokens.push(Token { kind, span });
        }
        ControlFlow::Continue(())
    }

    /// `#` is a common terminal in textbooks, as in `B -> #` and `S -> A#B`.
    fn comment(&self, span: Span, reading: &mut Reading) {
        let (Some(rule), Some(last)) = (self.open_rule, self.written.tokens.last()) else { return };
        if last.kind == Kind::Separator || last.kind == Kind::Word && last.span.end == span.start {
            Doubt::Hash.report(Span { end: span.start + 1, ..span }, rule, reading);
        }
    }

    fn directive(&mut self, text: &str, span: Span, operands: Vec<Token>) -> Outcome {
        let is_cfg = self.written.language == Language::Cfg;
        match text[1..].trim_start() {
            "start" => {
                if let Some((first, _)) = self.start {
                    let finding = Finding::syntax(span, "the start is declared twice");
                    return Err(finding.related(first, "first declared here").into());
                }
                let is_spaced = operands.windows(2).any(|two| two[0].span.end < two[1].span.start);
                let is_quoted = operands.iter().any(|operand| operand.kind == Kind::Quoted);
                if is_cfg && (operands.is_empty() || is_spaced || is_quoted) {
                    let span = span_of(&operands).unwrap_or(span);
                    return fail(span, "`%start` takes the name of one rule");
                }
                self.start = Some((span, operands));
            }
            "token" => match operands.iter().find(|operand| operand.kind == Kind::Count) {
                Some(count) => return fail(count.span, "`%token` takes no counts"),
                None => self.written.declared.extend(operands),
            },
            "compact" if !is_cfg => return fail(span, "a commutative grammar is never compact"),
            word @ ("compact" | "words") => {
                if let Some(operands) = span_of(&operands) {
                    return fail(operands, &format!("`%{word}` takes nothing after it"));
                }
                let compact = word == "compact";
                if self.written.compact.replace(compact) == Some(!compact) {
                    return fail(span, "`%compact` and `%words` contradict each other");
                }
            }
            _ => {
                let finding = Finding::syntax(span, format!("unknown directive {}", code(text)));
                return Err(finding
                    .label("expected `%start`, `%token`, `%compact` or `%words`")
                    .into());
            }
        }
        Ok(())
    }
}

/// Words one of the faults that the grammar matches on purpose.
fn fault(rule: Rule, sign: &str, span: Span) -> Finding {
    let at_sign = |message: &str| Finding::syntax(span, message);
    match rule {
        Rule::second_arrow => at_sign("this arrow is in the middle of a rule")
            .help("put each rule on a line of its own, or quote the arrow if it is a terminal"),
        Rule::bad_count => at_sign("`^` must stand between a symbol and a whole number")
            .help("write a count as in `X^1000`, or quote `^` if it is a terminal"),
        _ => at_sign(&format!("this {} is not closed on its line", code(sign)))
            .help("close it, or quote it if it is a terminal"),
    }
}
