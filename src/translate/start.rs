//! Finds the start that the caller or the file names, and translates from there.

use super::grammar::find_rule;
use super::{Name, System};
use crate::base::suggest::unknown;
use crate::model::{CharSet, Model};
use crate::read::Input;
use crate::read::directive::{Directive, Verb};
use crate::source::Span;
use crate::source::diagnostic::Diagnostic;
use crate::source::error::Error;
use crate::source::finding::Finding;
use crate::source::lint_code::LintCode;

impl<'a> System<'a> {
    /// The net, if the file was read without fault. See [`System::of_grammar`] for the `atoms`.
    pub(crate) fn of(input: &'a Input, atoms: Vec<CharSet>) -> Result<Self, Error> {
        Self::starting_at(input, &input.start, atoms)
    }

    pub(crate) fn starting_at(
        input: &'a Input,
        start: &[String],
        atoms: Vec<CharSet>,
    ) -> Result<Self, Error> {
        let blocks = |finding: &&Finding| finding.spoils_model() || finding.doubtful;
        let mut faults: Vec<Finding> = input.findings.iter().filter(blocks).cloned().collect();
        if faults.is_empty() {
            match Self::attempt(input, start, atoms)? {
                Ok(system) => return Ok(system),
                Err(findings) => faults = findings,
            }
        }
        let diagnose = |finding| Diagnostic::error(finding, input.sources.clone());
        Err(Error::of(faults.into_iter().map(diagnose).collect()))
    }

    /// The net, or the faults in the file that rule one out. The error is for a `start` that it lacks.
    pub(crate) fn attempt(
        input: &'a Input,
        start: &[String],
        atoms: Vec<CharSet>,
    ) -> Result<Translation<'a>, Error> {
        match translate(input, &start_names(input, start), atoms) {
            Ok(translation) => Ok(translation),
            Err(Unresolved { message, name: StartName { text, directive: Some(span) } }) => {
                Ok(Err(vec![Finding::new(LintCode::UNDEFINED, span, message).subject(text)]))
            }
            Err(Unresolved { message, .. }) => Err(input.error(message)),
        }
    }
}

/// The names that the caller gave, or else those in the file's directives.
fn start_names(input: &Input, given: &[String]) -> Vec<StartName> {
    if !given.is_empty() {
        let unquoted = given.iter().map(|text| Name::parse(text).text);
        return unquoted.map(|text| StartName { text, directive: None }).collect();
    }
    let names_in = |directive: &Directive| {
        let span = directive.words;
        let text = input.sources.text(span);
        let words = shlex::split(text).unwrap_or_else(|| vec![text.into()]);
        words.into_iter().map(move |text| StartName { text, directive: Some(span) })
    };
    input.own_directives(Verb::Start).flat_map(names_in).collect()
}

fn translate<'a>(
    input: &'a Input,
    names: &[StartName],
    atoms: Vec<CharSet>,
) -> Result<Translation<'a>, Unresolved> {
    let one = |finding: Box<Finding>| vec![*finding];
    Ok(match &input.model {
        Model::Grammar(grammar) => {
            let start = resolve(names, |name| find_rule(grammar, input.engine(), name))?;
            System::of_grammar(input, grammar, &start, atoms).map_err(one)
        }
        Model::Processes(model) => {
            let known = || model.names.ids().map(|process| model.names[process].into());
            let start = resolve(names, |name| {
                model.names.find(name).ok_or_else(|| unknown("process", name, known()))
            })?;
            System::of_processes(input, model, &start)
        }
        Model::Net(model) => {
            let refusal = "a net starts at its marking, and has no other start";
            resolve::<()>(names, |_| Err(refusal.into()))?;
            System::of_net(input, model).map_err(one)
        }
    })
}

/// A net, or the faults in a file that rule one out.
type Translation<'a> = Result<System<'a>, Vec<Finding>>;

#[derive(Clone)]
struct StartName {
    text: String,
    /// Where the file gives it. `None` if the caller did.
    directive: Option<Span>,
}

struct Unresolved {
    name: StartName,
    message: String,
}

fn resolve<T>(
    names: &[StartName],
    find: impl Fn(&str) -> Result<T, String>,
) -> Result<Vec<T>, Unresolved> {
    let look_up = |name: &StartName| {
        find(&name.text).map_err(|message| Unresolved { name: name.clone(), message })
    };
    names.iter().map(look_up).collect()
}
