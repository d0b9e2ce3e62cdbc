//! Definitions, declarations and commands, and what can be checked only after the last of them.

use super::named::Named;
use super::{Calculus, Pair, Pairs, Rule, properties};
use crate::base::id::IdSet;
use crate::base::text::code;
use crate::model::{
    Action, Binding, Definition, ProcessId, Processes, RelabellingId, RestrictionId, TermId,
};
use crate::read::Reading;
use crate::read::syntax::Outcome;
use crate::source::finding::Finding;
use crate::source::{SourceFile, Span};

/// The Workbench's commands. Any other word is an error, so that a misspelt `init` is not skipped.
const COMMANDS: &str = "branchingeq ccs checkprop checkpropold clear closure cong contraction cp \
    cwb deadlocks deadlocksobs derivatives dfstrong dftrace dfweak diveq diverges echo eq exit fd \
    fdobs findinit findinitobs freevars game globalmc graph help input localmc logic max mayeq \
    maypre min musteq mustpre normalform obs output pb pre precong prefixform print prop quit \
    random save sim size sort stable states statesexp statesobs strongeq strongpre testeq testpre \
    toggle transitions twothirdseq twothirdspre vs";

/// What has been read so far, from all files.
pub(super) struct System {
    pub(super) model: Processes,
    pub(super) sets: Named<RestrictionId>,
    pub(super) relabellings: Named<RelabellingId>,
    /// Where a process should be and an action is spelt. Which mistake it is shows at the end.
    pub(super) misspelt: Vec<(ProcessId, Span)>,
    /// Stacks shared by all terms, so that a term allocates nothing of its own.
    pub(super) operands: Vec<(TermId, Span)>,
    pub(super) prefixes: Vec<(Action, Span)>,
}

impl System {
    pub(super) fn new(calculus: Calculus) -> Self {
        Self {
            model: Processes { synchronises: calculus == Calculus::Ccs, ..Processes::default() },
            sets: Named::new("set"),
            relabellings: Named::new("relabelling"),
            misspelt: Vec::new(),
            operands: Vec::new(),
            prefixes: Vec::new(),
        }
    }

    pub(super) fn finish(mut self, reading: &mut Reading) -> Processes {
        // A statement that could not be read may be the declaration that seems to be missing.
        let complete = !reading.is_spoilt();
        for (set, name, span) in self.sets.undeclared() {
            if !name.starts_with(char::is_uppercase) {
                self.model.restrictions[set] = vec![self.model.channels.intern(name)];
            } else if complete {
                reading.report(self.sets.undefined(name, span));
            }
        }
        if complete {
            for (_, name, span) in self.relabellings.undeclared() {
                reading.report(self.relabellings.undefined(name, span));
            }
        }
        self.report_misspelt(reading);
        self.model.renumber();
        self.model
    }

    fn report_misspelt(&self, reading: &mut Reading) {
        let Processes { names, definitions, .. } = &self.model;
        let mut defined = IdSet::none(names.len());
        for &Definition { process, name_span, .. } in definitions {
            if defined.insert(process) && is_spelt_as_action(&names[process]) {
                let message = format!("{} cannot name a process", code(&names[process]));
                reading.report(Finding::syntax(name_span, message).label("start with a capital"));
            }
        }
        for &(process, span) in self.misspelt.iter().filter(|(id, _)| !defined.contains(*id)) {
            let name = &names[process];
            let message = format!("the action {} has no process after it", code(name));
            let help = format!("to stop after it, write {}", code(&format!("{name}.0")));
            reading.report(Finding::syntax(span, message).help(help));
        }
    }
}

/// In a script without capitals a word is spelt as neither, and its position decides.
pub(super) fn is_spelt_as_action(word: &str) -> bool {
    word.starts_with(|first: char| first.is_lowercase() || first == '\'')
}

/// Adds one statement to a system.
pub(super) struct Reader<'a> {
    pub(super) system: &'a mut System,
    pub(super) file: &'a SourceFile,
    pub(super) reading: &'a mut Reading,
}

impl Reader<'_> {
    pub(super) fn read(&mut self, statement: Pair<'_>) {
        if let Err(finding) = self.statement(statement) {
            self.reading.report(*finding);
            self.system.operands.clear();
            self.system.prefixes.clear();
        }
    }

    pub(super) fn span(&self, pair: &Pair<'_>) -> Span {
        self.file.span_of(pair.as_str())
    }

    fn statement(&mut self, statement: Pair<'_>) -> Outcome {
        let rule = statement.as_rule();
        let text = statement.as_str();
        let mut parts = statement.into_inner();
        let unfinished = self.missing_semicolon(parts.clone(), text);
        match rule {
            Rule::init => self.init(parts, self.file.span_of(&text[.."init".len()]))?,
            Rule::command => self.command(parts, text)?,
            _ => {
                let name = parts.next().expect("a declaration starts with its name");
                match rule {
                    Rule::definition => self.definition(&name, parts)?,
                    _ => self.declaration(&name, parts)?,
                }
            }
        }
        unfinished.map_or(Ok(()), |finding| Err(finding.into()))
    }

    fn missing_semicolon(&self, parts: Pairs<'_>, statement: &str) -> Option<Finding> {
        let mut parts = parts.rev();
        parts.next().filter(|last| last.as_rule() == Rule::no_semicolon)?;
        let last = parts.next().filter(|last| last.as_rule() != Rule::command_name);
        let end = self.file.span_of(last.map_or(statement.trim_end(), |last| last.as_str())).end;
        Some(Finding::syntax(Span { start: end, end }, "a `;` is missing").fix(";"))
    }

    fn definition(&mut self, name: &Pair<'_>, mut parts: Pairs<'_>) -> Outcome {
        let name_span = self.span(name);
        if parts.next().is_some_and(|next| next.as_rule() == Rule::parameters) {
            return Err(parameters(name_span).into());
        }
        let process = self.system.model.names.intern(name.as_str());
        let body = self.term(parts)?;
        self.system.model.definitions.push(Definition { process, name_span, body });
        Ok(())
    }

    fn init(&mut self, parts: Pairs<'_>, keyword: Span) -> Outcome {
        match self.system.model.init.map(|init| self.system.model.terms[init].1) {
            None => self.system.model.init = Some(self.term(parts)?),
            Some(earlier) if self.file.holds(earlier) => {
                let finding = Finding::syntax(keyword, "there is already an `init`");
                let finding = finding.related(earlier, "the first start");
                return Err(finding.help("to start both, join them with `|`").into());
            }
            // A file of further definitions may have a start of its own, which gives way.
            Some(_) => {}
        }
        Ok(())
    }

    fn declaration(&mut self, name: &Pair<'_>, mut parts: Pairs<'_>) -> Outcome {
        let span = self.span(name);
        let name = name.as_str();
        let value = parts.nth(1).expect("a value follows the `=`");
        let duplicate = if value.as_rule() == Rule::set {
            let binding = Binding { is_set: true, name: span, text: self.span(&value) };
            self.system.model.bindings.push(binding);
            let channels = self.set(value)?;
            let System { sets, model, .. } = self.system;
            sets.declare(&mut model.restrictions, name, span, channels)
        } else {
            let renamings = self.renamings(value)?;
            let System { relabellings, model, .. } = self.system;
            relabellings.declare(&mut model.relabellings, name, span, renamings)
        };
        self.reading.findings.extend(duplicate);
        Ok(())
    }

    fn command(&mut self, mut parts: Pairs<'_>, text: &str) -> Outcome {
        let Some(name) = parts.find(|part| part.as_rule() == Rule::command_name) else {
            return Ok(());
        };
        let span = self.span(&name);
        let name = name.as_str();
        if name == "input" {
            let text = "`input` commands are skipped: further files are read only with `--with`";
            self.reading.assume(span, text);
        }
        if COMMANDS.split(' ').any(|known| known == name) {
            let rest = text[name.len()..].trim_end_matches(';');
            properties::command(&mut self.system.model, self.file, name, rest);
            return Ok(());
        }
        let finding = Finding::syntax(span, format!("unexpected {}", code(name)));
        Err(finding.label("expected a definition, `init`, `set` or a Workbench command").into())
    }
}

pub(super) fn parameters(span: Span) -> Finding {
    Finding::unsupported(span, "parameters are not supported")
        .help("write one definition for each choice of arguments")
}
