//! A saved answer as plain JSON, which shows what reading it into types would pass over.

use std::fmt;

use rustc_hash::FxHashSet;
use serde::de::{Deserialize, Deserializer, Error, MapAccess, SeqAccess, Visitor};
use serde_json::Value;

use crate::base::text::code;

/// Lists of prose, each of which is confirmed as a whole or not at all.
const PROSE: [&str; 2] = ["assumptions", "locations"];

/// The paths, such as `evidence.run[0].note`, at which `saved` says what `confirmed` does not.
pub(super) fn beyond(saved: &Value, confirmed: &Value) -> Vec<String> {
    let mut paths = Vec::new();
    collect(saved, confirmed, "", &mut paths);
    paths
}

fn collect(saved: &Value, confirmed: &Value, path: &str, paths: &mut Vec<String>) {
    match (saved, confirmed) {
        // A null claims nothing.
        _ if saved == confirmed || saved.is_null() => {}
        (Value::Object(fields), Value::Object(_)) => {
            let dot = if path.is_empty() { "" } else { "." };
            for (key, field) in fields {
                collect(field, &confirmed[key], &format!("{path}{dot}{key}"), paths);
            }
        }
        (Value::Array(items), Value::Array(others))
            if items.len() == others.len() && !PROSE.contains(&path) =>
        {
            for (index, (item, other)) in items.iter().zip(others).enumerate() {
                collect(item, other, &format!("{path}[{index}]"), paths);
            }
        }
        _ => paths.push(path.into()),
    }
}

/// Programs differ on which of two values for one key they take, so only one could be checked.
pub(super) fn refuse_repeated_keys(json: &str) -> serde_json::Result<()> {
    serde_json::from_str(json).map(|UniqueKeys| ())
}

/// Any value in which no object repeats a key.
struct UniqueKeys;

impl<'de> Deserialize<'de> for UniqueKeys {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Self)
    }
}

/// Declares the visits to values that hold no others.
macro_rules! scalars {
    ($($visit:ident($($type:ty)?),)*) => {$(
        fn $visit<E>(self $(, _: $type)?) -> Result<Self, E> {
            Ok(self)
        }
    )*};
}

impl<'de> Visitor<'de> for UniqueKeys {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("JSON")
    }

    scalars! {
        visit_unit(), visit_bool(bool), visit_u64(u64), visit_i64(i64), visit_f64(f64), visit_str(&str),
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Self, A::Error> {
        while let Some(Self) = items.next_element()? {}
        Ok(self)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut fields: A) -> Result<Self, A::Error> {
        let mut keys = FxHashSet::<String>::default();
        while let Some((key, Self)) = fields.next_entry()? {
            if let Some(key) = keys.replace(key) {
                return Err(Error::custom(format!("the key {} is repeated", code(&key))));
            }
        }
        Ok(self)
    }
}
