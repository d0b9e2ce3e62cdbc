//! One reader per format, each building a [`Model`]. Knows nothing of nets or analysis.

mod dialect;
pub(crate) mod directive;
mod engines;
mod input;
mod neighbours;
mod notation;
mod numbering;
pub(crate) mod pasted;
mod pattern;
mod syntax;
#[cfg(test)]
mod testing;
mod unicode;
mod xml;

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(crate) use dialect::*;
pub use engines::EngineName;
pub(crate) use input::{Fallback, Input, ReadOptions};
pub(crate) use neighbours::Neighbours;
pub(crate) use pattern::width::width;
pub(crate) use pattern::{PythonPatterns, python_word};
pub(crate) use tree_sitter::Script;

use crate::base::limits;
use crate::base::text::code;
use crate::model::Model;
use crate::source::finding::Finding;
use crate::source::{SourceFile, Sources, Span};

/// Declares the formats. Where the content must decide, the earlier row wins.
macro_rules! formats {
    ($($(#[$doc:meta])* $variant:ident $name:literal $dialect:path,)*) => {
        /// A language that cfpn reads.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Format { $($(#[$doc])* $variant,)* }

        impl Format {
            pub(crate) const ALL: &[Format] = &[$(Format::$variant,)*];

            /// The name that `--from` takes.
            pub fn name(self) -> &'static str {
                match self { $(Format::$variant => $name,)* }
            }

            pub(crate) fn dialect(self) -> &'static Dialect {
                match self { $(Format::$variant => &$dialect,)* }
            }
        }
    };
}

mod abnf;
mod antlr;
mod bison;
mod bnf;
mod bnf_family;
mod bpp;
mod ccs;
mod cfg;
mod cg;
mod ebnf;
mod gbnf;
mod lark;
mod lola;
mod pest;
mod pnml;
mod tina;
mod tree_sitter;

formats! {
    /// Petri nets in PNML.
    Pnml "pnml" pnml::DIALECT,
    /// tree-sitter's `grammar.json`.
    TreeSitter "tree-sitter" tree_sitter::DIALECT,
    /// Bison and Yacc.
    Bison "bison" bison::DIALECT,
    /// ANTLR 4.
    Antlr "antlr" antlr::DIALECT,
    /// Petri nets for LoLA.
    Lola "lola" lola::DIALECT,
    /// Petri nets for TINA.
    Tina "tina" tina::DIALECT,
    /// pest.
    Pest "pest" pest::DIALECT,
    /// llama.cpp's GBNF.
    Gbnf "gbnf" gbnf::DIALECT,
    /// BNF, with names in angle brackets.
    Bnf "bnf" bnf_family::BNF,
    /// Process terms in which nothing synchronises.
    Bpp "bpp" bpp::DIALECT,
    /// CCS, as CAAL and the Concurrency Workbench write it.
    Ccs "ccs" ccs::DIALECT,
    /// W3C and ISO EBNF.
    Ebnf "ebnf" bnf_family::EBNF,
    /// ABNF.
    Abnf "abnf" abnf::DIALECT,
    /// Lark.
    Lark "lark" lark::DIALECT,
    /// Context-free grammars, as textbooks and NLTK write them.
    Cfg "cfg" cfg::DIALECT,
    /// Commutative grammars.
    Cg "cg" cg::DIALECT,
}

impl Format {
    pub(crate) fn named(name: &str) -> Option<Format> {
        Self::ALL.iter().copied().find(|format| format.name() == name)
    }

    /// The formats that use this path's extension, in any case.
    pub(crate) fn by_extension(path: &Path) -> impl Iterator<Item = Format> + Clone {
        let extension = path.extension().unwrap_or_default();
        Self::ALL.iter().copied().filter(move |format| {
            let dialect = format.dialect();
            let mut known = dialect.extensions.iter().chain(dialect.shared_extensions);
            known.any(|known| extension.eq_ignore_ascii_case(known))
        })
    }

    /// The format of a file, by its extension and then by its content.
    pub(crate) fn detect(file: &SourceFile) -> Option<Format> {
        let mut candidates: Vec<_> = Self::by_extension(&file.path).collect();
        let owner = candidates.iter().copied().find(|format| format.owns_extension(&file.path));
        if candidates.is_empty() {
            candidates = Self::ALL.into();
        }
        let by_content = |text: &str| {
            candidates.iter().copied().find(|format| (format.dialect().recognises)(text))
        };
        // Pasted text must reach its reader, which names the characters that are wrong.
        by_content(&file.text).or(owner).or_else(|| by_content(&pasted::retyped(&file.text)?))
    }

    /// Whether a file that nobody named, but that lies in a folder, is one to read.
    pub(crate) fn claims(file: &SourceFile) -> bool {
        Self::detect(file).is_some_and(|format| !(format.dialect().is_foreign)(file))
    }

    pub(crate) fn owns_extension(self, path: &Path) -> bool {
        let extension = path.extension().unwrap_or_default();
        self.dialect().extensions.iter().any(|own| extension.eq_ignore_ascii_case(own))
    }
}

/// A choice that a reader made where the source is unclear, and that every answer must own up to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Guess {
    pub(crate) text: String,
    /// The first place that needs it.
    pub(crate) span: Span,
}

/// What a reader is given beside its file, and where it reports.
#[derive(Debug, Default)]
pub(crate) struct Reading {
    pub(crate) sources: Sources,
    /// The engine that was named. Without one, a reader may put here the one that the text calls for.
    pub(crate) engine: Option<EngineName>,
    /// Files with more rules in the same format, which the reader adds to the main file's.
    pub(crate) extra_files: Vec<Arc<SourceFile>>,
    /// Folders in which to look for imports, after the importing file's own.
    pub(crate) import_folders: Vec<PathBuf>,
    pub(crate) neighbours: Neighbours,
    /// Findings that are `doubtful`, or that spoil the model, make questions refuse the file.
    pub(crate) findings: Vec<Finding>,
    pub(crate) guesses: Vec<Guess>,
    /// Another file imports this one, which so needs no rules of its own.
    pub(crate) is_part: bool,
    /// The program that generated the file, where findings are to be mended.
    pub(crate) script: Option<Script>,
}

impl Reading {
    /// Reads `file` on a stack of known size, so that the nesting limit is the same for every caller.
    pub(crate) fn read(&mut self, format: Format, file: &SourceFile) -> Model {
        let read = format.dialect().read;
        let model = crate::base::parallel::with_reader_stack(|| read(file, self));
        self.findings.iter_mut().for_each(|finding| pasted::point_out(finding, &self.sources));
        model
    }

    /// The `main` file, and then the extra ones.
    fn files(&self, main: &SourceFile) -> Vec<Arc<SourceFile>> {
        let main = self.sources.files().iter().find(|own| own.holds(main.span(0..0)));
        main.into_iter().chain(&self.extra_files).cloned().collect()
    }

    /// Whether a part of the source was lost to a fault, so that what is left is no evidence.
    fn is_spoilt(&self) -> bool {
        self.findings.iter().any(Finding::spoils_model)
    }

    fn report(&mut self, finding: Finding) {
        self.findings.push(finding);
    }

    /// Reports one more of a file's syntax `errors`, and breaks at the limit on those.
    fn report_among(&mut self, finding: Finding, errors: &mut usize) -> ControlFlow<()> {
        let span = finding.primary.span;
        // An item that ran on into a faulty one fails where that will, when it is read by itself.
        let is_same = |last: &Finding| last.primary.span == span && last.message == finding.message;
        if self.findings.last().is_some_and(is_same) {
            return ControlFlow::Continue(());
        }
        self.report(finding);
        *errors += 1;
        if *errors < limits::SYNTAX_ERRORS {
            return ControlFlow::Continue(());
        }
        self.report(Finding::limit(span, format!("stopped after {errors} syntax errors")));
        ControlFlow::Break(())
    }

    /// Records a [`Guess`], once for each wording. Keep the wordings few: no names in them.
    fn assume(&mut self, span: Span, text: &str) {
        if !self.guesses.iter().any(|known| known.text == text) {
            self.guesses.push(Guess { text: text.into(), span });
        }
    }

    /// A count in decimal. One that overflows is reported, and read as 1.
    fn count(&mut self, digits: &str, span: Span) -> u64 {
        digits.parse().unwrap_or_else(|_| {
            self.report(syntax::too_large(digits, span));
            1
        })
    }

    /// Loads an imported file. A failure is reported at `span`, where the source asks for it.
    fn import(&mut self, path: &Path, span: Span) -> Option<Arc<SourceFile>> {
        let name = code(&path.to_string_lossy());
        let failure = |error| Finding::syntax(span, format!("cannot read {name}: {error}"));
        self.sources.load(path).map_err(|error| self.report(failure(error))).ok()
    }
}
