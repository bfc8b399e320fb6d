//! Zero-half and mod-k cuts (Caprara and Fischetti 1996; Caprara, Fischetti and Letchford 2000).
//!
//! A sum of integer rows in which every coefficient off its bound is a multiple of k, and the
//! right side is not, can be divided by k and rounded. Gaussian elimination modulo k finds such
//! sums, taking the variables farthest from their bounds first (Koster, Zymolka and Kutschka 2009).
//! It only proposes weights: the cut is made and secured like any other.

use gomory_core::Row;

use super::scene::{ON_BOUND, Scene};

/// The most entries that a sum may have.
const LONGEST: usize = 400;
/// The most sums that one modulus proposes.
const MOST_SUMS: usize = 60;
/// A sum is proposed if the variables that are left in it add up to less than this.
const MOST_LEFT: f64 = 0.9;

/// `Σ a·t ≡ side`, where each `t` is the distance of a column or a row from its nearer bound.
#[derive(Clone, Default)]
struct Congruence {
    /// The rank of each variable, in order, with its coefficient.
    terms: Vec<(u32, u8)>,
    side: u8,
}

/// The weights on rows of the most violated sums modulo the prime `k`, for `budget` entries.
pub(super) fn weights(scene: &Scene<'_>, k: u8, budget: usize) -> Vec<Vec<(Row, f64)>> {
    let most_slack = if k == 2 { MOST_LEFT } else { ON_BOUND };
    let is_usable = |&row: &Row| {
        let view = scene.rows[row];
        view.step > 0.0 && scene.slack(row) <= most_slack * view.step
    };
    let rows = Vec::from_iter((0..scene.rows.len()).map(Row::new).filter(is_usable));
    // The variables are the columns and then the rows, each with its nearer bound and distance.
    let nearer = |x: f64, bounds: gomory_core::Bounds| match bounds.upper - x < x - bounds.lower {
        true => (bounds.upper, bounds.upper - x),
        false => (bounds.lower, x - bounds.lower),
    };
    let columns = scene.point.iter().zip(scene.program.bounds.iter());
    let mut ends = Vec::from_iter(columns.map(|(&x, &bounds)| nearer(x, bounds)));
    let width = ends.len();
    ends.extend(rows.iter().map(|&row| {
        let (view, (end, slack)) =
            (scene.rows[row], nearer(scene.activities[row], scene.rows[row].sides));
        (end / view.step, slack / view.step)
    }));
    let is_kept = |&at: &usize| {
        at >= width
            || (ends[at].1 > ON_BOUND && scene.program.is_integral[gomory_core::Col::new(at)])
    };
    let mut order = Vec::from_iter((0..ends.len()).filter(is_kept));
    order.sort_by(|&a, &b| ends[b].1.total_cmp(&ends[a].1));
    let mut ranks = vec![u32::MAX; ends.len()];
    order.iter().enumerate().for_each(|(rank, &at)| ranks[at] = rank as u32);
    let residue = |value: f64| (value.round() as i64).rem_euclid(k.into()) as u8;
    let congruence = |(nth, &row): (usize, &Row)| {
        let (view, mut side) = (scene.rows[row], ends[width + nth].0);
        let mut terms = vec![(ranks[width + nth], k - 1)];
        for &(col, a) in view.entries {
            let (a, end) = (a / view.step, ends[col.index()].0);
            side -= if end.is_finite() { a * end } else { 0.0 };
            if ranks[col.index()] != u32::MAX && residue(a) != 0 {
                terms.push((ranks[col.index()], residue(a)));
            }
        }
        terms.sort_unstable();
        Congruence { terms, side: residue(side) }
    };
    let system = rows.iter().enumerate().map(congruence).filter(|it| it.terms.len() <= LONGEST);
    let distances = Vec::from_iter(order.iter().map(|&at| ends[at].1));
    let weigh = |sum: Congruence| {
        let used = sum.terms.into_iter().filter_map(|(rank, a)| {
            let row = rows[order[rank as usize].checked_sub(width)?];
            // Of the weights that differ by whole numbers, the smallest gives the shortest cut.
            let weight = f64::from(a) / f64::from(k) - if 2 * a > k { 1.0 } else { 0.0 };
            Some((row, weight / scene.rows[row].step))
        });
        used.collect()
    };
    eliminate(system.collect(), &distances, k, budget).into_iter().map(weigh).collect()
}

fn eliminate(
    mut system: Vec<Congruence>,
    distances: &[f64],
    k: u8,
    budget: usize,
) -> Vec<Congruence> {
    let most_left = if k == 2 { MOST_LEFT } else { ON_BOUND };
    // The congruences that begin with each variable.
    let mut led: Vec<Vec<usize>> = vec![Vec::new(); distances.len()];
    let mut found = Vec::new();
    let mut file = |at: usize, sum: &Congruence, led: &mut Vec<Vec<usize>>| {
        let Some(&(first, _)) = sum.terms.first() else { return };
        let mut left = 0.0;
        let is_near = sum.terms.iter().all(|term| {
            left += distances[term.0 as usize];
            left < most_left
        });
        if is_near && sum.side != 0 {
            found.push((left + 1e-3 * sum.terms.len() as f64, sum.clone()));
        } else if sum.terms.len() <= LONGEST {
            led[first as usize].push(at);
        }
    };
    system.iter().enumerate().for_each(|(at, sum)| file(at, sum, &mut led));
    let (mut work, mut scratch) = (0, Vec::new());
    for rank in (0..distances.len()).take_while(|&rank| distances[rank] > ON_BOUND) {
        let rows = std::mem::take(&mut led[rank]);
        let cost = |at: &usize| {
            system[*at].terms.iter().map(|it| distances[it.0 as usize] + 0.01).sum::<f64>()
        };
        let costs = rows.iter().map(|at| (cost(at), *at));
        let Some((_, chosen)) = costs.min_by(|a, b| a.0.total_cmp(&b.0)) else { continue };
        let pivot = std::mem::take(&mut system[chosen]);
        for at in rows.into_iter().filter(|&at| at != chosen) {
            let sum = &mut system[at];
            work += 2 * (sum.terms.len() + pivot.terms.len());
            let times =
                (1..k).find(|times| (sum.terms[0].1 + times * pivot.terms[0].1).is_multiple_of(k));
            add(sum, times.unwrap_or(1), &pivot, k, &mut scratch);
            file(at, sum, &mut led);
        }
        if work > budget {
            break;
        }
    }
    found.sort_by(|a, b| a.0.total_cmp(&b.0));
    found.into_iter().take(MOST_SUMS).map(|(_, sum)| sum).collect()
}

fn add(sum: &mut Congruence, times: u8, other: &Congruence, k: u8, merged: &mut Vec<(u32, u8)>) {
    merged.clear();
    let mut own = sum.terms.iter().copied().peekable();
    for &(rank, a) in &other.terms {
        merged.extend(std::iter::from_fn(|| own.next_if(|term| term.0 < rank)));
        let total = (own.next_if(|term| term.0 == rank).map_or(0, |term| term.1) + times * a) % k;
        merged.extend((total != 0).then_some((rank, total)));
    }
    merged.extend(own);
    std::mem::swap(&mut sum.terms, merged);
    sum.side = (sum.side + times * other.side) % k;
}
