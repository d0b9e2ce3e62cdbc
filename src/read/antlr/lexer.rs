//! Modes, channels, token types, and the commands after `->`.

use pest::iterators::Pair;
use rustc_hash::{FxHashMap, FxHashSet};

use super::outline::Kind;
use super::rules::Walk;
use super::syntax::{self, Rule};
use super::{Reader, Unit, is_token_name};
use crate::base::id::IdSet;
use crate::base::suggest::{SUGGESTIONS, nearest};
use crate::base::text::code;
use crate::model::{Command, Layer, Mark, ModeId, Named, SymbolKind};
use crate::read::Reading;
use crate::source::SourceFile;
use crate::source::finding::Finding;
use crate::source::lint_code::LintCode;

const DEFAULT_MODE: &str = "DEFAULT_MODE";
const CHANNELS: [&str; 2] = ["HIDDEN", "DEFAULT_TOKEN_CHANNEL"];

/// The constants of ANTLR's own lexer.
pub(super) fn is_constant(name: &str) -> bool {
    CHANNELS.contains(&name)
        || matches!(
            name,
            DEFAULT_MODE | "SKIP" | "MORE" | "EOF" | "MAX_CHAR_VALUE" | "MIN_CHAR_VALUE"
        )
}

#[derive(Default)]
pub(super) struct Lexer {
    modes: FxHashMap<Box<str>, ModeId>,
    /// The names that `type(…)` can take.
    pub(super) types: Vec<Named>,
    /// The commands whose operands ANTLR looks up.
    calls: Vec<Command>,
}

impl Reader {
    /// The mode that a `mode` line opens, or opens again.
    pub(super) fn mode(&mut self, line: Pair<Rule>, unit: &Unit) -> ModeId {
        let Some(name) = syntax::names(line).next().map(|name| unit.named(name)) else {
            return ModeId::default();
        };
        let modes = &mut self.builder.declarations().modes;
        if modes.is_empty() {
            let first = modes.push(Named::name(DEFAULT_MODE, unit.file.span(0..0)));
            self.lexer.modes.insert(DEFAULT_MODE.into(), first);
        }
        *self.lexer.modes.entry(name.text.clone()).or_insert_with(|| modes.push(name))
    }

    /// A `tokens` or a `channels` block.
    pub(super) fn declare_names(&mut self, block: Pair<Rule>, unit: &Unit, reading: &mut Reading) {
        let is_tokens = block.as_str().starts_with("tokens");
        for part in block.into_inner() {
            let name = unit.named(part.as_str());
            match part.as_rule() {
                Rule::name if is_tokens => {
                    if !is_token_name(&name.text) {
                        let message = "the name of a token starts with a capital";
                        reading.report(Finding::refused(name.span, message));
                    }
                    let token = self.builder.name(&name.text);
                    self.builder.declare_token_at(token, name.span);
                    // In a combined grammar, the block belongs to the parser alone.
                    if self.kind() != Some(Kind::Combined) {
                        self.lexer.types.push(name);
                    }
                }
                Rule::name => self.builder.declarations().channels.push(name),
                Rule::last_comma => {
                    let message = "ANTLR takes no comma after the last name";
                    reading.report(Finding::refused(name.span, message));
                }
                _ => {}
            }
        }
    }

    /// Modes with no token, and modes and channels with a name that is taken.
    pub(super) fn check_lexer_names(&self, main: &SourceFile, findings: &mut Vec<Finding>) {
        let grammar = self.builder.so_far();
        let modes = &grammar.declarations.modes;
        if modes.is_empty() && grammar.declarations.channels.is_empty() {
            return;
        }
        let types = texts(&self.lexer.types);
        let taken = |Named { text, span, .. }: &Named, is_mode: bool| {
            let owner = match &**text {
                name if is_constant(name) => "a constant of ANTLR",
                name if types.contains(name) => "a token",
                name if !is_mode && self.lexer.modes.contains_key(name) => "a mode",
                _ => return None,
            };
            Some(Finding::refused(*span, format!("{} is the name of {owner}", code(text))))
        };
        findings.extend(grammar.declarations.channels.iter().filter_map(|one| taken(one, false)));
        let tokens = grammar.rules.values().iter().filter(|rule| rule.layer == Layer::Token);
        let in_use = IdSet::of(modes.len().max(1), tokens.map(|rule| rule.mode));
        for (mode, name) in modes.iter().skip(1) {
            findings.extend(taken(name, true));
            if !in_use.contains(mode) && main.holds(name.span) {
                let message = format!("the mode {} has no token", code(&name.text));
                findings.push(Finding::refused(name.span, message));
            }
        }
    }

    /// Commands that name no mode, channel or token.
    pub(super) fn check_operands(&self, findings: &mut Vec<Finding>) {
        if self.lexer.calls.is_empty() {
            return;
        }
        let grammar = self.builder.so_far();
        let is_missing_rule = |name: &str| {
            grammar.find(SymbolKind::Variable, name).is_some_and(|symbol| {
                grammar.kind(symbol) == SymbolKind::Undefined
                    && self.lexical_uses.contains_key(&symbol)
            })
        };
        let declared = &grammar.declarations;
        let mut modes = texts(declared.modes.values());
        let mut channels = texts(&declared.channels);
        let mut types = texts(&self.lexer.types);
        modes.insert(DEFAULT_MODE);
        channels.extend(CHANNELS);
        types.insert("EOF");
        let mut reported = FxHashSet::default();
        for call in &self.lexer.calls {
            let (Named { text, span, .. }, known, what) = match call {
                Command::Mode(mode) | Command::PushMode(mode) => (mode, &modes, "mode"),
                Command::Channel(channel) => (channel, &channels, "channel"),
                // In `A2 : A -> type(A)`, a missing `A` is reported as the rule that it is not.
                Command::Type(token) if is_missing_rule(&token.text) => continue,
                Command::Type(token) if !self.has_vocabulary => (token, &types, "token type"),
                _ => continue,
            };
            // ANTLR numbers the literals of a combined grammar in this way.
            let is_number =
                text.trim_start_matches("T__").bytes().all(|byte| byte.is_ascii_digit());
            if is_number || known.contains(&**text) || !reported.insert((text, what)) {
                continue;
            }
            let message = format!("there is no {what} {}", code(text));
            let mut finding = Finding::new(LintCode::UNDEFINED, *span, message).subject(&**text);
            if reported.len() <= SUGGESTIONS
                && let Some(meant) = close_name(text, known)
            {
                finding = finding.slip_for(&meant);
            } else if let Command::Type(_) = call {
                finding = finding.note(
                    "a type is a token rule with no `type` or `more` of its own, \
                     or a name in the `tokens` of a lexer grammar",
                );
            }
            findings.push(finding);
        }
    }
}

fn texts(names: &[Named]) -> FxHashSet<&str> {
    names.iter().map(|name| &*name.text).collect()
}

fn close_name(name: &str, known: &FxHashSet<&str>) -> Option<String> {
    let mut known: Vec<&str> = known.iter().copied().collect();
    known.sort_unstable();
    let near = nearest(name, known.into_iter().map(Into::into))?;
    near.is_close.then(|| near.name.into())
}

impl Walk<'_> {
    pub(super) fn command(&mut self, call: Pair<Rule>) -> Option<Mark> {
        let mut words = call.into_inner().filter(|part| part.as_rule() != Rule::close);
        let name = words.next()?.as_str();
        let operand = words.next().map(|word| Named::name(word.as_str(), self.span(&word)));
        let command = match (syntax::with_small_initial(name).as_str(), operand) {
            ("skip", None) => Ok(Command::Skip),
            ("more", None) => Ok(Command::More),
            ("popMode", None) => Ok(Command::PopMode),
            ("type", Some(token)) => Ok(Command::Type(token)),
            ("channel", Some(channel)) => Ok(Command::Channel(channel)),
            ("mode", Some(mode)) => Ok(Command::Mode(mode)),
            ("pushMode", Some(mode)) => Ok(Command::PushMode(mode)),
            ("skip" | "more" | "popMode", _) => Err("takes no operand"),
            ("type" | "channel" | "mode" | "pushMode", _) => Err("needs an operand in parentheses"),
            _ => Err("is no command of a lexer"),
        };
        let span = self.file.span_of(name);
        let command =
            command.map_err(|fault| self.refuse(span, format!("{} {fault}", code(name)))).ok()?;
        // With a capital, a command becomes code in the target language, and ANTLR looks no closer.
        if !is_token_name(name) {
            self.has_own_type &= !matches!(command, Command::Type(_) | Command::More);
            self.reader.lexer.calls.push(command.clone());
        }
        Some(Mark::Command(command))
    }
}
