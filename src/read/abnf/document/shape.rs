//! How much a piece of text looks like ABNF, and how much like English.

use pest::Parser as _;

use crate::read::abnf::{Parser, Rule, library};
use crate::read::notation::rules::name_and_sign;

/// Words that most sentences have, and few grammars.
const ENGLISH: [&str; 26] = [
    "a", "an", "and", "are", "as", "be", "by", "for", "has", "if", "in", "is", "it", "MAY", "MUST",
    "not", "of", "or", "SHOULD", "that", "the", "The", "this", "This", "to", "with",
];

/// How many stray tokens are forgiven to a rule that has nothing to show for itself.
const SLIPS: usize = 3;

#[derive(Default)]
pub(super) struct Shape<'a> {
    /// The name that it defines, if it starts as a rule does.
    pub(super) name: &'a str,
    pub(super) extends: bool,
    /// The tokens after the head, but for comments.
    pub(super) tokens: Vec<&'a str>,
    pub(super) uses: Vec<&'a str>,
    strings: usize,
    /// Bars, stars, options and prose in angle brackets.
    pub(super) operators: usize,
    /// It has a numeric value or a core rule, as nothing but ABNF does.
    pub(super) is_unmistakable: bool,
    /// How many more brackets it opens than it closes.
    pub(super) depth: isize,
    /// Its last token needs another.
    pub(super) is_unfinished: bool,
    /// The tokens that ABNF has no place for, but for the `|` of older notations.
    strays: usize,
    has_old_bar: bool,
    /// It has a call, an index, or the `;` that ends a statement.
    pub(super) has_code: bool,
    has_punctuation: bool,
}

impl<'a> Shape<'a> {
    /// `text` is a line, or a rule.
    pub(super) fn of(text: &'a str) -> Self {
        let mut shape = Self::default();
        let item = Parser::parse(Rule::item, text).into_iter().flatten();
        for token in item.flat_map(|item| item.into_inner()) {
            let (kind, word) = (token.as_rule(), token.as_str());
            let after = &text[token.as_span().end()..];
            match kind {
                Rule::head => {
                    let (name, sign) = name_and_sign(token);
                    (shape.name, shape.extends, shape.is_unfinished) = (name, sign == "=/", true);
                }
                Rule::comment => {
                    let is_attached =
                        !text[..token.as_span().start()].ends_with(char::is_whitespace);
                    shape.has_code |= is_attached && word.trim_end() == ";";
                }
                Rule::unindented => {}
                _ => shape.add(kind, word, after),
            }
        }
        shape
    }

    fn add(&mut self, kind: Rule, word: &'a str, after: &str) {
        let touches = after.starts_with(|next: char| !next.is_whitespace());
        self.tokens.push(word);
        self.is_unfinished = matches!(kind, Rule::bar | Rule::open) || word == "|";
        match kind {
            Rule::name => {
                self.uses.push(word);
                self.has_code |= after.starts_with(['(', '[']);
                self.is_unmistakable |= library::has(word) && !word.contains(char::is_lowercase);
            }
            Rule::string => self.strings += usize::from(word != "\"\""),
            Rule::number
                if word[1..].starts_with(['x', 'd', 'b'])
                    && word.contains(|c: char| c.is_ascii_digit() || c.is_ascii_uppercase()) =>
            {
                self.is_unmistakable = true;
            }
            // A comment of a program starts so.
            Rule::bar if after.starts_with('/') => self.strays += 1,
            Rule::bar => self.operators += usize::from(!touches || after.starts_with('"')),
            Rule::count if touches => self.operators += usize::from(word.contains(['*', '#'])),
            Rule::prose => self.operators += 1,
            Rule::open => {
                self.depth += 1;
                self.operators += usize::from(word == "[");
            }
            Rule::close => self.depth -= 1,
            _ if word == "|" => self.has_old_bar = true,
            _ => {
                self.strays += 1;
                self.is_unfinished |= kind == Rule::unclosed && word.starts_with('<');
                self.has_punctuation |= matches!(word, "." | "," | ":");
            }
        }
    }

    /// The tokens that only a grammar would have.
    pub(super) fn signs(&self) -> usize {
        self.strings + self.operators + usize::from(self.is_unmistakable)
    }

    /// Whether one of its names has a hyphen, as those in a program have not.
    pub(super) fn is_hyphenated(&self) -> bool {
        self.uses.iter().chain([&self.name]).any(|name| name.contains('-'))
    }

    pub(super) fn has_only_tokens(&self) -> bool {
        self.strays == 0 && !self.has_old_bar
    }

    pub(super) fn is_well_formed(&self) -> bool {
        self.has_only_tokens() && self.depth == 0 && !self.is_unfinished
    }

    /// Whether it is a statement of a program, a formula or data.
    pub(super) fn is_foreign(&self) -> bool {
        self.has_code && (self.signs() == 0 || self.strays > 0)
            || self.strays > self.signs() + SLIPS
    }

    pub(super) fn is_prose(&self) -> bool {
        let english = self.uses.iter().filter(|word| ENGLISH.contains(word)).count();
        if self.has_punctuation {
            english > 0 && self.uses.len() > self.signs()
                || self.uses.len() >= 3 && self.signs() == 0
        } else {
            english >= 2 && english > self.signs()
        }
    }
}
