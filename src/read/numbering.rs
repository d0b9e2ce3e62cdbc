//! The order in which names that a reader adds at the end get their symbols, such as quoted tokens.
//!
//! A symbol is a place, and saved certificates name places by number, so this order can never change.
//! It is the order of the slots in a hash table: that of Rust 1.95 on x86-64, with the hash of
//! rustc-hash 2.1. Both are spelt out here, so that no library or machine can move it.

use crate::base::id::Id;
use crate::model::SymbolId;

/// Positions in `keys`, in the order of the slots that they end in when added one by one.
/// Of equal keys, the last takes the slot of the first.
pub(super) fn slot_order<K: Eq>(keys: &[K], hash: impl Fn(&K) -> u64) -> Vec<usize> {
    let slot_of = |slots: &[Option<usize>], item: usize| {
        let is_free = |&slot: &usize| slots[slot].is_none_or(|held| keys[held] == keys[item]);
        probes(hash(&keys[item]), slots.len())
            .find(is_free)
            .expect("an eighth of the slots is free")
    };
    let mut slots = vec![None; 4];
    let mut count = 0;
    for next in 0..keys.len() {
        if count == slots.len() * 7 / 8 {
            let larger = vec![None; slots.len() * 2];
            for item in std::mem::replace(&mut slots, larger).into_iter().flatten() {
                let slot = slot_of(&slots, item);
                slots[slot] = Some(item);
            }
        }
        let slot = slot_of(&slots, next);
        count += usize::from(slots[slot].replace(next).is_none());
    }
    slots.into_iter().flatten().collect()
}

/// Slots are tried in runs, and the distance from one run to the next grows by a run each time.
fn probes(hash: u64, slot_count: usize) -> impl Iterator<Item = usize> {
    const RUN: u64 = 16;
    let starts = (0..).map(move |round: u64| hash.wrapping_add(RUN * round * (round + 1) / 2));
    starts
        .flat_map(|start| (0..RUN).map(move |step| start.wrapping_add(step)))
        .map(move |slot| (slot % slot_count as u64) as usize)
}

pub(super) fn hash_of_symbol(symbol: SymbolId) -> u64 {
    hash_of_words(&[symbol.index() as u64])
}

pub(super) fn hash_of_text(text: &str) -> u64 {
    hash_of_variant(0, text)
}

/// For the variant of this index, of an enum that holds a text.
pub(super) fn hash_of_variant(variant: u64, text: &str) -> u64 {
    hash_of_words(&[variant, digest(text.as_bytes()), 0xff])
}

fn hash_of_words(words: &[u64]) -> u64 {
    let add = |sum: u64, &word| sum.wrapping_add(word).wrapping_mul(0xf135_7aea_2e62_a9c5);
    words.iter().fold(0, add).rotate_left(26)
}

fn digest(bytes: &[u8]) -> u64 {
    let length = bytes.len();
    let word = |at: usize, width: usize| {
        bytes[at..at + width].iter().rfold(0, |word, &byte| word << 8 | u64::from(byte))
    };
    let mix = |one: u64, other: u64| {
        let product = u128::from(one) * u128::from(other);
        product as u64 ^ (product >> 64) as u64
    };
    let mut state = (0x243f_6a88_85a3_08d3, 0x1319_8a2e_0370_7344);
    for at in (0..length.saturating_sub(16)).step_by(16) {
        state = (state.1, mix(state.0 ^ word(at, 8), 0xa409_3822_299f_31d0 ^ word(at + 8, 8)));
    }
    let last = match length {
        0 => (0, 0),
        1..4 => (word(0, 1), word(length - 1, 1) << 8 | word(length / 2, 1)),
        4..8 => (word(0, 4), word(length - 4, 4)),
        8.. => (word(length.saturating_sub(16), 8), word(length - 8, 8)),
    };
    mix(state.0 ^ last.0, state.1 ^ last.1) ^ length as u64
}
