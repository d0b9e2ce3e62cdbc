//! The engines that can be named, and how a file comes by one.

use super::directive::{Directive, Verb};
use super::{Engine, Format, Reading, gbnf, lark};
use crate::base::suggest::unknown;
use crate::base::text::{code, listed};
use crate::source::finding::Finding;

macro_rules! engines {
    ($($(#[$doc:meta])* $variant:ident $name:literal $format:ident $data:path,)*) => {
        /// A program that runs grammars, in a format that has several.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum EngineName { $($(#[$doc])* $variant,)* }

        impl EngineName {
            pub(crate) const ALL: &[EngineName] = &[$(EngineName::$variant,)*];

            /// The name that `--engine` takes.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            pub(crate) fn format(self) -> Format {
                match self { $(Self::$variant => Format::$format,)* }
            }

            pub(super) fn engine(self) -> &'static Engine {
                match self { $(Self::$variant => &$data,)* }
            }
        }
    };
}

engines! {
    /// Lark with its default parser.
    LarkEarley "lark-earley" Lark lark::LARK,
    /// Lark with `parser="lalr"`.
    LarkLalr "lark-lalr" Lark lark::LARK_LALR,
    /// llguidance, which has its own dialect of Lark.
    Llguidance "llguidance" Lark lark::LLGUIDANCE,
    /// llama.cpp, for GBNF.
    LlamaCpp "llama.cpp" Gbnf gbnf::LLAMA_CPP,
    /// XGrammar, for GBNF.
    Xgrammar "xgrammar" Gbnf gbnf::XGRAMMAR,
}

impl EngineName {
    pub(crate) fn named(name: &str) -> Result<Self, String> {
        let found = Self::ALL.iter().copied().find(|engine| engine.name() == name);
        found.ok_or_else(|| unknown("engine", name, Self::ALL.iter().map(|own| own.name().into())))
    }

    /// Itself, if it runs `format`.
    pub(crate) fn running(self, format: Format) -> Result<Self, String> {
        if self.format() == format {
            return Ok(self);
        }
        let fitting = Self::ALL.iter().filter(|engine| engine.format() == format);
        let others = match listed(fitting.map(|engine| code(engine.name())), "or") {
            none if none.is_empty() => "which has no engines to choose from".into(),
            some => format!("whose engine is {some}"),
        };
        let (name, own, format) = (code(self.name()), self.format().name(), format.name());
        Err(format!("the engine {name} runs {own}, and this file is read as {format}, {others}"))
    }
}

/// The engine that a file's own directives name. Those that cannot be followed are reported.
pub(super) fn directed<'a>(
    directives: impl Iterator<Item = &'a Directive>,
    format: Format,
    reading: &mut Reading,
) -> Option<EngineName> {
    let mut first = None;
    for &Directive { words, .. } in directives.filter(|directive| directive.verb == Verb::Engine) {
        let named = EngineName::named(reading.sources.text(words));
        match named.and_then(|engine| engine.running(format)) {
            Err(message) => reading.report(Finding::syntax(words, message)),
            Ok(engine) => {
                let (earlier, span) = *first.get_or_insert((engine, words));
                if earlier != engine {
                    let finding = Finding::syntax(words, "a file can name only one engine");
                    reading.report(finding.related(span, "first named here"));
                }
            }
        }
    }
    first.map(|(engine, _)| engine)
}
