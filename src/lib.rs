//! Does this text match? Is the grammar ambiguous? Can the system deadlock, and does it behave like
//! its specification? cfpn reads a grammar, a process system or a Petri net, and answers with
//! evidence on the lines of the source.
//!
//! ```
//! use cfpn::{Document, Format, Question, Verdict};
//!
//! let server = Document::parse(
//!     "Server = request.(Worker | Server) + halt.0;
//!      Worker = work.Worker + reply.0;
//!      init Server;",
//!     Format::Bpp,
//! )?;
//! let answer = server.ask(&Question::live(["reply"], 4))?;
//! assert_eq!(answer.verdict(), Verdict::No);
//! println!("{answer}");
//!
//! let grammar = Document::parse("list -> item list\nitem -> 'x'", Format::Cfg)?;
//! assert_eq!(grammar.check()?[0].code(), "empty-language");
//! # Ok::<(), cfpn::Error>(())
//! ```
//!
//! Open a [`Document`], or build one with a [`NetBuilder`]. Then [`ask`](Document::ask) it a
//! [`Question`], or [`check`](Document::check) it for faults. [`Document`] has a method for each of
//! the other commands.
//!
//! # Glossary
//!
//! - A **net** has **places**, which hold **tokens**, and **transitions**, which take tokens from
//!   their inputs and put others on their outputs. A **state**, or marking, counts the tokens.
//! - A net is **communication-free** when every transition takes one token from one place. Most
//!   questions then take linear time.
//! - A **grammar** is such a net, with a place for each symbol and a transition for each
//!   alternative. A **sentence** is a state in which only terminals are left.
//! - A **process** system is one too, with a place for each sequential **component**, as long as no
//!   two must shake hands. **BPP**, for basic parallel processes, is the calculus without handshakes.
//! - An **action** is a set of transitions that the source has one name for: a rule of a grammar,
//!   a label of a process, or a transition of a net.
//! - A **run** is a sequence of steps from the initial state. A **deadlock** is a state with no step.
//! - An action is **live** when it can happen again from every reachable state.
//! - A rule is **productive** when it derives a sentence, and **nullable** when it derives the empty one.
//! - A **trap** is a set of places that no transition takes from without putting a token back.
//! - A **pump** is a loop that leaves a token more each time round.
//! - A **certificate** is evidence that a small checker can confirm without deciding the question.

// The default build is the one that finds dead code: much of `report` is there for the command.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod api;
mod base;
#[cfg(feature = "cli")]
mod cli;
#[cfg(feature = "cli")]
mod config;
mod grammar;
mod lint;
#[cfg(feature = "cli")]
mod lsp;
mod model;
mod petri;
mod process;
mod question;
mod read;
mod report;
mod source;
mod translate;

/// What [`Question::conflicts`] finds.
pub mod conflicts {
    pub use crate::question::conflicts::{Cause, Conflict, ConflictKind, ParserKind};
}

/// The rows of an [`Info`].
pub mod info {
    pub use crate::question::info::{Action, Place, Process, User, Variable};
}

/// Texts against a grammar: a [`Parser`](parse::Parser), and what it finds.
pub mod parse {
    pub use crate::question::parse::{Blame, Coverage, Lexeme, Mismatch, Node, Parsed, Parser};
}

pub use api::{Document, NetBuilder, Options};
pub use base::node::{PlaceId, TransitionId};
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main as run_command;
pub use model::Relation;
pub use petri::net::Firability;
pub use question::info::Info;
pub use question::{
    Answer, Comparison, Difference, LinearSet, Move, NamedStep, Quantity, Question, Route, Samples,
    Sampling, Semilinear, Side, Simulator, Verdict, Verification,
};
pub use read::{EngineName, Format};
pub use report::description::Description;
pub use report::export::ExportFormat;
pub use source::diagnostic::{Diagnostic, Severity};
pub use source::error::Error;

/// Runs the example in the manual as a test.
#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;
