//! Tokens that the lexer never makes, since others take each of their texts.

mod contexts;
mod harmless;
mod modes;

use std::collections::BTreeSet;

use super::lexing::{
    self, Company, Lexing, Obstacles, Scribe, Sentences, Specimen, Want, misreading,
};
use super::{Lint, Subject};
use crate::base::budget::{Budget, Stop};
use crate::base::limits::LABELLED_STEPS;
use crate::base::text::{listed, shown};
use crate::grammar::{Item, TerminalId};
use crate::question::parse::{Destiny, Maker, MakerId};
use crate::source::diagnostic::Severity;
use crate::source::finding::Finding;
use crate::source::lint_code::LintCode;
use crate::translate::text::Terminal;

pub(super) const LINT: Lint = Lint {
    code: LintCode::declare("shadowed-token"),
    page: include_str!("../../docs/lints/shadowed-token.md"),
    default: Some(Severity::Warning),
    check: Some(check),
};

fn check(subject: &Subject<'_>, findings: &mut Vec<Finding>) {
    lexing::run(subject, LINT.code, findings, |lexing, budget, findings| {
        match lexing.design.goes_by_mode {
            true => modes::check(lexing, budget, findings),
            false => contexts::check(lexing, budget, findings),
        }
    });
}

/// A maker that has no text of its own among some rivals.
struct Loss {
    loser: MakerId,
    text: String,
    /// It is written as that text.
    want: Want,
    /// What takes that text, or so much of it.
    winner: (MakerId, usize),
    rivals: BTreeSet<MakerId>,
    /// As that of [`Obstacles`].
    horizon: Option<usize>,
}

impl Loss {
    /// `None` if it can win where the lexer looks for a `company` too, or if that would change nothing.
    fn find(
        lexing: &Lexing,
        scribe: &mut Scribe,
        loser: MakerId,
        company: Company,
    ) -> Result<Option<Self>, Stop> {
        let (want, own) = (scribe.want(&[loser], company)?, lexing.maker(loser));
        let obstacles = scribe.obstacles(std::slice::from_ref(&want))?.cloned();
        let Some(Obstacles { mut rivals, horizon }) = obstacles else { return Ok(None) };
        let Some(text) = scribe.own_text(loser)? else { return Ok(None) };
        let Some(winner) = scribe.read(&want, own.mode, &text)? else { return Ok(None) };
        rivals.insert(winner.0);
        let matters = rivals.iter().any(|&rival| !do_the_same(own, lexing.maker(rival)));
        let want = want.spelt(text.clone());
        Ok(matters.then_some(Self { loser, want, text, winner, rivals, horizon }))
    }

    /// A sentence that has the token at the start of a `path`, if `parse` reads another one there,
    /// and whether it rejects that sentence.
    fn in_sentence(
        &self,
        (lexing, budget): (&Lexing, &Budget),
        (scribe, sentences): (&mut Scribe, &mut Sentences),
        terminal: TerminalId,
        path: &[Item],
    ) -> Result<Option<(String, bool)>, Stop> {
        let frame = sentences.frame(terminal, path)?;
        let specimen = sentences.write(scribe, &frame, self.want.clone(), false)?;
        let Some(Specimen { text, head, .. }) = specimen else { return Ok(None) };
        let Some(trial) = lexing.try_out(&text, budget)? else { return Ok(None) };
        let is_lost =
            !trial.fails_before(&head) && !trial.has(lexing.maker(self.loser).token, false, &head);
        Ok(is_lost.then(|| (text, trial.is_rejected())))
    }

    /// `place` tells where it never wins, if not everywhere.
    fn finding(
        &self,
        lexing: &Lexing,
        scribe: &mut Scribe,
        place: &str,
        rejected: Option<&str>,
    ) -> Result<Finding, Stop> {
        let name = |maker| lexing.name(lexing.maker(maker).symbol);
        let (own, (winner, length)) = (lexing.maker(self.loser), self.winner);
        let part = match &self.text[..length] {
            whole if whole == self.text => shown(whole),
            part => format!("the {} of {}", shown(part), shown(&self.text)),
        };
        let (loser, hidden) = (name(self.loser), lexing.maker(winner).destiny == Destiny::Hidden);
        let fate = if hidden && own.can_be_shown() { ", and skipped" } else { "" };
        let (verdict, texts) = match self.horizon {
            None => ("never wins", "each of its texts".into()),
            Some(most) => (
                "wins with no text that was tried",
                format!("each text of up to {most} characters"),
            ),
        };
        let message = format!("{loser} {verdict}{place}: {part} is read as {}{fate}", name(winner));
        let mut finding = Finding::new(LINT.code, lexing.span(own), message)
            .subject(lexing.grammar.name(own.symbol))
            .label(format!("{texts} goes to another token"));
        let label = if self.rivals.len() == 1 { "takes them all" } else { "takes some of them" };
        for &rival in self.rivals.iter().take(LABELLED_STEPS) {
            finding = finding.related(lexing.span(lexing.maker(rival)), label);
        }
        finding.notes.extend(rejected.map(|text| misreading(text, true)));
        let names = || self.rivals.iter().map(|&rival| name(rival));
        // What would never win in its turn cannot be put behind.
        for &rival in &self.rivals {
            let behind = scribe.last_of(&[self.loser, rival])?;
            if !scribe.can_write(&[behind])? {
                let others = listed(names(), "or");
                return Ok(finding
                    .help(format!("make do with {others}, or give {loser} texts of its own")));
            }
        }
        Ok(finding.help(format!("{} {}", lexing.design.cure, listed(names(), "and"))))
    }
}

fn terminal_of(lexing: &Lexing, sentences: &Sentences, maker: MakerId) -> Option<TerminalId> {
    sentences.syntax.map.terminal_ids.get(&Terminal::Token(lexing.maker(maker).token?)).copied()
}

fn do_the_same(one: &Maker, other: &Maker) -> bool {
    let is_nameless = matches!(one.destiny, Destiny::Hidden | Destiny::Joined);
    (one.destiny, &one.mode_changes) == (other.destiny, &other.mode_changes)
        && (is_nameless || one.token == other.token)
}
