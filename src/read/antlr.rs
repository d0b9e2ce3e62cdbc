//! ANTLR 4: combined, parser and lexer grammars, with what they import.

mod attributes;
mod cases;
mod characters;
mod entry;
mod files;
mod head;
mod labels;
mod lexer;
mod literals;
#[cfg(test)]
mod model_tests;
mod operands;
mod outline;
mod recursion;
#[cfg(test)]
mod refusal_tests;
mod refusals;
mod rules;
mod syntax;
#[cfg(test)]
mod tests;

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;

use pest::iterators::Pair;
use rustc_hash::{FxHashMap, FxHashSet};

use self::cases::Caseless;
use self::characters::Letters;
use self::files::{Link, Request};
use self::labels::Labels;
use self::lexer::Lexer;
use self::literals::Literals;
use self::outline::{Header, Kind, Outline};
use self::syntax::Rule;
use super::syntax::{imports_itself, too_many_imports};
use super::{Dialect, Engine, LeftRecursion, Reading, Tolerance};
use crate::base::limits::IMPORTS;
use crate::model::{
    Construct, ExprId, Grammar, GrammarBuilder, Layer, ModeId, Named, Start, SymbolId, SymbolKind,
};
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
        parsing: super::Parsing::Antlr,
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
        refuses_looping_end: true,
        parsers_beside: files::parsers_beside,
        optional_end: Some("EOF"),
        wordings: &[
            (Construct::Anchor, "`EOF` in a lexer rule is read as the empty string"),
            (
                Construct::LazyRepetition,
                "a non-greedy loop in a lexer rule is read as if it could stop anywhere",
            ),
        ],
        ..Engine::NONE
    },
};

fn read(file: &SourceFile, reading: &mut Reading) -> Grammar {
    let mut reader = Reader::default();
    let mut main = Unit::new(file, None, Caseless::default());
    reader.read_unit(&mut main, reading);
    reader.builder.declarations().literal_tokens_ignore_case = main.caseless.to_antlr;
    reader.has_vocabulary = main.has_vocabulary;
    reader.knows_every_token = main.has_vocabulary;
    reader.read_requests(main, reading);
    reader.finish(file, reading)
}

/// One file, while it is read.
struct Unit<'a> {
    file: &'a SourceFile,
    /// How the main file leads here. `None` in the main file itself.
    link: Option<Link>,
    caseless: Caseless,
    mode: ModeId,
    outline: Outline,
    /// It has a `tokenVocab`.
    has_vocabulary: bool,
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
    literals: Literals,
    lexer: Lexer,
    labels: Labels,
    /// That of the main file.
    header: Option<Header>,
    has_vocabulary: bool,
    vocabularies: Vec<Arc<SourceFile>>,
    /// The vocabulary is at hand, and has no tokens but those of its lexer rules.
    knows_every_token: bool,
    /// Names that its own lexer rules use. Unlike those in parser rules, they must have a rule.
    lexical_uses: FxHashMap<SymbolId, Span>,
}

impl Reader {
    fn read_unit(&mut self, unit: &mut Unit, reading: &mut Reading) {
        syntax::for_each_item(unit.file, reading, |item, reading| {
            for declaration in item.into_inner() {
                self.place(&declaration, unit, reading);
                self.note_lexer_code(&declaration, unit);
                match declaration.as_rule() {
                    Rule::definition => self.define(declaration, unit, reading),
                    Rule::options => unit.set_options(declaration),
                    Rule::imports => unit.add_imports(declaration),
                    Rule::names => self.declare_names(declaration, unit, reading),
                    Rule::mode => unit.mode = self.mode(declaration, unit),
                    _ => {}
                }
            }
            ControlFlow::Continue(())
        });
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

        let main_identity = reading.sources.store.identity(&main.file.path);
        self.files.insert(main_identity.clone());
        let mut stack = vec![(main.caseless, requests.into_iter())];
        // Each grammar that is not where it should be costs a search of the folders nearby.
        let mut imports = 0;
        while let Some((caseless, requests)) = stack.last_mut() {
            let Some(request) = requests.next() else {
                stack.pop();
                continue;
            };
            imports += usize::from(request.link != Link::Extra);
            if imports > IMPORTS {
                return reading.report(too_many_imports(request.span));
            }
            let Some(path) = request.locate(reading) else {
                self.knows_every_token = false;
                continue;
            };
            let identity = reading.sources.store.identity(&path);
            let is_cycle = identity == main_identity && request.link == Link::Import;
            if is_cycle && !reading.extra_files.iter().any(|extra| extra.holds(request.span)) {
                self.import_of_main.get_or_insert(request.span);
            }
            if !self.files.insert(identity) {
                continue;
            }
            let Some(file) = request.load(&path, reading) else { continue };
            let caseless =
                if request.link == Link::Vocabulary { Caseless::default() } else { *caseless };
            let mut unit = Unit::new(&file, Some(request.link), caseless);
            self.read_unit(&mut unit, reading);
            if unit.is_vocabulary() {
                self.knows_every_token &=
                    unit.outline.kind() == Some(Kind::Lexer) && !unit.has_vocabulary;
                self.vocabularies.push(file.clone());
            }
            stack.push((unit.caseless, unit.requests.into_iter()));
        }
    }

    /// The parts of a large grammar may import each other, but nothing may import the whole.
    fn refuse_cycle(&self, main: &SourceFile, reading: &mut Reading) {
        if let Some(span) = self.import_of_main
            && !self.is_imported(main, reading)
        {
            reading.report(imports_itself(reading.sources.text(span), span));
        }
    }

    fn finish(mut self, main: &SourceFile, reading: &mut Reading) -> Grammar {
        self.refuse_cycle(main, reading);
        self.report_refusals(main, reading);
        std::mem::take(&mut self.literals).resolve(&mut self.builder);
        let is_part = self.declare_missing_names(main, reading);
        self.keep_shared_fragments(main, is_part);
        reading.is_part = self.builder.so_far().rules.is_empty() && self.is_imported(main, reading);
        let has_parser =
            self.builder.so_far().rules.values().iter().any(|rule| rule.layer == Layer::Syntax);
        let mut grammar = std::mem::take(&mut self.builder).finish();

        grammar.declarations.end_token = Some(Named::name("EOF", main.span(0..0)));
        grammar.start = if is_part { Start::Open } else { entry::infer(&grammar) };
        grammar.is_entered_elsewhere =
            has_parser && grammar.start == Start::Open && self.is_imported(main, reading);
        grammar
    }

    /// Whether a grammar in the same folder imports this one, and is not one of its own parts.
    fn is_imported(&self, main: &SourceFile, reading: &Reading) -> bool {
        let index = reading.neighbours.index(&reading.sources.store, &main.path, "g4", |file| {
            syntax::imported_names(&file.text)
        });
        let importers = main.path.file_stem().and_then(|name| index.get(name.to_str()?));
        importers.into_iter().flatten().any(|importer| !self.files.contains(importer))
    }

    /// Declares the implicit tokens, and tells whether the file leaves names to one that imports it.
    fn declare_missing_names(&mut self, main: &SourceFile, reading: &mut Reading) -> bool {
        let grammar = self.builder.so_far();
        let (mut tokens, mut others): (Vec<_>, Vec<_>) = grammar
            .symbols()
            .filter(|&symbol| grammar.kind(symbol) == SymbolKind::Undefined)
            .partition(|symbol| {
                is_token_name(grammar.name(*symbol)) && !self.lexical_uses.contains_key(symbol)
            });
        let is_part = !others.is_empty() && self.is_imported(main, reading);
        if is_part {
            let text = "rules that this grammar leaves to one that imports it are read as tokens";
            reading.assume(main.span(0..0), text);
            tokens.append(&mut others);
        } else {
            self.note_unmade_tokens(&tokens, main, reading);
        }
        tokens.into_iter().for_each(|token| self.builder.declare_token(token));
        is_part
    }

    /// Notes which of the `implicit` tokens nothing makes, if all of the lexer is at hand.
    fn note_unmade_tokens(&mut self, implicit: &[SymbolId], main: &SourceFile, reading: &Reading) {
        let grammar = self.builder.so_far();
        let is_combined = self.kind() == Some(Kind::Combined) && !self.has_vocabulary;
        // A grammar with no lexer rules at all is fed its tokens by code.
        let has_lexer = grammar.rules.values().iter().any(|rule| rule.layer == Layer::Token);
        let mut unmade = implicit.to_vec();
        unmade.retain(|&token| grammar.name(token) != "EOF");
        if has_lexer
            && (is_combined || self.knows_every_token)
            && !unmade.is_empty()
            && !self.is_imported(main, reading)
        {
            unmade.into_iter().for_each(|token| self.builder.add_unmade_token(token));
        }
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

impl<'a> Unit<'a> {
    fn new(file: &'a SourceFile, link: Option<Link>, caseless: Caseless) -> Self {
        Self {
            file,
            link,
            caseless,
            mode: ModeId::default(),
            outline: Outline::default(),
            has_vocabulary: false,
            requests: Vec::new(),
        }
    }

    fn named(&self, name: &str) -> Named {
        Named::name(name, self.file.span_of(name))
    }

    fn is_vocabulary(&self) -> bool {
        self.link.is_some_and(Link::is_vocabulary)
    }

    fn set_options(&mut self, options: Pair<Rule>) {
        for (name, value) in syntax::options(options) {
            match name {
                "caseInsensitive" => match self.link {
                    Some(Link::Import | Link::VocabularyPart) => {
                        self.caseless.as_written = value == "true";
                    }
                    _ => self.caseless = Caseless::both(value == "true"),
                },
                "tokenVocab" => {
                    self.has_vocabulary = true;
                    // ANTLR takes no vocabulary from an imported grammar.
                    if self.link.is_none() {
                        self.request(value.trim_matches('\''), Link::Vocabulary);
                    }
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
