//! Lines and blank-separated words of benchmark text, with errors that know their place.

use std::fmt::Display;

use crate::error::shorten;
use crate::{Decimal, Input, ReadError, decimal, limits};

impl Input {
    /// The lines that are not blank.
    pub(crate) fn lines(&self) -> Result<Lines<'_>, ReadError> {
        Ok(Lines { input: self, rest: self.text()?, number: 0 })
    }

    /// The words of the whole text, wherever its lines break.
    pub(crate) fn words(&self) -> Result<Words<'_>, ReadError> {
        Ok(Words { input: self, rest: self.text()?, line: 1, span: "file" })
    }
}

/// The lines of a text that are not blank. A clone looks ahead.
#[derive(Clone)]
pub(crate) struct Lines<'a> {
    input: &'a Input,
    rest: &'a str,
    number: usize,
}

impl<'a> Lines<'a> {
    /// The next line, which should hold `what`.
    pub(crate) fn expect(&mut self, what: impl Display) -> Result<Line<'a>, ReadError> {
        self.next().ok_or_else(|| self.error(format!("the file ends before {what}")))
    }

    /// An error at the line last read.
    pub(crate) fn error(&self, cause: impl Display) -> ReadError {
        self.input.error_at(self.number.max(1), cause)
    }
}

impl<'a> Iterator for Lines<'a> {
    type Item = Line<'a>;

    #[inline]
    fn next(&mut self) -> Option<Line<'a>> {
        while !self.rest.is_empty() {
            let end = memchr::memchr(b'\n', self.rest.as_bytes()).unwrap_or(self.rest.len());
            let text = self.rest[..end].trim_ascii_end();
            self.rest = self.rest.get(end + 1..).unwrap_or_default();
            self.number += 1;
            if !text.is_empty() {
                return Some(Line { input: self.input, text, number: self.number });
            }
        }
        None
    }
}

/// One line that is not blank.
#[derive(Clone, Copy)]
pub(crate) struct Line<'a> {
    input: &'a Input,
    /// The content, with its leading blanks and without its trailing ones.
    pub(crate) text: &'a str,
    /// Counted from 1.
    pub(crate) number: usize,
}

impl<'a> Line<'a> {
    /// The words of this line.
    pub(crate) fn words(&self) -> Words<'a> {
        self.words_of(self.text)
    }

    /// The words of `part`, a piece of this line.
    pub(crate) fn words_of(&self, part: &'a str) -> Words<'a> {
        Words { input: self.input, rest: part, line: self.number, span: "line" }
    }

    /// An error at this line.
    #[cold]
    pub(crate) fn error(&self, cause: impl Display) -> ReadError {
        self.input.error(cause).at(self.number, self.text)
    }
}

/// Blank-separated words. In each method, `what` names the value for errors, as in "the capacity".
#[derive(Clone)]
pub(crate) struct Words<'a> {
    input: &'a Input,
    rest: &'a str,
    line: usize,
    span: &'static str,
}

impl<'a> Words<'a> {
    /// The next word, without taking it.
    pub(crate) fn peek(&self) -> Option<&'a str> {
        self.clone().next()
    }

    /// Any word.
    #[inline]
    pub(crate) fn word(&mut self, what: impl Display) -> Result<&'a str, ReadError> {
        self.next().ok_or_else(|| self.error(format!("the {} ends before {what}", self.span)))
    }

    /// A whole number of 0 or more.
    #[inline]
    pub(crate) fn whole(&mut self, what: impl Display) -> Result<u64, ReadError> {
        self.parse(&what, "a whole number of 0 or more", |word| word.parse().ok())
    }

    /// How many things follow, within [`limits::COUNT`]. It is a claim: reserve nothing for it.
    pub(crate) fn amount(&mut self, what: impl Display) -> Result<usize, ReadError> {
        let amount = self.whole(&what)?;
        if amount > limits::COUNT as u64 {
            let limit = limits::COUNT;
            return Err(self.error(format!("{what} is {amount}, above the limit of {limit}")));
        }
        Ok(amount as usize)
    }

    /// A finite number.
    #[inline]
    pub(crate) fn float(&mut self, what: impl Display) -> Result<f64, ReadError> {
        self.parse(&what, "a number", |word| word.parse().ok().filter(|x: &f64| x.is_finite()))
    }

    /// An exact number.
    pub(crate) fn decimal(&mut self, what: impl Display) -> Result<Decimal, ReadError> {
        self.parse(&what, "a number of at most 28 digits", decimal::parse)
    }

    /// A word that `parse` accepts, which errors call `kind`.
    #[inline]
    pub(crate) fn parse<T>(
        &mut self,
        what: &dyn Display,
        kind: &str,
        parse: impl FnOnce(&'a str) -> Option<T>,
    ) -> Result<T, ReadError> {
        let word = self.word(what)?;
        parse(word).ok_or_else(|| {
            self.error(format!("expected {kind} for {what}, found `{}`", shorten(word)))
        })
    }

    /// Makes sure that no word is left.
    #[inline]
    pub(crate) fn end(&mut self) -> Result<(), ReadError> {
        let Some(word) = self.next() else { return Ok(()) };
        Err(self.error(format!("expected the end of the {}, found `{}`", self.span, shorten(word))))
    }

    /// An error at the line of the word last taken.
    #[cold]
    pub(crate) fn error(&self, cause: impl Display) -> ReadError {
        self.input.error_at(self.line, cause)
    }
}

impl<'a> Iterator for Words<'a> {
    type Item = &'a str;

    #[inline]
    fn next(&mut self) -> Option<&'a str> {
        let bytes = self.rest.as_bytes();
        let start = bytes.iter().position(|byte| !byte.is_ascii_whitespace())?;
        self.line += bytes[..start].iter().filter(|&&byte| byte == b'\n').count();
        let length = bytes[start..].iter().position(u8::is_ascii_whitespace);
        let (word, rest) = self.rest[start..].split_at(length.unwrap_or(bytes.len() - start));
        self.rest = rest;
        Some(word)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn errors_give_the_line_of_the_word() {
        let input = Input::from_text("f", "2\n\n 7 x\n");
        let mut words = input.words().unwrap();
        assert_eq!(words.amount("the count").unwrap(), 2);
        assert_eq!(words.float("a cost").unwrap(), 7.0);
        let error = words.float("a cost").unwrap_err();
        assert_eq!(error.to_string(), "f:3: expected a number for a cost, found `x`");
        assert_eq!(error.excerpt(), Some("7 x"));
        assert_eq!(
            words.word("a name").unwrap_err().to_string(),
            "f:3: the file ends before a name"
        );
        let numbers: Vec<_> = input.lines().unwrap().map(|line| line.number).collect();
        assert_eq!(numbers, [1, 3]);
    }
}
