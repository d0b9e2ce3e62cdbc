//! `equivalent` matches components by their terms, however those are spelt.

use crate::support::Folder;

fn are_equivalent(one: &str, other: &str) -> bool {
    let folder = Folder::with(&[("one.ccs", one), ("other.ccs", other)]);
    let outcome = folder.run("equivalent one.ccs other.ccs --timeout 600");
    assert!(outcome.code < 2, "{}{}", outcome.out, outcome.err);
    outcome.code == 0
}

#[test]
fn spelling_makes_no_difference() {
    for (one, other) in [
        ("P = a.(b.0 + c.0);", "P = a.(b.0+c.0);"),
        ("P = a.tau.b.0;", "P = a.τ.b.nil;"),
        ("P = a.(b.0 + c.0);", "P = a.((b.(0)) + * why not\n c.0);"),
        ("P = a.(b.0 + c.0 + d.0);", "P = a.((b.0 + c.0) + d.0);"),
        ("P = a.b.(P | c.0 | d.0);", "P = a.b.(P | (c.0 | d.0));"),
        ("P = a.b.((c.0 | d.0) \\ {c, e});", "set L = {e, c}; P = a.b.((c.0|d.0)\\L);"),
        ("P = Q[c/b,f/e] | Q; Q = b.e.0;", "P = Q[f/e,c/b] | Q; Q = b.e.0;"),
        // Only the first file writes the two instances of `b.0` alike.
        ("P = a.b.0; Q = c.b.0; init P[x/b] | Q;", "P = a.b.0; Q = c.b.nil; init P[x/b] | Q;"),
        ("P = a.b.P; init P[x/b] | P[y/b];", "P = a . b . (P); init P[x/b] | P[y/b];"),
        // The first `b.0 + c.0` is a summand, and the second a component.
        ("P = a.((b.0 + c.0) + d.0) + e.(b.0 + c.0);", "P = a.(b.0+c.0+d.0) + e.(b.0+c.0);"),
    ] {
        assert!(are_equivalent(one, other), "{one}\n{other}");
    }
}

#[test]
fn other_terms_are_other_components() {
    for (one, other) in [
        ("P = a.b.0;", "P = a.'b.0;"),
        ("P = a.b.(c.0 + d.0);", "P = a.b.(c.0 | d.0);"),
        ("P = a.(b.c.0 + d.0);", "P = a.b.(c.0 + d.0);"),
    ] {
        assert!(!are_equivalent(one, other), "{one}\n{other}");
    }
}

#[test]
fn long_terms_are_told_apart_by_their_ends() {
    let ending = |last: &str| format!("P = a.({}{last}.0);", "b.0 + ".repeat(100));
    assert!(!are_equivalent(&ending("x"), &ending("y")));
}

#[test]
fn one_term_under_two_bracketings_is_no_difference() {
    let folder = Folder::with(&[
        ("one.ccs", "P = a.((b.0 + c.0) + d.0) + e.(b.0 + c.0 + d.0);"),
        ("other.ccs", "P = a.(b.0 + c.0 + d.0) + e.(b.0 + c.0 + d.0);"),
    ]);
    assert_eq!(folder.run("equivalent one.ccs other.ccs").code, 3);
}
