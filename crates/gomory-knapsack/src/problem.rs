//! A knapsack and its answers, in the user's terms.

/// Something that may be packed. Scale decimal values and weights to whole numbers first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Item {
    value: u64,
    weight: u64,
    limit: Option<u64>,
}

impl Item {
    /// An item of which there is one copy.
    pub const fn new(value: u64, weight: u64) -> Self {
        Self { value, weight, limit: Some(1) }
    }

    /// The same item with this many copies.
    #[must_use]
    pub const fn copies(self, copies: u64) -> Self {
        Self { limit: Some(copies), ..self }
    }

    /// The same item with as many copies as are wanted.
    #[must_use]
    pub const fn unlimited(self) -> Self {
        Self { limit: None, ..self }
    }

    /// The value of one copy.
    pub const fn value(&self) -> u64 {
        self.value
    }

    /// The weight of one copy.
    pub const fn weight(&self) -> u64 {
        self.weight
    }

    /// The number of copies, if it is limited.
    pub const fn limit(&self) -> Option<u64> {
        self.limit
    }
}

/// Items and a capacity. Single, counted and unlimited items may be mixed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Problem {
    capacity: u64,
    items: Vec<Item>,
}

impl Problem {
    /// The problem of packing the most value within `capacity`.
    pub fn new(capacity: u64, items: impl IntoIterator<Item = Item>) -> Self {
        Self { capacity, items: items.into_iter().collect() }
    }

    /// The same problem with no limit on the copies of any item.
    #[must_use]
    pub fn unbounded(self) -> Self {
        Self::new(self.capacity, self.items.into_iter().map(Item::unlimited))
    }

    /// The most that a packing may weigh.
    pub fn capacity(&self) -> u64 {
        self.capacity
    }

    /// The items, in the order given.
    pub fn items(&self) -> &[Item] {
        &self.items
    }

    /// The value and weight of a packing; `None` if it breaks a limit or its value overflows.
    pub fn evaluate(&self, counts: &[u64]) -> Option<(u64, u64)> {
        let (mut value, mut weight) = (0u64, 0u64);
        for (item, &count) in self.items.iter().zip(counts) {
            if item.limit.is_some_and(|limit| count > limit) {
                return None;
            }
            value = value.checked_add(item.value.checked_mul(count)?)?;
            weight = weight.checked_add(item.weight.checked_mul(count)?)?;
        }
        (counts.len() == self.items.len() && weight <= self.capacity).then_some((value, weight))
    }
}

/// A packing that has been checked against its problem.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Packing {
    pub(crate) counts: Vec<u64>,
    pub(crate) value: u64,
    pub(crate) weight: u64,
    pub(crate) bound: u64,
    pub(crate) method: Method,
}

impl Packing {
    /// The copies packed of each item, in the problem's order.
    pub fn counts(&self) -> &[u64] {
        &self.counts
    }

    /// The total value.
    pub fn value(&self) -> u64 {
        self.value
    }

    /// The total weight.
    pub fn weight(&self) -> u64 {
        self.weight
    }

    /// A value that no packing exceeds. It equals [`value`](Self::value) if this one is proven best.
    pub fn bound(&self) -> u64 {
        self.bound
    }

    /// The method that found it.
    pub fn method(&self) -> Method {
        self.method
    }
}

/// How a packing was found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Method {
    /// The expanding core.
    Core,
    /// The step-off with periodicity, where no limit on copies binds.
    StepOff,
    /// The paper's [`recursion`](crate::recursion).
    Recursion,
}

impl Method {
    /// A short name, such as `step-off`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Core => "expanding-core",
            Self::StepOff => "step-off",
            Self::Recursion => "recursion",
        }
    }
}

/// The proof that a knapsack is unbounded: an unlimited item with value and no weight.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Weightless(pub(crate) usize);

impl Weightless {
    /// The item's position in the problem.
    pub fn item(self) -> usize {
        self.0
    }
}

/// A proof of infeasibility, of which there is none: the empty packing always fits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Never {}

/// The end of a solve: `Optimal`, `Feasible` at a limit, or `Unbounded`.
pub type Outcome = gomory_core::Outcome<Packing, Never, Weightless>;

/// Why a knapsack was not solved.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The numbers are too large for exact arithmetic.
    #[error("the {0} exceeds 2^60 of its smallest unit; use coarser units or fewer decimals")]
    TooLarge(&'static str),
    /// The table of the [`recursion`](crate::recursion) would not fit in memory.
    #[error("the recursion needs a table of more than {0} entries")]
    TableTooLarge(usize),
    /// The packing failed its final check. This is a fault in the solver.
    #[error("the packing failed its check; please report this input")]
    Check,
}
