//! REx's two sections. A name may have one rule before `<?TOKENS?>`, and another after it.

use rustc_hash::FxHashSet;

use crate::model::{GrammarBuilder, SymbolKind};
use crate::read::numbering::{hash_of_text, slot_order};

/// Keeps a token apart from the rule of the same name, by calling it `Name^token`.
#[derive(Default)]
pub(super) struct Sections<'a> {
    in_tokens: bool,
    /// Past `@terminals`, which starts no second section of names.
    in_terminals: bool,
    /// The names that have a rule in the first section.
    syntactic: FxHashSet<&'a str>,
    /// The names that were taken for tokens, before it was known whether they have two rules.
    tokens: Vec<&'a str>,
}

impl<'a> Sections<'a> {
    /// Takes note of an instruction or a comment.
    pub(super) fn pass(&mut self, aside: &str) {
        self.in_tokens |= aside == "<?TOKENS?>";
        self.in_terminals |= aside == "@terminals";
    }

    /// Whether the rules from here on are those of tokens.
    pub(super) fn has_only_tokens(&self) -> bool {
        self.in_tokens || self.in_terminals
    }

    /// The name to define, if it is not the one that is written.
    pub(super) fn define(&mut self, name: &'a str) -> Option<String> {
        if !self.in_tokens {
            self.syntactic.insert(name);
        }
        self.token(name, false)
    }

    /// The name to use, if it is not the one that is written. Only a token takes a `^context`.
    pub(super) fn token(&mut self, name: &'a str, has_context: bool) -> Option<String> {
        let is_token = if self.in_tokens { self.syntactic.contains(name) } else { has_context };
        is_token.then(|| {
            self.tokens.push(name);
            token_name(name)
        })
    }

    /// Makes the two names one again wherever there is only one rule.
    pub(super) fn finish(&self, builder: &mut GrammarBuilder) {
        for name in slot_order(&self.tokens, |name| hash_of_text(name))
            .into_iter()
            .map(|at| self.tokens[at])
        {
            let token = builder.name(&token_name(name));
            if builder.so_far().kind(token) == SymbolKind::Undefined {
                let only = builder.name(name);
                builder.alias(token, only);
            }
        }
    }
}

fn token_name(name: &str) -> String {
    format!("{name}^token")
}
