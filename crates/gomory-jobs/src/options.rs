//! What the options of all commands have in common.

use gomory::formats::json::Node;

use crate::{Error, Input, Result, Saved};

/// Declares a command's `Options`: private fields, each with a setter that takes its doc comment.
/// Those listed as `attached` are inputs or resources, which serde leaves out.
macro_rules! options {
    (
        $(#[$about:meta])*
        settings { $($(#[doc = $doc:literal])+ $(@$feature:literal)? $name:ident: $type:ty,)+ }
        $(attached { $($(#[doc = $more:literal])+ $(@$gate:literal)? $part:ident: $kind:ty,)+ })?
    ) => {
        $(#[$about])*
        ///
        /// Chain setters on `Options::default()`, then [`read`](Self::read) the inputs.
        #[derive(Debug, Default)]
        #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
        #[cfg_attr(feature = "serde", serde(default, deny_unknown_fields))]
        pub struct Options {
            $($(#[cfg(feature = $feature)])? $name: $type,)+
            $($($(#[cfg(feature = $gate)])? #[cfg_attr(feature = "serde", serde(skip))] $part: $kind,)+)?
        }

        impl Options {
            $($crate::options::setter!($(#[doc = $doc])+ $(#[cfg(feature = $feature)])? $name: $type);)+
            $($($crate::options::setter!($(#[doc = $more])+ $(#[cfg(feature = $gate)])? $part: $kind);)+)?
        }
    };
}

/// Declares the `Options` of a command that reads tables, which have `column` and `ignore` too.
macro_rules! table_options {
    ($(#[$about:meta])* settings { $($settings:tt)+ } $($attached:tt)*) => {
        $crate::options::options! {
            $(#[$about])*
            settings {
                $($settings)+
                /// Says which column or setting is which, each as `FIELD=HEADING`. `FIELD=` says that none is.
                column: Vec<String>,
                /// Passes over the columns, settings, rows or sheets of these names.
                ignore: Vec<String>,
            }
            $($attached)*
        }

        impl Options {
            /// The inputs, to be read as `column` and `ignore` say.
            fn told(&self, inputs: &[$crate::Input]) -> $crate::Result<Vec<$crate::Input>> {
                $crate::options::told(inputs, &self.column, &self.ignore)
            }
        }
    };
}

macro_rules! setter {
    ($(#[$attribute:meta])+ $name:ident: $type:ty) => {
        $(#[$attribute])+
        #[must_use]
        pub fn $name(mut self, $name: $type) -> Self {
            self.$name = $name;
            self
        }
    };
}

pub(crate) use {options, setter, table_options};

/// Each input with these texts of `--column` and `--ignore` added to what it was told before.
pub(crate) fn told(inputs: &[Input], column: &[String], ignore: &[String]) -> Result<Vec<Input>> {
    let tell = |input: &Input| {
        let mut columns = ignore.iter().fold(input.columns().clone(), |all, name| all.ignore(name));
        for text in column {
            let refusal =
                || format!("invalid value '{text}' for '--column': expected FIELD=HEADING");
            let (field, heading) = text.split_once('=').ok_or_else(|| Error::usage(refusal()))?;
            columns = columns.column(field, heading);
        }
        Ok(input.with_columns(&columns))
    };
    inputs.iter().map(tell).collect()
}

/// A reader's options, on which `set` is called with each name and each of its texts.
pub(crate) fn set_all<'a, T: Default, E: std::fmt::Display>(
    texts: &[(&'a str, &'a [String])],
    further: impl IntoIterator<Item = (&'a str, &'a str)>,
    set: fn(T, &str, &str) -> Result<T, E>,
) -> Result<T> {
    let given = texts.iter().flat_map(|&(name, texts)| texts.iter().map(move |it| (name, &it[..])));
    given.chain(further).try_fold(T::default(), |options, (name, text)| {
        set(options, name, text).map_err(|error| {
            let flag = name.replace('_', "-");
            Error::usage(format!("invalid value '{text}' for '--{flag}': {error}"))
        })
    })
}

/// The gap that was asked for, or the default.
pub(crate) fn gap(given: Option<f64>) -> Result<f64> {
    Ok(non_negative("gap", given)?.unwrap_or(gomory::tolerance::GAP))
}

/// Passes the value of the option `flag` if it is finite and at least 0.
pub(crate) fn non_negative(flag: &str, value: Option<f64>) -> Result<Option<f64>> {
    if value.is_some_and(|value| !(value.is_finite() && value >= 0.0)) {
        return Err(Error::usage(format!("--{flag} must be a number of 0 or more")));
    }
    Ok(value)
}

/// The solution of an answer to start from, which must be one of `command`.
pub(crate) fn start<'a>(saved: &'a Saved, command: &str) -> Result<Node<'a>> {
    if saved.problem() != command {
        let cause = format!("this is an answer of `{}`, not of `{command}`", saved.problem());
        return Err(saved.root().error(cause).into());
    }
    Ok(saved.solution()?)
}
