//! Parses one file into a tree.

mod body;
mod guidance;
mod parameters;
mod schema;
mod spelling;

use std::ops::ControlFlow;

use pest::Parser;
use pest::iterators::Pair;

use super::is_terminal_name;
use super::refusals::{By, Refusal};
use super::tree::{Definition, Import, Kind, Mode, Module};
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
    nesting: &[Rule::group, Rule::option, Rule::arguments, Rule::nested, Rule::call],
    describe,
    resumes: starts_statement,
};

pub(super) fn parse(file: &SourceFile, reading: &mut Reading) -> Module {
    let mut module = Module::default();
    let earlier = reading.findings.len();
    SYNTAX.for_each_item::<LarkParser>(file, &file.text, reading, |item, reading| {
        let mut walk = Walk::new(file, reading, &mut module);
        walk.check_spelling(&item);
        walk.statements(item);
        ControlFlow::Continue(())
    });
    reading.findings[earlier..].iter_mut().for_each(|finding| reword(finding, file));
    module
}

/// Names the cause of an error where pest only knows that it cannot go on.
fn reword(finding: &mut Finding, file: &SourceFile) {
    if !finding.message.starts_with("unexpected") {
        return;
    }
    let rest = file.text_from(finding.primary.span);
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
        Rule::json => "a JSON object, closed by its `}`",
        _ => return None,
    })
}

fn starts_statement(line: &str) -> bool {
    const REACH: usize = 200;
    let is_head = |c: &char| c.is_alphanumeric() || " \t?!_.-{,}[]".contains(*c);
    matches!(line.chars().take(REACH).find(|c| !is_head(c)), Some(':' | '%'))
}

struct Walk<'a> {
    file: &'a SourceFile,
    reading: &'a mut Reading,
    module: &'a mut Module,
    statement: Statement,
}

/// What is known of the statement in hand.
#[derive(Default)]
struct Statement {
    /// What it is, if Lark takes no alias there.
    without_aliases: Option<&'static str>,
    can_collide: bool,
    reads_parameter: bool,
}

impl<'a> Walk<'a> {
    fn new(file: &'a SourceFile, reading: &'a mut Reading, module: &'a mut Module) -> Self {
        Self { file, reading, module, statement: Statement::default() }
    }

    fn span(&self, pair: &Pair<Rule>) -> Span {
        self.file.span_of(pair.as_str())
    }

    fn text(&self, span: Span) -> &'a str {
        self.file.text_of(span)
    }

    fn names(&self, list: Pair<Rule>) -> Vec<Span> {
        let names = list.into_inner().filter(|part| part.as_rule() == Rule::name);
        names.map(|name| self.span(&name)).collect()
    }

    fn refuse(&mut self, by: By, span: Span, what: impl Into<String>, cure: &'static str) {
        self.module.refusals.push(Refusal { by, span, what: what.into(), cure });
    }

    fn statements(&mut self, parent: Pair<Rule>) {
        let mut mode = Mode::Define;
        for part in parent.into_inner() {
            self.statement = Statement::default();
            match part.as_rule() {
                Rule::extend => mode = Mode::Extend,
                Rule::replace => mode = Mode::Override,
                Rule::definition => {
                    let definition =
                        self.definition(part, std::mem::replace(&mut mode, Mode::Define));
                    self.module.definitions.extend(definition);
                }
                Rule::import => {
                    let import = self.import(part);
                    self.module.imports.extend(import);
                }
                Rule::declare => self.names(part).into_iter().for_each(|name| self.declare(name)),
                Rule::ignore => {
                    self.statement.without_aliases = Some("a terminal");
                    let keyword = self.file.span_of(&part.as_str()[.."%ignore".len()]);
                    let ignored = self.alternatives(part.into_inner(), keyword);
                    self.module.ignored.push(ignored);
                }
                Rule::options => self.check_options(part),
                _ => {}
            }
        }
    }

    fn declare(&mut self, name: Span) {
        if !is_terminal_name(self.text(name)) {
            self.refuse(By::Lark, name, "`%declare` for a rule", "write a terminal, in capitals");
        }
        self.module.declared.push(name);
    }

    fn definition(&mut self, definition: Pair<Rule>, mode: Mode) -> Option<Definition> {
        let mut parts = definition.into_inner();
        let modifiers = parts.next()?;
        let name = self.span(&parts.next()?);
        let (mut parameters, mut priority) = (Vec::new(), 0);
        let (mut is_parametric, mut lexeme) = (false, None);
        let colon = loop {
            let part = parts.next()?;
            let text = part.as_str();
            match part.as_rule() {
                Rule::parametric => is_parametric = true,
                Rule::parameters => parameters = self.names(part),
                Rule::signed if text.starts_with('-') => {
                    priority = text.parse().unwrap_or(i32::MIN)
                }
                Rule::signed => priority = text.parse().unwrap_or(i32::MAX),
                Rule::attributes => lexeme = self.attributes(part, name),
                _ => break self.span(&part),
            }
        };
        self.check_head(name, &parameters);
        let presence = self.presence(self.span(&modifiers), name);
        let is_terminal = is_terminal_name(self.text(name));
        self.statement.without_aliases = match presence {
            _ if is_terminal => Some("a terminal"),
            Presence::Hidden => Some("a rule whose name starts with `_`"),
            _ => None,
        };
        let body = self.alternatives(parts, colon);
        if is_terminal && body.span == colon && matches!(body.kind, Kind::Sequence(_)) {
            self.refuse(By::Lark, name, "a terminal with no body", "give it one, or `%declare` it");
        }
        let Statement { can_collide, reads_parameter, .. } = self.statement;
        let keeps_tokens = modifiers.as_str().contains('!');
        Some(Definition {
            mode,
            name,
            parameters,
            priority,
            presence,
            keeps_tokens,
            can_collide,
            is_parametric,
            reads_parameter,
            lexeme,
            body,
        })
    }

    fn check_head(&mut self, name: Span, parameters: &[Span]) {
        let text = self.text(name);
        if text.contains(char::is_uppercase) && text.contains(|c: char| c.is_ascii_lowercase()) {
            let finding = Finding::syntax(name, format!("the name {} mixes cases", code(text)));
            let note = "a rule is in lower case, and a terminal in capitals";
            let (rule, terminal) = (code(&text.to_lowercase()), code(&text.to_uppercase()));
            let cure = format!("write {rule} for a rule, or {terminal} for a terminal");
            self.reading.report(finding.note(note).help(cure));
        } else if is_terminal_name(text) && !parameters.is_empty() {
            self.reading.report(Finding::syntax(name, "a terminal cannot have parameters"));
        }
        for &parameter in parameters {
            if is_terminal_name(self.text(parameter)) {
                self.refuse(By::Lark, parameter, "a parameter in capitals", LOWER_CASE);
            }
        }
    }

    fn presence(&mut self, modifiers: Span, name: Span) -> Presence {
        let (signs, text) = (self.text(modifiers), self.text(name));
        let is_hidden = text.starts_with('_');
        if is_terminal_name(text) && !signs.is_empty() {
            self.refuse(
                By::Both,
                modifiers,
                format!("{} before a terminal", code(signs)),
                "remove it",
            );
        } else if is_hidden && signs.contains('?') {
            let cure = "remove the `?`; the rule is always inlined";
            self.refuse(By::Both, modifiers, "`?` before a name that starts with `_`", cure);
        } else if signs == "?!" {
            self.refuse(By::Llguidance, modifiers, "`?!`", "write `!?`");
        }
        match signs.contains('?') {
            _ if is_hidden => Presence::Hidden,
            true => Presence::Branching,
            false => Presence::Shown,
        }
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
}

const LOWER_CASE: &str = "write it in lower case";
