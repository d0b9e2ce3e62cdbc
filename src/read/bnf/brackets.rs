//! Tells the brackets that are operators from those that are terminals, where nothing is quoted.

use pest::iterators::Pairs;

use super::Rule;
use super::body::shape;
use super::style::Style;

/// An opening bracket that waits for its match.
struct Opener {
    /// Its place among the brackets of the rule.
    index: usize,
    shape: char,
    holds_bar: bool,
}

/// For each bracket of a body in turn, whether it is an operator. Any past the end of the list is.
///
/// A pair of `[ ]` or `{ }` is one unless it is empty. Parentheses are so often terminals that they
/// need a bar inside or a suffix. A bracket that is a whole alternative is always a terminal.
pub(super) fn operators(tokens: Pairs<Rule>, style: Style) -> Vec<bool> {
    let mut is_operator = Vec::new();
    if style.is_quoted {
        return is_operator;
    }
    let mut open: Vec<Opener> = Vec::new();
    let mut tokens = tokens.map(|token| (token.as_rule(), token.as_str())).peekable();
    let mut previous = Rule::bar;
    while let Some((kind, text)) = tokens.next() {
        let next = tokens.peek().map_or(Rule::bar, |&(next, _)| next);
        let is_alone = previous == Rule::bar && next == Rule::bar;
        match kind {
            Rule::bar => {
                if let Some(opener) = open.last_mut() {
                    opener.holds_bar = true;
                }
            }
            Rule::open | Rule::close => {
                let (index, shape) = (is_operator.len(), shape(text));
                // The SQL standards spell out their terminals, so a bracket with no match is a fault.
                is_operator.push(style.is_sql && shape != '(' && !is_alone);
                if kind == Rule::open {
                    open.extend((!is_alone).then_some(Opener { index, shape, holds_bar: false }));
                } else if let Some(opener) = open.pop_if(|opener| opener.shape == shape) {
                    let groups = opener.holds_bar || matches!(next, Rule::suffix | Rule::dots);
                    let pair = previous != Rule::open && (shape != '(' || groups);
                    (is_operator[opener.index], is_operator[index]) = (pair, pair);
                }
            }
            _ => {}
        }
        previous = kind;
    }
    is_operator
}
