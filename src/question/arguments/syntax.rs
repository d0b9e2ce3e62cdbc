//! Names, COUNTS and sets, as `grammars/question.pest` has them.

use dashu_int::UBig;
use pest::Parser;
use pest::iterators::Pairs;

use crate::base::count::natural;
use crate::base::limits;
use crate::base::text::code;
use crate::translate::Name;

#[derive(pest_derive::Parser)]
#[grammar = "grammars/question.pest"]
pub(super) struct Arguments;

pub(super) type Pair<'a> = pest::iterators::Pair<'a, Rule>;

fn bare(text: &str) -> Name {
    Name { text: text.into(), quoted: false }
}

/// The names among the parts of a pair, each with its count. `is_known` tells the file's names.
pub(super) fn counted(
    pair: Pair<'_>,
    is_known: &dyn Fn(&Name) -> bool,
) -> Result<Vec<(Name, UBig)>, String> {
    let mut found = Vec::new();
    for part in pair.into_inner() {
        match (part.as_rule(), part.as_str()) {
            (Rule::counted, text) => found.push(counted_quotation(text)?),
            (_, sign @ ("|" | "0")) if is_known(&bare(sign)) => return Err(doubtful_sign(sign)),
            (_, "0") => {}
            (Rule::word | Rule::set_word | Rule::formula_word, text) => {
                found.push(counted_word(text, is_known)?);
            }
            _ => {}
        }
    }
    Ok(found)
}

fn counted_quotation(text: &str) -> Result<(Name, UBig), String> {
    match text.rsplit_once('^') {
        Some((quoted, times)) if !text.ends_with(['\'', '"']) => {
            Ok((Name::parse(quoted), natural(times)?))
        }
        _ => Ok((Name::parse(text), UBig::ONE)),
    }
}

/// A `^` starts a count, unless the file has a name that is spelt like the whole word.
fn counted_word(text: &str, is_known: &dyn Fn(&Name) -> bool) -> Result<(Name, UBig), String> {
    match text.rsplit_once('^') {
        Some((base, times)) if !base.is_empty() && !is_known(&bare(text)) => {
            let times = natural(times).map_err(|error| format!("in {}, {error}", code(text)))?;
            Ok((bare(base), times))
        }
        _ => Ok((bare(text), UBig::ONE)),
    }
}

fn doubtful_sign(sign: &str) -> String {
    let other = if sign == "|" { "spaces to part names" } else { "an empty argument for none" };
    format!("the file has a name spelt `{sign}`: write '{sign}' for it, or {other}")
}

fn parse(rule: Rule, text: &str) -> Result<Pair<'_>, String> {
    let first = Arguments::parse(rule, text).ok().and_then(|mut found| found.next());
    first.ok_or_else(|| format!("{} is no list of names", code(text)))
}

pub(super) fn counts(
    text: &str,
    is_known: &dyn Fn(&Name) -> bool,
) -> Result<Vec<(Name, UBig)>, String> {
    counted(parse(Rule::counts, text)?, is_known)
}

/// Several COUNTS, parted by `;`.
pub(super) fn states(
    text: &str,
    is_known: &dyn Fn(&Name) -> bool,
) -> Result<Vec<Vec<(Name, UBig)>>, String> {
    let states =
        parse(Rule::states, text)?.into_inner().filter(|part| part.as_rule() == Rule::state);
    states.map(|state| counted(state, is_known)).collect()
}

/// Whether the brackets are within the limit. One in a quoted name can fool this, and then pest's
/// own check of its stack ends the parse.
pub(super) fn is_shallow(text: &str) -> bool {
    let mut depth = 0usize;
    text.chars().all(|character| {
        match character {
            '(' => depth += 1,
            ')' => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth <= limits::FORMULA_NESTING
    })
}

/// The single characters that an argument may name, however it is to be read.
pub(super) fn characters(text: &str) -> Vec<char> {
    const WORDS: [Rule; 5] =
        [Rule::quoted, Rule::word, Rule::set_word, Rule::formula_word, Rule::sum_word];
    let as_formula = is_shallow(text).then_some(Rule::formula);
    let readings = [Rule::counts, Rule::states].into_iter().chain(as_formula);
    let pairs =
        readings.filter_map(|rule| Arguments::parse(rule, text).ok()).flat_map(Pairs::flatten);
    let words = pairs.filter(|pair| WORDS.contains(&pair.as_rule())).map(|word| word.as_str());
    let words = words.chain([text]);
    let bases = words.flat_map(|word| [word, word.rsplit_once('^').map_or(word, |(base, _)| base)]);
    bases
        .filter(|word| !matches!(*word, "0" | "|"))
        .filter_map(|word| Name::parse(word).text.parse().ok())
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Vec<String> {
        let found = counts(text, &|name| name.text == "P^2").unwrap();
        found
            .iter()
            .map(|(name, times)| {
                format!("{}{}*{times}", if name.quoted { "q:" } else { "" }, name.text)
            })
            .collect()
    }

    #[test]
    fn counts_take_quotes_bars_and_co_actions() {
        assert_eq!(read("A^3|B 0 P^2"), ["A*3", "B*1", "P^2*1"]);
        assert_eq!(read(r"'a b'^2 '\n' '^'"), ["q:a b*2", "q:\n*1", "q:^*1"]);
        assert_eq!(read("'in^2 'out"), ["'in*2", "'out*1"]);
    }

    #[test]
    fn a_sign_that_is_also_a_name_is_refused() {
        assert!(counts("a 0", &|name| name.text == "0").unwrap_err().contains("write '0'"));
    }
}
