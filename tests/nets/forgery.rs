//! Random changes to answers and to nets.

use fastrand::Rng;
use serde_json::{Value, json};

use crate::net::Net;
use crate::support::pointers;

/// Changes one id, count, list or kind of part. `spares` are parts of other certificates.
pub(crate) fn alter(rng: &mut Rng, answer: &mut Value, spares: &[Value]) {
    let root = ["/bounds", "/evidence"][rng.usize(..2)];
    let root =
        answer.pointer(root).filter(|_| rng.u8(..3) == 0).map_or("/evidence/certificate", |_| root);
    let Some(value) = answer.pointer(root) else { return };
    let pointer = rng.choice(pointers(value, root.into())).unwrap();
    let holds_parts = pointer.ends_with("certificate");
    let target = answer.pointer_mut(&pointer).unwrap();
    match target {
        Value::Number(_) => *target = json!(rng.choice([0, 1, 2, 3, 4, 6, u32::MAX]).unwrap()),
        Value::String(_) => {
            let counts = ["0", "1", "2", "3", "18446744073709551616", "unbounded", "huge"];
            *target = json!(rng.choice(counts).unwrap());
        }
        Value::Array(items) => {
            let spare =
                if holds_parts { rng.choice(spares).unwrap().clone() } else { json!(rng.u8(..5)) };
            alter_list(rng, items, spare);
        }
        Value::Object(part) if part.len() == 1 && root.ends_with("certificate") => {
            let kinds = [
                "drain",
                "trap",
                "siphon",
                "closed",
                "spread",
                "order",
                "run",
                "loop",
                "counts",
                "loop-counts",
            ];
            let content = part.values().next().unwrap().clone();
            *target = json!({ rng.choice(kinds).unwrap(): content });
        }
        _ => *target = Value::Null,
    }
}

fn alter_list(rng: &mut Rng, items: &mut Vec<Value>, spare: Value) {
    if items.is_empty() {
        return items.push(spare);
    }
    let (one, other) = (rng.usize(..items.len()), rng.usize(..items.len()));
    match rng.u8(..5) {
        0 => drop(items.remove(one)),
        1 => items.swap(one, other),
        2 => items.insert(other, items[one].clone()),
        3 => items[one] = spare,
        _ => items.insert(one + rng.usize(..2), spare),
    }
}

/// The net with one token or one unit of weight more or less, or with one input moved.
pub(crate) fn changed(rng: &mut Rng, net: &Net) -> Net {
    let mut net = net.clone();
    let (place, other) = (rng.usize(..net.place_count()), rng.usize(..net.place_count()));
    let transition = rng.choice(&mut net.transitions).unwrap();
    let nudge = |count: &mut u64, up: bool| {
        *count = if up || *count == 0 { *count + 1 } else { *count - 1 }
    };
    match rng.u8(..6) {
        0 | 1 => nudge(&mut net.start[place], rng.bool()),
        2 | 3 => nudge(&mut transition.gives[place], rng.bool()),
        4 => nudge(&mut transition.takes[place], rng.bool()),
        _ => transition.takes.swap(place, other),
    }
    net
}
