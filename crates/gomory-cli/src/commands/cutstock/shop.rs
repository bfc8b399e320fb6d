//! The flags that describe the shop, and so define the problem.

use gomory_jobs::cutstock::Options;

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

    /// Allow this much less of each piece, such as 5%, where that saves stock or a pattern
    #[arg(long, value_name = "PERCENT", allow_negative_numbers = true)]
    underrun: Option<String>,

    /// The least that is left uncut of each roll
    #[arg(long, value_name = "LENGTH", allow_negative_numbers = true)]
    min_trim: Option<String>,

    /// The most that is left uncut of each roll, unless it is kept as an offcut
    #[arg(long, value_name = "LENGTH", allow_negative_numbers = true)]
    max_trim: Option<String>,

    /// What each pattern costs, in the money of the prices, or else in rolls
    #[arg(long, value_name = "COST", allow_negative_numbers = true)]
    change_cost: Option<String>,

    /// The fewest rolls that are cut in a pattern
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    min_run: Option<String>,

    /// What a length weighs, such as 0.888kg/m or 2.8t/5600mm, for orders and totals by weight
    #[arg(long, value_name = "WEIGHT/LENGTH", allow_negative_numbers = true)]
    linear_weight: Option<String>,

    /// The unit of lengths that state none: mm, cm, m, in or ft
    #[arg(long)]
    unit: Option<String>,

    /// Use the least length of stock, whatever its price
    #[arg(long)]
    by_length: bool,

    /// Call the stock bars, boards, rolls, tubes, ... [default: the file's word, or rolls]
    #[arg(long, value_name = "WORD")]
    stock_name: Option<String>,
}

impl Shop {
    pub(super) fn options(&self) -> Options {
        Options::default()
            .stock(self.stock.clone())
            .offcut(self.offcut.clone())
            .kerf(self.kerf.clone())
            .trim(self.trim.clone())
            .min_offcut(self.min_offcut.clone())
            .max_pieces(self.max_pieces.clone())
            .overrun(self.overrun.clone())
            .underrun(self.underrun.clone())
            .min_trim(self.min_trim.clone())
            .max_trim(self.max_trim.clone())
            .change_cost(self.change_cost.clone())
            .min_run(self.min_run.clone())
            .linear_weight(self.linear_weight.clone())
            .unit(self.unit.clone())
            .by_length(self.by_length)
            .stock_name(self.stock_name.clone())
    }
}
