//! The rules and settings of a `grammar.js` or a `grammar.json`, in terms that the two share.

use super::tokens::{Kind, Token, tokens};
use crate::source::{SourceFile, Span};

const SETTINGS: [&str; 9] = [
    "name",
    "extras",
    "externals",
    "word",
    "inline",
    "supertypes",
    "conflicts",
    "precedences",
    "reserved",
];

/// Each function of the script, with the type of the node that it makes.
const CALLS: [(&str, &str); 8] = [
    ("seq", "SEQ"),
    ("choice", "CHOICE"),
    ("optional", "CHOICE"),
    ("repeat", "REPEAT"),
    ("repeat1", "REPEAT1"),
    ("token", "TOKEN"),
    ("immediate", "IMMEDIATE_TOKEN"),
    ("blank", "BLANK"),
];

pub(super) struct Member {
    pub(super) is_rule: bool,
    pub(super) name: String,
    pub(super) key: Span,
    /// From its key to the end of its value.
    pub(super) extent: Span,
    pub(super) leaves: Vec<(Leaf, Span)>,
}

#[derive(PartialEq, Eq, Hash)]
pub(super) enum Leaf {
    /// A name, a string or a pattern.
    Text(String),
    Node(&'static str),
}

pub(super) fn members(file: &SourceFile) -> Vec<Member> {
    let tokens = tokens(&file.text);
    let mut members: Vec<Member> = Vec::new();
    let mut brackets = Vec::new();
    // How many brackets are open around the keys of the rules, and around the member in hand.
    let (mut rules_depth, mut member_depth) = (None, None);
    for (at, token) in tokens.iter().enumerate() {
        let around = Around { before: &tokens[..at], after: &tokens[at + 1..] };
        let span = file.span_of(token.text);
        let depth = Some(brackets.len());
        if token.kind == Kind::Sign {
            if matches!(token.text, "," | ")" | "]" | "}") {
                member_depth = member_depth.filter(|_| member_depth != depth);
            }
            match token.text {
                "(" | "[" | "{" => brackets.push(token.text),
                ")" | "]" | "}" => {
                    rules_depth = rules_depth.filter(|_| rules_depth != depth);
                    brackets.pop();
                }
                _ => {}
            }
        } else if let Some(member) = members.last_mut().filter(|_| member_depth.is_some()) {
            member.extent = member.extent.to(span);
            member.leaves.extend(around.leaf(token).map(|leaf| (leaf, span)));
        } else if rules_depth.is_none() && token.text == "rules" && around.names_an_object() {
            rules_depth = Some(brackets.len() + 1);
        } else if brackets.last() == Some(&"{") && around.is_key() {
            let is_rule = rules_depth == depth;
            if is_rule || rules_depth.is_none() && SETTINGS.contains(&token.text) {
                member_depth = depth;
                let (name, leaves) = (token.value(), Vec::new());
                members.push(Member { is_rule, name, key: span, extent: span, leaves });
            }
        }
    }
    members
}

/// The tokens on each side of one.
struct Around<'a> {
    before: &'a [Token<'a>],
    after: &'a [Token<'a>],
}

impl Around<'_> {
    fn follows(&self, word: &str, sign: &str) -> bool {
        matches!(self.before, [.., first, second] if first.text == word && second.is_sign(sign))
    }

    fn precedes(&self, sign: &str) -> bool {
        self.after.first().is_some_and(|next| next.is_sign(sign))
    }

    fn is_key(&self) -> bool {
        let opens = self.before.last().is_some_and(|last| last.is_sign("{") || last.is_sign(","));
        opens && (self.precedes(":") || self.precedes("("))
    }

    fn names_an_object(&self) -> bool {
        (self.precedes(":") || self.precedes("="))
            && self.after.get(1).is_some_and(|value| value.is_sign("{"))
    }

    fn leaf(&self, token: &Token<'_>) -> Option<Leaf> {
        let node = |found: Option<&(&str, &'static str)>| found.map(|&(_, node)| Leaf::Node(node));
        match token.kind {
            Kind::Word if self.follows("$", ".") => Some(Leaf::Text(token.value())),
            Kind::Word if self.precedes("(") => {
                node(CALLS.iter().find(|(call, _)| *call == token.text))
            }
            Kind::Word | Kind::Sign => None,
            _ if self.precedes(":") || self.follows("flags", ":") => None,
            _ if self.follows("type", ":") => {
                node(CALLS.iter().find(|(_, node)| *node == token.text))
            }
            Kind::String | Kind::Pattern => Some(Leaf::Text(token.value())),
        }
    }
}
