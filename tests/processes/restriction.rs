//! Restriction under recursion, against the semantics of the terms.

use std::collections::{BTreeSet, HashMap};

use cfpn::Verdict::{No, Yes};
use cfpn::{Document, Error, Format, Question, Verdict};
use fastrand::Rng;

use crate::support::{AMPLE_STEPS, Folder, scaled};
use crate::term::{Action, CHANNELS, System, Term};
use crate::{CCS, Calculus, random};

const SESSIONS: &str = "Server = request.(Session | Server); init Server;";

fn verdict(text: &str, question: &str) -> Result<Verdict, Error> {
    let document = Document::parse(text, Format::Ccs).unwrap();
    Ok(document.ask_within_steps(&question.parse().unwrap(), AMPLE_STEPS)?.verdict())
}

/// Formulas that hold of just the processes that match a term for so many steps, as bisimilar ones do.
struct Portraits<'a> {
    system: &'a System,
    of_term: HashMap<(Term, usize), String>,
    /// The variable that is defined as each body.
    variables: HashMap<String, String>,
}

impl Portraits<'_> {
    fn of(&mut self, term: &Term, depth: usize) -> String {
        let key = (term.clone(), depth);
        if depth == 0 || self.of_term.contains_key(&key) {
            return self.of_term.get(&key).map_or("tt".into(), String::clone);
        }
        let steps = self.system.steps(term);
        let actions = (0..CHANNELS.len()).flat_map(|own| [Action::Plain(own), Action::Co(own)]);
        let mut conjuncts = Vec::new();
        for action in actions.chain([Action::Tau]) {
            let own = steps.iter().filter(|(own, _)| *own == action);
            let after = BTreeSet::from_iter(own.map(|(_, next)| self.of(next, depth - 1)));
            conjuncts.extend(after.iter().map(|next| format!("<\"{action}\">{next}")));
            let any = String::from_iter(after.iter().map(|next| format!(" or {next}")));
            conjuncts.push(format!("[\"{action}\"](ff{any})"));
        }
        let fresh = format!("X{}", self.variables.len());
        let variable = self.variables.entry(conjuncts.join(" and ")).or_insert(fresh).clone();
        self.of_term.insert(key, variable.clone());
        variable
    }
}

#[test]
fn the_net_matches_the_terms_step_for_step() {
    let (mut enclosing, mut refused) = (0, 0);
    for seed in 0..scaled(300) as u64 {
        let calculus = Calculus { relabels: seed % 2 == 0, ..CCS };
        let system = random::system_with(&mut Rng::with_seed(seed), calculus, 0);
        let document = Document::parse(&system.to_string(), Format::Ccs).unwrap();
        match document.assumptions() {
            Ok(all) if all.iter().any(|own| own.contains("under recursion")) => enclosing += 1,
            Ok(_) => {}
            Err(error) => {
                let reasons = ["has no finite net", "who can shake hands"];
                assert!(
                    reasons.iter().any(|own| error.to_string().contains(own)),
                    "{system}{error}"
                );
                refused += 1;
                continue;
            }
        }
        let start = system.tidied(&system.init);
        let depth = if system.steps(&start).len() > 4 { 2 } else { 4 };
        let (of_term, variables) = Default::default();
        let mut portraits = Portraits { system: &system, of_term, variables };
        let top = portraits.of(&start, depth);
        let definitions =
            portraits.variables.iter().map(|(body, name)| format!("{name} max= {body};"));
        let question = Question::satisfies(String::from_iter(definitions) + &top);
        let answer = document.ask_within_steps(&question, AMPLE_STEPS).unwrap();
        assert_eq!(answer.verdict(), Yes, "{system}{answer}");
    }
    assert!(enclosing > 30 && refused < 2 * enclosing, "{enclosing} {refused}");
}

#[test]
fn two_sessions_never_meet() {
    let lonely = format!("{SESSIONS} Session = (go.met.0 + 'go.0) \\ {{go}};");
    assert_eq!(verdict(&lonely, "live met --level 1").unwrap(), No);
    // With shared channels, one client's `left` could pair with another's `right`.
    let text = format!(
        "{SESSIONS} Session = (('left.0 + 'right.0) | Door) \\ {{left, right}}; Door = left.right.both.0;"
    );
    assert_eq!(verdict(&text, "live both --level 1").unwrap(), No);
}

#[test]
fn a_session_is_counted_as_a_whole_and_its_parts_are_not() {
    let text = format!("{SESSIONS} Session = ('go.0 | Worker) \\ {{go}}; Worker = go.reply.0;");
    for question in
        ["cover Session^9", "reach 'Server reply.0^2'", "live go reply", "unbounded Session"]
    {
        assert_eq!(verdict(&text, question).unwrap(), Yes, "{question}");
    }
    assert_eq!(verdict(&text, "deadlock").unwrap(), No);
    assert!(verdict(&text, "bounded Worker").unwrap_err().to_string().contains("as one component"));
    let document = Document::parse(&text, Format::Ccs).unwrap();
    assert!(document.info().unwrap().to_json().contains(r#""reachable":true,"bounded":null"#));
    assert!(document.check().unwrap().iter().all(|found| found.code() == "unbounded"));
}

#[test]
fn rounds_that_restrict_the_same_names_again_have_finitely_many_states() {
    for text in
        ["P = (a.P) \\ {b};", "P = (a.'b.0 | b.P) \\ {b};", "P = a.(Q \\ {b}); Q = 'b.0 | b.P;"]
    {
        assert_eq!(verdict(text, "bounded").unwrap(), Yes, "{text}");
        assert_eq!(verdict(text, "live a").unwrap(), Yes, "{text}");
    }
}

#[test]
fn rounds_may_block_actions_of_later_ones_in_any_order() {
    for (text, finite) in [
        (r"P = (a.Q + b.0) \ {c}; Q = (a.P + c.0) \ {b};", "F = a.Rest + b.0; Rest = a.Rest;"),
        (
            r"P = a.(P \ {b}) + a.(P \ {c}) + b.0 + c.0;",
            "F = a.B + a.C + b.0 + c.0; B = a.B + a.A + c.0; C = a.C + a.A + b.0; A = a.A;",
        ),
        (r"P = Q | Q; Q = (a.Q + b.0 + 'b.0) \ {b};", "F = a.F;"),
    ] {
        let text = format!("{text} {finite}");
        assert_eq!(verdict(&text, "compare --left P --right F").unwrap(), Yes, "{text}");
    }
}

#[test]
fn an_action_that_is_blocked_only_in_later_rounds_is_not_dead() {
    let is_dead = |text| {
        let found = Document::parse(text, Format::Ccs).unwrap().check().unwrap();
        found.iter().any(|own| own.code() == "dead-action")
    };
    assert!(!is_dead(r"P = a.(P \ {b}) + b.P;"));
    assert!(is_dead(r"P = (a.P + b.P) \ {b};"));
}

#[test]
fn leftovers_that_can_never_step_do_not_make_the_graph_endless() {
    let folder = Folder::with(&[("p.ccs", r"P = (Q | R) \ {b}; Q = b.a.P; R = 'b.R; init P;")]);
    let graph = folder.run("export p.ccs --to aut").out;
    assert_eq!(graph, "des (0, 2, 2)\n(0, \"tau\", 1)\n(1, \"a\", 0)\n");
}

#[test]
fn restrictions_that_nest_or_grow_without_bound_are_refused() {
    let counter = "C = up.((C[done/zero] | done.C) \\ {done}) + 'zero.0;";
    let crowd =
        format!("{SESSIONS} Session = (Hire | go.0) \\ {{go}}; Hire = hire.('go.0 | Hire);");
    for (text, cause) in [(counter, "the round before"), (&crowd, "ever more components")] {
        let error = verdict(text, "deadlock").unwrap_err();
        assert!(
            error.to_string().contains("restriction under recursion has no finite net"),
            "{error}"
        );
        assert!(
            Folder::with(&[("p.ccs", text)]).run("deadlock p.ccs").err.contains(cause),
            "{text}"
        );
    }
}

#[test]
fn a_restriction_that_is_entered_once_after_the_rounds_may_grow() {
    let text = "P = a.(P \\ {b}) + open.Shop; Shop = (Hire | go.met.0) \\ {go}; Hire = hire.('go.0 | Hire);";
    assert_eq!(verdict(text, "live met --level 1").unwrap(), Yes);
    assert_eq!(verdict(text, "bounded").unwrap(), No);
}
