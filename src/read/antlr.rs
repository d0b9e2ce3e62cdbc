//! ANTLR 4: combined, parser and lexer grammars, with what they import.

mod characters;
mod entry;
mod files;
mod importers;
mod operands;
mod rules;
mod syntax;
#[cfg(test)]
mod tests;

use std::ops::ControlFlow;
use std::path::PathBuf;

use pest::iterators::Pair;
use rustc_hash::{FxHashMap, FxHashSet};

use self::characters::Letters;
use self::files::{Link, Request};
pub(crate) use self::importers::Importers;
use self::syntax::Rule;
use super::{Dialect, Engine, LeftRecursion, Reading, Tolerance};
use crate::base::limits::IMPORTS;
use crate::base::text::code;
use crate::model::{ExprId, Grammar, GrammarBuilder, Layer, Start, SymbolId, SymbolKind};
use crate::source::finding::Finding;
use crate::source::{SourceFile, Span};

pub(super) const DIALECT: Dialect = Dialect {
    extensions: &["g4"],
    shared_extensions: &[],
    recognises: syntax::has_header,
    is_foreign: |_| false,
    read: |file, reading| read(file, reading).into(),
    comments: &[("//", "\n"), ("/*", "*/")],
    engine: Engine {
        name: "ANTLR",
        syntax: Tolerance {
            left_recursion: LeftRecursion::Direct,
            nullable_repetition: false,
            nullable_rules: true,
        },
        lexical: Tolerance {
            left_recursion: LeftRecursion::Never,
            nullable_repetition: false,
            nullable_rules: true,
        },
        refuses_redefinition: true,
        ..Engine::NONE
    },
};

fn read(file: &SourceFile, reading: &mut Reading) -> Grammar {
    let mut reader = Reader::default();
    let mut main = Unit { file, link: None, ignore_case: false, requests: Vec::new() };
    reader.read_unit(&mut main, reading);
    reader.read_requests(main, reading);
    reader.finish(file, reading)
}

/// One file, while it is read.
struct Unit<'a> {
    file: &'a SourceFile,
    /// How the main file leads here. `None` in the main file itself.
    link: Option<Link>,
    ignore_case: bool,
    /// The other grammars that it names.
    requests: Vec<Request>,
}

/// What the files of one grammar add up to.
#[derive(Default)]
struct Reader {
    builder: GrammarBuilder,
    letters: Letters,
    /// The finished parts of every list that is still open, innermost last.
    nodes: Vec<ExprId>,
    /// The code points of the latest string in a lexer rule.
    points: Vec<u32>,
    /// The identity of each file that was read, which happens once only.
    files: FxHashSet<PathBuf>,
    import_of_main: Option<Span>,
    /// Where the first rule for each name starts, which tells the file that owns the name.
    first_rules: FxHashMap<SymbolId, Span>,
    /// Each quoted token of a parser rule: the symbol that stands in for it, and its text.
    quoted_tokens: FxHashMap<SymbolId, String>,
    /// The lexer rule that is exactly this string.
    spellings: FxHashMap<String, SymbolId>,
    /// Names that its own lexer rules use. Unlike those in parser rules, they must have a rule.
    lexical_uses: FxHashSet<SymbolId>,
}

impl Reader {
    fn read_unit(&mut self, unit: &mut Unit, reading: &mut Reading) {
        syntax::for_each_item(unit.file, reading, |item, reading| {
            for declaration in item.into_inner() {
                match declaration.as_rule() {
                    Rule::definition => self.define(declaration, unit, reading),
                    Rule::options => unit.set_options(declaration),
                    Rule::imports => unit.add_imports(declaration),
                    Rule::names => self.declare_tokens(declaration),
                    _ => {}
                }
            }
            ControlFlow::Continue(())
        });
    }

    fn declare_tokens(&mut self, names: Pair<Rule>) {
        let mut parts = names.into_inner();
        if parts.next().is_some_and(|keyword| keyword.as_rule() == Rule::tokens) {
            for name in parts.filter(|part| part.as_rule() == Rule::name) {
                let token = self.builder.name(name.as_str());
                self.builder.declare_token(token);
            }
        }
    }

    /// Reads what the main file asks for, depth first: in that order, the first rule for a name wins.
    fn read_requests(&mut self, main: Unit, reading: &mut Reading) {
        let mut requests = main.requests;
        requests.extend(reading.extra_files.iter().map(Request::for_extra_file));
        // A vocabulary comes last, so that it hides none of the grammar's own rules.
        requests.sort_by_key(|request| request.link == Link::Vocabulary);
        if requests.is_empty() {
            return;
        }

        let main_identity = files::identity(&main.file.path);
        self.files.insert(main_identity.clone());
        let mut stack = vec![(main.ignore_case, requests.into_iter())];
        // Each grammar that is not where it should be costs a search of the folders nearby.
        let mut imports = 0;
        while let Some((ignore_case, requests)) = stack.last_mut() {
            let Some(request) = requests.next() else {
                stack.pop();
                continue;
            };
            imports += usize::from(request.link != Link::Extra);
            if imports > IMPORTS {
                let message = format!("this is past the limit of {IMPORTS} imports");
                return reading.report(Finding::limit(request.span, message));
            }
            let Some(path) = request.locate(reading) else { continue };
            let identity = files::identity(&path);
            let is_cycle = identity == main_identity && request.link == Link::Import;
            if is_cycle && !reading.extra_files.iter().any(|extra| extra.holds(request.span)) {
                self.import_of_main.get_or_insert(request.span);
            }
            if !self.files.insert(identity) {
                continue;
            }
            let Some(file) = request.load(&path, reading) else { continue };
            let ignore_case = *ignore_case && request.link != Link::Vocabulary;
            let link = Some(request.link);
            let mut unit = Unit { file: &file, link, ignore_case, requests: Vec::new() };
            self.read_unit(&mut unit, reading);
            stack.push((unit.ignore_case, unit.requests.into_iter()));
        }
    }

    /// The parts of a large grammar may import each other, but nothing may import the whole.
    fn refuse_cycle(&self, main: &SourceFile, reading: &mut Reading) {
        if let Some(span) = self.import_of_main
            && !reading.importers.any(&main.path, &self.files)
        {
            let message =
                format!("the grammar {} imports itself", code(reading.sources.text(span)));
            reading.report(Finding::limit(span, message).label("this closes a cycle of imports"));
        }
    }

    fn finish(mut self, main: &SourceFile, reading: &mut Reading) -> Grammar {
        self.refuse_cycle(main, reading);
        self.resolve_quoted_tokens();
        let is_part = self.declare_missing_names(main, reading);
        self.keep_shared_fragments(main, is_part);
        let mut grammar = self.builder.finish();
        reading.is_part =
            grammar.rules.is_empty() && reading.importers.any(&main.path, &self.files);
        grammar.start = if is_part { Start::Open } else { entry::infer(&grammar) };
        grammar
    }

    fn resolve_quoted_tokens(&mut self) {
        for (&stand_in, text) in &self.quoted_tokens {
            let rule = self.spellings.get(text).copied();
            let token = rule.unwrap_or_else(|| self.builder.literal(text));
            self.builder.alias(stand_in, token);
        }
        // A literal of one character is that character in lexer rules too, where no alias may apply.
        for (text, &rule) in &self.spellings {
            if text.chars().nth(1).is_some() {
                let literal = self.builder.literal(text);
                self.builder.alias(literal, rule);
            }
        }
    }

    /// Declares the implicit tokens, and tells whether the file leaves names to one that imports it.
    fn declare_missing_names(&mut self, main: &SourceFile, reading: &mut Reading) -> bool {
        let grammar = self.builder.so_far();
        let (mut tokens, mut others): (Vec<_>, Vec<_>) = grammar
            .symbols()
            .filter(|&symbol| grammar.kind(symbol) == SymbolKind::Undefined)
            .partition(|symbol| {
                is_token_name(grammar.name(*symbol)) && !self.lexical_uses.contains(symbol)
            });
        let is_part = !others.is_empty() && reading.importers.any(&main.path, &self.files);
        if is_part {
            let text = "rules that this grammar leaves to one that imports it are read as tokens";
            reading.assume(main.span(0..0), text);
            tokens.append(&mut others);
        }
        tokens.into_iter().for_each(|token| self.builder.declare_token(token));
        is_part
    }

    /// Fragments that are written to be imported are in use, whichever of them this grammar needs.
    fn keep_shared_fragments(&mut self, main: &SourceFile, is_part: bool) {
        let rules = self.builder.so_far().rules.values();
        let is_shared = is_part || rules.iter().all(|rule| rule.layer == Layer::Fragment);
        let shared = rules.iter().filter(|rule| {
            rule.layer == Layer::Fragment && (is_shared || !main.holds(rule.name_span))
        });
        for fragment in shared.map(|rule| rule.symbol).collect::<Vec<_>>() {
            self.builder.add_root(fragment);
        }
    }
}

impl Unit<'_> {
    fn is_vocabulary(&self) -> bool {
        self.link.is_some_and(Link::is_vocabulary)
    }

    fn set_options(&mut self, options: Pair<Rule>) {
        for (name, value) in syntax::options(options) {
            match name {
                "caseInsensitive" => self.ignore_case = value == "true",
                // ANTLR takes no vocabulary from an imported grammar.
                "tokenVocab" if self.link.is_none() => {
                    self.request(value.trim_matches('\''), Link::Vocabulary);
                }
                _ => {}
            }
        }
    }

    fn add_imports(&mut self, imports: Pair<Rule>) {
        let link = if self.is_vocabulary() { Link::VocabularyPart } else { Link::Import };
        syntax::imported(imports).for_each(|name| self.request(name, link));
    }

    fn request(&mut self, name: &str, link: Link) {
        self.requests.push(Request { name: name.into(), span: self.file.span_of(name), link });
    }
}

fn is_token_name(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}
