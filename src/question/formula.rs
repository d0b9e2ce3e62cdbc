//! From the text of a temporal formula to one over places and transitions.

use std::path::Path;

use pest::Parser;
use pest::error::{ErrorVariant, InputLocation};

use super::pose::Resolver;
use super::syntax::{Arguments, Pair, Rule, counted, name};
use crate::count::natural;
use crate::diagnostic::Diagnostic;
use crate::error::Error;
use crate::finding::Finding;
use crate::goal::{Atom, Formula};
use crate::limits;
use crate::source::Sources;
use crate::text::listed;

/// A fault, and the bytes of the formula that it is about.
type Fault = (String, std::ops::Range<usize>);

fn fault(pair: &Pair<'_>, message: impl Into<String>) -> Fault {
    (
        message.into(),
        pair.as_span().start()..pair.as_span().start() + pair.as_str().trim_end().len(),
    )
}

/// Whether the brackets are few enough for pest to follow on any stack.
pub(super) fn is_shallow(text: &str) -> bool {
    let mut depths = text.chars().scan(0usize, |depth, c| {
        *depth = (*depth + usize::from(c == '(')).saturating_sub(usize::from(c == ')'));
        Some(*depth)
    });
    depths.all(|depth| depth <= limits::FORMULA_NESTING)
}

pub(super) fn parse(text: &str, finite: bool, resolver: &Resolver<'_>) -> Result<Formula, Error> {
    let reader = Reader { finite, resolver };
    reader.whole(text).map_err(|(message, range)| {
        let mut sources = Sources::default();
        match sources.add(Path::new("formula"), text.into()) {
            Ok(file) if file.text == text => {
                Diagnostic::error(Finding::syntax(file.span(range), message), sources.into()).into()
            }
            _ => Error::new(message),
        }
    })
}

struct Reader<'a> {
    finite: bool,
    resolver: &'a Resolver<'a>,
}

fn too_deep(range: std::ops::Range<usize>) -> Fault {
    (format!("this is nested more than {} levels deep", limits::FORMULA_NESTING), range)
}

impl Reader<'_> {
    fn whole(&self, text: &str) -> Result<Formula, Fault> {
        if !is_shallow(text) {
            return Err(too_deep(0..text.len()));
        }
        let mut pairs = Arguments::parse(Rule::formula, text)
            .map_err(|error| unexpected(&error, text))?
            .flatten();
        let top = pairs
            .find(|pair| pair.as_rule() == Rule::either)
            .ok_or_else(|| too_deep(0..text.len()))?;
        let formula = self.read(top, 0)?;
        let within = &formula.subformulas()[1..];
        let temporal =
            |inner: &&Formula| matches!(inner, Formula::Next(_) | Formula::Eventually(_));
        if within.iter().any(|inner| matches!(inner, Formula::Recurs(_))) {
            return Err((
                "`GF` must stand before the whole formula, as in `GF (a | b)`".into(),
                0..text.len(),
            ));
        } else if matches!(formula, Formula::Recurs(_)) && within.iter().any(temporal) {
            return Err(("`GF` takes a formula with no `X` or `F`".into(), 0..text.len()));
        }
        Ok(formula)
    }

    fn read(&self, pair: Pair<'_>, depth: usize) -> Result<Formula, Fault> {
        if depth > limits::FORMULA_NESTING {
            return Err(too_deep(fault(&pair, "").1));
        }
        let signs = [Rule::bar, Rule::ampersand, Rule::open, Rule::close];
        let mut parts: Vec<Pair<'_>> =
            pair.clone().into_inner().filter(|part| !signs.contains(&part.as_rule())).collect();
        match pair.as_rule() {
            Rule::at_least | Rule::call => {
                self.atom(&pair, &parts).map(|atom| Formula::Is(atom, true))
            }
            Rule::operand if parts.len() > 1 => {
                let inner = self.read(parts.remove(parts.len() - 1), depth + parts.len())?;
                parts.iter().rev().try_fold(inner, |inner, prefix| match (prefix.as_str(), inner) {
                    ("!", Formula::Is(atom, truth)) => Ok(Formula::Is(atom, !truth)),
                    ("!", _) => Err(fault(
                        prefix,
                        "`!` stands only before a single condition, such as `fires(a)`",
                    )),
                    ("X", inner) => Ok(Formula::Next(inner.into())),
                    ("F", inner) => Ok(Formula::Eventually(inner.into())),
                    _ if self.finite => Err(fault(prefix, "no finite run satisfies `GF`")),
                    (_, inner) => Ok(Formula::Recurs(inner.into())),
                })
            }
            _ if parts.len() == 1 => self.read(parts.remove(0), depth),
            rule => {
                let operands = parts
                    .into_iter()
                    .map(|part| self.read(part, depth + 1))
                    .collect::<Result<_, _>>()?;
                Ok(if rule == Rule::both { Formula::And(operands) } else { Formula::Or(operands) })
            }
        }
    }

    fn atom(&self, pair: &Pair<'_>, parts: &[Pair<'_>]) -> Result<Atom, Fault> {
        let (resolver, at) = (self.resolver, |part| move |message| fault(part, message));
        let function = match parts {
            [place, _, count] if pair.as_rule() == Rule::at_least => {
                let count = natural(count.as_str()).map_err(at(count))?;
                return Ok(Atom::AtLeast(
                    resolver.place(&name(place.as_str())).map_err(at(place))?,
                    count,
                ));
            }
            _ => parts[0].as_str(),
        };
        if !self.finite && !matches!(function, "fires" | "enabled") {
            return Err(fault(&parts[0], format!("`{function}` needs `--finite`")));
        }
        match (function, &parts[1..]) {
            ("coverable", _) => {
                let names = counted(pair.clone(), &|name| resolver.is_place(name));
                names.and_then(|names| resolver.state(names)).map(Atom::Coverable).map_err(at(pair))
            }
            ("fires", [action]) => {
                resolver.action(action.as_str()).map(Atom::Fires).map_err(at(action))
            }
            ("enabled", [action]) => {
                resolver.action(action.as_str()).map(Atom::Enabled).map_err(at(action))
            }
            ("keeps", [place]) => {
                resolver.place(&name(place.as_str())).map(Atom::Keeps).map_err(at(place))
            }
            (_, [place]) => {
                resolver.place(&name(place.as_str())).map(Atom::Returns).map_err(at(place))
            }
            _ => Err(fault(pair, format!("`{function}` takes one name"))),
        }
    }
}

fn unexpected(error: &pest::error::Error<Rule>, text: &str) -> Fault {
    let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
    let rules = if let ErrorVariant::ParsingError { positives, .. } = &error.variant {
        &positives[..]
    } else {
        &[]
    };
    let describe = |rule: &Rule| match rule {
        Rule::bar => "`|`",
        Rule::ampersand => "`&`",
        Rule::open => "`(`",
        Rule::close => "`)`",
        Rule::at_least_sign => "`>=`",
        Rule::number => "a count",
        Rule::EOI => "the end",
        Rule::quoted | Rule::counted | Rule::formula_word => "a name",
        _ => "a condition such as `fires(a)` or `P >= 2`",
    };
    let mut expected: Vec<&str> = rules.iter().map(describe).collect();
    expected.sort_unstable();
    expected.dedup();
    let length = text[at..].chars().next().map_or(0, char::len_utf8);
    (format!("expected {}", listed(expected.into_iter().map(String::from), "or")), at..at + length)
}
