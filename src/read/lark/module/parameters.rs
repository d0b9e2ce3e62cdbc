//! The numbers and conditions of llguidance's parametric rules. They are checked, and not computed.

use pest::iterators::Pair;

use super::{Rule, Walk};
use crate::base::text::code;
use crate::read::lark::refusals::By;

const WIDTH: u64 = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Sort {
    /// What a rule is given.
    Argument,
    Condition,
    Constant,
    /// The index of one bit.
    Bit,
    /// `[low:high]`, or `_` for all.
    Bits,
}

/// What a function gives, and what it takes.
fn signature(function: &str) -> Option<(Sort, &'static [Sort])> {
    let is_comparison = |name| matches!(name, "eq" | "ne" | "lt" | "le" | "gt" | "ge");
    Some(match function {
        "set_bit" | "clear_bit" => (Sort::Argument, &[Sort::Bit]),
        "bit_and" | "bit_or" => (Sort::Argument, &[Sort::Constant]),
        "incr" | "decr" => (Sort::Argument, &[Sort::Bits]),
        "true" => (Sort::Condition, &[]),
        "not" => (Sort::Condition, &[Sort::Condition]),
        "and" | "or" => (Sort::Condition, &[Sort::Condition; 2]),
        "bit_set" | "bit_clear" => (Sort::Condition, &[Sort::Bit]),
        "is_ones" | "is_zeros" => (Sort::Condition, &[Sort::Bits]),
        _ if is_comparison(function) => (Sort::Condition, &[Sort::Bits, Sort::Constant]),
        _ if is_comparison(function.strip_prefix("bit_count_")?) => {
            (Sort::Condition, &[Sort::Bits, Sort::Bit])
        }
        _ => return None,
    })
}

impl Walk<'_> {
    /// What follows the `::` of a use.
    pub(super) fn application(&mut self, application: Pair<Rule>) {
        for term in application.into_inner() {
            self.statement.reads_parameter |= term.as_rule() != Rule::constant;
            self.check_term(term, Sort::Argument);
        }
    }

    /// Whether it can fail.
    pub(super) fn condition(&mut self, condition: Pair<Rule>) -> bool {
        let Some(term) = condition.into_inner().find(|term| term.as_str() != "true") else {
            return false;
        };
        self.statement.reads_parameter = true;
        self.check_term(term, Sort::Condition);
        true
    }

    fn check_term(&mut self, term: Pair<Rule>, sort: Sort) {
        let (span, text, rule) = (self.span(&term), term.as_str(), term.as_rule());
        let is_bracket =
            |part: &Pair<Rule>| matches!(part.as_rule(), Rule::close_group | Rule::close_option);
        let parts: Vec<_> = term.into_inner().filter(|part| !is_bracket(part)).collect();
        let fits = match (rule, sort, &parts[..]) {
            (Rule::constant, Sort::Bit, _) => text.parse().is_ok_and(|bit: u64| bit < WIDTH),
            (Rule::constant, Sort::Argument | Sort::Constant, _) => {
                match text.split_once(['x', 'X']) {
                    Some((_, digits)) => u64::from_str_radix(digits, 16).is_ok(),
                    None => text.parse::<u64>().is_ok(),
                }
            }
            (Rule::bits, Sort::Argument | Sort::Bits, []) => true,
            (Rule::bits, Sort::Bits, [low, high]) => {
                let [low, high] = [low, high].map(|end| end.as_str().parse().unwrap_or(u64::MAX));
                low < high && high <= WIDTH
            }
            (Rule::call, _, [function, arguments @ ..]) => match signature(function.as_str()) {
                Some((gives, takes)) if gives == sort && takes.len() == arguments.len() => {
                    for (argument, &sort) in arguments.iter().zip(takes) {
                        self.check_term(argument.clone(), sort);
                    }
                    true
                }
                _ => false,
            },
            _ => false,
        };
        if !fits {
            let cure = match sort {
                Sort::Argument => {
                    "write a number, `_`, or a call such as `set_bit(0)` or `incr([0:3])`"
                }
                Sort::Condition => "write a condition, such as `bit_clear(0)` or `lt([0:3], 5)`",
                Sort::Constant => "write a number of up to 64 bits",
                Sort::Bit => "write a number from 0 to 63",
                Sort::Bits => "write `_`, or a range of bits within `[0:64]`",
            };
            self.refuse(By::Llguidance, span, format!("{} here", code(text)), cure);
        }
    }
}
