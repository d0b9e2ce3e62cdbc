//! What `grammar.json` holds beside its rules.

use super::Reader;
use super::json::Value;
use super::node::{self, Kind, Node};
use crate::model::{Named, Precedence};
use crate::read::syntax::Outcome;
use crate::source::finding::Finding;
use crate::source::{SourceFile, Span};

impl Reader<'_> {
    pub(super) fn setting(&mut self, key: &Named, value: &Value, file: &SourceFile) -> Outcome {
        match &*key.text {
            "extras" => {
                for extra in node::array(value, file)? {
                    let extra = Node::read(&extra, file, self.reading);
                    let earlier = self.named_roots.len();
                    self.add_roots(&extra, file);
                    match &extra.kind {
                        Kind::String(text) if text.is_empty() => {
                            self.refuse(extra.span, "an extra cannot be the empty string");
                        }
                        Kind::Symbol(_) if extra.marks.is_empty() => {}
                        _ if self.named_roots.len() == earlier => {}
                        _ => self.refuse(extra.span, "a rule can be an extra only by itself"),
                    }
                    let is_ranked = |own: &Node| own.ranks()[0].is_some_and(|rank| rank != 0);
                    if extra.is_token() && extra.parts().iter().any(is_ranked) {
                        self.builder.declarations().lost =
                            Some("an extra with no name has a `prec`");
                    }
                    self.builder.declarations().skipped.extend(alternatives(&extra));
                }
            }
            "externals" => {
                for external in node::array(value, file)? {
                    let external = Node::read(&external, file, self.reading);
                    self.external(&external, file);
                }
            }
            "reserved" => {
                for (set, words) in value.members().into_iter().flatten() {
                    let mut named = Vec::new();
                    for word in node::array(&words, file)? {
                        let word = Node::read(&word, file, self.reading);
                        self.add_roots(&word, file);
                        named.push(self.token(&word));
                    }
                    self.builder.declarations().reserved.push((name(&set, file)?, named));
                }
            }
            _ => {
                if let Err(fault) = self.declare(key, value, file) {
                    self.reading.report(node::harmless(*fault));
                }
            }
        }
        Ok(())
    }

    /// The settings that change no sentence.
    fn declare(&mut self, key: &Named, value: &Value, file: &SourceFile) -> Outcome {
        let names = |list: &Value| each(list, file, |element| name(element, file));
        match &*key.text {
            "name" => drop(name(value, file)?),
            "word" if !value.is_null() => {
                let word = name(value, file)?;
                self.named_roots.push((self.builder.name(&word.text), word.span));
                self.builder.declarations().word = Some(word);
            }
            "inline" => self.builder.declarations().inlined = names(value)?,
            "supertypes" => self.builder.declarations().supertypes = names(value)?,
            "conflicts" => self.builder.declarations().conflicts = each(value, file, names)?,
            "precedences" => {
                self.notes.precedences = key.span;
                let ordering = |list: &Value| each(list, file, |entry| ranked(entry, file));
                self.builder.declarations().orderings = each(value, file, ordering)?;
            }
            _ => {}
        }
        Ok(())
    }

    fn refuse(&mut self, span: Span, message: &str) {
        self.reading.report(Finding::refused(span, message));
    }

    fn external(&mut self, external: &Node, file: &SourceFile) {
        if let Kind::Symbol(name) = &external.kind {
            let symbol = self.builder.name(name);
            // This is no use of a rule of that name: tree-sitter drops it if nothing else is.
            self.builder.declare_token_at(symbol, external.span);
        } else {
            self.add_roots(external, file);
        }
        let named = self.token(external);
        self.builder.declarations().externals.push(named);
    }

    fn token(&mut self, node: &Node) -> Named {
        if !matches!(node.kind, Kind::Symbol(_)) && !node.is_token() {
            self.refuse(node.span, "this must be a name or one token");
        }
        node.named()
    }

    fn add_roots(&mut self, node: &Node, file: &SourceFile) {
        match &node.kind {
            Kind::Symbol(name) => self.named_roots.push((self.builder.name(name), node.span)),
            Kind::Sequence(parts) | Kind::Choice(parts) => {
                parts.iter().for_each(|part| self.add_roots(part, file));
            }
            Kind::Repeat { body, .. } => self.add_roots(body, file),
            Kind::Pattern { .. } | Kind::Token(_) => {
                let token = self.anonymous(node, file);
                self.builder.add_root(token);
            }
            Kind::Blank | Kind::End | Kind::String(_) => {}
        }
    }
}

/// What an extra skips. Since extras repeat anyway, a choice or a repetition is as good as its parts.
fn alternatives(extra: &Node) -> Vec<Named> {
    match &extra.kind {
        Kind::Choice(parts) => parts.iter().flat_map(alternatives).collect(),
        Kind::Repeat { body, .. } => alternatives(body),
        Kind::Blank => Vec::new(),
        _ => vec![extra.named()],
    }
}

fn each<T>(
    list: &Value,
    file: &SourceFile,
    mut read: impl FnMut(&Value) -> Outcome<T>,
) -> Outcome<Vec<T>> {
    node::array(list, file)?.map(|element| read(&element)).collect()
}

pub(super) fn name(value: &Value, file: &SourceFile) -> Outcome<Named> {
    Ok(Named::name(&node::string(value, file)?, value.inner_span(file)))
}

/// An entry of a list in `precedences`.
fn ranked(entry: &Value, file: &SourceFile) -> Outcome<Precedence> {
    let object = node::Object::new(entry, file)?;
    match &*object.type_name {
        "STRING" => Ok(Precedence::Label(name(object.field("value")?, file)?.text)),
        "SYMBOL" => Ok(Precedence::Of(name(object.field("name")?, file)?)),
        _ => {
            let message = "`precedences` can rank strings and rules only";
            Err(Finding::syntax(object.type_span, message).into())
        }
    }
}
