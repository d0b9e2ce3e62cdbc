//! One Lark file as a tree. Every piece of text in it is a span.

use std::ops::ControlFlow;

use pest::Parser;
use pest::iterators::{Pair, Pairs};

use super::is_terminal_name;
use crate::base::text::code;
use crate::model::Presence;
use crate::read::Reading;
use crate::read::syntax::Syntax;
use crate::source::finding::Finding;
use crate::source::{SourceFile, Span};

#[derive(pest_derive::Parser)]
#[grammar = "grammars/lark.pest"]
struct LarkParser;

const SYNTAX: Syntax<Rule> = Syntax {
    item: Rule::item,
    nesting: &[Rule::group, Rule::option, Rule::arguments],
    describe,
    resumes: starts_statement,
};

#[derive(Default)]
pub(super) struct Module {
    pub(super) definitions: Vec<Definition>,
    pub(super) imports: Vec<Import>,
    pub(super) ignored: Vec<Node>,
    pub(super) declared: Vec<Span>,
}

pub(super) struct Definition {
    pub(super) mode: Mode,
    pub(super) name: Span,
    pub(super) parameters: Vec<Span>,
    pub(super) priority: i32,
    pub(super) presence: Presence,
    pub(super) body: Node,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    Define,
    Extend,
    Override,
}

/// One `%import`.
pub(super) struct Import {
    pub(super) path: Vec<String>,
    pub(super) is_relative: bool,
    pub(super) span: Span,
    /// Each name there, with the name that it has here.
    pub(super) names: Vec<(Span, Span)>,
}

pub(super) struct Node {
    pub(super) span: Span,
    pub(super) kind: Kind,
}

pub(super) enum Kind {
    Name,
    String,
    Pattern,
    Range(Span, Span),
    /// A template's name and its arguments.
    Instance(Span, Vec<Node>),
    Sequence(Vec<Node>),
    Choice(Vec<Node>),
    Repeat(Box<Node>, u64, Option<u64>),
    /// An alternative, and the name after its `->`.
    Alias(Box<Node>, Span),
}

impl Module {
    pub(super) fn parse(file: &SourceFile, reading: &mut Reading) -> Self {
        let mut module = Self::default();
        let earlier = reading.findings.len();
        SYNTAX.for_each_item::<LarkParser>(file, &file.text, reading, |item, reading| {
            Walk { file, reading }.item(item, &mut module);
            ControlFlow::Continue(())
        });
        reading.findings[earlier..].iter_mut().for_each(|finding| reword(finding, file));
        module
    }
}

/// Names the cause of an error where pest only knows that it cannot go on.
fn reword(finding: &mut Finding, file: &SourceFile) {
    if !finding.message.starts_with("unexpected") {
        return;
    }
    let rest = &file.text[file.range(finding.primary.span).start..];
    let (rule, what) = match rest.chars().next() {
        Some('"') => (Rule::string, "string"),
        Some('/') => (Rule::pattern, "pattern"),
        Some('\'') => {
            return finding.notes.push("help: Lark writes strings in double quotes".into());
        }
        _ => return,
    };
    if LarkParser::parse(rule, rest).is_err() {
        finding.message = format!("this {what} is never closed");
        finding.primary.text.clear();
    }
}

fn describe(rule: Rule) -> Option<&'static str> {
    Some(match rule {
        Rule::item | Rule::definition => "a definition",
        Rule::name | Rule::path => "a name",
        Rule::number | Rule::signed => "a number",
        Rule::string => "a string",
        Rule::pattern => "a pattern",
        Rule::line_end => "the end of the line",
        Rule::close_brace => "`}`",
        Rule::close_group => "`)`",
        Rule::close_option => "`]`",
        Rule::colon => "`:`",
        _ => return None,
    })
}

fn starts_statement(line: &str) -> bool {
    const REACH: usize = 200;
    let is_head = |c: &char| c.is_alphanumeric() || " \t?!_.-{,}".contains(*c);
    matches!(line.chars().take(REACH).find(|c| !is_head(c)), Some(':' | '%'))
}

struct Walk<'a> {
    file: &'a SourceFile,
    reading: &'a mut Reading,
}

impl Walk<'_> {
    fn span(&self, pair: &Pair<Rule>) -> Span {
        self.file.span_of(pair.as_str())
    }

    fn text(&self, span: Span) -> &str {
        &self.file.text[self.file.range(span)]
    }

    fn names(&self, list: Pair<Rule>) -> Vec<Span> {
        let names = list.into_inner().filter(|part| part.as_rule() == Rule::name);
        names.map(|name| self.span(&name)).collect()
    }

    fn item(&mut self, item: Pair<Rule>, module: &mut Module) {
        let mut mode = Mode::Define;
        for part in item.into_inner() {
            match part.as_rule() {
                Rule::extend => mode = Mode::Extend,
                Rule::replace => mode = Mode::Override,
                Rule::definition => module.definitions.extend(self.definition(part, mode)),
                Rule::import => module.imports.extend(self.import(part)),
                Rule::declare => module.declared.extend(self.names(part)),
                Rule::ignore => {
                    let keyword = self.file.span_of(&part.as_str()[.."%ignore".len()]);
                    module.ignored.push(self.alternatives(part.into_inner(), keyword));
                }
                _ => {}
            }
        }
    }

    fn definition(&mut self, definition: Pair<Rule>, mode: Mode) -> Option<Definition> {
        let mut parts = definition.into_inner();
        let modifiers = parts.next()?.as_str();
        let name = self.span(&parts.next()?);
        let mut next = parts.next()?;
        let mut parameters = Vec::new();
        if next.as_rule() == Rule::parameters {
            parameters = self.names(next);
            next = parts.next()?;
        }
        let mut priority = 0;
        if next.as_rule() == Rule::signed {
            let extreme = if next.as_str().starts_with('-') { i32::MIN } else { i32::MAX };
            priority = next.as_str().parse().unwrap_or(extreme);
            next = parts.next()?;
        }
        let text = self.text(name);
        let presence = match (text.starts_with('_'), modifiers.contains('?')) {
            (true, _) => Presence::Hidden,
            (false, true) => Presence::Branching,
            (false, false) => Presence::Shown,
        };
        if text.contains(char::is_uppercase) && text.contains(|c: char| c.is_ascii_lowercase()) {
            let finding = Finding::syntax(name, format!("the name {} mixes cases", code(text)));
            let note = "a rule is in lower case, and a terminal in capitals";
            self.reading.report(finding.note(note));
        } else if is_terminal_name(text) && !parameters.is_empty() {
            self.reading.report(Finding::syntax(name, "a terminal cannot have parameters"));
        }
        let body = self.alternatives(parts, self.span(&next));
        Some(Definition { mode, name, parameters, priority, presence, body })
    }

    fn import(&mut self, import: Pair<Rule>) -> Option<Import> {
        let mut parts = import.into_inner().peekable();
        let is_relative = parts.next_if(|part| part.as_rule() == Rule::relative).is_some();
        let mut path = self.names(parts.next()?);
        let names = match parts.next() {
            Some(list) if list.as_rule() == Rule::name_list => {
                self.names(list).into_iter().map(|name| (name, name)).collect()
            }
            rename => {
                let name = path.pop()?;
                vec![(name, rename.and_then(|rename| self.names(rename).pop()).unwrap_or(name))]
            }
        };
        let Some(span) = path.iter().copied().reduce(Span::to) else {
            let finding = Finding::syntax(names[0].0, "this imports nothing");
            self.reading.report(finding.help("name a grammar and a definition, as in `common.WS`"));
            return None;
        };
        let path = path.iter().map(|&step| self.text(step).to_owned()).collect();
        Some(Import { path, is_relative, span, names })
    }

    /// What follows `opening`: a colon, a bracket or a keyword.
    fn alternatives(&mut self, parts: Pairs<Rule>, opening: Span) -> Node {
        let mut alternatives = Vec::new();
        let mut sequence = Vec::new();
        // What the last element covers, and what this alternative does, with their brackets.
        let mut last = opening;
        let mut extent: Option<Span> = None;
        let mut first_alternative = None;
        let mut bar = None;
        for part in parts {
            let span = self.span(&part);
            match part.as_rule() {
                Rule::bar => {
                    let own = extent.take().or(bar).unwrap_or(span);
                    alternatives.push(one_or(Kind::Sequence, std::mem::take(&mut sequence), own));
                    first_alternative.get_or_insert(own);
                    bar = Some(span);
                }
                Rule::rename => {
                    let own = extent.or(bar).unwrap_or(opening);
                    let body = one_or(Kind::Sequence, std::mem::take(&mut sequence), own);
                    let name = self.names(part).pop().unwrap_or(span);
                    sequence.push(Node { span: body.span, kind: Kind::Alias(body.into(), name) });
                }
                Rule::close_group | Rule::close_option => {}
                Rule::unclosed => self.report_unclosed(opening),
                rule => {
                    last = if is_suffix(rule) { last.to(span) } else { span };
                    extent = Some(extent.unwrap_or(last).to(last));
                    self.element(part, last, &mut sequence);
                }
            }
        }
        let own = extent.or(bar).unwrap_or(opening);
        alternatives.push(one_or(Kind::Sequence, sequence, own));
        one_or(Kind::Choice, alternatives, first_alternative.unwrap_or(own).to(own))
    }

    fn report_unclosed(&mut self, bracket: Span) {
        let message = format!("this {} is never closed", code(self.text(bracket)));
        let note = "Lark takes a line break in brackets only before a `|` or after a `\\`";
        self.reading.report(Finding::syntax(bracket, message).note(note));
    }

    /// Adds an operand to `nodes`, or applies a suffix to the last one. The result covers `span`.
    fn element(&mut self, part: Pair<Rule>, span: Span, nodes: &mut Vec<Node>) {
        let rule = part.as_rule();
        let text = part.as_str();
        let kind = match rule {
            Rule::name => Kind::Name,
            Rule::string => Kind::String,
            Rule::pattern => Kind::Pattern,
            Rule::group | Rule::option => {
                let inside = self.alternatives(part.into_inner(), self.file.span_of(&text[..1]));
                if rule == Rule::group {
                    return nodes.push(inside);
                }
                Kind::Repeat(inside.into(), 0, Some(1))
            }
            Rule::close_brace => return,
            _ => {
                let Some(operand) = nodes.pop() else { return };
                self.suffixed(operand, part)
            }
        };
        nodes.push(Node { span, kind });
    }

    fn suffixed(&mut self, operand: Node, suffix: Pair<Rule>) -> Kind {
        let text = suffix.as_str();
        let span = self.span(&suffix);
        match suffix.as_rule() {
            Rule::operator => {
                Kind::Repeat(operand.into(), (text == "+").into(), (text == "?").then_some(1))
            }
            Rule::range_end => {
                let end = suffix.into_inner().next().map_or(span, |end| self.span(&end));
                Kind::Range(operand.span, end)
            }
            Rule::count => {
                let mut numbers = suffix.into_inner().map(|number| number.as_str());
                let mut count = |digits| self.reading.count(digits, self.file.span_of(digits));
                let min = numbers.next().map_or(0, &mut count);
                let max = numbers.next().map_or(min, &mut count);
                if max < min {
                    self.reading.report(Finding::syntax(span, "this count ends before it starts"));
                }
                Kind::Repeat(operand.into(), min, Some(max.max(min)))
            }
            _ => {
                let mut arguments: Vec<Node> = Vec::new();
                for part in suffix.into_inner() {
                    let mut span = self.span(&part);
                    if is_suffix(part.as_rule()) {
                        span = arguments.last().map_or(span, |operand| operand.span.to(span));
                    }
                    self.element(part, span, &mut arguments);
                }
                Kind::Instance(operand.span, arguments)
            }
        }
    }
}

fn is_suffix(rule: Rule) -> bool {
    matches!(rule, Rule::operator | Rule::count | Rule::arguments | Rule::range_end)
}

fn one_or(several: fn(Vec<Node>) -> Kind, nodes: Vec<Node>, span: Span) -> Node {
    match <[Node; 1]>::try_from(nodes) {
        Ok([only]) => only,
        Err(nodes) => Node { span, kind: several(nodes) },
    }
}
