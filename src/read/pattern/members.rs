//! The characters that a class matches.
//!
//! regex-syntax sorts a class again for each member, and ignores case by visiting every code point
//! of a range. So it is only asked about the leaves here.

use regex_syntax::ast::{self, Ast, ClassSet, ClassSetBinaryOpKind, ClassSetItem};
use regex_syntax::hir::translate::TranslatorBuilder;
use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use super::Flags;
use crate::model::CharSet;
use crate::read::unicode::{class_of, other_cases, ranges_of};

/// A class or a literal. `None` if it names a property that is not known.
pub(super) fn members(tree: &Ast, flags: Flags) -> Option<CharSet> {
    let class = match tree {
        Ast::ClassBracketed(class) => bracketed(class, flags)?,
        Ast::ClassUnicode(class) => property(class, flags)?,
        _ => with_turkish_i(leaf(tree, flags)?, flags),
    };
    Some(CharSet::new(ranges_of(&class)))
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
        class = with_turkish_i(class, flags);
    }
    if is_negated {
        class.negate();
    }
    class
}

fn with_turkish_i(mut class: ClassUnicode, flags: Flags) -> ClassUnicode {
    let all = ['I', 'i', 'İ', 'ı'];
    let is_member = |own| class.iter().any(|range| (range.start()..=range.end()).contains(own));
    if flags.has_turkish_i && flags.ignore_case && flags.unicode && all.iter().any(is_member) {
        class.union(&ClassUnicode::new(all.map(|own| ClassUnicodeRange::new(own, own))));
    }
    class
}

fn add_other_cases(class: &mut ClassUnicode) {
    // Most grammars have only such classes, and are spared the making of the table.
    if class.is_ascii() {
        return class.case_fold_simple();
    }
    let others = ranges_of(class).flat_map(|(low, high)| other_cases(low..=high));
    class.union(&ClassUnicode::new(others.map(|other| ClassUnicodeRange::new(other, other))));
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_agrees(source: &str) {
        let tree = ast::parse::Parser::new().parse(source).unwrap();
        for ignore_case in [false, true] {
            let flags = Flags { ignore_case, ..Flags::new("") };
            let expected = leaf(&tree, flags).unwrap();
            assert_eq!(members(&tree, flags), Some(CharSet::new(ranges_of(&expected))), "{source}");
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
}
