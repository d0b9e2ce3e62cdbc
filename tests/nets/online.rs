//! `Firability`, after every one of a random sequence of additions.

use std::collections::BTreeSet;

use cfpn::Firability;

use crate::karp_miller::coverability_set;
use crate::net::{Net, Transition};
use crate::random;

const PLACES: usize = 5;

#[test]
fn firability_agrees_with_the_karp_miller_tree() {
    let mut seen = BTreeSet::new();
    for mut rng in random::seeds(150) {
        let mut online = Firability::new();
        let places: Vec<_> = (0..PLACES).map(|_| online.add_place()).collect();
        let mut transitions = Vec::new();
        let mut net = Net { start: vec![0; PLACES], transitions: Vec::new() };
        for _ in 0..14 {
            let (place, count) = (rng.usize(..PLACES), transitions.len());
            if rng.u8(..6) == 0 {
                online.add_token(places[place]);
                net.start[place] += 1;
            } else if count == 0 || rng.u8(..4) == 0 {
                let inputs: Vec<_> = (0..rng.usize(..4)).map(|_| rng.usize(..PLACES)).collect();
                let ids: Vec<_> = inputs.iter().map(|&p| places[p]).collect();
                transitions.push(online.add_transition(&ids));
                let takes = (0..PLACES).map(|p| inputs.contains(&p).into()).collect();
                net.transitions.push(Transition { takes, gives: vec![0; PLACES] });
            } else {
                let transition = rng.usize(..count);
                online.add_output(transitions[transition], places[place]);
                net.transitions[transition].gives[place] = 1;
            }
            assert_eq!(online.is_conflict_free(), net.is_conflict_free(), "{net}");
            let limits = coverability_set(&net, &net.start);
            for (t, &id) in transitions.iter().enumerate() {
                let fires = limits.iter().any(|limit| net.enables(limit, t));
                let claim = online.can_fire(id);
                assert!(claim.map_or(!net.is_conflict_free(), |can| can == fires), "t{t}\n{net}");
                seen.insert(claim);
            }
        }
    }
    assert_eq!(seen.len(), 3);
}
