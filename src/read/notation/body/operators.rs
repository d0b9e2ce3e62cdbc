//! The operators within an alternative: counts, suffixes, exceptions and lookaheads.

use super::{Body, Bounds, Copier, Term, in_a_row};
use crate::base::text::code;
use crate::read::syntax::Outcome;
use crate::source::Span;
use crate::source::finding::Finding;

impl Body<'_> {
    /// The bounds that `token` spells with these digits. With no `max` there is no upper limit.
    pub(in crate::read) fn bounds(&mut self, token: &str, min: &str, max: &str) -> Outcome<Bounds> {
        let span = self.file.span_of(token);
        let mut count =
            |digits: &str| (!digits.is_empty()).then(|| self.reading.count(digits, span));
        let least = count(min).unwrap_or(0);
        // One number for both is read once, so that it is reported once if it is too large.
        let most = if max == min { (!max.is_empty()).then_some(least) } else { count(max) };
        match most {
            // A count that is too large has been reported, and says nothing about the order.
            Some(most) if most < least && max.parse::<u64>().is_err() => Ok(Bounds(least, None)),
            Some(most) if most < least => {
                let message = format!("no count is at least {least} and at most {most}");
                Err(self.fault(token, message).into())
            }
            _ => Ok(Bounds(least, most)),
        }
    }

    /// A count that comes before its term.
    pub(in crate::read) fn count(
        &mut self,
        token: &str,
        bounds: Bounds,
        copier: Copier,
    ) -> Outcome {
        self.end_term();
        match self.level.count.replace((bounds, copier, self.file.span_of(token))) {
            Some((.., earlier)) => Err(self.dangling(earlier)),
            None => Ok(()),
        }
    }

    /// An operator that repeats the term before it.
    pub(in crate::read) fn suffix(&mut self, token: &str) -> Outcome {
        let bounds = match token {
            "?" => Bounds::OPTIONAL,
            "*" => Bounds::ANY,
            "+" | "..." | "…" => Bounds::SOME,
            braces => {
                let digits = braces.trim_matches(['{', '}']);
                let (min, max) = digits.split_once(',').unwrap_or((digits, digits));
                self.bounds(token, min, max.trim_start())?
            }
        };
        let term = self.level.last.ok_or_else(|| self.leading(token))?;
        let span = term.span.to(self.file.span_of(token));
        self.level.last = Some(Term { expr: in_a_row(self, term, bounds, span), span });
        Ok(())
    }

    /// The operator of `A - B`.
    pub(in crate::read) fn except(&mut self, token: &str) -> Outcome {
        let term = self.level.last.take().ok_or_else(|| self.leading(token))?;
        match self.level.minuend {
            Some(_) => self.level.excluded.push(term),
            None => self.level.minuend = Some(term),
        }
        self.level.minus = Some(self.file.span_of(token));
        Ok(())
    }

    /// An operator that makes a lookahead of the rest of the alternative.
    pub(in crate::read) fn look_ahead(&mut self, token: &str) -> Outcome {
        self.separate()?;
        let start = self.level.parts.exprs.len();
        self.level.lookahead.get_or_insert((start, self.file.span_of(token)));
        Ok(())
    }

    /// Ends the current term, as a comma does.
    pub(in crate::read) fn separate(&mut self) -> Outcome {
        self.end_term();
        let count = self.level.count.map(|(.., span)| span);
        match count.or(self.level.minus) {
            Some(operator) => Err(self.dangling(operator)),
            None => Ok(()),
        }
    }

    fn leading(&self, token: &str) -> Box<Finding> {
        self.fault(token, format!("{} has nothing before it to apply to", code(token))).into()
    }

    fn dangling(&self, operator: Span) -> Box<Finding> {
        let message = format!("{} has nothing after it to apply to", code(self.text(operator)));
        Finding::syntax(operator, message).into()
    }
}
