//! From two grammars to one joint grammar, such that a proof about its productions is one about what
//! the two engines accept.

mod draft;
mod half;
mod lexicon;
mod ordered;
mod outline;
mod spelt;
mod views;

pub(crate) use draft::{JointGrammar, Letter};
pub(crate) use half::{Half, Reads};
pub(crate) use lexicon::Lexicons;
pub(crate) use outline::Outline;
