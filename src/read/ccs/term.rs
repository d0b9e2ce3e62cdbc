//! Builds a term from its flat list of pairs. Only brackets recurse.

use rustc_hash::FxHashMap;

use super::statement::{Reader, System, is_spelt_as_action, parameters};
use super::{Pair, Pairs, Rule};
use crate::base::text::code;
use crate::model::{
    Action, ChannelId, OperandsId, RelabellingId, Renaming, RestrictionId, Term, TermId,
};
use crate::read::syntax::Outcome;
use crate::source::Span;
use crate::source::finding::Finding;

impl System {
    fn push(&mut self, term: Term, span: Span) {
        self.operands.push((self.model.terms.push((term, span)), span));
    }

    /// Replaces the latest operand by a term around it, which reaches as far as `mark`.
    fn wrap(&mut self, mark: Span, outer: impl FnOnce(TermId) -> Term) {
        let (inner, span) = self.operands.pop().expect("the grammar gives each mark an operand");
        self.push(outer(inner), span.to(mark));
    }

    /// Puts the waiting prefixes above `base` before the latest operand.
    fn apply_prefixes(&mut self, base: usize) {
        for index in (base..self.prefixes.len()).rev() {
            let (action, span) = self.prefixes[index];
            self.wrap(span, |then| Term::Prefix { action, action_end: span.end, then });
        }
        self.prefixes.truncate(base);
    }

    /// Joins the operands above `base` into one.
    fn join(&mut self, base: usize, operator: fn(OperandsId) -> Term) {
        if let [(_, first), .., (_, last)] = self.operands[base..] {
            let list = self.model.operands.push(self.operands.drain(base..).map(|(term, _)| term));
            self.push(operator(list), first.to(last));
        }
    }
}

impl Reader<'_> {
    pub(super) fn term(&mut self, parts: Pairs<'_>) -> Outcome<TermId> {
        // Where this term starts on the shared stacks.
        let choice = self.system.operands.len();
        let prefixes = self.system.prefixes.len();
        let mut parallel = choice;
        for part in parts {
            match part.as_rule() {
                Rule::bar => self.system.apply_prefixes(prefixes),
                Rule::plus => {
                    self.system.apply_prefixes(prefixes);
                    self.system.join(parallel, Term::Parallel);
                    parallel = self.system.operands.len();
                }
                Rule::no_semicolon | Rule::no_parenthesis => {}
                _ => self.operand_part(part)?,
            }
        }
        self.system.apply_prefixes(prefixes);
        self.system.join(parallel, Term::Parallel);
        self.system.join(choice, Term::Choice);
        Ok(self.system.operands.pop().expect("a term has an operand").0)
    }

    fn operand_part(&mut self, part: Pair<'_>) -> Outcome {
        let text = part.as_str();
        let span = self.span(&part);
        match part.as_rule() {
            Rule::action => {
                let action = self.action(&part)?;
                self.system.prefixes.push((action, span));
            }
            Rule::nil => self.system.push(Term::Nil, span),
            Rule::name if text == "nil" => self.system.push(Term::Nil, span),
            Rule::name => {
                let process = self.system.model.names.intern(text);
                if is_spelt_as_action(text) {
                    self.system.misspelt.push((process, span));
                }
                self.system.push(Term::Name(process), span);
            }
            Rule::group => {
                let parts = part.into_inner();
                let closed = self.closed(&parts, text);
                // A refused construct hides the closing bracket, so it is the one to report.
                let inner = self.term(parts)?;
                closed?;
                self.system.operands.push((inner, span));
            }
            Rule::copies => {
                let count = self.copies(part)?;
                self.system.wrap(span, |of| Term::Copies { of, count });
            }
            Rule::restriction => {
                let hidden = self.restriction(part)?;
                self.system.wrap(span, |inner| Term::Restrict { inner, hidden });
            }
            Rule::relabelling => {
                let renamings = self.relabelling(part)?;
                self.system.wrap(span, |inner| Term::Relabel { inner, renamings });
            }
            Rule::parameters => return Err(self.arguments(span).into()),
            _ => return Err(beyond_ccs(text, span).into()),
        }
        Ok(())
    }

    /// Checks that the bracket which `text` starts with is closed.
    fn closed(&self, parts: &Pairs<'_>, text: &str) -> Outcome {
        match parts.clone().next_back().map(|last| last.as_rule()) {
            Some(Rule::no_parenthesis | Rule::no_brace | Rule::no_bracket) => {
                let message = format!("this {} is never closed", code(&text[..1]));
                Err(Finding::syntax(self.file.span_of(&text[..1]), message).into())
            }
            _ => Ok(()),
        }
    }

    /// The refusal of `P(…)` or `a(…)`. The second is as often a prefix that lacks its dot.
    fn arguments(&mut self, bracket: Span) -> Finding {
        let callee = self.system.operands.last().map_or(bracket, |&(_, span)| span);
        match self.system.misspelt.pop_if(|(_, span)| *span == callee) {
            Some(_) => Finding::unsupported(callee, "actions that carry values are not supported")
                .help("if this is a plain prefix, put a `.` before the `(`"),
            None => parameters(callee),
        }
    }

    fn action(&mut self, action: &Pair<'_>) -> Outcome<Action> {
        let text = action.as_str();
        let channel = text.strip_prefix('\'').unwrap_or(text);
        let is_co = channel.len() < text.len();
        let fault = |message: String| Finding::syntax(self.span(action), message);
        if is_tau(channel) && is_co {
            return Err(fault("`tau` has no co-action".into()).into());
        }
        if is_tau(channel) {
            return Ok(Action::Tau);
        }
        if channel.starts_with(char::is_uppercase) {
            let finding = fault(format!("{} cannot name an action", code(channel)));
            let note = "capitals are for processes, and nothing can follow a process";
            return Err(finding.label("start with a small letter").note(note).into());
        }
        if is_overlined(channel) {
            let finding = fault(format!("{} has an overline", code(channel)));
            return Err(finding.help("write the co-action of `a` as `'a`").into());
        }
        let channel = self.system.model.channels.intern(channel);
        Ok(if is_co { Action::Co(channel) } else { Action::Plain(channel) })
    }

    /// The channel of an action that is to be `treated` in a way that `tau` cannot be.
    fn channel(&mut self, action: &Pair<'_>, treated: &str) -> Outcome<ChannelId> {
        self.action(action)?.channel().ok_or_else(|| {
            Finding::syntax(self.span(action), format!("`tau` cannot be {treated}")).into()
        })
    }

    fn copies(&mut self, copies: Pair<'_>) -> Outcome<u64> {
        if self.system.model.synchronises {
            let finding = Finding::syntax(self.span(&copies), "CCS has no `^` for copies");
            return Err(finding.help("join the copies with `|`, or use a `.bpp` file").into());
        }
        let digits = copies.into_inner().as_str();
        Ok(self.reading.count(digits, self.file.span_of(digits)))
    }

    fn restriction(&mut self, restriction: Pair<'_>) -> Outcome<RestrictionId> {
        if !self.system.model.synchronises {
            let span = self.file.span_of(restriction.as_str().trim_end());
            let finding = Finding::unsupported(span, "a restriction is not supported in BPP")
                .note("nothing synchronises here, so a restricted action could never happen")
                .help("for handshakes, name the file `.ccs` or pass `--from ccs`");
            return Err(finding.into());
        }
        let hidden = restriction.into_inner().next().expect("a restriction has a set or a name");
        let name = hidden.as_str();
        let span = self.span(&hidden);
        let channels = if hidden.as_rule() == Rule::set {
            self.set(hidden)?
        } else if name.starts_with('\'') || is_tau(name) {
            vec![self.channel(&hidden, "restricted")?]
        } else {
            let System { sets, model, .. } = self.system;
            return Ok(sets.mention(&mut model.restrictions, name, span));
        };
        Ok(self.system.model.restrictions.push(channels))
    }

    pub(super) fn set(&mut self, set: Pair<'_>) -> Outcome<Vec<ChannelId>> {
        let text = set.as_str();
        let parts = set.into_inner();
        self.closed(&parts, text)?;
        let actions = parts.filter(|part| part.as_rule() == Rule::action);
        actions.map(|action| self.channel(&action, "restricted")).collect()
    }

    fn relabelling(&mut self, relabelling: Pair<'_>) -> Outcome<RelabellingId> {
        let parts = relabelling.clone().into_inner();
        if let Some(name) = parts.peek().filter(|first| first.as_rule() == Rule::name) {
            self.closed(&parts, relabelling.as_str())?;
            let span = self.span(&name);
            let System { relabellings, model, .. } = self.system;
            return Ok(relabellings.mention(&mut model.relabellings, name.as_str(), span));
        }
        let renamings = self.renamings(relabelling)?;
        Ok(self.system.model.relabellings.push(renamings))
    }

    pub(super) fn renamings(&mut self, relabelling: Pair<'_>) -> Outcome<Vec<Renaming>> {
        let text = relabelling.as_str();
        let parts = relabelling.into_inner();
        self.closed(&parts, text)?;
        if let Some(name) = parts.peek().filter(|first| first.as_rule() == Rule::name) {
            let message = "a relabelling is declared as a list of `new/old`";
            return Err(Finding::syntax(self.span(&name), message).into());
        }
        let mut actions = parts.filter(|part| part.as_rule() == Rule::action);
        let mut renamings = Vec::new();
        let mut renamed = FxHashMap::default();
        while let (Some(new_pair), Some(old_pair)) = (actions.next(), actions.next()) {
            let new = self.action(&new_pair)?;
            let old = self.channel(&old_pair, "relabelled")?;
            let new = if old_pair.as_str().starts_with('\'') { new.co() } else { new };
            let span = self.span(&old_pair);
            match renamed.insert(old, (new, span)) {
                None => renamings.push(Renaming { new, old }),
                Some((same, _)) if same == new => {}
                Some((_, earlier)) => {
                    let message = format!("{} is given two new names", code(old_pair.as_str()));
                    let finding = Finding::syntax(span, message).related(earlier, "also here");
                    return Err(finding.note("a renaming is written `new/old`").into());
                }
            }
        }
        Ok(renamings)
    }
}

fn is_tau(word: &str) -> bool {
    matches!(word, "tau" | "τ")
}

/// Whether a name is a co-action as books print it, which would never meet its partner.
fn is_overlined(name: &str) -> bool {
    !name.is_ascii()
        && (name.contains(['\u{304}', '\u{305}']) || matches!(name, "ā" | "ē" | "ī" | "ō" | "ū"))
}

fn beyond_ccs(mark: &str, span: Span) -> Finding {
    let refuse = |what: &str| Finding::unsupported(span, format!("{what} is not supported"));
    match mark {
        "@" => refuse("the divergent process `@`"),
        "||" => refuse("the synchronising merge `||`").help("parallel composition is one `|`"),
        "++" => refuse("the strong choice `++` of timed CCS").help("a choice is one `+`"),
        _ => refuse(&format!("the delay {} of timed CCS", code(mark))),
    }
}
