//! Nets with far too many states to list.

use serde_json::json;

use crate::judge::{ask, assert_proves, tina, verify};

/// Each takes one fork and then the other, or with `at_once` both.
fn philosophers(count: usize, at_once: bool) -> String {
    let philosopher = |at| {
        let next = (at + 1) % count;
        let takes = match at_once {
            true => format!("tr both{at} hungry{at} fork{at} fork{next} -> eat{at}"),
            false => format!(
                "tr left{at} hungry{at} fork{at} -> wait{at}\ntr right{at} wait{at} fork{next} -> eat{at}"
            ),
        };
        format!(
            "pl think{at} (1)\npl fork{at} (1)\ntr wake{at} think{at} -> hungry{at}\n\
             tr doze{at} hungry{at} -> think{at}\n{takes}\n\
             tr done{at} eat{at} -> think{at} fork{at} fork{next}\n"
        )
    };
    (0..count).map(philosopher).collect()
}

#[test]
fn a_deep_deadlock_is_found_and_its_run_has_no_detour() {
    let document = tina(&philosophers(40, false));
    let answer = assert_proves(&document, "deadlock", "yes");
    assert_eq!(answer["evidence"]["run"].as_array().unwrap().len(), 80);
    assert_proves(&document, "live", "no");
}

#[test]
fn invariants_prove_what_no_search_could() {
    let document = tina(&philosophers(40, true));
    assert_proves(&document, "safe", "yes");
    assert_proves(&document, "deadlock", "no");
    assert_proves(&document, "cover 'eat3 eat4'", "no");
    assert_proves(&document, "live --level 1", "yes");
    assert_eq!(ask(&document, "live")["answer"], "yes");
    assert_eq!(ask(&document, "bounded")["evidence"]["total"], "80");
}

#[test]
fn a_sum_that_every_step_lowers_ends_every_run() {
    let pair =
        |at: usize| format!("pl a{at} (3)\ntr t{at} a{at}*2 a{} -> a{at} a{}\n", at + 1, at + 1);
    let document = tina(&(0..40).map(pair).collect::<String>());
    assert_proves(&document, "terminates", "yes");
    assert_proves(&document, "deadlock", "yes");
}

#[test]
fn a_no_about_counts_has_a_sum_or_a_remainder() {
    let document = tina("pl s (1)\ntr grow s -> s a*2 b*2\ntr stop s ->");
    assert_proves(&document, "reach 'a^4 b^6'", "no");
    let odd = assert_proves(&document, "reach 'a^3 b^3'", "no");
    assert_eq!(odd["evidence"]["certificate"][0]["invariant"]["modulus"], 2);
    let mut even = odd.clone();
    even["arguments"] = json!({ "counts": "a^4 b^4" });
    assert_eq!(verify(&document, &even), cfpn::Verdict::No);
    assert_proves(&tina("pl s (1)\ntr one s -> a\ntr other s -> b"), "cover 'a b'", "no");
}

#[test]
fn a_short_run_is_shown_where_the_structure_or_a_tree_has_the_answer() {
    let growing = tina("pl a (1)\npl b (1)\ntr t a b -> a b x\ntr u a b x -> a b y");
    for question in
        ["unbounded x y", "unbounded x y --how together", "unbounded x --how on-one-run"]
    {
        assert_proves(&growing, question, "yes");
    }
    assert_proves(&growing, "unbounded x a", "no");
    assert_proves(&growing, "bounded y", "no");
    let conflict_free = tina("pl a (1)\npl b (1)\npl c (1)\ntr t a b ->\ntr u c -> c x");
    assert_proves(&conflict_free, "terminates", "no");
    assert_proves(&conflict_free, "live u --level 3", "yes");
    assert_proves(&conflict_free, "live t", "no");
    assert_proves(&conflict_free, "livelock t", "yes");
}

#[test]
fn an_action_may_recur_or_stay_away_on_a_loop_that_grows() {
    let document = tina("pl a (1)\ntr t a -> a x\ntr u x*2 -> y");
    assert_proves(&document, "live u --level 3", "yes");
    assert_proves(&document, "live u --level 5", "no");
}

#[test]
fn an_unknown_says_what_was_tried() {
    let document = tina(&philosophers(40, true));
    let answer = document.ask_within_steps(&"live".parse().unwrap(), 100_000).unwrap();
    assert_eq!(answer.verdict(), cfpn::Verdict::Unknown);
    assert!(answer.to_string().contains("tried: a search of"), "{answer}");
}

#[test]
fn an_unknown_from_outside_the_portfolio_lists_its_search_once() {
    let document = tina(&philosophers(40, true));
    for question in ["fair --notion predicate", "run 'F eat0 > 1' --finite", "live --level 3"] {
        let answer = document.ask_within_steps(&question.parse().unwrap(), 100_000).unwrap();
        assert_eq!(answer.to_string().matches("tried: a search of").count(), 1, "{answer}");
    }
}

#[test]
fn so_do_comparisons_and_formulas_on_infinitely_many_states() {
    let text = r"P = a.(P | b.'x.0); C = x.c.C; L = (P | C) \ {x}; R = (P | C | tau.0) \ {x};";
    let document = cfpn::Document::parse(text, cfpn::Format::Ccs).unwrap();
    for (question, method) in [
        ("compare --left L --right R --by weak-bisimulation", "tried: the states within"),
        ("satisfies 'X max= <a>tt and [-]X; X'", "tried: the formula's game"),
    ] {
        let answer = document.ask_within_steps(&question.parse().unwrap(), 3_000_000).unwrap();
        assert!(answer.to_string().contains(method), "{answer}");
    }
}

#[test]
fn and_states_that_are_not_known_to_be_semilinear() {
    let text = "pl a (1)\npl b (1)\ntr t a b -> a b c\ntr u a c -> b";
    let folder = crate::support::Folder::with(&[("n.net", text)]);
    let shown = folder.run("semilinear n.net").out;
    assert!(shown.contains("tried: a search of") && !shown.contains("--timeout"), "{shown}");
    assert_eq!(folder.json("semilinear n.net")["tried"].as_array().unwrap().len(), 1);
}

#[test]
fn figures_that_take_too_long_a_search_are_named_as_unchecked() {
    let text = "pl a (30)\npl b (30)\ntr t a b -> c\ntr u c -> a b\ntr v a -> d";
    let mut answer = ask(&tina(text), "bounded");
    let hasty = tina(text).with_timeout(std::time::Duration::ZERO);
    let found = hasty.verification(&answer.to_string()).unwrap();
    assert_eq!(found.verdict(), cfpn::Verdict::Yes, "{found}");
    for field in ["bounds", "evidence.total"] {
        assert!(found.unchecked().iter().any(|own| own == field), "{found}");
    }
    for field in ["/bounds/a", "/evidence/total"] {
        for figure in ["29", "unbounded"] {
            let mut forged = answer.clone();
            *forged.pointer_mut(field).unwrap() = json!(figure);
            assert_eq!(verify(&hasty, &forged), cfpn::Verdict::No, "{forged}");
        }
    }
    answer["evidence"]["certificate"][0]["invariant"]["weightings"] = json!([]);
    assert_eq!(verify(&hasty, &answer), cfpn::Verdict::No);
}

#[test]
fn the_search_for_figures_does_not_cost_the_certificate() {
    let document = tina("pl p (100000000)\ntr t p*2 -> q\ntr u q -> p*2");
    let answer = document.ask_within_steps(&"bounded".parse().unwrap(), 4_000_000).unwrap();
    assert_eq!(answer.verdict(), cfpn::Verdict::Yes, "{answer}");
    assert!(answer.bounds().is_empty(), "{answer}");
    assert_eq!(document.verify(&answer.to_json()).unwrap(), cfpn::Verdict::Yes);
}

#[test]
fn the_tree_takes_over_where_the_search_overflows() {
    let document = tina("pl p (1)\ntr g p -> p q*1000000000000000000\ntr k p q -> p z");
    assert_proves(&document, "cover z^5000", "yes");
}

#[test]
fn one_run_shows_all_of_a_chain() {
    let link = |at| format!("tr t{at} p{at} on -> p{} on\ntr u{at} p{at} on*2 -> on\n", at + 1);
    let document =
        tina(&format!("pl p0 (1)\npl on (2)\n{}", String::from_iter((0..200).map(link))));
    let answer = assert_proves(&document, "live --level 1", "yes");
    assert_eq!(answer["evidence"]["certificate"][0]["runs"].as_array().unwrap().len(), 1);
}

#[test]
fn an_invariant_that_ends_with_a_trap_says_so() {
    let document = tina("pl p (2)\ntr a p -> p z q\ntr b p*2 -> q*2\ntr c q -> p");
    let answer = document.ask_within_steps(&"reach q^3".parse().unwrap(), 100_000_000).unwrap();
    assert!(
        answer.to_string().contains("until then: no step that can happen raises p + q"),
        "{answer}"
    );
}
