//! Place/transition nets in PNML: the standard's, and those of PIPE, ProM, TAPAAL and WoPeD.

mod draft;
mod faults;
mod labels;
mod number;
mod objects;
#[cfg(test)]
mod tests;
mod xml;

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use self::draft::{Draft, Kind};
use self::faults::Faults;
use self::objects::Precedence;
use self::xml::{Element, Value, Xml};
use super::syntax::Outcome;
use super::{Dialect, Engine, Reading};
use crate::base::text::code;
use crate::model::{Model, NamedNet};
use crate::source::finding::Finding;
use crate::source::{SourceFile, Span};

pub(super) const DIALECT: Dialect = Dialect {
    extensions: &["pnml", "apnml", "tapn"],
    shared_extensions: &["xml"],
    recognises: |text| super::xml::has_root(text, "pnml"),
    is_foreign: |_| false,
    read,
    comments: &[("<!--", "-->")],
    engine: Engine::NONE,
};

const TIMING: &str = "times and rates are ignored: whatever is enabled may fire";
const COLOURS: &str = "coloured nets";

/// Elements that say nothing about what can fire, wherever they stand.
const INERT: &[&str] = &[
    // The standard's. A sort that is declared matters only where it is used.
    "name",
    "graphics",
    "toolspecific",
    "declaration",
    "description",
    // PIPE's.
    "labels",
    "note",
    "definition",
    "stategroup",
    "orientation",
    "infiniteServer",
    "arcpath",
    "tagged",
    // ProM's.
    "finalmarkings",
    "finalMarking",
    "variables",
    "readVariable",
    "writeVariable",
    // TAPAAL's. Each shared node also stands in the net that uses it.
    "shared-place",
    "shared-transition",
    "query",
    "queries",
    "k-bound",
    "player",
    "placeHolder",
    // TINA's.
    "label",
];

fn read(file: &SourceFile, reading: &mut Reading) -> Model {
    let mut reader = Reader {
        xml: Xml::new(file),
        reading,
        faults: Faults::default(),
        draft: Draft::default(),
        constants: FxHashMap::default(),
        colour: None,
        precedence: Precedence::default(),
        is_from_workflow_tool: false,
    };
    let net = match reader.document() {
        Ok(()) => reader.draft.link(&mut reader.faults),
        Err(finding) => {
            reader.faults.report(*finding);
            NamedNet::default()
        }
    };
    reader.reading.findings.extend(reader.faults.into_findings());
    let is_from_workflow_tool = reader.is_from_workflow_tool;
    NamedNet { titles_are_names: true, is_from_workflow_tool, ..net }.into()
}

struct Reader<'a, 'r> {
    xml: Xml<'a>,
    reading: &'r mut Reading,
    faults: Faults,
    draft: Draft,
    /// TAPAAL's names for numbers.
    constants: FxHashMap<Cow<'a, str>, u64>,
    /// The one colour of PIPE's that tokens have had so far, and where it was first seen.
    colour: Option<(String, Span)>,
    precedence: Precedence,
    is_from_workflow_tool: bool,
}

/// A net or a page that is still open.
#[derive(Clone, Copy)]
struct Container<'a> {
    element: Element<'a>,
    in_subprocess: bool,
    /// A page can refine only one transition.
    holds_net: bool,
}

impl<'a> Container<'a> {
    fn new(element: Element<'a>) -> Self {
        Self { element, in_subprocess: false, holds_net: false }
    }
}

impl<'a> Reader<'a, '_> {
    fn document(&mut self) -> Outcome {
        let mut first_net = None;
        while let Some(root) = self.xml.child(Element::default())? {
            if root.name != "pnml" {
                let message = format!("this is not PNML: its outermost element is {}", root.tag());
                return Err(Finding::syntax(root.span, message).label("expected `<pnml>`").into());
            }
            while let Some(element) = self.xml.child(root)? {
                match element.name {
                    "net" => self.net(element, &mut first_net)?,
                    "constant" => self.constant(element)?,
                    "feature" => self.features(element)?,
                    _ => self.other(element)?,
                }
            }
        }
        Ok(())
    }

    fn constant(&mut self, element: Element<'a>) -> Outcome {
        if let [Some(name), Some(value)] = self.xml.attributes(element, ["name", "value"])?
            && let Some(count) = number::count(&value.text)
        {
            self.constants.insert(name.text, count);
        }
        Ok(())
    }

    fn features(&mut self, element: Element<'a>) -> Outcome {
        let [stochastic] = self.xml.attributes(element, ["isStochastic"])?;
        self.note_timing(stochastic, "false");
        Ok(())
    }

    fn net(&mut self, net: Element<'a>, first_net: &mut Option<Span>) -> Outcome {
        let [kind, active] = self.xml.attributes(net, ["type", "active"])?;
        // TAPAAL keeps components that are switched off.
        if active.is_some_and(|active| active.text == "false") {
            return Ok(());
        }
        if let Some(first) = *first_net {
            let finding = Finding::unsupported(net.span, "this file holds more than one net")
                .related(first, "the first is here")
                .help("save each net in a file of its own, or merge them into one");
            self.faults.report_once(finding);
            return Ok(());
        }
        *first_net = Some(net.span);
        if let Some(kind) = kind {
            self.net_type(&kind);
        }
        let mut open = vec![Container::new(net)];
        while let Some(container) = open.last_mut() {
            if let Some(element) = self.xml.child(container.element)? {
                let inner = self.member(element, container)?;
                open.extend(inner);
            } else {
                open.pop();
            }
        }
        Ok(())
    }

    /// Editors name the plain type in many ways, and special arcs and colours show where they are
    /// used. Only the types that change the firing rule with no such sign are refused here.
    fn net_type(&mut self, kind: &Value<'a>) {
        let name = kind.text.to_ascii_lowercase();
        if ["continuous", "hybrid"].iter().any(|word| name.contains(word)) {
            self.faults.refuse(kind.span, "continuous and hybrid nets");
        }
    }

    /// Reads one child of a net or a page. Returns it if it has members of its own.
    fn member(
        &mut self,
        element: Element<'a>,
        container: &mut Container<'a>,
    ) -> Outcome<Option<Container<'a>>> {
        match element.name {
            "arc" | "inputArc" | "outputArc" => self.arc(element)?,
            "place" => self.place(element, container.in_subprocess)?,
            "transition" => self.transition(element)?,
            "referencePlace" => self.reference(element, Kind::Place)?,
            "referenceTransition" => self.reference(element, Kind::Transition)?,
            "finalmarkings" => self.final_markings(element)?,
            "page" => return Ok(Some(Container { element, holds_net: false, ..*container })),
            "net" => return self.subprocess(element, container),
            // PIPE declares its colours. They matter only where they are used.
            "token" | "tokenclass" => {}
            "inhibitorArc" => self.faults.refuse(element.span, "inhibitor arcs"),
            "transportArc" => self.faults.refuse(element.span, "transport arcs"),
            "priority" | "priorities" => self.faults.refuse(element.span, "priorities"),
            _ => self.other(element)?,
        }
        Ok(None)
    }

    /// WoPeD refines a transition by a net, on a page that has the transition's id.
    fn subprocess(
        &mut self,
        net: Element<'a>,
        page: &mut Container<'a>,
    ) -> Outcome<Option<Container<'a>>> {
        if !page.holds_net {
            page.holds_net = true;
            let [id] = self.xml.attributes(page.element, ["id"])?;
            if id.is_some_and(|id| self.draft.remove_transition(&id.text)) {
                return Ok(Some(Container { in_subprocess: true, ..Container::new(net) }));
            }
        }
        self.faults.refuse(net.span, "nets inside nets");
        Ok(None)
    }

    fn reference(&mut self, element: Element<'a>, kind: Kind) -> Outcome {
        let [id, target] = self.xml.attributes(element, ["id", "ref"])?;
        let (id, target) = (self.require(element, "id", id), self.require(element, "ref", target));
        if let (Some(id), Some(target)) = (id, target) {
            self.draft.add_reference(kind, &id, &target, &mut self.faults);
        }
        while let Some(label) = self.xml.child(element)? {
            self.other(label)?;
        }
        Ok(())
    }

    /// Passes over an element that has no part in the net, but never in silence if it is unknown.
    fn other(&mut self, element: Element<'a>) -> Outcome {
        if INERT.iter().any(|name| name.eq_ignore_ascii_case(element.name)) {
            return Ok(());
        }
        let mut current = Some(element);
        while let Some(inner) = current {
            let [source] = self.xml.attributes(inner, ["source"])?;
            if source.is_some()
                || matches!(inner.name, "place" | "transition" | "instance" | "include")
            {
                let message = format!("{} is not supported here", element.tag());
                let finding = Finding::unsupported(element.span, message);
                self.faults.report_once(finding.label("it would add to the net"));
                return Ok(());
            }
            current = self.xml.descendant(element)?;
        }
        self.reading.assume(element.span, "elements that cfpn does not know are ignored");
        Ok(())
    }

    fn require(
        &mut self,
        element: Element<'a>,
        name: &str,
        value: Option<Value<'a>>,
    ) -> Option<Value<'a>> {
        if value.is_none() {
            let message = format!("this {} has no {}", element.tag(), code(name));
            self.faults.report(Finding::syntax(element.span, message));
        }
        value
    }

    /// Owns up to ignoring a setting about time, unless it is the `neutral` one.
    fn note_timing(&mut self, setting: Option<Value<'a>>, neutral: &str) {
        let is_neutral = |text: &str| number::same(&text.replace(' ', ""), neutral);
        if let Some(setting) = setting.filter(|setting| !is_neutral(&setting.text)) {
            self.reading.assume(setting.span, TIMING);
        }
    }
}
