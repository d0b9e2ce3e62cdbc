//! What `tree-sitter generate` refuses before it builds tables, where no lint says so.

mod precedences;
mod shapes;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Notes;
use crate::base::id::IdSet;
use crate::base::text::code;
use crate::model::{
    Authorship, Expr, ExprId, Grammar, Mark, Named, Precedence, Rule, Start, SymbolId, SymbolKind,
};
use crate::source::finding::Finding;
use crate::source::lint_code::LintCode;

/// `in_use` are the symbols that tree-sitter does not drop.
pub(super) fn find(grammar: &Grammar, notes: &Notes, in_use: &IdSet<SymbolId>) -> Vec<Finding> {
    let mut check = Check {
        grammar,
        notes,
        in_use,
        start: if let Start::Declared(start) = &grammar.start {
            start.first().copied()
        } else {
            None
        },
        supertypes: texts(&grammar.declarations.supertypes),
        token_uses: FxHashMap::default(),
        findings: Vec::new(),
    };
    check.rules();
    check.start();
    check.tokens();
    check.extras();
    check.inlined();
    check.supertypes();
    check.conflicts();
    check.findings.extend(check.contradiction());
    check.findings
}

/// Tokens of one spelling are the same only if the lexer is told the same about them.
type Token = (SymbolId, bool, Option<i64>);

struct Check<'a> {
    grammar: &'a Grammar,
    notes: &'a Notes,
    in_use: &'a IdSet<SymbolId>,
    start: Option<SymbolId>,
    supertypes: FxHashSet<&'a str>,
    token_uses: FxHashMap<Token, Vec<ExprId>>,
    findings: Vec<Finding>,
}

impl<'a> Check<'a> {
    fn refuse(&mut self, named: &Named, fault: &str) {
        let message = format!("{} {fault}", code(&named.text));
        self.findings.push(Finding::refused(named.span, message).subject(&*named.text));
    }

    /// The rule of a name, if it is written and in use.
    fn rule(&self, symbol: SymbolId) -> Option<&'a Rule> {
        let rule = &self.grammar.rules[*self.grammar.rules_of(symbol).first()?];
        (rule.authorship == Authorship::Written && self.in_use.contains(symbol)).then_some(rule)
    }

    fn rule_named(&self, named: &Named) -> Option<&'a Rule> {
        self.rule(self.grammar.resolve(named)?)
    }

    fn is_dropped(&self, named: &Named) -> bool {
        self.grammar.resolve(named).is_some_and(|symbol| {
            self.grammar.kind(symbol) == SymbolKind::Variable && !self.in_use.contains(symbol)
        })
    }

    fn token(&self, expr: ExprId) -> Option<Token> {
        let Expr::Symbol(symbol) = self.grammar.expr(expr) else { return None };
        let mut marks = self.grammar.marks(expr).iter().map(|marked| &marked.mark);
        let is_immediate = marks.clone().any(|mark| *mark == Mark::Immediate);
        let rank = marks.find_map(|mark| match mark {
            Mark::LexicalPrecedence(rank) => Some(*rank),
            _ => None,
        });
        matches!(self.grammar.kind(symbol), SymbolKind::Literal | SymbolKind::Lexical).then_some((
            symbol,
            is_immediate,
            rank,
        ))
    }

    /// The other uses of the token that is all of a rule's body.
    fn rivals(&self, rule: &Rule) -> Option<impl Iterator<Item = ExprId>> {
        let token =
            self.token(rule.body).filter(|_| self.notes.lone_tokens.contains(&rule.body))?;
        let body = rule.body;
        Some(self.token_uses[&token].iter().copied().filter(move |&used| used != body))
    }

    /// Whether a rule lends its name to its token, and so is no rule to the parser.
    fn is_token(&self, rule: &Rule) -> bool {
        let grammar = self.grammar;
        let is_string = matches!(self.token(rule.body), Some((symbol, ..))
            if grammar.kind(symbol) == SymbolKind::Literal);
        let is_hidden = grammar.name(rule.symbol).starts_with('_')
            || self.supertypes.contains(grammar.name(rule.symbol));
        Some(rule.symbol) != self.start
            && !(is_hidden && is_string)
            && self.rivals(rule).is_some_and(|mut rivals| rivals.next().is_none())
    }

    /// Notes the uses of each token, and checks the names in marks.
    fn rules(&mut self) {
        let grammar = self.grammar;
        let labels: FxHashSet<&str> = (self.orderings().flatten())
            .filter_map(|entry| if let Precedence::Label(it) = entry { Some(&**it) } else { None })
            .collect();
        let sets: FxHashSet<&str> =
            grammar.declarations.reserved.iter().map(|(set, _)| &*set.text).collect();
        let mut stack = Vec::new();
        for rule in grammar.rules.values().iter().filter(|rule| self.in_use.contains(rule.symbol)) {
            grammar.walk(rule.body, &mut stack, |expr| {
                if let Some(token) = self.token(expr).filter(|_| self.rule(rule.symbol).is_some()) {
                    self.token_uses.entry(token).or_default().push(expr);
                }
                for marked in grammar.marks(expr) {
                    let (name, setting) = match &marked.mark {
                        Mark::Precedence(Precedence::Label(label))
                            if !labels.contains(&**label) =>
                        {
                            (label, "precedences")
                        }
                        Mark::Reserved(set) if !sets.contains(&**set) => (set, "reserved"),
                        _ => continue,
                    };
                    self.findings.push(undefined(&Named::name(name, marked.span), setting));
                }
            });
        }
    }

    fn start(&mut self) {
        let grammar = self.grammar;
        if let Some(rule) = self.start.and_then(|start| self.rule(start))
            && grammar.name(rule.symbol).starts_with('_')
        {
            let named = Named::name(grammar.name(rule.symbol), rule.name_span);
            self.refuse(&named, "is the start, whose name must not begin with `_`");
        }
    }

    /// The settings that need tokens.
    fn tokens(&mut self) {
        let grammar = self.grammar;
        let all = &grammar.declarations;
        let word = all.word.iter().map(|word| (word, "the `word`"));
        for (named, role) in word.chain(all.externals.iter().map(|named| (named, "external"))) {
            let Some(rule) = self.rule_named(named).filter(|rule| !self.is_token(rule)) else {
                continue;
            };
            let message = format!("{} is no token, so it cannot be {role}", code(&named.text));
            let finding = Finding::refused(named.span, message).subject(&*named.text);
            let finding = finding.related(rule.name_span, "its rule");
            let rival = self.rivals(rule).and_then(|mut rivals| rivals.next());
            self.findings.push(match rival {
                Some(rival) => finding.related(grammar.span(rival), "this has the same token"),
                None => finding.help("make its rule one pattern, or one `token()`"),
            });
        }
        let tokens = self.token_uses.keys().map(|&(symbol, ..)| symbol);
        let tokens = IdSet::of(grammar.symbol_count(), tokens);
        let externals = texts(&all.externals);
        for word in all.reserved.iter().flat_map(|(_, words)| words) {
            let is_used = grammar.resolve(word).is_some_and(|symbol| tokens.contains(symbol));
            if word.is_literal && !is_used && !externals.contains(&*word.text) {
                self.refuse(word, "is reserved, but no rule has it as a token");
            }
        }
    }

    fn extras(&mut self) {
        for extra in distinct(&self.grammar.declarations.skipped) {
            if self.rule_named(extra).is_some_and(|rule| self.begins_with_rule(rule.body)) {
                self.refuse(extra, "is an extra, so it must begin with a token");
            }
        }
    }

    fn inlined(&mut self) {
        let grammar = self.grammar;
        for named in distinct(&grammar.declarations.inlined) {
            let Some(symbol) = grammar.resolve(named) else { continue };
            let reason = match self.rule(symbol) {
                None if grammar.kind(symbol) == SymbolKind::Token => "is external",
                Some(_) if Some(symbol) == self.start => "is the start",
                Some(rule) if self.is_token(rule) => "is a token",
                Some(rule) if self.uses_directly(rule.body, symbol) => "uses itself",
                _ => continue,
            };
            self.refuse(named, &format!("{reason}, so it cannot be inlined"));
        }
    }

    fn supertypes(&mut self) {
        let several = self.with_several_children();
        for named in &self.grammar.declarations.supertypes {
            let reason = match self.rule_named(named) {
                Some(rule) if self.is_token(rule) => "is a token",
                Some(rule) if several.contains(rule.symbol) => "can have several children",
                _ => {
                    self.require(named);
                    continue;
                }
            };
            self.refuse(named, &format!("{reason}, so it cannot be a supertype"));
        }
    }

    fn conflicts(&mut self) {
        for conflict in &self.grammar.declarations.conflicts {
            if !conflict.iter().any(|named| self.is_dropped(named)) {
                conflict.iter().for_each(|named| self.require(named));
            }
        }
    }

    /// A name that a rule uses too is left to the lint.
    fn require(&mut self, named: &Named) {
        let is_missing = self.grammar.resolve(named).is_none_or(|symbol| {
            self.grammar.kind(symbol) == SymbolKind::Undefined && !self.in_use.contains(symbol)
        });
        self.findings.extend(is_missing.then(|| undefined(named, "rules")));
    }
}

fn texts(list: &[Named]) -> FxHashSet<&str> {
    list.iter().map(|named| &*named.text).collect()
}

fn distinct(list: &[Named]) -> impl Iterator<Item = &Named> {
    let mut seen = FxHashSet::default();
    list.iter().filter(move |named| seen.insert((&named.text, named.is_literal)))
}

fn undefined(named: &Named, setting: &str) -> Finding {
    let message = format!("{} is not defined in `{setting}`", code(&named.text));
    Finding::new(LintCode::UNDEFINED, named.span, message).subject(&*named.text)
}
