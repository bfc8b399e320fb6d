//! The words of CPLEX LP.

use super::parse_float;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Name,
    /// A name with its colon.
    Label,
    Number(f64),
    Sign(f64),
    /// -1 for at most, 0 for equal, 1 for at least.
    Relation(i8),
    /// Anything else, which no linear model holds.
    Stray,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub(super) kind: Kind,
    pub(super) text: &'a str,
    pub(super) line: usize,
    pub(super) starts_line: bool,
}

/// A clone looks ahead.
#[derive(Clone)]
pub(super) struct Tokens<'a> {
    text: &'a str,
    at: usize,
    line: usize,
}

/// Whether a byte can stand in a name.
#[inline]
pub(super) fn is_in_name(byte: u8) -> bool {
    const TABLE: [bool; 256] = {
        let (mut table, mut byte) = ([false; 256], b' ');
        while byte < u8::MAX {
            byte += 1;
            table[byte as usize] =
                !matches!(byte, b'+' | b'-' | b'<' | b'>' | b'=' | b':' | b'\\' | b'*' | b'^');
        }
        table
    };
    TABLE[byte as usize]
}

impl<'a> Tokens<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { text, at: 0, line: 1 }
    }

    fn skip(&self, from: usize, belongs: impl Fn(u8) -> bool) -> usize {
        let rest = &self.text.as_bytes()[from..];
        from + rest.iter().position(|&byte| !belongs(byte)).unwrap_or(rest.len())
    }

    #[inline]
    pub(super) fn next(&mut self) -> Token<'a> {
        let (bytes, line, mut starts_line) = (self.text.as_bytes(), self.line, self.at == 0);
        let first = loop {
            match bytes.get(self.at) {
                None => return Token { kind: Kind::End, text: "", line, starts_line },
                Some(b'\\') => self.at = self.skip(self.at, |byte| byte != b'\n'),
                Some(b'\n') => {
                    (self.at, self.line, starts_line) = (self.at + 1, self.line + 1, true)
                }
                Some(b' ' | b'\t') => self.at += 1,
                Some(&byte) => break byte,
            }
        };
        let (start, second) = (self.at, bytes.get(self.at + 1).copied());
        let (kind, end) = match (first, second) {
            (b'-', Some(b'>')) => (Kind::Stray, start + 2),
            (b'+', _) => (Kind::Sign(1.0), start + 1),
            (b'-', _) => (Kind::Sign(-1.0), start + 1),
            (b'<', Some(b'=')) | (b'=', Some(b'<')) => (Kind::Relation(-1), start + 2),
            (b'>', Some(b'=')) | (b'=', Some(b'>')) => (Kind::Relation(1), start + 2),
            (b'<', _) => (Kind::Relation(-1), start + 1),
            (b'>', _) => (Kind::Relation(1), start + 1),
            (b'=', _) => (Kind::Relation(0), start + 1),
            (b'0'..=b'9' | b'.', _) => self.number(start),
            _ if first != b'[' && is_in_name(first) => (Kind::Name, self.skip(start, is_in_name)),
            _ => (Kind::Stray, start + 1),
        };
        let (mut token, colon) = (
            Token { kind, text: &self.text[start..end], line: self.line, starts_line },
            self.skip(end, |byte| byte == b' '),
        );
        self.at = end;
        if matches!(kind, Kind::Name | Kind::Number(_)) && bytes.get(colon) == Some(&b':') {
            (token.kind, self.at) = (Kind::Label, colon + 1);
        }
        token
    }

    /// A number may run into the name that follows it, as in `3x`.
    fn number(&self, start: usize) -> (Kind, usize) {
        let bytes = self.text.as_bytes();
        let mut end = self.skip(start, |byte| byte.is_ascii_digit() || byte == b'.');
        if matches!(bytes.get(end), Some(b'e' | b'E')) {
            let digits = end + 1 + usize::from(matches!(bytes.get(end + 1), Some(b'+' | b'-')));
            end = Some(self.skip(digits, |byte| byte.is_ascii_digit()))
                .filter(|&to| to > digits)
                .unwrap_or(end);
        }
        (parse_float(&self.text[start..end]).map_or(Kind::Stray, Kind::Number), end)
    }
}
