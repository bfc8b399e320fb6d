//! An order, and the stock to cut it from.

use crate::Error;

/// The longest length, kerf or trim.
const MAX_LENGTH: u64 = 1 << 50;
/// The most pieces in one order.
pub(crate) const MAX_PIECES: u64 = 1_000_000_000_000;
/// The most that an order may cost with every piece on a roll of its own: doubles hold it exactly.
const MAX_COST: u64 = 1 << 53;

/// One line of an order.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Piece {
    /// Its length.
    pub length: u64,
    /// How many are ordered.
    pub quantity: u64,
    /// How many more may be cut, where that saves a pattern or keeps a rule.
    pub overrun: u64,
    /// How many fewer may be cut.
    #[cfg_attr(feature = "serde", serde(default))]
    pub underrun: u64,
    /// What the shop calls it.
    pub label: Option<String>,
    /// What it is made of.
    pub material: Option<String>,
}

impl Piece {
    /// Exactly `quantity` pieces of `length`.
    pub fn new(length: u64, quantity: u64) -> Self {
        Self { length, quantity, overrun: 0, underrun: 0, label: None, material: None }
    }

    /// Allows up to `extra` pieces beyond the quantity.
    #[must_use]
    pub fn overrun(mut self, extra: u64) -> Self {
        self.overrun = extra;
        self
    }

    /// Allows up to `fewer` pieces short of the quantity.
    #[must_use]
    pub fn underrun(mut self, fewer: u64) -> Self {
        self.underrun = fewer;
        self
    }

    /// The fewest that may be cut.
    pub fn least(&self) -> u64 {
        self.quantity.saturating_sub(self.underrun)
    }

    /// The most that may be cut.
    pub fn most(&self) -> u64 {
        self.quantity.saturating_add(self.overrun)
    }

    /// Names the piece.
    #[must_use]
    pub fn label(mut self, label: impl Into<String>) -> Self {
        self.label = Some(label.into());
        self
    }

    /// Cuts it only from stock of this material, or of none, and never beside another material.
    #[must_use]
    pub fn material(mut self, material: impl Into<String>) -> Self {
        self.material = Some(material.into());
        self
    }
}

/// A kind of roll, bar or board to cut from.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Stock {
    /// Its length before trimming.
    pub length: u64,
    /// What one costs, in the smallest unit of money.
    pub price: u64,
    /// How many there are, if that is limited.
    pub quantity: Option<u64>,
    /// Whether it is left over from an earlier job.
    pub is_offcut: bool,
    /// What the shop calls it.
    pub label: Option<String>,
    /// What it is made of. Stock of no material comes in every material.
    pub material: Option<String>,
}

impl Stock {
    /// Any number of rolls of `length` at a price of 1, so that the cost counts rolls.
    pub fn new(length: u64) -> Self {
        Self { length, price: 1, quantity: None, is_offcut: false, label: None, material: None }
    }

    /// Offcuts on hand. They cost nothing, and are used before new stock even if that saves none.
    pub fn offcut(length: u64, quantity: u64) -> Self {
        Self { price: 0, quantity: Some(quantity), is_offcut: true, ..Self::new(length) }
    }

    /// Sets the price of one roll.
    #[must_use]
    pub fn price(mut self, price: u64) -> Self {
        self.price = price;
        self
    }

    /// Limits the number of rolls.
    #[must_use]
    pub fn quantity(mut self, quantity: u64) -> Self {
        self.quantity = Some(quantity);
        self
    }

    /// Names the stock.
    #[must_use]
    pub fn label(mut self, label: impl Into<String>) -> Self {
        self.label = Some(label.into());
        self
    }

    /// Keeps the stock for pieces of this material.
    #[must_use]
    pub fn material(mut self, material: impl Into<String>) -> Self {
        self.material = Some(material.into());
        self
    }

    /// Whether `piece` is of a material that this stock comes in.
    pub fn serves(&self, piece: &Piece) -> bool {
        self.material.is_none() || self.material == piece.material
    }
}

/// Pieces to cut at least cost. All lengths are whole numbers of one unit, as fine as needed.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default))]
#[non_exhaustive]
pub struct Problem {
    /// The order.
    pub pieces: Vec<Piece>,
    /// What it may be cut from.
    pub stocks: Vec<Stock>,
    /// What the saw takes between two pieces.
    pub kerf: u64,
    /// What is lost at the start and at the end of every roll, its saw cut included.
    pub trim: (u64, u64),
    /// The most pieces on one roll.
    pub max_pieces: Option<u64>,
    /// The shortest leftover that is kept as an offcut. Without it, all leftovers are waste.
    pub min_offcut: Option<u64>,
    /// The least trim of every roll: all of its length that is neither a piece nor a kerf between two.
    pub min_trim: u64,
    /// The most such trim, unless the roll leaves an offcut that is kept.
    pub max_trim: Option<u64>,
    /// What it costs to set up each pattern, in the unit of the prices.
    pub change_cost: u64,
    /// The fewest rolls that are cut in a pattern, if any are.
    pub min_run: u64,
}

impl Problem {
    /// Pieces, each a length and a quantity, to cut from the fewest rolls of one length.
    pub fn new(stock: u64, pieces: impl IntoIterator<Item = (u64, u64)>) -> Self {
        let pieces = pieces.into_iter().map(|(length, quantity)| Piece::new(length, quantity));
        Self { pieces: pieces.collect(), stocks: vec![Stock::new(stock)], ..Self::default() }
    }

    /// Adds a line to the order.
    #[must_use]
    pub fn piece(mut self, piece: Piece) -> Self {
        self.pieces.push(piece);
        self
    }

    /// Adds a kind of stock.
    #[must_use]
    pub fn stock(mut self, stock: Stock) -> Self {
        self.stocks.push(stock);
        self
    }

    /// Sets what the saw takes between two pieces. Nothing is charged after the last.
    #[must_use]
    pub fn kerf(mut self, kerf: u64) -> Self {
        self.kerf = kerf;
        self
    }

    /// Sets what is lost at the start and at the end of every roll.
    #[must_use]
    pub fn trim(mut self, start: u64, end: u64) -> Self {
        self.trim = (start, end);
        self
    }

    /// Limits the pieces on one roll, as the knives of a slitter do.
    #[must_use]
    pub fn max_pieces(mut self, limit: u64) -> Self {
        self.max_pieces = Some(limit);
        self
    }

    /// Keeps leftovers of at least this length as offcuts.
    #[must_use]
    pub fn min_offcut(mut self, length: u64) -> Self {
        self.min_offcut = Some(length);
        self
    }

    /// Leaves at least this much of every roll uncut. What is [lost at its ends](Self::trim) counts.
    #[must_use]
    pub fn min_trim(mut self, length: u64) -> Self {
        self.min_trim = length;
        self
    }

    /// Leaves at most this much of every roll uncut, unless it leaves an offcut that is kept. What
    /// is [lost at its ends](Self::trim) counts.
    #[must_use]
    pub fn max_trim(mut self, length: u64) -> Self {
        self.max_trim = Some(length);
        self
    }

    /// Charges this for each pattern of the plan, the first included.
    #[must_use]
    #[doc(alias = "setup cost", alias = "pattern minimisation")]
    pub fn change_cost(mut self, cost: u64) -> Self {
        self.change_cost = cost;
        self
    }

    /// Cuts at least this many rolls in each pattern of the plan.
    #[must_use]
    pub fn min_run(mut self, rolls: u64) -> Self {
        self.min_run = rolls;
        self
    }

    /// The length of `stock` that is left for pieces and kerfs after trimming.
    pub fn usable_length(&self, stock: &Stock) -> u64 {
        stock.length.saturating_sub(self.trim.0.saturating_add(self.trim.1).max(self.min_trim))
    }

    /// The first of its rules under which a plan cannot do without a piece or a roll at will: a
    /// most trim, a cost for changes or a least run. The paper's linear program has none of them.
    pub fn mill_rule(&self) -> Option<&'static str> {
        let rules = [
            (self.max_trim.is_some(), "a most trim"),
            (self.change_cost > 0, "a cost for changes"),
            (self.min_run > 1, "a least run"),
        ];
        rules.into_iter().find(|rule| rule.0).map(|rule| rule.1)
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        if let Some(piece) = self.pieces.iter().position(|piece| piece.length == 0) {
            return Err(Error::EmptyPiece(piece));
        }
        if self.max_pieces == Some(0) {
            return Err(Error::NoPiecesAllowed);
        }
        let lost = self.trim.0.saturating_add(self.trim.1).max(self.min_trim);
        if self.max_trim.is_some_and(|most| most < lost) {
            return Err(Error::CrossedTrims);
        }
        let at_most = |what, value: u128, limit: u64| match value <= u128::from(limit) {
            true => Ok(()),
            false => Err(Error::TooLarge { what, limit }),
        };
        let lengths = self.pieces.iter().map(|piece| piece.length);
        let lengths = lengths.chain(self.stocks.iter().map(|stock| stock.length));
        let longest = lengths.chain([self.kerf, self.trim.0, self.trim.1]).max().unwrap_or(0);
        at_most("a length, in its smallest unit,", longest.into(), MAX_LENGTH)?;
        let count: u128 = self.pieces.iter().map(|piece| u128::from(piece.quantity)).sum();
        at_most("the number of pieces", count, MAX_PIECES)?;
        let dearest = self.stocks.iter().map(|stock| stock.price).max().unwrap_or(0);
        let cost = count.max(1) * u128::from(dearest);
        at_most(
            "the highest price, in its smallest unit, times the number of pieces",
            cost,
            MAX_COST,
        )?;
        let rolls = count.max(1) * u128::from(self.min_run.max(1));
        at_most("the least run times the number of pieces", rolls, MAX_COST)?;
        let cost = rolls * u128::from(dearest) + count.max(1) * u128::from(self.change_cost);
        at_most(
            "the cost of a run and a change for each piece, in its smallest unit,",
            cost,
            MAX_COST,
        )
    }
}
