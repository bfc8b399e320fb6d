//! Clique cuts: of literals that exclude each other in pairs, at most one is true.

use super::implications::{Implications, Literal};
use super::scene::{ON_BOUND, Scene};
use crate::program::Entries;

/// The least violation of a clique that is worth a row.
const LEAST_VIOLATION: f64 = 0.01;
/// The most literals among which cliques are sought.
const MOST_LITERALS: usize = 2000;

/// The conflicts among the fractional literals, heaviest first, as one set of bits for each.
struct Graph {
    literals: Vec<Literal>,
    words: usize,
    bits: Vec<u64>,
}

impl Graph {
    fn new(scene: &Scene<'_>, implications: &Implications) -> Self {
        let fractional = scene.fractional.iter().filter(|&&col| scene.program.is_binary(col));
        let mut literals: Vec<Literal> = fractional
            .flat_map(|&col| [Literal::new(col, true), Literal::new(col, false)])
            .collect();
        literals.sort_by(|a, b| b.weight(scene.point).total_cmp(&a.weight(scene.point)));
        literals.truncate(MOST_LITERALS);
        let mut places = vec![usize::MAX; 2 * scene.point.len()];
        literals.iter().enumerate().for_each(|(place, literal)| places[literal.index()] = place);
        let words = literals.len().div_ceil(64);
        let mut bits = vec![0; words * literals.len()];
        for (i, &literal) in literals.iter().enumerate() {
            let others =
                implications.excluded_by(literal).iter().map(|other| places[other.index()]);
            for j in others.filter(|&j| j != usize::MAX) {
                bits[i * words + j / 64] |= 1 << (j % 64);
                bits[j * words + i / 64] |= 1 << (i % 64);
            }
        }
        Self { literals, words, bits }
    }

    fn neighbours(&self, place: usize) -> &[u64] {
        &self.bits[place * self.words..][..self.words]
    }

    /// Grows a clique from `seed` by always taking the heaviest literal that fits.
    fn greedy(&self, seed: usize) -> Vec<usize> {
        let (mut clique, mut open) = (vec![seed], self.neighbours(seed).to_vec());
        while let Some(word) = open.iter().position(|&word| word != 0) {
            let next = 64 * word + open[word].trailing_zeros() as usize;
            open.iter_mut().zip(self.neighbours(next)).for_each(|(open, bits)| *open &= bits);
            clique.push(next);
        }
        clique
    }
}

/// The violated cliques that a greedy search finds, each literal seeding at most one.
pub(super) fn violated(scene: &Scene<'_>, implications: &Implications) -> Vec<Vec<Literal>> {
    let graph = Graph::new(scene, implications);
    let mut covered = vec![false; graph.literals.len()];
    let mut cliques = Vec::new();
    for seed in 0..graph.literals.len() {
        if covered[seed] {
            continue;
        }
        let places = graph.greedy(seed);
        let clique: Vec<Literal> = places.iter().map(|&place| graph.literals[place]).collect();
        if clique.iter().map(|literal| literal.weight(scene.point)).sum::<f64>()
            > 1.0 + LEAST_VIOLATION
        {
            places.iter().for_each(|&place| covered[place] = true);
            cliques.push(clique);
        }
    }
    cliques
}

/// Adds literals that are false at the point, which keeps the next optimum from moving onto them.
/// `probe` may make a literal's exclusions known before they are read.
pub(super) fn extend(
    clique: &mut Vec<Literal>,
    point: &[f64],
    implications: &mut Implications,
    mut probe: impl FnMut(&mut Implications, Literal),
) {
    let mut marks = vec![0; 2 * point.len()];
    let mut open: Vec<Literal> = implications.excluded_by(clique[0]).to_vec();
    open.retain(|literal| literal.weight(point) <= ON_BOUND);
    let mut next = 1;
    while !open.is_empty() {
        if next == clique.len() {
            clique.push(open.swap_remove(0));
            probe(implications, clique[next]);
        }
        implications.excluded_by(clique[next]).iter().for_each(|other| marks[other.index()] = next);
        open.retain(|literal| marks[literal.index()] == next);
        next += 1;
    }
}

/// The clique as `entries·x ≤ upper`.
pub(super) fn inequality(clique: &[Literal]) -> (Entries, f64) {
    let entry = |literal: &Literal| (literal.col(), if literal.value() { 1.0 } else { -1.0 });
    let negated = clique.iter().filter(|literal| !literal.value()).count();
    (clique.iter().map(entry).collect(), 1.0 - negated as f64)
}
