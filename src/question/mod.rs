//! Questions in the names of the source, and their answers in the same. Knows nothing of output formats.
//!
//! Each module imports only from those before it.
//!
//! | Module | Its job |
//! |---|---|
//! | `effort`, `verdict` | what a question may spend, and what it may come to |
//! | `parse` | whether a text matches a grammar, and why not |
//! | `conflicts` | where a parser with tables cannot choose, and why |
//! | `inquiry` | what a question is put to |
//! | `words`, `arguments` | parsing a question, and looking up the names in it |
//! | `quantity`, `evidence`, `narrate`, `outcome` | a proof, retold in the words and on the lines of the source |
//! | `info`, `sampling`, `sample`, `semilinear`, `state_table` | the commands that list |
//! | `counts` | the counts of terminals or the states of two files, matched by name |
//! | `pair` | the two sides of `compare` |
//! | `ask` | the traits that a question implements |
//! | `modal` | modal formulas: their text, and their verdicts retold |
//! | `language`, `behaviour` | `compare` for grammars, and for processes and nets |
//! | `ambiguity` | a sentence with two trees, or why there is none |
//! | `kinds` | one file for each question, and their table |
//! | `property` | what a CAAL or Workbench file has saved, as a question |
//! | `record`, `answer` | an answer as it is saved, and as a program sees it |
//! | `verify` | checking a saved answer |
//! | `simulator` | a net taken through its states, by hand or along an answer |
//! | `symbols` | the name at a place in the source |

mod ambiguity;
mod answer;
mod arguments;
mod ask;
mod behaviour;
pub(crate) mod conflicts;
mod counts;
mod effort;
mod evidence;
pub(crate) mod info;
mod inquiry;
mod kinds;
mod language;
mod modal;
mod narrate;
mod outcome;
mod pair;
pub(crate) mod parse;
mod property;
mod quantity;
mod record;
mod sample;
mod sampling;
mod semilinear;
mod simulator;
mod state_table;
mod symbols;
mod verdict;
mod verify;
mod words;

pub(crate) use ambiguity::{Ambiguity, Examination};
pub use answer::Answer;
pub(crate) use arguments::NamedAction;
pub(crate) use effort::Effort;
pub(crate) use evidence::VERSION;
pub use evidence::{Difference, NamedStep, Side};
pub(crate) use inquiry::Inquiry;
pub use kinds::{Comparison, Question};
pub(crate) use kinds::{Query, retell_deadlock, retell_soundness};
pub(crate) use narrate::{Journey, Narration, Narrator, Speller, example, marked};
pub(crate) use property::refutation;
pub use quantity::Quantity;
pub(crate) use record::Record;
pub(crate) use sample::sample;
pub use sampling::{Samples, Sampling};
pub use semilinear::{LinearSet, Semilinear};
pub use simulator::{Move, Route, Simulator};
pub(crate) use state_table::StateTable;
pub(crate) use symbols::{Meaning, Symbol};
pub use verdict::Verdict;
pub(crate) use verify::Saved;
pub use verify::Verification;
pub(crate) use words::WordParser;
