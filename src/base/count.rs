//! Numbers of tokens and steps, which may be astronomically large or have no bound.

use std::borrow::Cow;
use std::fmt;
use std::str::FromStr;

use dashu_base::BitTest;
use dashu_int::UBig;
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::base::text::code;

/// Counts are exact up to two to this power. Keeping every digit of a long doubling chain
/// would take quadratic time.
const EXACT_BITS: usize = 4096;

/// A number whose arithmetic saturates, so that each operation takes constant time.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Count {
    Exact(UBig),
    /// Finite, and above 2^4096.
    Huge,
    Unbounded,
}

impl Count {
    pub(crate) const ZERO: Count = Count::Exact(UBig::ZERO);

    pub(crate) fn is_zero(&self) -> bool {
        matches!(self, Self::Exact(value) if value.is_zero())
    }

    #[inline]
    pub(crate) fn to_u64(&self) -> Option<u64> {
        match self {
            Self::Exact(value) => value.try_into().ok(),
            Self::Huge | Self::Unbounded => None,
        }
    }

    /// Adds `times` copies of `other`.
    #[inline]
    pub(crate) fn add_times(&mut self, other: &Count, times: u64) {
        let small = || other.to_u64()?.checked_mul(times)?.checked_add(self.to_u64()?);
        match small() {
            Some(sum) => *self = sum.into(),
            None => self.add_large(other, times),
        }
    }

    fn add_large(&mut self, other: &Count, times: u64) {
        match (&mut *self, other) {
            _ if times == 0 => {}
            (Self::Exact(sum), Self::Exact(value)) => {
                match times {
                    1 => *sum += value,
                    _ => *sum += value * times,
                }
                if sum.bit_len() > EXACT_BITS {
                    *self = std::mem::take(sum).into();
                }
            }
            (own, other) if *own < *other => *own = other.clone(),
            _ => {}
        }
    }

    pub(crate) fn times(&self, other: &Count) -> Count {
        match (self, other) {
            _ if self.is_zero() || other.is_zero() => Self::ZERO,
            (Self::Exact(one), Self::Exact(other)) => (one * other).into(),
            _ => self.max(other).clone(),
        }
    }

    /// What follows a name to say that there are this many of it.
    pub(crate) fn exponent(&self) -> String {
        match self.brief() {
            brief if brief == "1" => String::new(),
            brief if brief.bytes().all(|byte| byte.is_ascii_digit()) => format!("^{brief}"),
            brief => format!("^({brief})"),
        }
    }

    /// A form for prose: a power of two as such, and a long number by its size.
    pub(crate) fn brief(&self) -> String {
        match self {
            Self::Exact(value) if value.bit_len() > 64 => {
                let digits = value.to_string();
                if value.count_ones() == 1 {
                    format!("2^{}", value.bit_len() - 1)
                } else if digits.len() > 40 {
                    format!("{}… ({} digits)", &digits[..12], digits.len())
                } else {
                    digits
                }
            }
            Self::Huge => format!("over 2^{EXACT_BITS}"),
            _ => self.to_string(),
        }
    }
}

impl From<u64> for Count {
    fn from(value: u64) -> Self {
        Self::Exact(value.into())
    }
}

impl From<UBig> for Count {
    fn from(value: UBig) -> Self {
        let fits = value.bit_len() <= EXACT_BITS || value == UBig::ONE << EXACT_BITS;
        if fits { Self::Exact(value) } else { Self::Huge }
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Exact(value) => value.fmt(f),
            Self::Huge => f.write_str("huge"),
            Self::Unbounded => f.write_str("unbounded"),
        }
    }
}

impl FromStr for Count {
    type Err = String;
    fn from_str(text: &str) -> Result<Self, String> {
        match text {
            "huge" => Ok(Self::Huge),
            "unbounded" => Ok(Self::Unbounded),
            _ => natural(text).map(Self::from),
        }
    }
}

/// A number in plain decimal digits.
pub(crate) fn natural(text: &str) -> Result<UBig, String> {
    let plain = text.bytes().all(|byte| byte.is_ascii_digit());
    let value = text.parse().ok().filter(|_| plain);
    value.ok_or_else(|| format!("{} is not a count", code(text)))
}

impl Serialize for Count {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.to_u64() {
            Some(small) => serializer.collect_str(&small),
            None => serializer.collect_str(self),
        }
    }
}

impl<'de> Deserialize<'de> for Count {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
    }
}

impl JsonSchema for Count {
    fn schema_name() -> Cow<'static, str> {
        "Count".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({ "type": "string", "pattern": "^([0-9]+|huge|unbounded)$" })
    }
}

/// "1 token", "2 tokens".
pub(crate) fn counted(count: &Count, noun: &str) -> String {
    format!("{} {noun}{}", count.brief(), if *count == 1.into() { "" } else { "s" })
}

/// As [`counted`], for a length.
pub(crate) fn so_many(length: usize, noun: &str) -> String {
    counted(&(length as u64).into(), noun)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_are_exact_up_to_and_including_the_limit() {
        let mut count = Count::ZERO;
        count.add_times(&(UBig::ONE << (EXACT_BITS - 1)).into(), 2);
        assert_eq!(count.brief(), "2^4096");
        count.add_times(&1.into(), 1);
        assert_eq!(count, Count::Huge);
        count.add_times(&Count::Unbounded, 0);
        assert_eq!(count, Count::Huge);
        count.add_times(&Count::Unbounded, 1);
        assert_eq!(count, Count::Unbounded);
    }
}
