//! What an old flow leaves at each node once it is cut down to new capacities.
//!
//! An excess must move on, to a sink or to a deficit. A deficit may stay, since it only adds to the
//! flow across any cut around the source.

use crate::augment::Ends;

/// What has flowed into each node and not out again.
#[derive(Clone, Debug)]
pub(crate) struct Balances {
    of: Vec<f64>,
    /// All nodes whose balance is not zero, some of them more than once.
    touched: Vec<u32>,
}

impl Balances {
    pub(crate) fn new(nodes: usize) -> Self {
        Self { of: vec![0.0; nodes], touched: Vec::new() }
    }

    pub(crate) fn clear(&mut self) {
        self.touched.drain(..).for_each(|node| self.of[node as usize] = 0.0);
    }

    #[inline]
    pub(crate) fn add(&mut self, node: u32, amount: f64) {
        let balance = &mut self.of[node as usize];
        if *balance == 0.0 {
            self.touched.push(node);
        }
        *balance += amount;
    }

    /// The nodes with an excess, its sum, and where it may go. `dust` is overlooked in all.
    pub(crate) fn open<F: Fn(u32) -> bool>(
        &mut self,
        is_sink: F,
        dust: f64,
    ) -> (Vec<u32>, f64, Uneven<'_, F>) {
        let speck = dust / self.touched.len().max(1) as f64;
        let has_excess = |&node: &u32| self.of[node as usize] > speck && !is_sink(node);
        let mut sources: Vec<u32> = self.touched.iter().copied().filter(has_excess).collect();
        sources.sort_unstable();
        sources.dedup();
        let excess = sources.iter().map(|&node| self.of[node as usize]).sum();
        (sources, excess, Uneven { is_sink, balances: &mut self.of, speck })
    }
}

/// Excesses as the sources of a flow, and deficits as further sinks.
pub(crate) struct Uneven<'a, F> {
    is_sink: F,
    balances: &'a mut [f64],
    /// The balance that counts as none.
    pub(crate) speck: f64,
}

impl<F: Fn(u32) -> bool> Ends<f64> for Uneven<'_, F> {
    #[inline(always)]
    fn is_sink(&self, node: u32) -> bool {
        (self.is_sink)(node) | (self.balances[node as usize] < -self.speck)
    }

    #[inline(always)]
    fn take(&mut self, sink: u32, offered: f64) -> f64 {
        if (self.is_sink)(sink) {
            return offered;
        }
        let balance = &mut self.balances[sink as usize];
        let taken = offered.min(-*balance);
        *balance += taken;
        taken
    }

    #[inline(always)]
    fn supply(&self, source: u32, wanted: f64) -> f64 {
        wanted.min(self.balances[source as usize])
    }

    #[inline(always)]
    fn spend(&mut self, source: u32, sent: f64) {
        self.balances[source as usize] -= sent;
    }
}
