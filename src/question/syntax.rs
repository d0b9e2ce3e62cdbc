//! Names, COUNTS and sets, as `grammars/question.pest` has them.

use dashu_int::UBig;
use pest::Parser;

use crate::count::natural;
use crate::text::code;
use crate::translate::Name;

#[derive(pest_derive::Parser)]
#[grammar = "grammars/question.pest"]
pub(super) struct Arguments;

pub(super) type Pair<'a> = pest::iterators::Pair<'a, Rule>;

/// One argument as a name, which may be in quotes.
pub(crate) fn name(text: &str) -> Name {
    let whole = Arguments::parse(Rule::quoted, text).is_ok_and(|found| found.as_str() == text);
    Name {
        text: if whole { unescaped(&text[1..text.len() - 1]) } else { text.into() },
        quoted: whole,
    }
}

fn unescaped(text: &str) -> String {
    let (mut plain, mut rest) = (String::new(), text);
    while let Some((before, after)) = rest.split_once('\\') {
        let point = after.strip_prefix("u{").and_then(|digits| digits.split_once('}'));
        let point = point.and_then(|(digits, rest)| {
            Some((char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, rest))
        });
        let character;
        (character, rest) = point.unwrap_or_else(|| match after.chars().next() {
            Some('n') => ('\n', &after[1..]),
            Some('r') => ('\r', &after[1..]),
            Some('t') => ('\t', &after[1..]),
            Some(sign @ ('\\' | '\'' | '"')) => (sign, &after[1..]),
            _ => ('\\', after),
        });
        plain.extend(before.chars().chain([character]));
    }
    plain + rest
}

/// The names among the parts of a pair, each with its count. `is_known` tells the file's names.
pub(super) fn counted(
    pair: Pair<'_>,
    is_known: &dyn Fn(&Name) -> bool,
) -> Result<Vec<(Name, UBig)>, String> {
    let bare = |text: &str| Name { text: text.into(), quoted: false };
    let mut found = Vec::new();
    for part in pair.into_inner() {
        let text = part.as_str();
        match part.as_rule() {
            Rule::counted => {
                let (quoted, times) = text
                    .rsplit_once('^')
                    .filter(|_| !text.ends_with(['\'', '"']))
                    .unwrap_or((text, "1"));
                found.push((name(quoted), natural(times)?));
            }
            _ if matches!(text, "|" | "0") && is_known(&bare(text)) => {
                let other =
                    if text == "|" { "spaces to part names" } else { "an empty argument for none" };
                return Err(format!(
                    "the file has a name spelt `{text}`: write '{text}' for it, or {other}"
                ));
            }
            _ if text == "0" => {}
            Rule::word | Rule::set_word | Rule::formula_word => {
                found.push(match text.rsplit_once('^') {
                    Some((base, times)) if !base.is_empty() && !is_known(&bare(text)) => (
                        bare(base),
                        natural(times).map_err(|error| format!("in {}, {error}", code(text)))?,
                    ),
                    _ => (bare(text), UBig::ONE),
                })
            }
            _ => {}
        }
    }
    Ok(found)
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

/// The single characters that an argument may name, however it is to be read.
pub(super) fn characters(text: &str) -> Vec<char> {
    let pairs = [Rule::counts, Rule::states, Rule::formula]
        .into_iter()
        .filter(|&rule| rule != Rule::formula || super::formula::is_shallow(text));
    let words = pairs
        .filter_map(|rule| Arguments::parse(rule, text).ok())
        .flat_map(|found| found.flatten());
    let words = words.filter(|word| {
        matches!(word.as_rule(), Rule::quoted | Rule::word | Rule::set_word | Rule::formula_word)
    });
    let words = words.map(|word| word.as_str()).chain([text]);
    let bases = words.flat_map(|word| [word, word.rsplit_once('^').map_or(word, |(base, _)| base)]);
    bases
        .filter(|word| !matches!(*word, "0" | "|"))
        .filter_map(|word| name(word).text.parse().ok())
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
