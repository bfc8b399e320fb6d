//! JSON whose errors name the value at fault.

use std::fmt::Display;

use serde::de::DeserializeOwned;
use serde_json::Value;
use serde_json::error::Category;

use crate::error::shorten;
use crate::{Decimal, Input, ReadError, decimal};

impl Input {
    /// Whether the text starts as a JSON object does.
    pub(crate) fn is_json(&self) -> bool {
        self.text().is_ok_and(|text| text.trim_start().starts_with('{'))
    }

    /// Reads the text as JSON of a known shape. Errors give the line.
    pub(crate) fn deserialize<T: DeserializeOwned>(&self) -> Result<T, ReadError> {
        serde_json::from_str(self.table_text()?).map_err(|error| {
            let message = error.to_string();
            let cause = message.rsplit_once(" at line ").map_or(&message[..], |(cause, _)| cause);
            let cause = match error.classify() {
                Category::Data => cause.to_owned(),
                Category::Eof => "the JSON is cut short".to_owned(),
                _ => format!("this is not valid JSON: {cause}"),
            };
            self.error_at(error.line().max(1), cause)
        })
    }
}

/// A whole JSON file.
#[derive(Debug)]
pub(crate) struct Document {
    file: String,
    root: Value,
}

impl Document {
    pub(crate) fn read(input: &Input) -> Result<Self, ReadError> {
        Ok(Self { file: input.name().to_owned(), root: input.deserialize()? })
    }

    pub(crate) fn root(&self) -> Node<'_> {
        Node { document: self, value: &self.root }
    }
}

/// A value within a JSON file. Errors give its path, as in `solution.patterns[3].count`.
#[derive(Clone, Copy, Debug)]
pub struct Node<'a> {
    document: &'a Document,
    value: &'a Value,
}

impl<'a> Node<'a> {
    /// The member `key`, unless it is missing or `null`.
    pub fn find(self, key: &str) -> Option<Self> {
        self.value.get(key).filter(|value| !value.is_null()).map(|value| Self { value, ..self })
    }

    /// The member `key`, which must be there.
    pub fn get(self, key: &str) -> Result<Self, ReadError> {
        self.find(key).ok_or_else(|| self.error(format!("`{key}` is missing")))
    }

    /// The items of an array.
    pub fn items(self) -> Result<impl ExactSizeIterator<Item = Self> + Clone, ReadError> {
        let items = self.expect("an array", self.value.as_array())?;
        Ok(items.iter().map(move |value| Self { value, ..self }))
    }

    /// The members of an object, in the file's order.
    pub fn entries(self) -> Result<impl ExactSizeIterator<Item = (&'a str, Self)>, ReadError> {
        let members = self.expect("an object", self.value.as_object())?;
        Ok(members.iter().map(move |(key, value)| (key.as_str(), Self { value, ..self })))
    }

    /// A string.
    pub fn text(self) -> Result<&'a str, ReadError> {
        self.expect("a string", self.value.as_str())
    }

    /// A string, or the digits of a number that serves as a name.
    pub fn name(self) -> Result<String, ReadError> {
        self.digits().or_else(|_| self.text().map(str::to_owned))
    }

    /// `true` or `false`.
    pub fn flag(self) -> Result<bool, ReadError> {
        self.expect("true or false", self.value.as_bool())
    }

    /// A number, which is always finite.
    pub fn float(self) -> Result<f64, ReadError> {
        self.expect("a number", self.value.as_f64())
    }

    /// An array of numbers.
    pub fn floats(self) -> Result<Vec<f64>, ReadError> {
        self.items()?.map(Self::float).collect()
    }

    /// A number as text: exact if it is a 64-bit integer or has at most 15 digits.
    pub fn digits(self) -> Result<String, ReadError> {
        self.expect("a number", self.value.as_number().map(ToString::to_string))
    }

    /// The decimal that [`digits`](Self::digits) spell.
    pub fn decimal(self) -> Result<Decimal, ReadError> {
        self.expect("a number of at most 28 digits", decimal::parse(&self.digits()?))
    }

    /// A whole number of 0 or more. `3.0` is one.
    pub fn whole(self) -> Result<u64, ReadError> {
        let spelled = || decimal::Scale::default().units(self.decimal().ok()?);
        self.expect("a whole number of 0 or more", self.value.as_u64().or_else(spelled))
    }

    /// Whether this is `null`, as an item of an array may be.
    pub fn is_null(self) -> bool {
        self.value.is_null()
    }

    /// An error about this value.
    #[cold]
    pub fn error(self, cause: impl Display) -> ReadError {
        let path = path_to(self.value, &self.document.root).unwrap_or_default();
        match path.trim_start_matches('.') {
            "" => ReadError::new(&self.document.file, cause),
            path => ReadError::new(&self.document.file, format!("at {path}: {cause}")),
        }
    }

    fn expect<T>(self, kind: &str, found: Option<T>) -> Result<T, ReadError> {
        found.ok_or_else(|| {
            self.error(format!("expected {kind}, found `{}`", shorten(&self.value.to_string())))
        })
    }
}

impl Display for Node<'_> {
    /// The value as compact JSON.
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.value.fmt(out)
    }
}

/// Searches for a value by its address, so that no path is kept while all is well.
fn path_to(target: &Value, from: &Value) -> Option<String> {
    match from {
        _ if std::ptr::eq(target, from) => Some(String::new()),
        Value::Array(items) => (items.iter().enumerate())
            .find_map(|(index, item)| path_to(target, item).map(|rest| format!("[{index}]{rest}"))),
        Value::Object(members) => (members.iter()).find_map(|(key, member)| {
            path_to(target, member).map(|rest| format!(".{}{rest}", shorten(key)))
        }),
        _ => None,
    }
}
