//! What answers own up to: each guess and approximation on the way from a source to its net.

use super::grammar::approximations;
use super::{SourceMap, System};
use crate::base::text::{code, listed};
use crate::model::{Construct, Model};
use crate::read::{Engine, Guess, Input};
use crate::source::Span;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Assumption<'a> {
    /// The grammar does not say where it starts, and these rules were taken for this reason.
    StartRules(Vec<&'a str>, &'static str),
    /// The file has no `init`, and this process was taken for this reason.
    StartProcess(&'a str, &'static str),
    Undefined(Vec<&'a str>, UndefinedMeaning),
    Guess(&'a Guess),
    /// The net leaves this out. The span is of its first use.
    Approximation(Construct, Span),
    /// This restriction is under recursion, and what shares its channels is one place.
    Enclosure(Span),
    /// A sentence is a row of tokens, which the lexer may make of no text.
    Lexer,
    /// The lexer has code of its own, here, which is not run.
    LexerCode(Span),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum UndefinedMeaning {
    NoSentence,
    OneTerminal,
    NoStep,
}

impl<'a> System<'a> {
    /// What a statement about sentences or states rests on, in words.
    pub(crate) fn assumptions(&self) -> Vec<String> {
        let has_tokens = matches!(&self.map, SourceMap::Grammar(map) if !map.counts_characters());
        self.assumptions_where(|assumption| has_tokens || !assumption.is_about_text())
    }

    /// The same for a description of the rules themselves, which claims nothing about text.
    pub(crate) fn assumptions_about_rules(&self) -> Vec<String> {
        self.assumptions_where(|assumption| !assumption.is_about_text())
    }

    /// The same for the tables of a parser, which follow precedence and know what a wildcard is.
    pub(crate) fn assumptions_about_tables(&self) -> Vec<String> {
        use Construct::{AnyToken, NonAssociativity};
        self.assumptions_where(|assumption| {
            !assumption.is_about_text()
                && !matches!(assumption, Assumption::Approximation(NonAssociativity | AnyToken, _))
        })
    }

    /// What the verdict on a text rests on. The net plays no part in that.
    pub(crate) fn assumptions_about_parsing(&self) -> Vec<String> {
        let start = self.guessed_start.iter().cloned();
        // Where an undefined name could match anything, a text that reaches it gets no verdict.
        let is_assumed = self.input.engine().undefined_derives_nothing;
        let undefined = undefined(self.input).filter(|_| is_assumed);
        let all = start.chain(undefined).chain(self.input.guesses.iter().map(Assumption::Guess));
        let lexer_code = match &self.input.model {
            Model::Grammar(grammar) => grammar.declarations.lexer_code.map(Assumption::LexerCode),
            Model::Processes(_) | Model::Net(_) => None,
        };
        all.chain(lexer_code).map(|assumption| assumption.words(self.input)).collect()
    }

    fn assumptions_where(&self, applies: impl Fn(&Assumption<'_>) -> bool) -> Vec<String> {
        let start = self.guessed_start.iter().cloned();
        let lexer = self.input.engine().parsing.has_lexer().then_some(Assumption::Lexer);
        let all = start.chain(undefined(self.input)).chain(located(self.input)).chain(lexer);
        let enclosure = match &self.map {
            SourceMap::Process(map) => map.enclosing_span().map(Assumption::Enclosure),
            SourceMap::Grammar(_) | SourceMap::Net(_) => None,
        };
        all.chain(enclosure)
            .filter(applies)
            .map(|assumption| assumption.words(self.input))
            .collect()
    }
}

fn undefined(input: &Input) -> Option<Assumption<'_>> {
    let (names, meaning): (Vec<&str>, _) = match &input.model {
        Model::Grammar(grammar) => {
            let meaning = if input.engine().undefined_derives_nothing {
                UndefinedMeaning::NoSentence
            } else {
                UndefinedMeaning::OneTerminal
            };
            (grammar.undefined().map(|symbol| grammar.name(symbol)).collect(), meaning)
        }
        Model::Processes(model) => {
            let definitions = model.current_definitions();
            let undefined = model.names.ids().filter(|&process| definitions[process].is_none());
            (undefined.map(|process| &model.names[process]).collect(), UndefinedMeaning::NoStep)
        }
        Model::Net(_) => return None,
    };
    (!names.is_empty()).then_some(Assumption::Undefined(names, meaning))
}

/// The reader's guesses in its order, with the approximations between them by their places.
fn located(input: &Input) -> Vec<Assumption<'_>> {
    let mut approximations = match &input.model {
        Model::Grammar(grammar) => approximations::find(grammar),
        Model::Processes(_) | Model::Net(_) => Vec::new(),
    };
    // An engine may have one wording for several constructs.
    let mut worded = Vec::new();
    approximations.retain(|&(construct, _)| {
        let text = wording(construct, input.engine());
        let is_new = !worded.contains(&text);
        worded.push(text);
        is_new
    });
    let mut approximations = approximations.into_iter().peekable();
    let typed = |(construct, span)| Assumption::Approximation(construct, span);
    let mut all = Vec::new();
    for guess in &input.guesses {
        let is_earlier = |(_, span): &(Construct, Span)| span.start < guess.span.start;
        all.extend(std::iter::from_fn(|| approximations.next_if(is_earlier)).map(typed));
        all.push(Assumption::Guess(guess));
    }
    all.extend(approximations.map(typed));
    all
}

impl Assumption<'_> {
    fn is_about_text(&self) -> bool {
        matches!(self, Self::Lexer | Self::Approximation(Construct::SkippedTokens, _))
    }

    fn words(&self, input: &Input) -> String {
        let at = |text: &str, span| format!("{text} (line {})", input.sources.line(span));
        let list =
            |names: &[&str], conjunction| listed(names.iter().map(|name| code(name)), conjunction);
        match self {
            Self::StartRules(names, reason) => {
                let names = list(names, "or");
                format!("the start is taken to be {names} ({reason}); `--start` names another")
            }
            Self::StartProcess(name, reason) => {
                format!("there is no `init`, so the start is {} ({reason})", code(name))
            }
            Self::Undefined(names, meaning) => {
                let verb = if names.len() == 1 {
                    "is undefined, and is"
                } else {
                    "are undefined, and each is"
                };
                let meaning = match meaning {
                    UndefinedMeaning::NoSentence => "derive nothing",
                    UndefinedMeaning::OneTerminal => "be one terminal",
                    UndefinedMeaning::NoStep => "be 0",
                };
                format!("{} {verb} taken to {meaning}", list(names, "and"))
            }
            Self::Enclosure(span) => at(
                "the parts that share a restriction under recursion count as one component",
                *span,
            ),
            Self::Lexer => "the lexer can give any token after any other".into(),
            Self::LexerCode(span) => at("the lexer's own code changes no token", *span),
            Self::Guess(Guess { text, span }) => at(text, *span),
            Self::Approximation(construct, span) => at(wording(*construct, input.engine()), *span),
        }
    }
}

fn wording(construct: Construct, engine: &Engine) -> &'static str {
    if let Some((_, own)) = engine.wordings.iter().find(|(own, _)| *own == construct) {
        return own;
    }
    match construct {
        Construct::OrderedChoice => "the ordered choice `/` is read as `|`",
        Construct::PossessiveRepetition => {
            "a possessive repetition or an atomic group is read as a plain one"
        }
        Construct::LazyRepetition => "a lazy repetition is read as if it could stop anywhere",
        Construct::Lookaround => "look-ahead and look-behind in a pattern are read as always true",
        Construct::Anchor => "anchors and word boundaries are read as always true",
        Construct::Predicate => "predicates are read as always true",
        Construct::Exception => "an exception `A - B` is read as `A`",
        Construct::Stack => {
            "the stack is not followed: what `PEEK` or `POP` matches is read as one terminal"
        }
        Construct::BackReference => {
            "a back-reference is read as any text of a length that its group can have"
        }
        Construct::AnyToken => "`.` and `~…` in a parser rule are each read as a token of its own",
        Construct::ModelToken => "a token of the model is read as one terminal",
        Construct::NonAssociativity => {
            "precedence is ignored, so chains of non-associative operators are allowed"
        }
        Construct::ImplicitWhitespace => {
            "implicit whitespace and comments are left out of sentences"
        }
        Construct::SkippedTokens => {
            "skipped and hidden tokens count only where a rule names them, and there as any other"
        }
    }
}
