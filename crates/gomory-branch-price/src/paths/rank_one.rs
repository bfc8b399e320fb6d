//! The search for violated rank-1 cuts: all on one and three rows, and a local search for the
//! multipliers on four and five that Pecin, Pessoa, Poggi, Uchoa and Santos (2017) show to matter.

use std::collections::BTreeMap;
use std::rc::Rc;

use gomory_master::diving::is_fractional;
use gomory_paths::RankOne;

use super::engine::Walk;

const LEAST_VIOLATION: f64 = 0.02;
/// The weights and the denominator of each larger family.
const FAMILIES: [(&[u8], u8); 8] = [
    (&[2, 1, 1, 1], 3),
    (&[1, 1, 1, 1, 1], 3),
    (&[1, 1, 1, 1, 1], 2),
    (&[2, 2, 1, 1, 1], 4),
    (&[3, 1, 1, 1, 1], 4),
    (&[3, 2, 2, 1, 1], 5),
    (&[2, 2, 1, 1, 1], 3),
    (&[3, 3, 2, 2, 1], 4),
];
/// The items that are tried beside an item: those that share most of its paths.
const PARTNERS: usize = 24;
/// The most cuts of one round that an item is a member of.
const CUTS_PER_ITEM: u32 = 6;
/// A move must gain this much.
const LEAST_GAIN: f64 = 1e-6;

/// A violation, the members and the denominator.
type Violated = (f64, Vec<(usize, u8)>, u8);

/// The left side of a cut, as its members change.
struct Tally {
    weights: Vec<f64>,
    /// For each item, the fractional paths that visit it, and how often.
    visits: Vec<Vec<(usize, u8)>>,
    /// For each path, the sum of the weights of its visits.
    sums: Vec<u8>,
    /// Each sum over the denominator, rounded down.
    floors: [f64; 256],
    value: f64,
    work: u64,
}

impl Tally {
    fn set_denominator(&mut self, denominator: u8) {
        self.floors = std::array::from_fn(|sum| (sum / usize::from(denominator)) as f64);
    }

    /// What the left side would gain from a new member.
    fn gain(&mut self, (item, weight): (usize, u8)) -> f64 {
        self.work += 5 + 3 * self.visits[item].len() as u64;
        let gain = |&(path, times): &(usize, u8)| {
            let (old, floor) = (self.sums[path], |sum: u8| self.floors[usize::from(sum)]);
            self.weights[path] * (floor(old + weight * times) - floor(old))
        };
        self.visits[item].iter().map(gain).sum()
    }

    fn add(&mut self, member @ (item, weight): (usize, u8)) {
        self.value += self.gain(member);
        self.visits[item].iter().for_each(|&(path, times)| self.sums[path] += weight * times);
    }

    fn remove(&mut self, member @ (item, weight): (usize, u8)) {
        self.visits[item].iter().for_each(|&(path, times)| self.sums[path] -= weight * times);
        self.value -= self.gain(member);
    }

    /// The best of `choices` as a further member of this weight, with its gain.
    fn best(
        &mut self,
        choices: &[usize],
        members: &[(usize, u8)],
        weight: u8,
    ) -> Option<(f64, usize)> {
        let free = choices.iter().filter(|&&item| members.iter().all(|member| member.0 != item));
        let gains = free.map(|&item| (self.gain((item, weight)), item));
        gains.reduce(|best, next| if next.0 > best.0 + LEAST_GAIN { next } else { best })
    }

    /// Completes `seed` to a cut with these weights, and replaces members while that helps.
    fn climb(
        &mut self,
        seed: &[usize],
        weights: &[u8],
        choices: &[usize],
    ) -> (f64, Vec<(usize, u8)>) {
        let mut members: Vec<_> = seed.iter().copied().zip(weights.iter().copied()).collect();
        members.iter().for_each(|&member| self.add(member));
        for &weight in &weights[seed.len()..] {
            if let Some((_, item)) = self.best(choices, &members, weight) {
                members.push((item, weight));
                self.add((item, weight));
            }
        }
        let (mut at, mut idle) = (0, 0);
        while idle < members.len() {
            let (old, before) = (members[at], self.value);
            self.remove(old);
            let better = self
                .best(choices, &members, old.1)
                .filter(|it| self.value + it.0 > before + LEAST_GAIN);
            members[at].0 = better.map_or(old.0, |(_, item)| item);
            self.add(members[at]);
            (at, idle) = ((at + 1) % members.len(), if better.is_some() { 1 } else { idle + 1 });
        }
        let value = self.value;
        members.iter().for_each(|&member| self.remove(member));
        self.value = 0.0;
        (value, members)
    }
}

/// Up to `most` violated cuts that forget nothing, and the work of finding them.
pub(super) fn separate(
    walks: &[(Rc<Walk>, f64)],
    packing: &[bool],
    is_larger: bool,
    most: usize,
) -> (Vec<RankOne>, u64) {
    // A path's visits to one item count up to this, so that sums stay within a byte.
    const MOST_TIMES: u8 = 8;
    let walks: Vec<_> = walks.iter().filter(|(_, weight)| is_fractional(*weight)).collect();
    let mut visits = vec![Vec::<(usize, u8)>::new(); packing.len()];
    for (path, (walk, _)) in walks.iter().enumerate() {
        for item in walk.items().filter(|&item| packing[item]) {
            match visits[item].last_mut() {
                Some((last, times)) if *last == path => *times = (*times + 1).min(MOST_TIMES),
                _ => visits[item].push((path, 1)),
            }
        }
    }
    let (weights, sums) = (walks.iter().map(|it| it.1).collect(), vec![0; walks.len()]);
    let mut tally = Tally { weights, visits, sums, floors: [0.0; 256], value: 0.0, work: 0 };
    let partners: Vec<_> =
        (0..packing.len()).map(|item| partners(item, &walks, &mut tally)).collect();
    let (mut found, mut seeds) = (Vec::<Violated>::new(), Vec::new());
    tally.set_denominator(2);
    for (first, near) in partners.iter().enumerate().filter(|(_, near)| !near.is_empty()) {
        tally.add((first, 1));
        found.push((tally.value, vec![(first, 1)], 2));
        let mut best = (0.0, [first; 3]);
        for (at, &second) in near.iter().enumerate() {
            tally.add((second, 1));
            for &third in &near[..at] {
                let value = tally.value + tally.gain((third, 1));
                if value > 1.0 + LEAST_VIOLATION {
                    found.push((value - 1.0, vec![(first, 1), (second, 1), (third, 1)], 2));
                }
                best = if value > best.0 + LEAST_GAIN {
                    (value, [first, second, third])
                } else {
                    best
                };
            }
            tally.remove((second, 1));
        }
        tally.remove((first, 1));
        seeds.extend((is_larger && best.0 > 0.0).then_some(best.1));
    }
    for (weights, denominator) in FAMILIES {
        tally.set_denominator(denominator);
        for seed in &seeds {
            let mut choices: Vec<usize> =
                seed.iter().flat_map(|&it| &partners[it]).copied().collect();
            choices.sort_unstable();
            choices.dedup();
            let (value, members) = tally.climb(seed, weights, &choices);
            let limit = members.iter().map(|member| member.1).sum::<u8>() / denominator;
            found.push((value - f64::from(limit), members, denominator));
        }
    }
    (select(found, packing.len(), most), tally.work)
}

/// The items that share the paths of `item` most, though not all of them.
fn partners(item: usize, walks: &[&(Rc<Walk>, f64)], tally: &mut Tally) -> Vec<usize> {
    let mut shared = BTreeMap::new();
    for &(path, _) in &tally.visits[item] {
        let (walk, weight) = walks[path];
        for other in walk.items().filter(|&other| other != item && !tally.visits[other].is_empty())
        {
            *shared.entry(other).or_insert(0.0) += weight;
            tally.work += 20;
        }
    }
    let mut shared: Vec<(usize, f64)> = shared.into_iter().collect();
    shared.sort_by(|one, other| (one.1 - 0.5).abs().total_cmp(&(other.1 - 0.5).abs()));
    shared.into_iter().take(PARTNERS).map(|(other, _)| other).collect()
}

/// The most violated cuts, spread over the items. A smaller cut counts for more.
fn select(mut found: Vec<Violated>, items: usize, most: usize) -> Vec<RankOne> {
    found.retain(|cut| cut.0 > LEAST_VIOLATION);
    found.iter_mut().for_each(|cut| cut.1.sort_unstable());
    found.sort_by(|one, other| (&one.1, one.2).cmp(&(&other.1, other.2)));
    found.dedup_by(|one, other| (&one.1, one.2) == (&other.1, other.2));
    let merit = |cut: &Violated| cut.0 / (cut.1.len() as f64).sqrt();
    found.sort_by(|one, other| merit(other).total_cmp(&merit(one)));
    let mut uses = vec![0; items];
    let is_spread = |(_, members, _): &Violated| {
        let has_room = members.iter().all(|member| uses[member.0] < CUTS_PER_ITEM);
        members.iter().for_each(|member| uses[member.0] += u32::from(has_room));
        has_room
    };
    let chosen = found.into_iter().filter(is_spread).take(most);
    chosen.filter_map(|(_, members, denominator)| RankOne::new(members, denominator).ok()).collect()
}

/// Few items at which `cut` must remember, for each of these paths to keep its entry.
pub(super) fn memory(cut: &RankOne, walks: &[(Rc<Walk>, f64)]) -> Vec<usize> {
    let weight = |item: usize| cut.members().iter().find(|it| it.0 == item).map_or(0, |it| it.1);
    let mut memory: Vec<usize> = Vec::new();
    for (walk, _) in walks {
        let mut entry = cut.entry(walk.items());
        if entry == 0.0 {
            continue;
        }
        // The stretches between visits to members. The longest that the entry can spare are dropped.
        let items: Vec<usize> = walk.items().collect();
        let visits: Vec<usize> = (0..items.len()).filter(|&at| weight(items[at]) > 0).collect();
        let stretch = |at: usize| &items[visits[at] + 1..visits[at + 1]];
        let novelty = |at: usize| stretch(at).iter().filter(|item| !memory.contains(item)).count();
        let mut order: Vec<usize> = (0..visits.len() - 1).collect();
        order.sort_by_cached_key(|&at| std::cmp::Reverse(novelty(at)));
        let mut is_kept = vec![true; visits.len()];
        for &at in &order {
            is_kept[at] = false;
            let (mut sum, mut left) = (0, 0.0);
            for (&visit, &goes_on) in visits.iter().zip(&is_kept) {
                sum += weight(items[visit]);
                left += f64::from(sum / cut.denominator());
                sum = if goes_on { sum % cut.denominator() } else { 0 };
            }
            is_kept[at] = left < entry;
            entry = entry.max(left);
        }
        memory.extend(order.into_iter().filter(|&at| is_kept[at]).flat_map(stretch));
        memory.sort_unstable();
        memory.dedup();
    }
    memory
}
