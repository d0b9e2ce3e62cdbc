//! Unicode's properties and cases, as regex-syntax has them.

use std::ops::RangeInclusive;
use std::sync::LazyLock;

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind};

/// The members of a class such as `\p{Lu}`. `None` if regex-syntax does not know it.
pub(super) fn parse_class(pattern: &str) -> Option<ClassUnicode> {
    class_of(&regex_syntax::parse(pattern).ok()?)
}

pub(super) fn class_of(simplified: &Hir) -> Option<ClassUnicode> {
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

pub(super) fn ranges_of(class: &ClassUnicode) -> impl Iterator<Item = (u32, u32)> {
    class.iter().map(|range| (range.start().into(), range.end().into()))
}

/// The other cases of the letters in a range, but for those in it. Its width costs nothing.
pub(super) fn other_cases(own: RangeInclusive<u32>) -> impl Iterator<Item = char> {
    let from = CASES.partition_point(|&(one, _)| u32::from(one) < *own.start());
    let to = CASES.partition_point(|&(one, _)| u32::from(one) <= *own.end());
    let others = CASES[from..to].iter().map(|&(_, other)| other);
    others.filter(move |&other| !own.contains(&other.into()))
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
    let cased = parse_class(r"\p{Changes_When_Casemapped}").expect("regex-syntax has this");
    characters(cased).into_iter().flat_map(pairs).collect()
});

#[cfg(test)]
mod tests {
    use super::*;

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
