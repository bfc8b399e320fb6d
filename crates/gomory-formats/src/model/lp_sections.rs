//! The headings of CPLEX LP. Writers let a column bear the name of one, so layout has a say.

use gomory_core::Sense;

use super::lp_tokens::{Kind, Token, Tokens};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Section {
    Objective(Sense),
    Rows,
    /// Lazy constraints and user cuts, which a solver may hold back until they are broken.
    LateRows,
    Bounds,
    General,
    Binary,
    SemiContinuous,
    Sets,
    Unsupported(&'static str),
    End,
}

/// The section that a word can open, if it stands first on its line.
#[inline]
pub(super) fn keyword(word: &str) -> Option<Section> {
    if !word.bytes().all(|byte| byte.is_ascii_alphabetic() || byte == b'.' || byte == b'-') {
        return None;
    }
    let mut buffer = [0; 15];
    let lower = buffer.get_mut(..word.len())?;
    lower.copy_from_slice(word.as_bytes());
    lower.make_ascii_lowercase();
    Some(match &*lower {
        b"min" | b"minimize" | b"minimise" | b"minimum" => Section::Objective(Sense::Minimize),
        b"max" | b"maximize" | b"maximise" | b"maximum" => Section::Objective(Sense::Maximize),
        b"subject" | b"such" | b"st" | b"st." | b"s.t." => Section::Rows,
        b"lazy" | b"user" => Section::LateRows,
        b"bound" | b"bounds" => Section::Bounds,
        b"gen" | b"general" | b"generals" => Section::General,
        b"int" | b"integer" | b"integers" => Section::General,
        b"bin" | b"binary" | b"binaries" => Section::Binary,
        b"semi" | b"semis" | b"semi-continuous" => Section::SemiContinuous,
        b"sos" => Section::Sets,
        b"pwlobj" => Section::Unsupported("piecewise linear objectives"),
        b"scenario" => Section::Unsupported("scenarios"),
        b"end" => Section::End,
        _ => return None,
    })
}

/// A heading at the start of a line.
#[derive(Clone, Copy)]
pub(super) struct Heading {
    pub(super) section: Section,
    pub(super) tokens: usize,
    /// It might also be the column of that name.
    pub(super) is_doubtful: bool,
}

/// How a file sets its headings apart, going by the first.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    margin: usize,
    indents_data: bool,
    has_capitals: bool,
}

impl Layout {
    /// `rest` follows the heading `first`.
    pub(super) fn of(first: Token<'_>, rest: &Tokens<'_>) -> Self {
        let (margin, next) = (rest.indent(first), rest.clone().next());
        let indents_data = next.starts_line && rest.indent(next) > margin;
        Self { margin, indents_data, has_capitals: is_capital(first) }
    }

    /// The heading that `word`, the [`keyword`] of `section`, begins, unless it is a column.
    ///
    /// `rest` follows it, `within` is the section so far, and `is_known` says if such a column exists.
    #[cold]
    pub(super) fn heading(
        self,
        (word, section): (Token<'_>, Section),
        rest: &Tokens<'_>,
        within: Section,
        is_known: impl Fn() -> bool,
    ) -> Option<Heading> {
        let mut ahead = rest.clone();
        let (next, third) = (ahead.next(), ahead.next());
        let is = |token: Token<'_>, text: &str| token.text.eq_ignore_ascii_case(text);
        let heading = |section, tokens| Some(Heading { section, tokens, is_doubtful: false });
        let (is_deeper, is_alone) = (rest.indent(word) > self.margin, next.starts_line);
        match (&*word.text.to_ascii_lowercase(), &*next.text.to_ascii_lowercase()) {
            ("subject" | "such", "to" | "that") => return heading(section, 2),
            // Gurobi adds how lazy they are.
            ("lazy", "constraints") | ("user", "cuts") => {
                let has_level = !third.starts_line && ahead.next().starts_line;
                let has_level = has_level && matches!(third.kind, Kind::Number(_));
                return heading(section, 2 + usize::from(has_level));
            }
            ("general", "constraints") if !is_alone => {
                return heading(Section::Unsupported("general constraints"), 2);
            }
            ("semi", "-") if is(third, "continuous") => return heading(section, 3),
            ("scenario", _) if self.indents_data && !is_deeper && next.kind == Kind::Name => {}
            ("subject" | "such" | "lazy" | "user" | "scenario", _) => return None,
            ("end", "") => return heading(section, 1),
            _ => {}
        }
        let is_list =
            matches!(within, Section::General | Section::Binary | Section::SemiContinuous);
        let is_column = match next.kind {
            Kind::Relation(_) => true,
            Kind::Name if !is_alone && within == Section::Bounds && is(next, "free") => true,
            // Rows and bounds may begin on the line of their heading, and with a sign.
            Kind::Sign(_) if !is_alone => {
                !matches!(section, Section::Rows | Section::Bounds)
                    || (is_deeper && next.text == "+")
                    || is_known()
            }
            _ if is_deeper => is_known(),
            _ if is_list && !self.indents_data && is_known() => {
                let looks_alike = section != Section::End && is_capital(word) == self.has_capitals;
                return looks_alike.then_some(Heading { section, tokens: 1, is_doubtful: true });
            }
            _ => false,
        };
        heading(section, 1).filter(|_| !is_column)
    }
}

fn is_capital(word: Token<'_>) -> bool {
    word.text.starts_with(|first: char| first.is_ascii_uppercase())
}
