//! The net algorithms and their certificates, held against brute force on random nets.
//!
//! `CFPN_SCALE=100 cargo test --test nets` tries a hundred times as many nets.

mod certificates;
mod classes;
mod counts;
mod extremes;
mod forgery;
mod info;
mod judge;
mod karp_miller;
mod large;
mod net;
mod online;
mod oracle;
mod papers;
mod query;
mod random;
mod simulator;
mod soundness;
#[path = "../support/mod.rs"]
mod support;
