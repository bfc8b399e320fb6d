//! Augmenting paths that stay near their source.
//!
//! This is Dinitz's method, changed for flows of a known size into a large set of sinks. A search
//! ends once it has seen enough room into the sinks, at whatever depths, and only the arcs that
//! carried flow are reset. So a flow costs what it touches, however large the graph.

use std::hint::select_unpredictable as select;

use gomory_core::{Clock, Limit};

use crate::amount::Word;
use crate::residual::Residual;

/// The arcs of one node that a search scans before it asks whether it has seen enough.
const BURST: usize = 24;
/// The searches of one flow that stop as soon as they can.
const SHORT_SEARCHES: u32 = 8;
/// Nodes found between two looks at the clock.
const POLL: usize = 1 << 12;

#[derive(Clone, Copy, Debug)]
struct Mark<W> {
    /// The node's place in the searches, counted on from one to the next.
    rank: u32,
    /// The next arc to try.
    current: u32,
    /// The least room on the path by which it was found.
    width: W,
}

/// A node on the path being followed.
#[derive(Clone, Copy, Debug)]
struct Visit<W> {
    node: u32,
    offered: W,
    passed_on: W,
}

/// Where flow begins and ends. A closure names the sinks, and limits neither them nor the sources.
pub(crate) trait Ends<W> {
    fn is_sink(&self, node: u32) -> bool;

    /// How much of `offered` a sink takes. One that takes less is a sink no more.
    #[inline(always)]
    fn take(&mut self, _sink: u32, offered: W) -> W {
        offered
    }

    /// How much of `wanted` a source has.
    #[inline(always)]
    fn supply(&self, _source: u32, wanted: W) -> W {
        wanted
    }

    #[inline(always)]
    fn spend(&mut self, _source: u32, _sent: W) {}
}

impl<W, F: Fn(u32) -> bool> Ends<W> for F {
    #[inline(always)]
    fn is_sink(&self, node: u32) -> bool {
        self(node)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Augmenter<W> {
    pub(crate) graph: Residual<W>,
    marks: Vec<Mark<W>>,
    /// The rank of the first node of the latest search.
    base: u32,
    /// The first `found` are the nodes of the latest search. One place is spare.
    queue: Vec<u32>,
    found: usize,
    path: Vec<Visit<W>>,
    used: Vec<u32>,
    pub(crate) clock: Clock,
    /// Nodes found since the last look at the clock.
    unpolled: usize,
}

impl<W: Word> Augmenter<W> {
    pub(crate) fn new(mut graph: Residual<W>, clock: Clock) -> Self {
        graph.drain();
        let marks = vec![Mark { rank: 0, current: 0, width: W::ZERO }; graph.nodes()];
        let queue = vec![0; graph.nodes() + 1];
        let (path, used) = Default::default();
        Self { graph, marks, base: 1, queue, found: 0, path, used, clock, unpolled: 0 }
    }

    /// Sends up to `amount` more, and returns how much could not be sent. If that is more than
    /// `dust`, which counts as nothing, `reached` is the least side of a minimum cut. `expected`
    /// is a guess at the flow, which keeps the searches short when it is far below `amount`.
    ///
    /// If the clock stops it, the flow is taken away.
    pub(crate) fn send(
        &mut self,
        sources: &[u32],
        mut ends: impl Ends<W>,
        (amount, expected): (W, W),
        dust: W,
    ) -> Result<W, Limit> {
        let (mut wanted, mut at_least, mut searches) = (amount, 0, 0);
        while wanted > dust {
            self.unpolled += self.found;
            if self.unpolled >= POLL {
                self.unpolled = 0;
                self.clock.check().inspect_err(|_| self.forget(|_, _| ()))?;
            }
            let hoped = expected - (amount - wanted);
            let sought = if hoped > dust { hoped } else { wanted };
            let Some(scanned) = self.search(sources, &ends, sought, dust, at_least) else {
                break;
            };
            for &source in sources {
                let supply = ends.supply(source, wanted);
                if supply > dust {
                    let sent = self.block(source, &mut ends, supply, dust, scanned);
                    ends.spend(source, sent);
                    wanted -= sent;
                }
            }
            // If the room seen keeps proving unusable, look further next time.
            searches += 1;
            at_least = if searches < SHORT_SEARCHES { 0 } else { 2 * scanned };
        }
        Ok(wanted)
    }

    /// The nodes that flow has entered, sinks included, some of them more than once.
    pub(crate) fn entered(&self) -> impl Iterator<Item = u32> {
        self.used.iter().map(|&arc| self.graph.arcs[arc as usize].head)
    }

    /// Sends `amount` along one arc, whether or not it can go on from there.
    pub(crate) fn place(&mut self, arc: u32, amount: W) {
        self.graph.push(arc as usize, amount);
        self.used.push(arc);
    }

    /// Takes away the flow, and tells `carried` of each arc that had some.
    pub(crate) fn forget(&mut self, mut carried: impl FnMut(u32, W)) {
        for arc in self.used.drain(..) {
            for arc in [arc as usize, self.graph.arcs[arc as usize].mate as usize] {
                if self.graph.flow(arc) > W::ZERO {
                    carried(arc as u32, self.graph.flow(arc));
                }
                self.graph.arcs[arc].room = self.graph.capacity[arc];
            }
        }
    }

    /// The nodes that the latest search found.
    pub(crate) fn reached(&self) -> &[u32] {
        &self.queue[..self.found]
    }

    /// Whether a node is among those [`reached`](Self::reached).
    pub(crate) fn has_reached(&self, node: u32) -> bool {
        self.marks[node as usize].rank >= self.base
    }

    /// Ranks nodes breadth first. Returns how many it scanned, unless no sink can be reached.
    fn search(
        &mut self,
        sources: &[u32],
        ends: &impl Ends<W>,
        wanted: W,
        dust: W,
        at_least: usize,
    ) -> Option<usize> {
        self.base += self.found as u32;
        if self.base > u32::MAX / 2 {
            self.marks.iter_mut().for_each(|mark| mark.rank = 0);
            self.base = 1;
        }
        let (marks, queue, base) = (&mut self.marks[..], &mut self.queue[..], self.base);
        let mut found = 0;
        for &source in sources {
            let (mark, supply) = (&mut marks[source as usize], ends.supply(source, wanted));
            if mark.rank < base && supply > dust {
                (mark.rank, mark.width, queue[found]) = (base + found as u32, supply, source);
                found += 1;
            }
        }
        let (mut scanned, mut seen) = (0, W::ZERO);
        'search: while scanned < found {
            let node = queue[scanned];
            scanned += 1;
            let out = self.graph.out(node);
            marks[node as usize].current = out.start as u32;
            let width = marks[node as usize].width;
            for arcs in self.graph.arcs[out].chunks(BURST) {
                // No branch, since none could be predicted. No sink has a rank.
                for arc in arcs {
                    let mark = &mut marks[arc.head as usize];
                    let (is_open, is_sink) =
                        ((arc.room > dust) & (mark.rank < base), ends.is_sink(arc.head));
                    let (is_new, room) = (is_open & !is_sink, width.least(arc.room));
                    seen = (seen + select(is_open & is_sink, room, W::ZERO)).least(wanted);
                    mark.rank = select(is_new, base + found as u32, mark.rank);
                    mark.width = select(is_new, room, mark.width);
                    queue[found] = arc.head;
                    found += usize::from(is_new);
                }
                if seen >= wanted && scanned >= at_least {
                    break 'search;
                }
            }
        }
        self.found = found;
        (seen > W::ZERO).then_some(scanned)
    }

    /// Sends a blocking flow along arcs that climb in rank, among the nodes scanned. These
    /// include all the arcs of shortest paths and none that lead back, so distances still grow.
    fn block(
        &mut self,
        source: u32,
        ends: &mut impl Ends<W>,
        wanted: W,
        dust: W,
        scanned: usize,
    ) -> W {
        let Self { graph, marks, path, used, base, .. } = self;
        let beyond = *base + scanned as u32;
        if marks[source as usize].rank >= beyond {
            return W::ZERO;
        }
        let mut visit = Visit { node: source, offered: wanted, passed_on: W::ZERO };
        'descend: loop {
            let Mark { rank, current, .. } = marks[visit.node as usize];
            let (mut arc, end) = (current as usize, graph.out(visit.node).end);
            while arc < end && visit.offered - visit.passed_on > dust {
                let (head, room) = (graph.arcs[arc].head, graph.arcs[arc].room);
                let next = marks[head as usize].rank;
                let climbs = next.wrapping_sub(rank + 1) < beyond - (rank + 1);
                if (room > dust) & (climbs | (next < *base)) {
                    let offered = room.least(visit.offered - visit.passed_on);
                    if !climbs && ends.is_sink(head) {
                        let taken = ends.take(head, offered);
                        graph.push(arc, taken);
                        used.push(arc as u32);
                        visit.passed_on += taken;
                        if taken == offered && taken < room {
                            break;
                        }
                    } else if climbs {
                        marks[visit.node as usize].current = arc as u32;
                        path.push(visit);
                        visit = Visit { node: head, offered, passed_on: W::ZERO };
                        continue 'descend;
                    }
                }
                arc += 1;
            }
            marks[visit.node as usize].current = arc as u32;
            if arc == end {
                // A dead end: this rank is below every other, so nothing enters it again.
                marks[visit.node as usize].rank = *base;
            }
            let Some(mut before) = path.pop() else { return visit.passed_on };
            let current = &mut marks[before.node as usize].current;
            if visit.passed_on > W::ZERO {
                graph.push(*current as usize, visit.passed_on);
                used.push(*current);
                before.passed_on += visit.passed_on;
            } else {
                *current += 1;
            }
            visit = before;
        }
    }
}
