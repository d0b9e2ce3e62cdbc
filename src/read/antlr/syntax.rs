//! The pest parser for ANTLR, and the wording of its errors.

use std::ops::ControlFlow;

use pest::Parser;
use pest::iterators::{Pair, Pairs};

use crate::model::Associativity;
use crate::read::Reading;
use crate::read::syntax::{Syntax, Words};
use crate::source::SourceFile;

#[derive(pest_derive::Parser)]
#[grammar = "grammars/antlr.pest"]
struct AntlrParser;

const SYNTAX: Syntax<Rule> = Syntax {
    item: Rule::item,
    nesting: &[Rule::lexer_group, Rule::parser_group],
    describe,
    resumes: starts_rule,
};

pub(super) fn for_each_item<'a>(
    file: &'a SourceFile,
    reading: &mut Reading,
    visit: impl FnMut(Pair<'a, Rule>, &mut Reading) -> ControlFlow<()> + Send,
) {
    let earlier = reading.findings.len();
    SYNTAX.for_each_item::<AntlrParser>(file, &file.text, reading, visit);
    for finding in &mut reading.findings[earlier..] {
        if !finding.message.starts_with("unexpected") {
            continue;
        }
        let rest = file.text_from(finding.primary.span);
        if let Some(what) = unclosed(rest) {
            finding.message = format!("this {what} is never closed");
            finding.primary.text.clear();
        } else if rest.starts_with(':') {
            let help = "help: if a rule starts here, end the one before it with `;`";
            finding.notes.push(help.into());
        } else if rest.starts_with('"') {
            finding.notes.push("help: ANTLR writes strings in single quotes".into());
        }
    }
}

/// What `rest` opens and does not close. pest only knows that it cannot go on there.
fn unclosed(rest: &str) -> Option<&'static str> {
    let openings = [
        ("'", Rule::string, "string"),
        ("/*", Rule::comment, "comment"),
        ("{", Rule::action, "`{`"),
        ("[", Rule::set, "`[`"),
    ];
    let (_, rule, what) = openings.into_iter().find(|(opening, ..)| rest.starts_with(opening))?;
    AntlrParser::parse(rule, rest).is_err().then_some(what)
}

/// One part of the body of a rule or a group.
pub(super) enum Part<'i> {
    Bar(&'i str),
    Name(&'i str),
    Other(Pair<'i, Rule>),
}

/// The parts of a body, with each run of words taken apart.
pub(super) struct Parts<'i> {
    words: Words<'i>,
    /// The pair after the words.
    ahead: Option<Pair<'i, Rule>>,
    later: Pairs<'i, Rule>,
}

impl<'i> Parts<'i> {
    pub(super) fn new(mut pairs: Pairs<'i, Rule>) -> Self {
        Self { words: Words::default(), ahead: pairs.next(), later: pairs }
    }

    /// The kind of the next part, unless that is a name or a bar within a run.
    #[inline]
    fn peek(&self) -> Option<Rule> {
        self.ahead.as_ref().filter(|_| self.words.is_empty()).map(Pair::as_rule)
    }

    /// The text of the next part, if it is of this kind.
    #[inline]
    pub(super) fn next_if(&mut self, rule: Rule) -> Option<&'i str> {
        (self.peek()? == rule).then(|| self.next_pair())?.map(|pair| pair.as_str())
    }

    /// The `'z'` of `'a'..'z'`, if that is what follows.
    pub(super) fn range_end(&mut self) -> Option<&'i str> {
        self.next_if(Rule::dots)?;
        self.next_if(Rule::string)
    }

    fn next_pair(&mut self) -> Option<Pair<'i, Rule>> {
        std::mem::replace(&mut self.ahead, self.later.next())
    }
}

impl<'i> Iterator for Parts<'i> {
    type Item = Part<'i>;

    #[inline]
    fn next(&mut self) -> Option<Part<'i>> {
        if self.words.is_empty() {
            match self.next_if(Rule::words) {
                Some(run) => self.words = Words::new(run),
                None => return self.next_pair().map(Part::Other),
            }
        }
        self.words.next().map(|word| if word == "|" { Part::Bar(word) } else { Part::Name(word) })
    }
}

/// Whether a part of this kind is one that a label may name.
pub(super) fn is_operand(rule: Rule) -> bool {
    use Rule::{arguments, lexer_group, negation, parser_group, set, string, wildcard};
    matches!(rule, string | lexer_group | parser_group | set | arguments | negation | wildcard)
}

/// The names right within a pair.
pub(super) fn names(pair: Pair<'_, Rule>) -> impl Iterator<Item = &str> {
    pair.into_inner().filter(|part| part.as_rule() == Rule::name).map(|name| name.as_str())
}

/// The runs of letters, digits and underscores in a text.
pub(super) fn identifiers(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

pub(super) fn with_small_initial(name: &str) -> String {
    let mut letters = name.chars();
    letters.next().into_iter().flat_map(char::to_lowercase).chain(letters).collect()
}

/// The names and values in an `options` block.
pub(super) fn options(block: Pair<'_, Rule>) -> impl Iterator<Item = (&str, &str)> {
    block.into_inner().filter_map(|option| {
        let mut parts = option.into_inner();
        Some((parts.next()?.as_str(), parts.next()?.as_str()))
    })
}

/// The value that settings in angle brackets give to `assoc`.
pub(super) fn associativity(settings: &str) -> Option<Associativity> {
    let mut pairs =
        settings[1..settings.len() - 1].split(',').filter_map(|one| one.split_once('='));
    match pairs.find(|(name, _)| name.trim() == "assoc")?.1.trim().trim_matches('\'') {
        "left" => Some(Associativity::Left),
        "right" => Some(Associativity::Right),
        _ => None,
    }
}

pub(super) fn has_header(text: &str) -> bool {
    AntlrParser::parse(Rule::opening, text).is_ok()
}

/// The grammars that a statement imports. In `import label = Name`, that is the last name.
pub(super) fn imported(imports: Pair<'_, Rule>) -> impl Iterator<Item = &str> {
    let imports = imports.into_inner().filter(|part| part.as_rule() == Rule::import);
    imports.filter_map(|import| Some(import.into_inner().next_back()?.as_str()))
}

/// The grammars that `text` imports, going by what stands before its first rule or error.
pub(super) fn imported_names(mut text: &str) -> Vec<&str> {
    let mut names = Vec::new();
    while let Some(item) = AntlrParser::parse(Rule::item, text).ok().and_then(|mut all| all.next())
    {
        text = &text[item.as_span().end()..];
        let Some(declaration) = item.into_inner().next() else { break };
        match declaration.as_rule() {
            Rule::definition | Rule::EOI => break,
            Rule::imports => names.extend(imported(declaration)),
            _ => {}
        }
    }
    names
}

fn describe(rule: Rule) -> Option<&'static str> {
    Some(match rule {
        Rule::item | Rule::definition => "a rule",
        Rule::name | Rule::words | Rule::dotted | Rule::import | Rule::command => "a name",
        Rule::option => "an option",
        Rule::string => "a string",
        Rule::close => "`)`",
        Rule::close_brace => "`}`",
        Rule::colon => "`:`",
        Rule::semicolon => "`;`",
        _ => return None,
    })
}

/// Only a rule at the margin counts, since indented code in an action can look like one.
fn starts_rule(line: &str) -> bool {
    const REACH: usize = 200;
    let mut after_name = line.chars().take(REACH).skip_while(|&c| c.is_alphanumeric() || c == '_');
    line.starts_with("fragment ")
        || line.starts_with(char::is_alphabetic)
            && after_name.find(|c| !c.is_whitespace()) == Some(':')
}
