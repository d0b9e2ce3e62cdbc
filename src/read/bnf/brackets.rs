//! Tells the brackets that are operators from those that are terminals, where nothing is quoted.

use pest::iterators::{Pair, Pairs};

use super::Rule;
use super::style::Style;
use crate::read::notation::body::shape;

/// An opening bracket that waits for its match.
struct Opener {
    /// Its place among the brackets of the rule.
    index: usize,
    shape: char,
    is_subscript: bool,
    holds_bar: bool,
}

/// For each bracket of a body in turn, whether it is an operator. Any past the end of the list is.
///
/// A pair of `[ ]` or `{ }` is one unless it is empty. Parentheses are so often terminals that they
/// need a bar inside or a suffix. A bracket that is a whole alternative is always a terminal, and
/// so is a subscript that touches a word.
pub(super) fn operators(tokens: Pairs<Rule>, style: Style) -> Vec<bool> {
    let mut is_operator = Vec::new();
    if style.is_quoted {
        return is_operator;
    }
    let mut open: Vec<Opener> = Vec::new();
    let mut tokens = tokens.peekable();
    let mut previous = Rule::bar;
    let mut previous_end = 0;
    while let Some(token) = tokens.next() {
        let kind = token.as_rule();
        let text = token.as_str();
        let span = token.as_span();
        let next = tokens.peek().map_or(Rule::bar, Pair::as_rule);
        let is_alone = previous == Rule::bar && next == Rule::bar;
        match kind {
            Rule::bar => {
                if let Some(opener) = open.last_mut() {
                    opener.holds_bar = true;
                }
            }
            Rule::open | Rule::close => {
                let index = is_operator.len();
                let shape = shape(text);
                // The SQL standards spell out their terminals, so a bracket with no match is a fault.
                is_operator.push(style.is_sql && shape != '(' && !is_alone);
                if kind == Rule::open {
                    let touches_word = previous == Rule::word && previous_end == span.start();
                    let is_subscript = touches_word && shape == '[' && !style.is_sql;
                    let opener = Opener { index, shape, is_subscript, holds_bar: false };
                    open.extend((!is_alone).then_some(opener));
                } else if let Some(opener) = open.pop_if(|opener| opener.shape == shape) {
                    let groups = opener.holds_bar || matches!(next, Rule::suffix | Rule::dots);
                    let is_empty = previous == Rule::open && opener.index + 1 == index;
                    let pair = !is_empty && !opener.is_subscript && (shape != '(' || groups);
                    (is_operator[opener.index], is_operator[index]) = (pair, pair);
                }
            }
            _ => {}
        }
        (previous, previous_end) = (kind, span.end());
    }
    is_operator
}
