//! From the text of a temporal formula to one over places and transitions.

use std::ops::Range;

use pest::Parser;
use pest::error::{ErrorVariant, InputLocation};

use super::Resolver;
use super::comparison::{Difference, SIGNS};
use super::fault::Fault;
use super::syntax::{Arguments, Pair, Rule, counted, is_shallow};
use crate::base::count::natural;
use crate::base::limits;
use crate::base::text::listed;
use crate::petri::goal::{Atom, Formula};
use crate::source::error::Error;
use crate::translate::Name;

impl Fault {
    fn at(pair: &Pair<'_>, message: impl Into<String>) -> Self {
        Self::new(range_of(pair), message)
    }

    fn too_deep(range: Range<usize>) -> Self {
        Self::new(
            range,
            format!("this is nested more than {} levels deep", limits::FORMULA_NESTING),
        )
    }
}

fn range_of(pair: &Pair<'_>) -> Range<usize> {
    let start = pair.as_span().start();
    start..start + pair.as_str().trim_end().len()
}

pub(super) fn parse(text: &str, finite: bool, resolver: Resolver<'_>) -> Result<Formula, Error> {
    Reader { finite, resolver }.whole(text).map_err(|fault| fault.into_error(text))
}

struct Reader<'a> {
    finite: bool,
    resolver: Resolver<'a>,
}

impl Reader<'_> {
    fn whole(&self, text: &str) -> Result<Formula, Fault> {
        let everything = 0..text.len();
        if !is_shallow(text) {
            return Err(Fault::too_deep(everything));
        }
        let pairs =
            Arguments::parse(Rule::formula, text).map_err(|error| unexpected(&error, text))?;
        let top = pairs.flatten().find(|pair| pair.as_rule() == Rule::either);
        let formula = self.read(top.expect("the grammar has it in every formula"), 0)?;
        let within = &formula.subformulas()[1..];
        let is_temporal =
            |inner: &&Formula| matches!(inner, Formula::Next(_) | Formula::Eventually(_));
        if within.iter().any(|inner| matches!(inner, Formula::Recurs(_))) {
            let message = "`GF` must stand before the whole formula, as in `GF (a | b)`";
            return Err(Fault::new(everything, message));
        }
        if matches!(formula, Formula::Recurs(_)) && within.iter().any(is_temporal) {
            return Err(Fault::new(everything, "`GF` takes a formula with no `X` or `F`"));
        }
        Ok(formula)
    }

    fn read(&self, pair: Pair<'_>, depth: usize) -> Result<Formula, Fault> {
        if depth > limits::FORMULA_NESTING {
            return Err(Fault::too_deep(range_of(&pair)));
        }
        let signs = [Rule::bar, Rule::ampersand, Rule::open, Rule::close];
        let parts: Vec<Pair<'_>> =
            pair.clone().into_inner().filter(|part| !signs.contains(&part.as_rule())).collect();
        match (pair.as_rule(), &parts[..]) {
            (Rule::at_least, [place, _, count]) if !self.is_sum(place.as_str()) => {
                Ok(Formula::Is(self.at_least(place, count)?, true))
            }
            (Rule::at_least | Rule::comparison, [left, relation, right]) => {
                let mut difference = Difference::default();
                for (side, sign) in [(left, 1), (right, -1)] {
                    let words = match side.as_rule() {
                        Rule::side => side.clone().into_inner().map(|own| own.as_str()).collect(),
                        _ => vec![side.as_str()],
                    };
                    let added = difference.add(&words, sign, self.resolver);
                    added.map_err(|message| Fault::at(side, message))?;
                }
                Ok(difference.compared(relation.as_str()))
            }
            (Rule::call, [function, arguments @ ..]) => {
                Ok(Formula::Is(self.call(&pair, function, arguments)?, true))
            }
            (Rule::operand, [prefixes @ .., last]) => {
                let inner = self.read(last.clone(), depth + prefixes.len())?;
                prefixes.iter().rev().try_fold(inner, |inner, prefix| self.prefixed(prefix, inner))
            }
            (_, [only]) => self.read(only.clone(), depth),
            (rule, _) => {
                let operands = parts.into_iter().map(|part| self.read(part, depth + 1));
                let operands = operands.collect::<Result<_, _>>()?;
                Ok(if rule == Rule::both { Formula::And(operands) } else { Formula::Or(operands) })
            }
        }
    }

    fn prefixed(&self, prefix: &Pair<'_>, inner: Formula) -> Result<Formula, Fault> {
        match (prefix.as_str(), inner) {
            ("!", Formula::Is(atom, truth)) => Ok(Formula::Is(atom, !truth)),
            ("!", _) => Err(Fault::at(
                prefix,
                "`!` stands only before a single condition, such as `fires(a)`",
            )),
            ("X", inner) => Ok(Formula::Next(inner.into())),
            ("F", inner) => Ok(Formula::Eventually(inner.into())),
            _ if self.finite => Err(Fault::at(prefix, "no finite run satisfies `GF`")),
            (_, inner) => Ok(Formula::Recurs(inner.into())),
        }
    }

    fn is_sum(&self, word: &str) -> bool {
        word.contains(SIGNS) && !self.resolver.is_place(&Name::parse(word))
    }

    fn at_least(&self, place: &Pair<'_>, count: &Pair<'_>) -> Result<Atom, Fault> {
        let count = natural(count.as_str()).map_err(|message| Fault::at(count, message))?;
        let found = self.resolver.place(place.as_str());
        Ok(Atom::AtLeast(found.map_err(|message| Fault::at(place, message))?, count))
    }

    fn call(
        &self,
        call: &Pair<'_>,
        function: &Pair<'_>,
        arguments: &[Pair<'_>],
    ) -> Result<Atom, Fault> {
        let resolver = self.resolver;
        let name = function.as_str();
        if !self.finite && !matches!(name, "fires" | "enabled") {
            return Err(Fault::at(function, format!("`{name}` needs `--finite`")));
        }
        if name == "coverable" {
            let names = counted(call.clone(), &|name| resolver.is_place(name));
            let state = names.and_then(|names| resolver.state(names));
            return state.map(Atom::Coverable).map_err(|message| Fault::at(call, message));
        }
        let [argument] = arguments else {
            return Err(Fault::at(call, format!("`{name}` takes one name")));
        };
        let atom = match name {
            "fires" => resolver.action(argument.as_str()).map(Atom::Fires),
            "enabled" => resolver.action(argument.as_str()).map(Atom::Enabled),
            "keeps" => resolver.place(argument.as_str()).map(Atom::Keeps),
            _ => resolver.place(argument.as_str()).map(Atom::Returns),
        };
        atom.map_err(|message| Fault::at(argument, message))
    }
}

fn unexpected(error: &pest::error::Error<Rule>, text: &str) -> Fault {
    let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
    // pest's only error of its own is running out of stack.
    let ErrorVariant::ParsingError { positives: rules, .. } = &error.variant else {
        return Fault::too_deep(0..text.len());
    };
    let describe = |rule: &Rule| match rule {
        Rule::bar => "`|`",
        Rule::ampersand => "`&`",
        Rule::open => "`(`",
        Rule::close => "`)`",
        Rule::at_least_sign | Rule::relation => "a sign such as `>=`",
        Rule::number => "a count",
        Rule::EOI => "the end",
        Rule::quoted | Rule::counted | Rule::formula_word | Rule::sum_word | Rule::side => "a name",
        _ => "a condition such as `fires(a)` or `P >= 2`",
    };
    let mut expected: Vec<&str> = rules.iter().map(describe).collect();
    expected.sort_unstable();
    expected.dedup();
    let length = text[at..].chars().next().map_or(0, char::len_utf8);
    let expected = listed(expected.into_iter().map(String::from), "or");
    Fault::new(at..at + length, format!("expected {expected}"))
}
