//! Each verdict here is that of Lark 1.3.1.

use super::findings;

#[test]
fn each_thing_that_lark_refuses_has_one_finding_that_leaves_the_model_whole() {
    let cases = [
        ("?_a: \"x\"", "refused at \"?\": Lark refuses `?` before a name that starts with `_`"),
        ("!A: \"x\"", "`!` before a terminal"),
        ("A: \"x\" -> b", "an alias in a terminal"),
        ("s: s\n%ignore \"x\" -> b", "an alias in a terminal"),
        ("_a: \"x\" -> b", "an alias in a rule whose name starts with `_`"),
        ("a: (\"x\" -> b) \"y\"", "an alias inside brackets"),
        ("a: \"x\" -> B", "an alias in capitals"),
        ("t{X}: X", "a parameter in capitals"),
        ("a: a?a", "a name right after `?`"),
        ("größe: \"x\"", "the name `größe`"),
        ("A:", "a terminal with no body"),
        ("%declare a", "`%declare` for a rule"),
        ("%declare A\nB: A \"x\"", "a declared terminal inside another"),
        ("%declare A\n%extend A: \"x\"", "`%extend` of what is only declared"),
        ("%declare A A", "duplicate at \"A\": `A` is defined twice"),
        ("%declare A\nA: \"x\"", "`A` is defined twice"),
        ("%import common.INT\nINT: \"1\"", "`INT` is defined twice"),
        ("%import common.INT\n%declare INT", "`INT` is defined twice"),
        ("%import common.WS\n%import unicode.WS", "`WS` is defined twice"),
        ("%import common.INT -> A\n%import common.WS -> A", "`A` is defined twice"),
    ];
    for (text, words) in cases {
        let found = findings(text);
        let fits = |only: &str| only.contains(words) && !only.starts_with("syntax");
        assert!(matches!(&found[..], [only] if fits(only)), "{text}: {found:?}");
    }
}

#[test]
fn what_is_near_to_those_passes() {
    for text in [
        "!_a: \"x\"",
        "?!a: a? a->b",
        "A: ()",
        "a: a~+2",
        "%declare A\n%ignore A",
        "%declare A\n%override A: \"x\"\nB: A",
        "%import common.INT\n%import common.INT",
        "%import common.NUMBER\nINT: \"1\"",
    ] {
        assert_eq!(findings(text), [""; 0], "{text}");
    }
}

fn collides(rule: &str) -> bool {
    let found = findings(&format!("{rule}\na: \"a\"\n_b: \"b\"\nX: \"x\"\n_Y: \"y\""));
    assert!(found.len() < 2 && found.iter().all(|it| it.contains("in two ways")), "{found:?}");
    !found.is_empty()
}

#[test]
fn expansions_collide_if_they_differ_only_in_holes_or_aliases() {
    for rule in [
        "s: [a] [a]",
        "s: [a]~2",
        "s: X [a] | \"x\"",
        "s: ([a] | X?)+",
        "s: a -> one | a",
        "s: [/r/] [/r/]",
        "!s: [\"z\"] [\"z\"]",
        "!s: [_Y] [_Y]",
        "s: t{a}\nt{p}: [p] [p]",
    ] {
        assert!(collides(rule), "{rule}");
    }
    for rule in [
        "s: a? a?",
        "s: [a] [X]",
        "s: [a] | [X]",
        "s: [a]+",
        "s: a -> one | a -> one",
        "s: [\"z\"] [\"z\"] [_Y] [_Y] [a*] [a*]",
        "!s: [_b] [_b]",
        "t{p}: [p] [p]",
    ] {
        assert!(!collides(rule), "{rule}");
    }
}

#[test]
fn a_rule_with_too_many_expansions_leaves_steps_for_the_next() {
    let wide: String = (0..60).map(|number| format!(" [/{number}/]")).collect();
    assert!(collides(&format!("wide:{wide}\ns: [a] [a]")));
}
