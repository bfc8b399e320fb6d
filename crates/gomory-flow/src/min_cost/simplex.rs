//! The primal network simplex method, on strongly feasible trees (Cunningham 1976).
//!
//! The tree hangs from an extra root by artificial arcs, which carry whatever the real arcs do
//! not yet. A unit on an artificial arc *out of* the root outweighs every real cost. That weight
//! is kept apart from the real part of each price, so it takes no digits from it.

use crate::Amount;
use crate::forest::Forest;
use crate::network::NONE;

/// An arc of the problem. Flows inside the method are counted from the lower bound.
#[derive(Clone, Copy, Debug)]
pub(super) struct Arc<T> {
    pub(super) tail: u32,
    pub(super) head: u32,
    pub(super) cost: T,
    pub(super) lower: T,
    pub(super) upper: T,
}

impl<T: Amount> Arc<T> {
    fn span(&self) -> T {
        if self.upper == T::UNLIMITED { self.upper } else { self.upper - self.lower }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum State {
    Empty,
    Full,
    Basic,
}

/// An arc as pricing sees it: turned the way in which its flow can change.
#[derive(Clone, Copy, Debug)]
struct Offer<T> {
    from: u32,
    to: u32,
    cost: T,
}

#[derive(Clone, Copy, Debug)]
struct Price<T> {
    real: T,
    /// The weight of the artificial arc above the node: zero, or more than any real saving.
    penalty: T,
}

/// Why pivoting ended.
pub(super) enum End<B> {
    Optimal,
    /// The nodes whose demand cannot be met.
    Short(Vec<usize>),
    /// The arcs of a cycle with negative cost and no limit.
    Cycle(Vec<usize>),
    Stopped(B),
}

/// The basis, which outlives changes to the problem.
///
/// A node's arc in the forest is twice the arc's number, plus one if it points down to the node.
/// The children of the root have the arc `UP` or `DOWN`, and their flows in `artificial`.
#[derive(Clone, Debug)]
pub(super) struct Tree<T> {
    forest: Forest,
    root: u32,
    depth: Vec<u32>,
    prices: Vec<Price<T>>,
    /// A bound on the rounding in each real price. A saving within it proves nothing.
    noise: Vec<f64>,
    artificial: Vec<T>,
    states: Vec<State>,
    flows: Vec<T>,
    offers: Vec<Offer<T>>,
    next_offer: usize,
    pub(super) pivots: u64,
}

const UP: u32 = NONE - 1;
const DOWN: u32 = NONE;

/// Pivots between two looks at the clock.
const POLL: u64 = 256;

impl<T: Amount> Tree<T> {
    pub(super) fn new(nodes: usize) -> Self {
        let mut forest = Forest::default();
        forest.scatter(nodes + 1);
        let root = nodes as u32;
        (0..root).for_each(|node| forest.hang(node, root, UP));
        Self {
            forest,
            root,
            depth: vec![0; nodes + 1],
            prices: vec![Price { real: T::ZERO, penalty: T::ZERO }; nodes + 1],
            noise: vec![0.0; nodes + 1],
            artificial: vec![T::ZERO; nodes],
            states: Vec::new(),
            flows: Vec::new(),
            offers: Vec::new(),
            next_offer: 0,
            pivots: 0,
        }
    }

    pub(super) fn flows(&self, arcs: &[Arc<T>]) -> Vec<T> {
        let flow = |(arc, &flow): (&Arc<T>, &T)| (arc.lower + flow.most(T::ZERO)).least(arc.upper);
        arcs.iter().zip(&self.flows).map(flow).collect()
    }

    pub(super) fn prices(&self) -> Vec<T> {
        self.prices[..self.root as usize].iter().map(|price| price.real).collect()
    }

    /// Pivots to the end. A flow of at most `dust` counts as rounding.
    pub(super) fn solve<B>(
        &mut self,
        arcs: &[Arc<T>],
        supplies: &[T],
        dust: T,
        mut stop: impl FnMut() -> Option<B>,
    ) -> End<B> {
        self.fit(arcs, supplies, dust);
        loop {
            while let Some(entering) = self.select() {
                if self.pivots.is_multiple_of(POLL)
                    && let Some(reason) = stop()
                {
                    return End::Stopped(reason);
                }
                if let Err(cycle) = self.pivot(arcs, entering) {
                    return End::Cycle(cycle);
                }
            }
            let unmet: Vec<u32> = (0..self.root).filter(|&v| self.forest[v].arc == DOWN).collect();
            if unmet.is_empty() {
                return End::Optimal;
            }
            if unmet.iter().any(|&node| self.artificial[node as usize] > dust) {
                let nodes = unmet.iter().flat_map(|&top| self.forest.subtree(top));
                return End::Short(nodes.map(|node| node as usize).collect());
            }
            // Only rounding is unmet. Forgive it, so that the prices lose their penalties.
            for node in unmet {
                self.forest.cut(node);
                self.forest.hang(node, self.root, UP);
                self.artificial[node as usize] = T::ZERO;
                self.reprice(arcs, node);
            }
        }
    }

    /// Makes the old tree a strongly feasible basis of the problem as it now is. From the leaves
    /// up, an arc that cannot carry its subtree's balance, and a little more towards the root,
    /// goes to a bound, and an artificial arc takes its place.
    fn fit(&mut self, arcs: &[Arc<T>], supplies: &[T], dust: T) {
        self.states.resize(arcs.len(), State::Empty);
        self.flows.resize(arcs.len(), T::ZERO);
        self.offers.resize(arcs.len(), Offer { from: 0, to: 0, cost: T::ZERO });
        let mut balance = supplies.to_vec();
        for (number, arc) in arcs.iter().enumerate() {
            let state = match self.states[number] {
                State::Full if arc.upper == T::UNLIMITED => State::Empty,
                state => state,
            };
            self.set_state(arcs, number, state);
            let fixed = if state == State::Full { arc.upper } else { arc.lower };
            if fixed != T::ZERO {
                balance[arc.tail as usize] -= fixed;
                balance[arc.head as usize] += fixed;
            }
        }
        let order: Vec<u32> = self.forest.subtree(self.root).skip(1).collect();
        for &node in order.iter().rev() {
            let (parent, code) = (self.forest[node].parent, self.forest[node].arc);
            let mut surplus = balance[node as usize];
            if parent != self.root {
                let (number, down) = (code as usize / 2, code & 1 == 1);
                let span = arcs[number].span();
                let needed = if down { -surplus } else { surplus };
                let flow = needed.most(T::ZERO).least(span);
                let carried = if down { -flow } else { flow };
                balance[parent as usize] += carried;
                surplus -= carried;
                let room_upward = if down { flow > T::ZERO } else { flow < span };
                if room_upward && surplus.most(-surplus) <= dust {
                    self.flows[number] = flow;
                    continue;
                }
                self.set_state(
                    arcs,
                    number,
                    if flow > T::ZERO { State::Full } else { State::Empty },
                );
            }
            let short = surplus < -dust;
            self.forest.cut(node);
            self.forest.hang(node, self.root, if short { DOWN } else { UP });
            self.artificial[node as usize] = if short { -surplus } else { surplus.most(T::ZERO) };
        }
        // Parents still come before their children.
        order.into_iter().for_each(|node| self.price(arcs, node));
    }

    fn set_state(&mut self, arcs: &[Arc<T>], number: usize, state: State) {
        let Arc { tail, head, cost, lower, upper } = arcs[number];
        self.states[number] = state;
        self.offers[number] = match state {
            State::Empty if lower < upper => Offer { from: tail, to: head, cost },
            State::Full if lower < upper => Offer { from: head, to: tail, cost: -cost },
            _ => Offer { from: tail, to: tail, cost: T::ZERO },
        };
        match state {
            State::Empty => self.flows[number] = T::ZERO,
            State::Full => self.flows[number] = arcs[number].span(),
            State::Basic => {}
        }
    }

    /// Sets a node's price from its parent's, so that its arc has no reduced cost. Prices are
    /// never updated by differences, and so do not drift.
    #[inline]
    fn price(&mut self, arcs: &[Arc<T>], node: u32) {
        let (parent, code) = (self.forest[node].parent as usize, self.forest[node].arc);
        let mut price = self.prices[parent];
        match code {
            UP => {}
            DOWN => price.penalty = T::near(if T::WHOLE { 4e18 } else { 1e300 }),
            _ if code & 1 == 1 => price.real -= arcs[code as usize / 2].cost,
            _ => price.real += arcs[code as usize / 2].cost,
        }
        self.prices[node as usize] = price;
        self.depth[node as usize] = self.depth[parent] + 1;
        if !T::WHOLE {
            let rounding = 4.0 * f64::EPSILON * price.real.real().abs();
            self.noise[node as usize] = self.noise[parent] + rounding;
        }
    }

    fn reprice(&mut self, arcs: &[Arc<T>], top: u32) {
        let mut next = Some(top);
        while let Some(node) = next {
            self.price(arcs, node);
            next = self.forest.after(node, top);
        }
    }

    /// (A) Selects the best arc of the first block, of about √m arcs, that has an improving one.
    /// Among arcs that relieve a shortage the cheapest is best, which gives a good first flow.
    fn select(&mut self) -> Option<usize> {
        let count = self.offers.len();
        let block = count.isqrt().max(16);
        let (mut looked_at, mut best, mut least) = (0, None, (T::ZERO, T::ZERO));
        while best.is_none() && looked_at < count {
            let start = if self.next_offer < count { self.next_offer } else { 0 };
            self.next_offer = count.min(start + block);
            for (place, offer) in self.offers[start..self.next_offer].iter().enumerate() {
                let (from, to) = (self.prices[offer.from as usize], self.prices[offer.to as usize]);
                let reduced = (from.penalty - to.penalty, offer.cost - from.real + to.real);
                let noise = || self.noise[offer.from as usize] + self.noise[offer.to as usize];
                if reduced.0 + reduced.1 <= least.0 + least.1
                    && reduced < least
                    && (T::WHOLE || reduced.0 < T::ZERO || reduced.1.real() < -noise())
                {
                    (best, least) = (Some(start + place), reduced);
                }
            }
            looked_at += self.next_offer - start;
        }
        best
    }

    /// How much more can flow over the arc above `node`, upward or downward.
    #[inline]
    fn room(&self, arcs: &[Arc<T>], node: u32, upward: bool) -> T {
        let code = self.forest[node].arc;
        let along = (code & 1 == 0) == upward;
        match (code >= UP, along) {
            (true, true) => T::UNLIMITED,
            (true, false) => self.artificial[node as usize],
            (false, true) => match arcs[code as usize / 2].span() {
                span if span == T::UNLIMITED => span,
                span => span - self.flows[code as usize / 2],
            },
            (false, false) => self.flows[code as usize / 2],
        }
    }

    /// Sends flow round the cycle of the entering arc: down from the apex to its one end, across,
    /// and up again. Fails with the cycle if nothing limits the flow.
    fn pivot(&mut self, arcs: &[Arc<T>], entering: usize) -> Result<(), Vec<usize>> {
        let Offer { from, to, .. } = self.offers[entering];
        // (B) Select a row: of the arcs that block, the last from the apex, which rules out cycling.
        let (mut falling, mut rising) = ((T::UNLIMITED, NONE), (T::UNLIMITED, NONE));
        let (mut left, mut apex) = (from, to);
        while left != apex {
            if self.depth[left as usize] >= self.depth[apex as usize] {
                let room = self.room(arcs, left, false);
                falling = if room < falling.0 { (room, left) } else { falling };
                left = self.forest[left].parent;
            } else {
                let room = self.room(arcs, apex, true);
                rising = if room <= rising.0 { (room, apex) } else { rising };
                apex = self.forest[apex].parent;
            }
        }
        let span = arcs[entering].span();
        let step = span.least(falling.0).least(rising.0);
        if step == T::UNLIMITED {
            return Err(self.cycle(entering, apex));
        }

        // (C) Pivot.
        self.pivots += 1;
        let was_full = self.states[entering] == State::Full;
        if step > T::ZERO {
            self.flows[entering] += if was_full { -step } else { step };
            self.send_up(from, apex, -step);
            self.send_up(to, apex, step);
        }
        let (leaving, inner, outer, upward) = if rising.0 <= step {
            (rising.1, to, from, true)
        } else if span <= step {
            self.set_state(arcs, entering, if was_full { State::Empty } else { State::Full });
            return Ok(());
        } else {
            (falling.1, from, to, false)
        };
        let code = self.forest[leaving].arc;
        if code < UP {
            let filled = (code & 1 == 0) == upward;
            self.set_state(
                arcs,
                code as usize / 2,
                if filled { State::Full } else { State::Empty },
            );
        }
        self.set_state(arcs, entering, State::Basic);
        self.forest.cut(leaving);
        let code = 2 * entering as u32 + u32::from(arcs[entering].head == inner);
        self.forest.graft(inner, outer, code, |code| code ^ 1);
        self.reprice(arcs, inner);
        Ok(())
    }

    fn send_up(&mut self, mut node: u32, apex: u32, amount: T) {
        while node != apex {
            let code = self.forest[node].arc;
            let flow = if code >= UP {
                &mut self.artificial[node as usize]
            } else {
                &mut self.flows[code as usize / 2]
            };
            *flow += if code & 1 == 0 { amount } else { -amount };
            node = self.forest[node].parent;
        }
    }

    /// The arcs of the entering arc's cycle, in the order of the flow.
    fn cycle(&self, entering: usize, apex: u32) -> Vec<usize> {
        let path = |end: u32| {
            std::iter::successors(Some(end), |&node| {
                (node != apex).then(|| self.forest[node].parent)
            })
            .filter(|&node| node != apex)
            .map(|node| self.forest[node].arc as usize / 2)
        };
        let mut cycle: Vec<usize> = path(self.offers[entering].from).collect();
        cycle.reverse();
        cycle.push(entering);
        cycle.extend(path(self.offers[entering].to));
        cycle
    }
}
