//! The built-in resources.

use gomory_core::Bounds;

use crate::{Error, Graph, Rule};

/// The share of its largest limit by which a resource in fractions may pass a limit, so that
/// 0.1 + 0.2 fits in 0.3. Whole numbers are exact.
const ROUND_OFF: f64 = 1e-12;

/// An amount that each arc adds to, and that must stay within limits. Use may be zero or negative.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Resource {
    pub(crate) uses: Vec<f64>,
    windows: Windows,
    start: Option<f64>,
    end: Bounds,
    /// Whether an amount below a window rises to it. Then less is always better.
    pub(crate) waits: bool,
}

#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
enum Windows {
    Everywhere(Bounds),
    Each(Vec<Bounds>),
}

impl Resource {
    /// A sum, from 0, of what each arc uses. It may at no vertex be above `capacity`.
    #[doc(alias = "capacity")]
    pub fn load(uses: impl IntoIterator<Item = f64>, capacity: f64) -> Self {
        let windows = Windows::Everywhere(Bounds::at_most(capacity));
        Self { uses: Vec::from_iter(uses), windows, start: None, end: Bounds::FREE, waits: true }
    }

    /// A clock, with a duration for each arc and a window for each vertex. A path that comes early
    /// waits. It starts when the source's window opens, or else at 0.
    #[doc(alias = "time windows")]
    pub fn time(
        uses: impl IntoIterator<Item = f64>,
        windows: impl IntoIterator<Item = Bounds>,
    ) -> Self {
        Self { windows: Windows::Each(Vec::from_iter(windows)), ..Self::load(uses, 0.0) }
    }

    /// A sum, from 0, that must lie within the window of each vertex reached, with no waiting: a
    /// stock on board, or hours of which there is a least number. Fewer labels dominate, and the
    /// search runs forward only.
    #[doc(alias = "lower bound", alias = "non-disposable")]
    pub fn level(
        uses: impl IntoIterator<Item = f64>,
        windows: impl IntoIterator<Item = Bounds>,
    ) -> Self {
        Self { waits: false, start: Some(0.0), ..Self::time(uses, windows) }
    }

    /// Starts from this amount, as for a vehicle under way.
    #[must_use]
    pub fn starting_at(self, amount: f64) -> Self {
        Self { start: Some(amount), ..self }
    }

    /// At the end of a path the amount must lie within these bounds too. A lower one cannot be
    /// waited for, except by a [time](Self::time).
    #[must_use]
    pub fn ending_within(self, end: Bounds) -> Self {
        let is_load = matches!(self.windows, Windows::Everywhere(_));
        let waits = if is_load { end.lower == f64::NEG_INFINITY } else { self.waits };
        Self { end, waits, ..self }
    }

    pub(crate) fn validate(&self, number: usize, graph: &Graph) -> Result<(), Error> {
        let of = |what: &str| format!("{what} of resource {number}");
        Error::check_length(self.uses.len(), graph.arc_count(), || of("uses"))?;
        Error::check_numbers(&self.uses, f64::is_finite, |arc| of(&format!("use {arc}")))?;
        Error::check_numbers(self.start.as_slice(), f64::is_finite, |_| of("the start"))?;
        if let Windows::Each(windows) = &self.windows {
            Error::check_length(windows.len(), graph.vertex_count, || of("windows"))?;
        }
        match self.all_windows().find(|window| !window.is_valid()) {
            Some(Bounds { lower, upper }) => {
                let value = if lower < f64::INFINITY { upper } else { lower };
                Err(Error::Number { place: of("a limit"), value })
            }
            None => Ok(()),
        }
    }

    fn all_windows(&self) -> impl Iterator<Item = Bounds> {
        let windows = match &self.windows {
            Windows::Everywhere(window) => std::slice::from_ref(window),
            Windows::Each(windows) => windows,
        };
        windows.iter().copied().chain([self.end])
    }

    /// The window of a vertex, widened by `slack` where that is no place to wait for.
    pub(crate) fn window(&self, vertex: usize, is_end: bool, slack: f64) -> Bounds {
        let own = match &self.windows {
            Windows::Everywhere(window) => *window,
            Windows::Each(windows) => windows.get(vertex).copied().unwrap_or(Bounds::FREE),
        };
        let end = if is_end { self.end } else { Bounds::FREE };
        let lower = own.lower.max(end.lower) - if self.waits { 0.0 } else { slack };
        Bounds::between(lower, own.upper.min(end.upper) + slack)
    }

    /// The amount at the source.
    pub(crate) fn first(&self, source: usize) -> f64 {
        let opening = self.window(source, false, 0.0).lower;
        let start = self.start.unwrap_or(if opening.is_finite() { opening } else { 0.0 });
        if self.waits { start.max(opening) } else { start }
    }

    /// How far an amount may pass a limit.
    pub(crate) fn slack(&self) -> f64 {
        let limits = || {
            let ends = self.all_windows().flat_map(|window| [window.lower, window.upper]);
            ends.chain(self.start).filter(|end| end.is_finite())
        };
        let is_whole = |value: f64| value == value as i64 as f64;
        if limits().chain(self.uses.iter().copied()).all(is_whole) {
            return 0.0;
        }
        ROUND_OFF * limits().fold(1.0, |largest: f64, end| largest.max(end.abs()))
    }

    /// Whether a path of `graph` keeps the limits.
    pub(crate) fn allows(&self, graph: &Graph, arcs: &[usize]) -> bool {
        let walk = |slack: f64| {
            let mut amount = self.first(graph.source);
            let may_start = !self.waits || amount <= self.window(graph.source, false, slack).upper;
            may_start
                && arcs.iter().all(|&arc| {
                    let head = graph.ends[arc].1;
                    let window = self.window(head, head == graph.sink, slack);
                    amount += self.uses.get(arc).unwrap_or(&f64::NAN);
                    if self.waits && amount < window.lower {
                        amount = window.lower;
                    }
                    window.lower <= amount && amount <= window.upper
                })
        };
        // The search adds in another order, so it gets half the slack.
        walk(0.0) || walk(2.0 * self.slack())
    }
}

/// A resource that does not wait, as a rule.
pub(crate) struct Strict {
    /// For each arc, its use and the window at its head.
    arcs: Vec<(f64, Bounds)>,
    start: f64,
    /// From this amount up no lower limit can bind, and from that one down no upper limit.
    safe_above: f64,
    safe_below: f64,
}

impl Strict {
    pub(crate) fn new(resource: &Resource, graph: &Graph) -> Self {
        let slack = resource.slack();
        let windows =
            graph.ends.iter().map(|&(_, to)| resource.window(to, to == graph.sink, slack));
        let arcs: Vec<_> = resource.uses.iter().copied().zip(windows).collect();
        let highest = arcs.iter().fold(f64::NEG_INFINITY, |most, arc| most.max(arc.1.lower));
        let lowest = arcs.iter().fold(f64::INFINITY, |least, arc| least.min(arc.1.upper));
        let may_fall = highest.is_finite() && arcs.iter().any(|arc| arc.0 < 0.0);
        let may_rise = lowest.is_finite() && arcs.iter().any(|arc| arc.0 > 0.0);
        Self {
            start: resource.first(graph.source),
            safe_above: if may_fall { f64::INFINITY } else { highest },
            safe_below: if may_rise { f64::NEG_INFINITY } else { lowest },
            arcs,
        }
    }
}

impl Rule for Strict {
    type State = f64;

    fn start(&self) -> f64 {
        self.start
    }

    fn extend(&self, amount: &f64, arc: usize) -> Option<(f64, f64)> {
        let (used, window) = self.arcs[arc];
        (window.excess(amount + used) <= 0.0).then_some((amount + used, 0.0))
    }

    fn dominates(&self, &one: &f64, &other: &f64) -> Option<f64> {
        (one >= other.min(self.safe_above) && one <= other.max(self.safe_below)).then_some(0.0)
    }

    fn least_cost(&self) -> f64 {
        0.0
    }
}
