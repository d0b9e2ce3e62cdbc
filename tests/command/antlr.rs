//! What ANTLR refuses in the shape of the rules, and what it takes.

use crate::findings_in;
use crate::support::Folder;

fn findings(rules: &str) -> Vec<String> {
    findings_in("G.g4", &format!("grammar G;\n{rules}"))
}

#[test]
fn no_pass_of_a_loop_may_begin_at_the_end() {
    for (rules, owner) in [
        ("s : 'a' EOF+ ;", "s"),
        ("s : line* EOF ; line : 'a'* ('n' | EOF) ;", "s"),
        ("s : A EOF ; A : 'a' (END 'b')* ; fragment END : 'n' | EOF ;", "A"),
    ] {
        assert_eq!(findings(rules), [format!("error[nullable-repetition] {owner}:2")], "{rules}");
    }
    for rules in [
        "s : line* EOF ; line : 'a'+ ('n' | EOF) ;",
        "s : ('a' | EOF)? (~EOF)* EOF ;",
        "s : (WORD? NL)* EOF ; WORD : [a-z]+ ; NL : '\\n' | EOF ;",
    ] {
        assert_eq!(findings(rules), [""; 0], "{rules}");
    }
}

#[test]
fn direct_left_recursion_needs_something_after_it() {
    for rest in ["'a'?", "{p()}?", "('a' | ) 'b'*"] {
        let found = findings(&format!("s : e EOF ; e : e {rest} | 'n' ;"));
        assert!(found.contains(&"error[left-recursion] e:2".into()), "{rest}: {found:?}");
    }
    assert_eq!(findings("s : e EOF ; e : e 'a'? 'b' | 'n' ;"), [""; 0]);
}

#[test]
fn an_action_does_not_tell_alternatives_apart() {
    assert_eq!(findings("s : ('a' {f();} | 'a' {g();}) EOF ;"), ["warning[duplicate] s:2"]);
    assert_eq!(findings("s : ({f()}? 'a' | {g()}? 'a') EOF ;"), [""; 0]);
}

#[test]
fn a_refused_grammar_is_still_answered() {
    let folder = Folder::with(&[("G.g4", "grammar Other;\ns : A EOF ;\nA : '\\\"' -> type(Z) ;")]);
    assert_eq!([folder.run("check G.g4").code, folder.run("finite G.g4").code], [1, 0]);
}
