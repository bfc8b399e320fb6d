//! The listing of all paths below a threshold, an arc more at a time.
//!
//! Labels forget nothing here, and each is kept only if a label from the other end completes it.

use gomory_core::Limit;
use rustc_hash::FxHashMap;

use crate::labels::Labels;
use crate::memory::holds;
use crate::oracle::Prepared;
use crate::pass::{Key, Label, Pass, Step};
use crate::rule::Rules;
use crate::{BACKWARD, FORWARD, NONE, Path, Query};

#[derive(Clone, Copy)]
struct Partial {
    key: Key,
    /// At the graph's own costs.
    cost: f64,
    /// The sum of the tags of its arcs and items.
    tag: u64,
    vertex: u32,
    state: u32,
    /// Its place in the tree of all labels, or none once it is dominated.
    node: u32,
    /// The label before it with the same vertex and tag.
    rival: u32,
}

/// The labels of one length.
#[derive(Default)]
struct Layer {
    labels: Vec<Partial>,
    words: Vec<u64>,
    /// Of every resource, also those that the completion bounds leave out.
    amounts: Vec<f64>,
    latest: FxHashMap<(u32, u64), u32>,
}

impl Layer {
    /// Whether a rival dominates `new`, whose amounts come last. Those that it dominates are dropped.
    fn is_dominated(&mut self, new: &mut Partial, rules: &Rules<'_>, tracks: usize) -> bool {
        let place = self.labels.len() as u32;
        let latest = self.latest.entry((new.vertex, new.tag)).or_insert(NONE);
        let amounts = |at: u32| &self.amounts[at as usize * tracks..][..tracks];
        let beats = |(one, first): (&Partial, u32), (other, second): (&Partial, u32)| {
            one.cost <= other.cost
                && amounts(first).iter().zip(amounts(second)).all(|(one, other)| one <= other)
                && rules
                    .margin(one.state, other.state)
                    .is_some_and(|it| one.cost + it <= other.cost)
        };
        let mut at = *latest;
        while at != NONE {
            let old = &mut self.labels[at as usize];
            if old.node != NONE && beats((old, at), (new, place)) {
                return true;
            } else if old.node != NONE && beats((new, place), (old, at)) {
                old.node = NONE;
            }
            at = old.rival;
        }
        new.rival = std::mem::replace(latest, place);
        false
    }

    /// Appends the amounts after a step from `amounts`, and says whether they are within limits.
    fn push_amounts(&mut self, pass: &Pass<'_>, amounts: &[f64], step: &Step) -> bool {
        pass.network.tracks.iter().zip(amounts).all(|(track, amount)| {
            let [lower, upper] = track.windows[FORWARD][step.to as usize];
            let amount = (amount + track.uses[step.arc as usize]).max(lower);
            self.amounts.push(amount);
            amount <= upper
        })
    }
}

/// A tag for an item, by the finaliser of SplitMix64.
fn item_tag(item: u32) -> u64 {
    let tag = u64::from(item.wrapping_add(1)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let tag = (tag ^ tag >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let tag = (tag ^ tag >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    tag ^ tag >> 31
}

pub(crate) fn paths<'a>(
    prepared: &'a Prepared,
    pass: &mut Pass<'a>,
    query: &Query<'a>,
    partners: Option<&Labels>,
    tags: Option<&[u64]>,
) -> Result<Vec<Path>, Limit> {
    let (network, graph, stride) = (pass.network, &prepared.graph, pass.stride);
    let ((rules, floor), tracks) = (prepared.rules(query), network.tracks.len());
    (pass.rules, pass.is_elementary) = (Rules::new(&rules), true);
    pass.open(FORWARD);
    let ((key, words, state), source) = (pass.root(FORWARD), network.ends[FORWARD]);
    let root =
        Partial { key, cost: 0.0, tag: 0, vertex: source as u32, state, node: 0, rival: NONE };
    let amounts = network.tracks.iter().map(|track| track.windows[FORWARD][source][0]).collect();
    let mut layer = Layer { labels: vec![root], words, amounts, ..Layer::default() };
    // Each label's parent and arc, and the labels at the sink.
    let (mut tree, mut ended) = (vec![(NONE, NONE)], Vec::new());
    while !layer.labels.is_empty() {
        let mut next = Layer::default();
        for (at, old) in layer.labels.iter().enumerate().filter(|(_, old)| old.node != NONE) {
            let words = &layer.words[at * stride..][..stride];
            let label = Label { key: &old.key, words, state: old.state };
            pass.check()?;
            for number in pass.steps[FORWARD].from(old.vertex as usize) {
                let (step, count) = (pass.steps[FORWARD].all[number], next.labels.len());
                let completes =
                    |it: &Labels| it.can_complete(pass, label, &step, query.below - floor);
                if holds(words, step.bit) || !partners.is_none_or(completes) {
                    continue;
                }
                pass.work += 150;
                next.amounts.truncate(count * tracks);
                next.words.resize((count + 1) * stride, 0);
                if !next.push_amounts(pass, &layer.amounts[at * tracks..][..tracks], &step) {
                    continue;
                }
                let extended =
                    pass.extend(FORWARD, label, &step, &mut next.words[count * stride..]);
                let Some((key, state)) = extended else { continue };
                let tag = tags.and_then(|tags| tags.get(step.arc as usize)).unwrap_or(&0);
                let tag = tag.wrapping_add(item_tag(network.items[step.to as usize]));
                let mut new = Partial {
                    key,
                    cost: old.cost + graph.costs[step.arc as usize] + pass.rules.last_cost(),
                    tag: old.tag.wrapping_add(tag),
                    vertex: step.to,
                    state,
                    node: tree.len() as u32,
                    rival: NONE,
                };
                if step.to as usize == network.ends[BACKWARD] {
                    let last = pass.rules.finish(state).filter(|it| key.cost + it < query.below);
                    pass.rules.forget(state);
                    let Some(last) = last else { continue };
                    ended.push((key.cost + last, new.cost + last, new.tag, new.node));
                } else if tags.is_some() && next.is_dominated(&mut new, &pass.rules, tracks) {
                    pass.rules.forget(state);
                    continue;
                } else {
                    next.labels.push(new);
                }
                tree.push((old.node, step.arc));
            }
            if tree.len() > pass.label_limit {
                return Err(Limit::Memory);
            }
        }
        layer = next;
    }
    if tags.is_some() {
        ended.sort_by(|one, other| one.2.cmp(&other.2).then(one.1.total_cmp(&other.1)));
        ended.dedup_by_key(|end| end.2);
    }
    ended.sort_by(|one, other| one.0.total_cmp(&other.0));
    let path = |&(price, .., node): &(f64, f64, u64, u32)| {
        let up = |link: &(u32, u32)| tree.get(link.0 as usize).copied();
        let links = std::iter::successors(Some(tree[node as usize]), up);
        let mut arcs: Vec<_> =
            links.filter(|link| link.1 != NONE).map(|it| it.1 as usize).collect();
        arcs.reverse();
        let cost = graph.cost_of(&arcs).ok()?;
        graph.test.as_ref().is_none_or(|test| test(&arcs)).then_some(Path { arcs, cost, price })
    };
    pass.work += 400 * ended.len() as u64;
    Ok(ended.iter().filter_map(path).collect())
}
