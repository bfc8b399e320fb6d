//! A graph made ready for searches: what does not change with the prices.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::resource::Strict;
use crate::rule::AnyRule;
use crate::track::Track;
use crate::{BACKWARD, FORWARD, Graph, NONE};

/// The fewest and the most slices of the main resource, and the most buckets in all.
const SLICES: [usize; 2] = [16, 96];
const MOST_BUCKETS: usize = 1 << 20;
/// The slices reach this much beyond the range, so that their middle lies above its middle.
const OVERHANG: f64 = 1.0 + 1e-6;

/// A list of numbers for each key.
#[derive(Clone, Debug, Default)]
pub(crate) struct Lists {
    starts: Vec<u32>,
    values: Vec<u32>,
}

impl Lists {
    fn new(keys: usize, pairs: impl Iterator<Item = (u32, u32)> + Clone) -> Self {
        let mut starts = vec![0; keys + 2];
        pairs.clone().for_each(|(key, _)| starts[key as usize + 2] += 1);
        (1..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        let mut values = vec![0; starts[keys + 1] as usize];
        for (key, value) in pairs {
            values[starts[key as usize + 1] as usize] = value;
            starts[key as usize + 1] += 1;
        }
        Self { starts, values }
    }

    #[inline]
    pub(crate) fn of(&self, key: usize) -> &[u32] {
        let range = self.starts.get(key..key + 2);
        range.map_or(&[], |range| &self.values[range[0] as usize..range[1] as usize])
    }
}

/// The slices of the main resource. A bucket is one slice at one vertex.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Grid {
    pub(crate) slices: usize,
    origin: f64,
    scale: f64,
    total: f64,
}

impl Grid {
    /// The slice of an amount. Backward, the same slices are counted from the other end.
    #[inline(always)]
    pub(crate) fn slice(&self, side: usize, amount: f64) -> usize {
        let amount = if side == FORWARD { amount } else { self.total - amount };
        let slice = (((amount - self.origin) * self.scale) as u32 as usize).min(self.slices - 1);
        if side == FORWARD { slice } else { self.slices - 1 - slice }
    }
}

#[derive(Clone, Default)]
pub(crate) struct Network {
    /// The source, and the sink, which is a vertex of its own even if the graph's is not.
    pub(crate) ends: [usize; 2],
    /// Each arc's tail and head.
    pub(crate) arcs: Vec<[u32; 2]>,
    /// For each direction and vertex, the arcs that some path may leave by.
    pub(crate) leaving: [Lists; 2],
    /// Each vertex's item, and each item's vertices.
    pub(crate) items: Vec<u32>,
    vertices: Lists,
    /// The main resource comes first.
    pub(crate) tracks: Vec<Track>,
    pub(crate) grid: Grid,
    /// The resources that do not wait.
    pub(crate) strict: Vec<Arc<dyn AnyRule>>,
    /// The vertices in topological order, if there is no cycle.
    pub(crate) order: Option<Vec<u32>>,
    /// Each arc's reverse, if every path can be run backward.
    pub(crate) reverse: Option<Vec<u32>>,
}

impl Network {
    /// Of a valid graph.
    pub(crate) fn new(graph: &Graph) -> Self {
        let (source, is_loop) = (graph.source, graph.source == graph.sink);
        let sink = if is_loop { graph.vertex_count } else { graph.sink };
        let inner = |head: usize| if head == graph.sink { sink } else { head };
        let arcs = graph.ends.iter().map(|&(tail, head)| [tail as u32, inner(head) as u32]);
        let mut items = vec![NONE; graph.vertex_count + usize::from(is_loop)];
        graph.items.iter().for_each(|(&vertex, &item)| items[vertex] = item as u32);
        let served = graph.items.iter().map(|(&vertex, &item)| (item as u32, vertex as u32));
        let vertices = Lists::new(graph.items.values().max().map_or(0, |last| last + 1), served);
        let (ends, arcs) = ([source, sink], arcs.collect());
        let mut network = Self { ends, arcs, items, vertices, ..Self::default() };

        let is_inward = |&[tail, head]: &[u32; 2]| tail as usize != sink && head as usize != source;
        let mut usable: Vec<bool> = network.arcs.iter().map(is_inward).collect();
        network.link(&usable);
        let mut tracks = Vec::new();
        for resource in &graph.resources {
            if resource.waits {
                tracks.push(Track::of(resource, graph, &network));
            } else {
                network.strict.push(Arc::new(Strict::new(resource, graph)));
            }
        }
        if is_loop && graph.rules.is_empty() && network.strict.is_empty() && graph.test.is_none() {
            network.reverse = network.even_out(graph, &mut tracks);
        }
        let main = tracks.iter().position(|track| track.can_lead(source));
        tracks.iter_mut().for_each(|track| track.tighten(&network, &mut usable));
        Track::idle(&network).tighten(&network, &mut usable);
        network.link(&usable);
        network.order = network.topological_order();

        let is_cyclic = network.order.is_none();
        let has_main = main.is_some() || (is_cyclic && !graph.items.is_empty());
        match main {
            Some(main) => tracks[..=main].rotate_right(1),
            None if has_main => tracks.insert(0, Track::of_visits(&network, graph.items.len())),
            None => {}
        }
        network.grid = Grid { slices: 1, ..Grid::default() };
        if has_main && is_cyclic {
            network.grid = network.grid_of(&tracks[0], &usable);
        }
        network.reverse.take_if(|_| network.grid.slices == 1);
        Self { tracks, ..network }
    }

    /// The vertices that serve an item.
    pub(crate) fn serving(&self, item: usize) -> &[u32] {
        self.vertices.of(item)
    }

    fn link(&mut self, usable: &[bool]) {
        self.leaving = [FORWARD, BACKWARD].map(|side| {
            let arcs = self.arcs.iter().zip(0..).filter(|&(_, arc)| usable[arc as usize]);
            Lists::new(self.items.len(), arcs.map(|(ends, arc)| (ends[side], arc)))
        });
    }

    /// Each arc's reverse, if the resources can be made the same both ways, which they then are.
    fn even_out(&self, graph: &Graph, tracks: &mut [Track]) -> Option<Vec<u32>> {
        let by_ends: FxHashMap<_, u32> = graph.ends.iter().copied().zip(0..).collect();
        let reverse = graph.ends.iter().map(|&(tail, head)| by_ends.get(&(head, tail)).copied());
        let reverse = reverse.collect::<Option<Vec<_>>>().filter(|it| it.len() == by_ends.len())?;
        let evened = tracks.iter().map(|track| track.evened(self, &reverse));
        let evened = evened.collect::<Option<Vec<_>>>()?;
        tracks.iter_mut().zip(evened).for_each(|(track, uses)| track.uses = uses);
        Some(reverse)
    }

    fn topological_order(&self) -> Option<Vec<u32>> {
        let count = self.items.len();
        let mut waits: Vec<_> = (0..count).map(|at| self.leaving[BACKWARD].of(at).len()).collect();
        let mut order: Vec<u32> = (0..count as u32).filter(|&at| waits[at as usize] == 0).collect();
        for next in 0..count {
            for &arc in self.leaving[FORWARD].of(*order.get(next)? as usize) {
                let head = self.arcs[arc as usize][1];
                waits[head as usize] -= 1;
                order.extend((waits[head as usize] == 0).then_some(head));
            }
        }
        Some(order)
    }

    /// Slices so thin that few arcs stay within one.
    fn grid_of(&self, main: &Track, usable: &[bool]) -> Grid {
        let origin = main.windows[FORWARD][self.ends[FORWARD]][0];
        let range = main.total - origin;
        let uses = main.uses.iter().zip(usable).filter(|&(&used, &usable)| usable && used > 0.0);
        let mut uses: Vec<f64> = uses.map(|(&used, _)| used).chain([range]).collect();
        let rank = uses.len() / 20;
        let short = *uses.select_nth_unstable_by(rank, f64::total_cmp).1;
        let wanted = ((2.0 * range / short) as usize).clamp(SLICES[0], SLICES[1]);
        let slices = wanted.min(MOST_BUCKETS / self.items.len()).max(2) / 2 * 2;
        Grid { slices, origin, scale: slices as f64 / (range * OVERHANG), total: main.total }
    }
}
