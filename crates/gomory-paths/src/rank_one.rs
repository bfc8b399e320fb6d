//! Rank-1 cuts with limited memory (Pecin, Pessoa, Poggi and Uchoa 2017), as labels count them.

use crate::graph::MOST_VERTICES;
use crate::network::Network;
use crate::{Error, NONE};

const MOST_DENOMINATOR: u8 = 16;

/// A Chvátal-Gomory cut on items that are each served at most once.
///
/// A path adds up the weights of the members that it visits, and its entry grows by 1 each time
/// that the sum reaches the denominator. At an item outside the memory, the remainder is lost.
#[derive(Clone, Debug, PartialEq, Eq)]
#[doc(alias = "subset-row cut", alias = "lm-R1C")]
pub struct RankOne {
    members: Vec<(usize, u8)>,
    denominator: u8,
    /// By item: 0 to forget, or else 1 more than its weight.
    codes: Vec<u8>,
    /// The code of the items beyond.
    rest: u8,
}

impl RankOne {
    /// A cut that forgets nothing. The denominator is from 2 to 16, and each weight is below it.
    pub fn new(
        members: impl IntoIterator<Item = (usize, u8)>,
        denominator: u8,
    ) -> Result<Self, Error> {
        let mut members = Vec::from_iter(members);
        members.sort_unstable();
        members.dedup_by_key(|member| member.0);
        let refuse = |what: &str, value: u8| {
            Err(Error::Number { place: format!("{what} of a rank-1 cut"), value: value.into() })
        };
        if !(2..=MOST_DENOMINATOR).contains(&denominator) {
            return refuse("the denominator", denominator);
        }
        if let Some(member) = members.iter().find(|member| member.1 >= denominator) {
            return refuse("a weight", member.1);
        }
        if members.last().is_some_and(|last| last.0 > MOST_VERTICES) {
            return Err(Error::TooLarge);
        }
        Ok(Self { members, denominator, codes: Vec::new(), rest: 1 }.coded(Vec::new(), 1))
    }

    /// The same cut, which remembers only at its members and at these items.
    #[must_use]
    pub fn remembering(&self, items: impl IntoIterator<Item = usize>) -> Self {
        self.coded(items.into_iter().filter(|&item| item <= MOST_VERTICES).collect(), 0)
    }

    /// The same cut, which forgets nothing.
    #[must_use]
    pub fn lifted(&self) -> Self {
        self.coded(Vec::new(), 1)
    }

    fn coded(&self, memory: Vec<usize>, rest: u8) -> Self {
        let all = || memory.iter().map(|&item| (item, 0)).chain(self.members.iter().copied());
        let mut codes = vec![rest; all().map(|(item, _)| item + 1).max().unwrap_or(0)];
        all().for_each(|(item, weight)| codes[item] = weight + 1);
        Self { members: self.members.clone(), denominator: self.denominator, codes, rest }
    }

    /// The members in ascending order, with their weights.
    pub fn members(&self) -> &[(usize, u8)] {
        &self.members
    }

    /// What the weights are divided by.
    pub fn denominator(&self) -> u8 {
        self.denominator
    }

    /// The items at which it remembers, or `None` if it does at all.
    pub fn memory(&self) -> Option<impl Iterator<Item = usize>> {
        (self.rest == 0).then(|| (0..self.codes.len()).filter(|&item| self.codes[item] > 0))
    }

    /// The most that the entries of a solution's paths add up to.
    pub fn limit(&self) -> f64 {
        let weights: usize = self.members.iter().map(|member| usize::from(member.1)).sum();
        (weights / usize::from(self.denominator)) as f64
    }

    /// The entry of a path that visits these items in this order.
    #[inline]
    pub fn entry(&self, items: impl IntoIterator<Item = usize>) -> f64 {
        let (mut sum, mut entry) = (0, 0_u32);
        for item in items {
            let code = self.codes.get(item).copied().unwrap_or(self.rest);
            sum = if code == 0 { 0 } else { sum + code - 1 };
            if sum >= self.denominator {
                (sum, entry) = (sum - self.denominator, entry + 1);
            }
        }
        entry.into()
    }
}

/// Where a label keeps one cut's remainder: in unary, so that a larger one has a bit more.
#[derive(Clone, Copy, Default)]
struct Field {
    mask: u64,
    price: f64,
    word: u32,
    shift: u8,
    denominator: u8,
}

impl Field {
    #[inline(always)]
    fn read(&self, word: u64) -> u8 {
        ((word & self.mask) >> self.shift).trailing_ones() as u8
    }
}

/// The priced cuts of one search, packed into words with the dearest first.
#[derive(Default)]
pub(crate) struct Counters {
    pub(crate) words: usize,
    /// For each bit, its field.
    fields: Vec<[Field; 64]>,
    /// For each vertex, the bits that survive there, and the fields that it adds a weight to.
    keeps: Vec<u64>,
    adds: Vec<Vec<(Field, u8)>>,
}

impl Counters {
    pub(crate) fn new(network: &Network, penalties: &[(&RankOne, f64)]) -> Self {
        let mut cuts: Vec<_> = penalties.iter().filter(|penalty| penalty.1 > 0.0).collect();
        if cuts.is_empty() {
            return Self::default();
        }
        cuts.sort_by(|one, other| other.1.total_cmp(&one.1));
        let (mut fields, mut placed, mut shift) = (Vec::new(), Vec::new(), 64);
        for &&(cut, price) in &cuts {
            let (denominator, width) = (cut.denominator, cut.denominator - 1);
            if shift + width > 64 {
                fields.push([Field::default(); 64]);
                shift = 0;
            }
            let (word, mask) = (fields.len() - 1, ((1 << width) - 1) << shift);
            let field = Field { mask, price, word: word as u32, shift, denominator };
            fields[word][shift.into()..(shift + width).into()].fill(field);
            placed.push((cut, field));
            shift += width;
        }
        let words = fields.len();
        let mut everywhere = vec![0; words];
        for (_, field) in placed.iter().filter(|(cut, _)| cut.rest > 0) {
            everywhere[field.word as usize] |= field.mask;
        }
        let kept =
            |&item: &u32| everywhere.iter().map(move |&it| if item == NONE { !0 } else { it });
        let mut keeps: Vec<u64> = network.items.iter().flat_map(kept).collect();
        let mut adds = vec![Vec::new(); network.items.len()];
        for (cut, field) in placed {
            for &vertex in cut.memory().into_iter().flatten().flat_map(|it| network.serving(it)) {
                keeps[vertex as usize * words + field.word as usize] |= field.mask;
            }
            for &(item, weight) in &cut.members {
                network
                    .serving(item)
                    .iter()
                    .for_each(|&at| adds[at as usize].push((field, weight)));
            }
        }
        Self { words, fields, keeps, adds }
    }

    /// Brings a label's remainders to a vertex, and returns what that costs.
    #[inline]
    pub(crate) fn visit(&self, state: &mut [u64], vertex: usize) -> f64 {
        if self.words == 0 {
            return 0.0;
        }
        let keeps = &self.keeps[vertex * self.words..];
        state.iter_mut().zip(keeps).for_each(|(word, keep)| *word &= keep);
        let mut cost = 0.0;
        for (field, weight) in &self.adds[vertex] {
            let word = &mut state[field.word as usize];
            let sum = field.read(*word) + weight;
            let is_full = sum >= field.denominator;
            cost += if is_full { field.price } else { 0.0 };
            let rest = sum - if is_full { field.denominator } else { 0 };
            *word = *word & !field.mask | ((1 << rest) - 1) << field.shift;
        }
        cost
    }

    /// What is left of `lead` after the cuts in which `one` has the larger remainder. It stops
    /// counting below zero.
    #[inline(always)]
    pub(crate) fn lead(&self, one: &[u64], other: &[u64], mut lead: f64) -> f64 {
        for ((one, other), fields) in one.iter().zip(other).zip(&self.fields) {
            let mut ahead = one & !other;
            while ahead != 0 {
                let field = &fields[ahead.trailing_zeros() as usize % 64];
                (lead, ahead) = (lead - field.price, ahead & !field.mask);
                if lead < 0.0 {
                    return lead;
                }
            }
        }
        lead
    }

    /// `cost` with the cuts that the two halves of a path fill together. It stops counting at `most`.
    #[inline(always)]
    pub(crate) fn joined(&self, one: &[u64], other: &[u64], mut cost: f64, most: f64) -> f64 {
        for ((&one, &other), fields) in one.iter().zip(other).zip(&self.fields) {
            let mut shared = one & other;
            while shared != 0 {
                let field = &fields[shared.trailing_zeros() as usize % 64];
                shared &= !field.mask;
                if field.read(one) + field.read(other) >= field.denominator {
                    cost += field.price;
                    if cost >= most {
                        return cost;
                    }
                }
            }
        }
        cost
    }

    /// The most that these remainders can cost a label later.
    pub(crate) fn debt(&self, state: &[u64]) -> f64 {
        let mut debt = 0.0;
        for (&word, fields) in state.iter().zip(&self.fields) {
            let mut left = word;
            while left != 0 {
                let field = &fields[left.trailing_zeros() as usize % 64];
                (debt, left) = (debt + field.price, left & !field.mask);
            }
        }
        debt
    }
}
