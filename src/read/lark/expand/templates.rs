//! Makes a rule of each instance of a template, within the limit on their text.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Context, Expander, Job};
use crate::base::count::so_many;
use crate::base::limits::INSTANCE_BYTES;
use crate::base::text::code;
use crate::model::{SymbolId, SymbolKind};
use crate::read::lark::imports::Site;
use crate::read::lark::tree::{Kind, Node};
use crate::source::Span;
use crate::source::finding::Finding;

impl<'a> Expander<'a> {
    /// What each parameter of a definition stands for. Without an argument, that is one terminal.
    pub(super) fn bind_parameters(
        &mut self,
        site: Site,
        arguments: &[SymbolId],
    ) -> FxHashMap<&'a str, SymbolId> {
        let program = self.program;
        let mut bound = FxHashMap::default();
        for (index, &parameter) in program.definition(site).parameters.iter().enumerate() {
            let written = program.scopes[site.scope].text(parameter);
            let name = program.final_name(site.scope, parameter);
            let argument = arguments.get(index).copied();
            let argument = argument.unwrap_or_else(|| self.builder.opaque(&name));
            let is_repeated = bound.insert(written, argument).is_some();
            if is_repeated || program.definitions.contains_key(&*name) {
                let message =
                    format!("the parameter {} takes a name that is in use", code(written));
                self.error(parameter, message);
            }
        }
        bound
    }

    /// An undefined argument is a use of its name, and so is any argument of an unknown template.
    pub(super) fn argument(
        &mut self,
        node: &'a Node,
        template: SymbolId,
        context: &Context,
    ) -> SymbolId {
        let symbol = self.value(node, context);
        let is_undefined = matches!(node.kind, Kind::Name)
            && !context.parameters.contains_key(self.program.scopes[context.scope].text(node.span))
            && !self.sites.contains_key(&symbol)
            && self.builder.so_far().kind(symbol) == SymbolKind::Undefined;
        if is_undefined || !self.sites.contains_key(&template) {
            self.mentions.push(self.builder.mention(symbol, node.span));
        }
        symbol
    }

    /// The definitions of `symbol`, if it has some and takes this many arguments.
    pub(super) fn check_arity(
        &mut self,
        symbol: SymbolId,
        given: usize,
        span: Span,
    ) -> Option<&'a [Site]> {
        let grammar = self.builder.so_far();
        let name = grammar.name(symbol);
        let sites = self.sites.get(&symbol).copied();
        let wanted = match sites {
            Some(sites) => self.program.definition(sites[0]).parameters.len(),
            None if grammar.kind(symbol) == SymbolKind::Literal => 0,
            None => return None,
        };
        if wanted != given {
            let wanted = so_many(wanted, "argument");
            self.error(span, format!("{} takes {wanted}, not {given}", code(name)));
            return None;
        }
        sites
    }

    pub(super) fn instance(
        &mut self,
        template: SymbolId,
        arguments: Rc<[SymbolId]>,
        span: Span,
    ) -> SymbolId {
        let Some(sites) = self.check_arity(template, arguments.len(), span) else {
            return template;
        };
        let grammar = self.builder.so_far();
        // The name is paid for before it is made, since arguments can multiply its length.
        let lengths = arguments.iter().map(|&argument| grammar.name(argument).len());
        let name_bytes = lengths.fold(0, usize::saturating_add);
        if self.instance_bytes.is_none_or(|left| left < name_bytes) {
            self.spend(name_bytes, template, span);
            return template;
        }
        let spell = |&argument: &SymbolId| match grammar.kind(argument) {
            SymbolKind::Literal => format!("{:?}", grammar.name(argument)),
            _ => grammar.name(argument).to_owned(),
        };
        let spelt: Vec<_> = arguments.iter().map(spell).collect();
        let name = format!("{}{{{}}}", grammar.name(template), spelt.join(", "));
        let symbol = self.builder.name(&name);
        self.spend(name.len(), template, span);
        if self.met.insert(symbol) {
            for &site in sites {
                let definition = self.program.definition(site);
                let text = definition.name.to(definition.body.span);
                self.spend((text.end - text.start) as usize, template, span);
                self.pending.push_back(Job { symbol, site, arguments: Some(arguments.clone()) });
            }
        }
        symbol
    }

    fn spend(&mut self, bytes: usize, template: SymbolId, span: Span) {
        let Some(left) = self.instance_bytes else { return };
        self.instance_bytes = left.checked_sub(bytes);
        if self.instance_bytes.is_none() {
            let name = self.builder.so_far().name(template);
            let message =
                format!("the template {} expands for ever, or past the limit", code(name));
            let note =
                format!("instances may add up to about {} MiB of text", INSTANCE_BYTES >> 20);
            self.reading.report(Finding::limit(span, message).subject(name).note(note));
        }
    }
}
