//! Numbers and text for the JSON answer.

use gomory::formats::{Decimal, decimal};
use serde::{Serialize, Serializer};

/// A number that is written without `.0` if it is whole, and as `null` if it is not finite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Number {
    Whole(i128),
    Float(f64),
}

impl Number {
    pub(crate) fn to_f64(self) -> f64 {
        match self {
            Self::Whole(whole) => whole as f64,
            Self::Float(float) => float,
        }
    }
}

impl From<f64> for Number {
    fn from(value: f64) -> Self {
        let is_whole = value.fract() == 0.0 && value.abs() < 1e15;
        if is_whole { Self::Whole(value as i128) } else { Self::Float(value) }
    }
}

impl From<Decimal> for Number {
    fn from(value: Decimal) -> Self {
        let whole = decimal::Scale::default().units(value);
        whole.map_or_else(|| Self::Float(decimal::to_f64(value)), Self::Whole)
    }
}

impl From<i64> for Number {
    fn from(value: i64) -> Self {
        Self::Whole(value.into())
    }
}

impl From<u64> for Number {
    fn from(value: u64) -> Self {
        Self::Whole(value.into())
    }
}

impl Serialize for Number {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match *self {
            Self::Whole(whole) => match (i64::try_from(whole), u64::try_from(whole)) {
                (Ok(whole), _) => serializer.serialize_i64(whole),
                (_, Ok(whole)) => serializer.serialize_u64(whole),
                _ => serializer.serialize_f64(whole as f64),
            },
            Self::Float(float) => serializer.serialize_f64(float),
        }
    }
}

/// Shorthand for use within `json!`.
pub(crate) fn number(value: impl Into<Number>) -> Number {
    value.into()
}

/// A list whose items are made as they are written.
pub(crate) struct Listed<I>(pub(crate) I);

impl<I: Iterator<Item: Serialize> + Clone> Serialize for Listed<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.clone())
    }
}

/// Compact JSON that is safe to show in a terminal.
pub(crate) fn text(value: &impl Serialize) -> String {
    let text = serde_json::to_string(value).expect("answers have only strings and numbers as keys");
    // JSON must escape the ASCII controls, but may leave the Latin-1 ones as they are.
    if text.is_ascii() && !text.contains('\x7f') || !text.contains(char::is_control) {
        return text;
    }
    let escaped = |c: char| if c.is_control() { format!("\\u{:04x}", c as u32) } else { c.into() };
    text.chars().map(escaped).collect()
}
