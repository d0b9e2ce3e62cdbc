//! What `info` tells of a grammar only on request.

use super::neighbours::{Neighbours, users};
use super::rows::{Detail, User, Variable};
use super::{Facts, Info, line, variable_rows};
use crate::base::budget::within_memory;
use crate::base::text::code;
use crate::model::SymbolKind;
use crate::question::effort::Effort;
use crate::question::sample::sample_of;
use crate::question::sampling::Sampling;
use crate::source::error::Error;
use crate::translate::grammar::find_rule;
use crate::translate::{GrammarMap, Name, SourceMap, System};

impl Info {
    /// With FIRST and FOLLOW in each row.
    pub(crate) fn with_first_and_follow(
        system: &System<'_>,
        effort: &Effort,
    ) -> Result<Self, Error> {
        let map = rules_of(system, "FIRST and FOLLOW are")?;
        let mut this = Self::of(system, effort);
        let budget = &effort.context(&system.net).budget;
        let neighbours = Neighbours::new(map, None, budget).ok();
        // There is a row for each rule, and each may list every terminal.
        let mut bytes = 0usize;
        for (row, (symbol, _)) in this.variables_mut().iter_mut().zip(map.written()) {
            let sets = neighbours.as_ref().and_then(|all| all.of(symbol, budget).ok());
            let sizes =
                sets.iter().flatten().flatten().map(|name| 2 * size_of::<String>() + name.len());
            bytes = sizes.fold(bytes, usize::saturating_add);
            row.detail = Some(Detail::of(sets.filter(|_| within_memory(bytes).is_ok())).into());
        }
        Ok(this)
    }

    /// With the row of one rule alone, and all that is known of it.
    pub(crate) fn of_rule(system: &System<'_>, name: &str, effort: &Effort) -> Result<Self, Error> {
        let (input, map) = (system.input, rules_of(system, "a RULE is")?);
        let grammar = map.grammar;
        let written = Name::parse(name).text;
        let is_bare = |&own: &_| grammar.kind(own) == SymbolKind::Token;
        let token = grammar.find(SymbolKind::Token, &written).filter(is_bare);
        let found = token.map_or_else(|| find_rule(grammar, map.engine, &written), Ok);
        let symbol = found.map_err(|message| input.error(message))?;
        let users = users(grammar, symbol);
        let span = match (token, grammar.rules_of(symbol)) {
            (Some(_), _) => grammar.declaration(symbol).or(users.first().map(|&(_, span)| span)),
            (None, rules) => rules.first().map(|&rule| grammar.rules[rule].name_span),
        };
        let span = span.ok_or_else(|| {
            input.error(format!("{} is used, but not defined", code(grammar.name(symbol))))
        })?;
        let mut rows = variable_rows(map, system, [(symbol, span)]).1;
        let text = if token.is_some() {
            Some(grammar.name(symbol).into())
        } else {
            let alone = System::starting_at(input, &[name.into()], Vec::new())?;
            let text = |sampling| sample_of(&alone, &sampling, effort).ok()?.sentences.pop();
            text(Sampling::shortest(1).text()).or_else(|| text(Sampling::shortest(1)))
        };
        let user =
            |(owner, span)| User { name: grammar.name(owner).into(), line: line(input, span) };
        let budget = &effort.context(&system.net).budget;
        let detail = Detail {
            used_by: Some(users.into_iter().map(user).collect()),
            text,
            ..Detail::of(Neighbours::of_one(map, symbol, budget).ok())
        };
        rows[0].detail = Some(detail.into());
        let mut this = Self::of(system, effort);
        *this.variables_mut() = rows;
        Ok(this)
    }

    fn variables_mut(&mut self) -> &mut Vec<Variable> {
        match &mut self.facts {
            Facts::Grammar { variables, .. } => variables,
            Facts::Process { .. } | Facts::Net { .. } => {
                unreachable!("it was found to be a grammar")
            }
        }
    }
}

fn rules_of<'a, 'b>(system: &'b System<'a>, what: &str) -> Result<&'b GrammarMap<'a>, Error> {
    match &system.map {
        SourceMap::Grammar(map) if !map.engine.commutative => Ok(map),
        _ => Err(system.input.error(format!("{what} for grammars whose sentences have an order"))),
    }
}
