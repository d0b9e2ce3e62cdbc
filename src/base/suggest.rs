//! The known name that is nearest to a misspelt one.

use std::borrow::Cow;

use crate::base::text::code;

/// The names in one file that a reader finds a suggestion for. Each costs a pass over all the others.
pub(crate) const SUGGESTIONS: usize = 20;

/// Longer names are compared by their beginnings, since a comparison is quadratic.
const COMPARED_CHARS: usize = 64;

pub(crate) struct Suggestion<'a> {
    pub(crate) name: Cow<'a, str>,
    /// Near enough to be a slip of the fingers.
    pub(crate) is_close: bool,
}

/// The first of the nearest names, where case does not count.
pub(crate) fn nearest<'a>(
    name: &str,
    known: impl Iterator<Item = Cow<'a, str>>,
) -> Option<Suggestion<'a>> {
    let fold = |name: &str, folded: &mut String| {
        folded.clear();
        folded.extend(name.chars().take(COMPARED_CHARS).map(|c| c.to_ascii_lowercase()));
        folded.chars().count()
    };
    let mut wanted = String::new();
    let mut other = String::new();
    let length = fold(name, &mut wanted);
    let mut best: Option<(usize, Cow<'a, str>)> = None;
    for candidate in known {
        let to_beat = best.as_ref().map_or(usize::MAX, |(distance, _)| *distance);
        if fold(&candidate, &mut other).abs_diff(length) < to_beat {
            let distance = strsim::osa_distance(&wanted, &other);
            if distance < to_beat {
                best = Some((distance, candidate));
            }
        }
    }
    best.map(|(distance, name)| Suggestion { name, is_close: distance <= (length / 3).min(3) })
}

/// The message for a name that is not among the `known` ones of its kind.
pub(crate) fn unknown<'a>(
    kind: &str,
    name: &str,
    known: impl Iterator<Item = Cow<'a, str>>,
) -> String {
    let hint = nearest(name, known).map(|near| format!("; did you mean {}?", code(&near.name)));
    format!("there is no {kind} {}{}", code(name), hint.unwrap_or_default())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_swap_is_close_and_another_letter_is_not() {
        let find =
            |name| nearest(name, ["B", "value", "values"].into_iter().map(Cow::from)).unwrap();
        assert_eq!((&*find("vlaue").name, find("vlaue").is_close), ("value", true));
        assert_eq!((&*find("A").name, find("A").is_close), ("B", false));
    }
}
