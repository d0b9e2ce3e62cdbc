//! The characters that a class matches.
//!
//! regex-syntax sorts a class again for each member, and ignores case by visiting every code point
//! of a range. So it is only asked about the leaves here.

use std::sync::LazyLock;

use regex_syntax::ast::{self, Ast, ClassSet, ClassSetBinaryOpKind, ClassSetItem};
use regex_syntax::hir::translate::TranslatorBuilder;
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind};

use super::Flags;
use crate::model::CharSet;

/// A class or a literal. `None` if it names a property that is not known.
pub(super) fn members(tree: &Ast, flags: Flags) -> Option<CharSet> {
    let class = match tree {
        Ast::ClassBracketed(class) => bracketed(class, flags)?,
        Ast::ClassUnicode(class) => property(class, flags)?,
        _ => leaf(tree, flags)?,
    };
    Some(CharSet::new(class.iter().map(|range| (range.start().into(), range.end().into()))))
}

fn leaf(tree: &Ast, flags: Flags) -> Option<ClassUnicode> {
    let mut translator = TranslatorBuilder::new()
        .utf8(false)
        .unicode(flags.unicode)
        .case_insensitive(flags.ignore_case)
        .dot_matches_new_line(flags.dot_matches_newline)
        .build();
    // The pattern's text serves only to be copied into an error.
    class_of(&translator.translate("", tree).ok()?)
}

fn class_of(simplified: &Hir) -> Option<ClassUnicode> {
    let range = ClassUnicodeRange::new;
    Some(match simplified.kind() {
        HirKind::Class(Class::Unicode(class)) => class.clone(),
        HirKind::Class(Class::Bytes(class)) => ClassUnicode::new(
            class.iter().map(|bytes| range(bytes.start().into(), bytes.end().into())),
        ),
        HirKind::Literal(only) => {
            ClassUnicode::new(str::from_utf8(&only.0).ok()?.chars().map(|only| range(only, only)))
        }
        _ => return None,
    })
}

fn property(class: &ast::ClassUnicode, flags: Flags) -> Option<ClassUnicode> {
    let tree = Ast::class_unicode(class.clone());
    let mut listed = leaf(&tree, Flags { ignore_case: false, ..flags })?;
    if class.is_negated() {
        listed.negate();
    }
    Some(finished(listed, class.is_negated(), flags))
}

fn bracketed(class: &ast::ClassBracketed, flags: Flags) -> Option<ClassUnicode> {
    Some(finished(set(&class.kind, flags)?, class.negated, flags))
}

fn set(tree: &ClassSet, flags: Flags) -> Option<ClassUnicode> {
    let operation = match tree {
        ClassSet::Item(item) => {
            let mut ranges = Vec::new();
            gather(item, flags, &mut ranges)?;
            return Some(ClassUnicode::new(ranges));
        }
        ClassSet::BinaryOp(operation) => operation,
    };
    let mut left = finished(set(&operation.lhs, flags)?, false, flags);
    let right = finished(set(&operation.rhs, flags)?, false, flags);
    match operation.kind {
        ClassSetBinaryOpKind::Intersection => left.intersect(&right),
        ClassSetBinaryOpKind::Difference => left.difference(&right),
        ClassSetBinaryOpKind::SymmetricDifference => left.symmetric_difference(&right),
    }
    Some(left)
}

fn gather(item: &ClassSetItem, flags: Flags, ranges: &mut Vec<ClassUnicodeRange>) -> Option<()> {
    let between = |low, high| ClassUnicode::new([ClassUnicodeRange::new(low, high)]);
    let class = match item {
        ClassSetItem::Union(union) => {
            return union.items.iter().try_for_each(|item| gather(item, flags, ranges));
        }
        ClassSetItem::Empty(_) => return Some(()),
        ClassSetItem::Literal(only) => between(only.c, only.c),
        ClassSetItem::Range(range) => between(range.start.c, range.end.c),
        ClassSetItem::Unicode(class) => property(class, flags)?,
        ClassSetItem::Bracketed(class) => bracketed(class, flags)?,
        ClassSetItem::Perl(class) => leaf(&Ast::class_perl(class.clone()), flags)?,
        ClassSetItem::Ascii(class) => {
            let kind = ClassSet::Item(item.clone());
            let alone = ast::ClassBracketed { span: class.span, negated: false, kind };
            leaf(&Ast::class_bracketed(alone), flags)?
        }
    };
    // Merging whenever the list is full keeps many copies of one property from piling up.
    if ranges.len() + class.ranges().len() > ranges.capacity() {
        *ranges = ClassUnicode::new(ranges.drain(..)).ranges().to_vec();
        ranges.reserve(ranges.len() + class.ranges().len());
    }
    ranges.extend(class.iter());
    Some(())
}

/// The other cases come first, since `[^a]` without case leaves out `A` too.
fn finished(mut class: ClassUnicode, is_negated: bool, flags: Flags) -> ClassUnicode {
    if flags.ignore_case {
        add_other_cases(&mut class);
    }
    if is_negated {
        class.negate();
    }
    class
}

fn add_other_cases(class: &mut ClassUnicode) {
    // Most grammars have only such classes, and are spared the making of the table.
    if class.is_ascii() {
        return class.case_fold_simple();
    }
    let others = class.iter().flat_map(|range| {
        let own = range.start()..=range.end();
        let from = CASES.partition_point(|(one, _)| one < own.start());
        let to = CASES.partition_point(|(one, _)| one <= own.end());
        CASES[from..to].iter().map(|&(_, other)| other).filter(move |other| !own.contains(other))
    });
    class.union(&ClassUnicode::new(others.map(|other| ClassUnicodeRange::new(other, other))));
}

/// Each character with each of its other cases, in order.
static CASES: LazyLock<Vec<(char, char)>> = LazyLock::new(|| {
    let characters = |class: ClassUnicode| -> Vec<char> {
        class.iter().flat_map(|range| range.start()..=range.end()).collect()
    };
    let pairs = |one: char| {
        let mut cases = ClassUnicode::new([ClassUnicodeRange::new(one, one)]);
        cases.case_fold_simple();
        characters(cases).into_iter().filter(move |&it| it != one).map(move |it| (one, it))
    };
    let cased = regex_syntax::parse(r"\p{Changes_When_Casemapped}").ok();
    cased.iter().filter_map(class_of).flat_map(characters).flat_map(pairs).collect()
});

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_agrees(source: &str) {
        let tree = ast::parse::Parser::new().parse(source).unwrap();
        for ignore_case in [false, true] {
            let flags = Flags { ignore_case, ..Flags::new("") };
            let expected = leaf(&tree, flags).unwrap();
            let expected = expected.iter().map(|range| (range.start().into(), range.end().into()));
            assert_eq!(members(&tree, flags), Some(CharSet::new(expected)), "{source}");
        }
    }

    #[test]
    fn classes_are_those_of_regex_syntax() {
        let leaves =
            ["k", "é", "a-z", "ſ-ǅ", r"\pL", r"\P{Lu}", r"\p{sc!=Greek}", r"\W", "[:^lower:]"];
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..40 {
            let [a, b, c] = [(); 3].map(|()| random.choice(leaves).unwrap());
            let [outer, inner] = [(); 2].map(|()| if random.bool() { "^" } else { "" });
            let operator = random.choice(["", "&&", "--", "~~"]).unwrap();
            assert_agrees(&format!("[{outer}{a}{operator}[{inner}{b}{c}]]"));
        }
    }

    #[test]
    fn the_table_has_every_character_with_another_case() {
        let is_listed = |one| CASES.binary_search_by_key(&one, |&(one, _)| one).is_ok();
        for one in ('\0'..'\u{20000}').filter(|&one| !is_listed(one)) {
            let mut cases = ClassUnicode::new([ClassUnicodeRange::new(one, one)]);
            cases.case_fold_simple();
            assert_eq!(cases.ranges(), [ClassUnicodeRange::new(one, one)]);
        }
    }
}
