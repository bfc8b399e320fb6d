//! The flags that describe the shop, and so define the problem.

use gomory::formats::cutstock::Options;

use crate::{Answer, Failure, Result};

#[derive(Debug, clap::Args)]
pub(super) struct Shop {
    /// Stock to cut from, in place of the file's. Repeatable
    #[arg(long, value_name = "LENGTH[:PRICE[:QUANTITY]]", allow_negative_numbers = true)]
    stock: Vec<String>,

    /// Offcuts on hand, which are used first. Repeatable
    #[arg(long, value_name = "LENGTH[:QUANTITY]", allow_negative_numbers = true)]
    offcut: Vec<String>,

    /// What the saw takes between two pieces
    #[arg(long, value_name = "LENGTH", allow_negative_numbers = true)]
    kerf: Option<String>,

    /// What is lost at each end of a roll, or at its start and its end
    #[arg(long, value_name = "LENGTH[:LENGTH]", allow_negative_numbers = true)]
    trim: Option<String>,

    /// Keep leftovers of at least this length as offcuts
    #[arg(long, value_name = "LENGTH", allow_negative_numbers = true)]
    min_offcut: Option<String>,

    /// The most pieces on one roll
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    max_pieces: Option<String>,

    /// Allow this much more of each piece, such as 5%, where that saves a pattern
    #[arg(long, value_name = "PERCENT", allow_negative_numbers = true)]
    overrun: Option<String>,

    /// The unit of lengths that state none: mm, cm, m, in or ft
    #[arg(long)]
    unit: Option<String>,

    /// Use the least length of stock, whatever its price
    #[arg(long)]
    by_length: bool,
}

impl Shop {
    fn texts(&self) -> [(&'static str, &[String]); 8] {
        [
            ("stock", &self.stock),
            ("offcut", &self.offcut),
            ("kerf", self.kerf.as_slice()),
            ("trim", self.trim.as_slice()),
            ("min_offcut", self.min_offcut.as_slice()),
            ("max_pieces", self.max_pieces.as_slice()),
            ("overrun", self.overrun.as_slice()),
            ("unit", self.unit.as_slice()),
        ]
    }

    pub(super) fn options(&self) -> Result<Options> {
        let given = self
            .texts()
            .into_iter()
            .flat_map(|(name, texts)| texts.iter().map(move |text| (name, text.as_str())));
        given.chain(self.by_length.then_some(("by_length", "true"))).try_fold(
            Options::default(),
            |options, (name, text)| {
                let refusal = |error| {
                    format!("invalid value '{text}' for '--{}': {error}", name.replace('_', "-"))
                };
                options.set(name, text).map_err(|error| Failure::usage(refusal(error)))
            },
        )
    }

    /// Notes the flags in the answer as they were typed, for `verify`.
    pub(super) fn record(&self, answer: Answer) -> Answer {
        let answer = self.texts().into_iter().fold(answer, |answer, (name, texts)| match texts {
            [] | [_] => answer.option(name, texts.first()),
            _ => answer.option(name, texts),
        });
        answer.option("by_length", self.by_length)
    }
}
