//! Seeded nets of each class, and questions about them.

use fastrand::Rng;

use crate::karp_miller::{OMEGA, coverability_set};
use crate::net::{Net, State, Transition};
use crate::oracle::reachable_states;
use crate::query::{How, Query};
use crate::support::scaled;

/// So many generators, times `CFPN_SCALE` if that is set.
pub(crate) fn seeds(count: usize) -> impl Iterator<Item = Rng> {
    (0..scaled(count) as u64).map(Rng::with_seed)
}

fn one_of<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

/// As many tokens as one of `sizes` says, each on any place.
fn scattered(rng: &mut Rng, places: usize, sizes: &[usize]) -> State {
    let mut state = vec![0; places];
    (0..one_of(rng, sizes)).for_each(|_| state[rng.usize(..places)] += 1);
    state
}

fn ordinary(weights: State) -> State {
    weights.into_iter().map(|weight| weight.min(1)).collect()
}

fn unit(places: usize, place: usize) -> State {
    (0..places).map(|p| u64::from(p == place)).collect()
}

fn marked(rng: &mut Rng, places: usize, transitions: Vec<Transition>) -> Net {
    Net { start: scattered(rng, places, &[1, 2, 2, 3, 3, 4]), transitions }
}

fn drawn(rng: &mut Rng, make: fn(&mut Rng) -> Net, wanted: fn(&Net) -> bool) -> Net {
    std::iter::repeat_with(|| make(rng)).find(wanted).unwrap()
}

pub(crate) fn communication_free(rng: &mut Rng) -> Net {
    let places = rng.usize(1..=5);
    let sizes = one_of(rng, &[&[0, 1, 1, 2][..], &[1, 1, 1, 2], &[1, 1, 2, 3], &[0, 1, 1, 1, 1]]);
    let transition = |_, rng: &mut Rng| Transition {
        takes: scattered(rng, places, &[1]),
        gives: scattered(rng, places, sizes),
    };
    let transitions = (0..rng.usize(1..=6)).map(|t| transition(t, rng)).collect();
    Net { start: scattered(rng, places, &[0, 1, 1, 1, 1, 2, 2, 3]), transitions }
}

/// One token on a cycle with short cuts and by-products: the high levels are rare in other nets.
pub(crate) fn ring(rng: &mut Rng) -> Net {
    let (length, places) = (rng.usize(2..=5), 6);
    let mut ends: Vec<_> = (0..length).map(|p| (p, (p + 1) % length)).collect();
    ends.extend((0..rng.usize(..3)).map(|_| (rng.usize(..length), rng.usize(..length))));
    rng.shuffle(&mut ends);
    let transition = |(from, to)| {
        let mut gives = unit(places, to);
        gives[rng.usize(length - 1..places)] += u64::from(rng.u8(..4) == 0);
        Transition { takes: unit(places, from), gives }
    };
    Net { start: unit(places, 0), transitions: ends.into_iter().map(transition).collect() }
}

pub(crate) fn conflict_free(rng: &mut Rng) -> Net {
    let make = |rng: &mut Rng| {
        let (places, count) = (rng.usize(2..=5), rng.usize(1..=4));
        let blank = Transition { takes: vec![0; places], gives: vec![0; places] };
        let mut transitions = vec![blank; count];
        for place in 0..places {
            if rng.u8(..5) == 0 {
                for reader in transitions.iter_mut().filter(|_| rng.bool()) {
                    (reader.takes[place], reader.gives[place]) = (1, 1);
                }
            } else {
                transitions[rng.usize(..count)].takes[place] = u64::from(rng.u8(..8) > 0);
            }
            for _ in 0..one_of(rng, &[0, 1, 1, 1, 1, 2]) {
                transitions[rng.usize(..count)].gives[place] = 1;
            }
        }
        marked(rng, places, transitions)
    };
    drawn(rng, make, |net| !net.is_communication_free())
}

/// The places are parted into groups, and each transition takes from all of one group.
fn clustered(rng: &mut Rng) -> Net {
    let places = rng.usize(3..=5);
    let group_of: Vec<usize> = (0..places).map(|_| rng.usize(..places - 1)).collect();
    let mut transitions = Vec::new();
    for group in (0..places).filter(|group| group_of.contains(group)) {
        let takes: State = group_of.iter().map(|&own| u64::from(own == group)).collect();
        let size = takes.iter().sum::<u64>() as usize;
        for _ in 0..one_of(rng, &[1, 1, 2]) {
            let gives = ordinary(scattered(rng, places, &[1, 2, size, size, size + 1]));
            transitions.push(Transition { takes: takes.clone(), gives });
        }
    }
    marked(rng, places, transitions)
}

fn is_in_a_simpler_class(net: &Net) -> bool {
    net.is_communication_free() || net.is_conflict_free() || net.is_acyclic()
}

pub(crate) fn free_choice(rng: &mut Rng) -> Net {
    drawn(rng, clustered, |net| net.is_free_choice() && !is_in_a_simpler_class(net))
}

pub(crate) fn extended_free_choice(rng: &mut Rng) -> Net {
    drawn(rng, clustered, |net| !net.is_free_choice() && !is_in_a_simpler_class(net))
}

pub(crate) fn acyclic(rng: &mut Rng) -> Net {
    let make = |rng: &mut Rng| {
        let places = rng.usize(2..=5);
        let transition = |rng: &mut Rng| {
            let cut = rng.usize(1..places);
            let (takes, gives) = (
                scattered(rng, cut, &[0, 1, 1, 1, 2, 2, 2]),
                scattered(rng, places - cut, &[0, 1, 2, 3]),
            );
            Transition {
                takes: [takes, vec![0; places - cut]].concat(),
                gives: [vec![0; cut], gives].concat(),
            }
        };
        let transitions = (0..rng.usize(1..=4)).map(|_| transition(rng)).collect();
        let mut net = marked(rng, places, transitions);
        net.start[0] += 1;
        net
    };
    drawn(rng, make, |net| !net.is_communication_free() && !net.is_conflict_free())
}

pub(crate) fn weighted(rng: &mut Rng) -> Net {
    let make = |rng: &mut Rng| {
        let places = rng.usize(2..=4);
        let transition = |rng: &mut Rng| {
            let size = one_of(rng, &[1, 1, 2, 2, 3]);
            let gives = scattered(rng, places, &[size - 1, size, size, size, size, size + 1]);
            Transition { takes: scattered(rng, places, &[size]), gives }
        };
        let transitions = (0..rng.usize(2..=5)).map(|_| transition(rng)).collect();
        marked(rng, places, transitions)
    };
    drawn(rng, make, |net| !is_in_a_simpler_class(net))
}

pub(crate) fn bounded(rng: &mut Rng) -> Net {
    drawn(rng, weighted, |net| (3..60).contains(&reachable_states(net, 60).len()))
}

/// The first of its limits has two places that grow together.
pub(crate) fn doubly_unbounded(rng: &mut Rng) -> Net {
    drawn(rng, weighted, |net| {
        coverability_set(net, &net.start)[0].iter().filter(|&&tokens| tokens == OMEGA).count() > 1
    })
}

/// One to three of the first `count` numbers.
fn some(rng: &mut Rng, count: usize) -> Vec<usize> {
    let mut numbers: Vec<usize> = (0..count).collect();
    rng.shuffle(&mut numbers);
    numbers.truncate(one_of(rng, &[1, 1, 2, 2, 3]));
    numbers
}

/// The end and the firing counts of a random run, each with one entry changed half of the time.
fn near_a_run(rng: &mut Rng, net: &Net) -> (State, Vec<u64>) {
    let (mut state, mut times) = (net.start.clone(), vec![0; net.transitions.len()]);
    for _ in 0..rng.usize(..6) {
        if let Some((transition, next)) = rng.choice(net.successors(&state)) {
            state = next;
            times[transition] += 1;
        }
    }
    for counts in [&mut state, &mut times] {
        let at = rng.usize(..counts.len());
        counts[at] = one_of(rng, &[counts[at], counts[at], counts[at] + 1, counts[at] ^ 1]);
    }
    (state, times)
}

/// Every kind of question, about one, several or all of the nodes.
pub(crate) fn queries(rng: &mut Rng, net: &Net) -> Vec<Query> {
    let (places, transitions) = (net.place_count(), net.transitions.len());
    let (state, times) = near_a_run(rng, net);
    let mut queries = vec![
        Query::Livelock(some(rng, transitions)),
        Query::Terminates,
        Query::Bounded(Vec::new()),
        Query::Bounded(some(rng, places)),
        Query::UnboundedWhileEmpty { places: some(rng, places), empty: some(rng, places) },
        Query::UnboundedWhileEmpty {
            places: vec![rng.usize(..places)],
            empty: vec![rng.usize(..places)],
        },
        Query::Safe,
        Query::Persistent,
        Query::Reach(state),
        Query::Reach(scattered(rng, places, &[0, 0, 1, 2])),
        Query::Cover(scattered(rng, places, &[1, 2, 3, 4])),
        Query::Fireable(times),
    ];
    for stuck in [false, true] {
        queries
            .extend([Vec::new(), some(rng, transitions)].map(|of| Query::Deadlock { of, stuck }));
    }
    for level in 1..=5 {
        queries.extend([Vec::new(), some(rng, transitions)].map(|of| Query::Live { of, level }));
    }
    let senses = [How::Plainly, How::Persistently, How::Universally, How::Together, How::OnOneRun];
    queries.extend(senses.map(|how| Query::Unbounded(some(rng, places), how)));
    queries.push(Query::Live { of: some(rng, transitions), level: 0 });
    queries
}
