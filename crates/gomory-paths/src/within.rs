//! What lies within a gap: the arcs that such paths use (Irnich, Desaulniers, Desrosiers and
//! Hadjar 2010), and the labels that bound a listing of them.

use gomory_core::{Clock, Limit};

use crate::front::{Front, Guard, meet};
use crate::pass::{Halt, Pass};
use crate::{BACKWARD, Error, FORWARD, Level, Oracle, Path, Query, list};

/// Completion bounds for the paths whose price is [below](Query::below) a threshold.
#[derive(Debug)]
pub struct Within<'a> {
    oracle: &'a mut Oracle,
    query: Query<'a>,
    /// The direction whose labels complete a forward one, unless the rules allow no bound.
    partners: Option<usize>,
    arcs: Vec<bool>,
}

impl Oracle {
    /// Labels the whole graph from both ends, to fix arcs and to list paths. The inner error is
    /// the limit that ended the search.
    #[doc(alias = "reduced cost fixing", alias = "arc elimination")]
    pub fn within<'a>(
        &'a mut self,
        query: &Query<'a>,
        clock: &Clock,
    ) -> Result<Result<Within<'a>, Limit>, Error> {
        query.validate(self.graph())?;
        let query = query.clone().level(Level::Exact);
        let below = query.below - self.prepared.rules(&query).1;
        loop {
            let mut pass = self.prepared.pass(&self.memory, &query, clock);
            let mut arcs = vec![false; pass.prices.len()];
            pass.open(FORWARD);
            let partners = if below < f64::INFINITY {
                mark(&mut self.fronts, &mut pass, below, &mut arcs).map(Some)
            } else {
                pass.steps[FORWARD].all.iter().for_each(|step| arcs[step.arc as usize] = true);
                Ok(None)
            };
            self.work += pass.work;
            drop(pass);
            match partners {
                Ok(partners) => return Ok(Ok(Within { oracle: self, query, partners, arcs })),
                Err(Halt::Limit(limit)) => return Ok(Err(limit)),
                Err(Halt::Runaway(vertices)) => _ = self.memory.widen(&vertices, usize::MAX),
            }
        }
    }
}

/// Marks the arcs of the paths that cost less than `below` before the rules, and returns the
/// direction of the labels that complete forward ones.
///
/// Beyond the midpoint a label is kept only if one from the other end completes it.
fn mark(
    fronts: &mut [Front; 2],
    pass: &mut Pass<'_>,
    below: f64,
    arcs: &mut [bool],
) -> Result<usize, Halt> {
    let (slices, is_symmetric) = (pass.network.grid.slices, pass.is_symmetric());
    let distances = pass.distances();
    let guard = distances.as_ref().map_or(Guard::None, |least| Guard::Distances(least, below));
    fronts[FORWARD].start(pass, FORWARD, guard);
    let partners = if is_symmetric {
        let front = &mut fronts[FORWARD];
        front.advance(pass, slices / 2, Guard::None)?;
        front.labels.index(pass);
        let half = front.labels.clone();
        front.advance(pass, slices, Guard::Labels(&half, below))?;
        FORWARD
    } else {
        pass.open(BACKWARD);
        fronts[BACKWARD].start(pass, BACKWARD, Guard::None);
        fronts[FORWARD].advance(pass, 1, guard)?;
        meet(fronts, pass)?;
        let [forward, backward] = &mut *fronts;
        backward.labels.index(pass);
        forward.advance(pass, slices, Guard::Labels(&backward.labels, below))?;
        forward.labels.index(pass);
        backward.advance(pass, slices, Guard::Labels(&forward.labels, below))?;
        BACKWARD
    };
    fronts[partners].labels.index(pass);
    let reverse = pass.network.reverse.as_ref().filter(|_| is_symmetric);
    for number in 0..pass.steps[FORWARD].all.len() {
        let step = pass.steps[FORWARD].all[number];
        let (arc, others) = (step.arc as usize, &fronts[partners].labels);
        if let Some(back) = reverse.map(|reverse| reverse[arc] as usize).filter(|&it| arcs[it]) {
            arcs[arc] = arcs[back];
            continue;
        }
        pass.check().map_err(Halt::Limit)?;
        let shelf = &fronts[FORWARD].labels.shelves[step.from as usize];
        arcs[arc] = (0..shelf.keys.len())
            .any(|at| others.can_complete(pass, shelf.label(at, pass.stride), &step, below));
    }
    // Round-off must not close an arc in one direction alone.
    for (arc, &back) in reverse.into_iter().flatten().enumerate() {
        arcs[arc] |= arcs[back as usize];
    }
    Ok(partners)
}

impl Within<'_> {
    /// For each arc, whether a path below the threshold may use it. None uses the others.
    pub fn arcs(&self) -> &[bool] {
        &self.arcs
    }

    /// Lists every path below the threshold, cheapest first, unless that takes more than `labels`.
    #[doc(alias = "enumeration")]
    pub fn list(&mut self, labels: usize, clock: &Clock) -> Result<Vec<Path>, Limit> {
        self.list_by(None, labels, clock)
    }

    /// As [`list`](Self::list), but leaves out a path if another costs no more, visits the same
    /// items and has the same sum of `tags`, whatever its price (Baldacci, Christofides and
    /// Mingozzi 2008). Give a random tag to each arc that matters beyond its cost; others have 0.
    pub fn list_cheapest(
        &mut self,
        tags: &[u64],
        labels: usize,
        clock: &Clock,
    ) -> Result<Vec<Path>, Limit> {
        let may_merge = self.query.rules.is_empty() && self.oracle.graph().test.is_none();
        self.list_by(
            Some(tags).filter(|_| may_merge && self.query.cost_weight == 1.0),
            labels,
            clock,
        )
    }

    fn list_by(
        &mut self,
        tags: Option<&[u64]>,
        labels: usize,
        clock: &Clock,
    ) -> Result<Vec<Path>, Limit> {
        let Oracle { prepared, memory, fronts, work } = &mut *self.oracle;
        let prices = self.query.prices.unwrap_or(&prepared.graph.costs).iter().zip(&self.arcs);
        let prices = prices.map(|(&price, &is_open)| if is_open { price } else { f64::INFINITY });
        let prices: Vec<f64> = prices.collect();
        let query = self.query.clone().prices(&prices).label_limit(labels);
        let mut pass = prepared.pass(memory, &query, clock);
        let partners = self.partners.map(|side| &fronts[side].labels);
        let paths = list::paths(prepared, &mut pass, &query, partners, tags);
        *work += pass.work;
        paths
    }
}
