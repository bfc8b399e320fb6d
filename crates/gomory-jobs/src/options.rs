//! What the options of all commands have in common.

use gomory::formats::json::Node;

use crate::{Result, Saved};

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

pub(crate) use {options, setter};

/// The gap that was asked for, or the default.
pub(crate) fn gap(given: Option<f64>) -> Result<f64> {
    Ok(non_negative("gap", given)?.unwrap_or(gomory::tolerance::GAP))
}

/// Passes the value of the option `flag` if it is finite and at least 0.
pub(crate) fn non_negative(flag: &str, value: Option<f64>) -> Result<Option<f64>> {
    if value.is_some_and(|value| !(value.is_finite() && value >= 0.0)) {
        return Err(crate::Error::usage(format!("--{flag} must be a number of 0 or more")));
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
