//! Places for nodes that have none, by stress majorisation (Gansner, Koren and North 2004).

const SWEEPS: usize = 120;

/// Places whose distances follow the number of edges between the nodes.
pub(super) fn places(neighbours: &[Vec<usize>]) -> Vec<(f64, f64)> {
    let count = neighbours.len();
    let mut hops: Vec<Vec<f64>> = (0..count).map(|node| hops_from(node, neighbours)).collect();
    let widest = hops.iter().flatten().filter(|hops| hops.is_finite()).fold(1.0, |a, &b| b.max(a));
    hops.iter_mut().flatten().for_each(|hops| *hops = hops.min(widest + 1.0));
    // Start from the distances to four nodes that lie far apart, with ties spread on a spiral.
    let mut pivots = vec![0];
    for _ in 0..4 {
        let from = &pivots[usize::from(pivots.len() > 1)..];
        let apart = |node: usize| from.iter().map(|&at| hops[at][node]).fold(f64::MAX, f64::min);
        pivots.extend((0..count).max_by(|&a, &b| apart(a).total_cmp(&apart(b))));
    }
    let start = |node: usize| {
        let ((sin, cos), to) = ((2.4 * node as f64).sin_cos(), |at: usize| hops[pivots[at]][node]);
        ((to(2) - to(1)) / 2.0 + 0.3 * cos, (to(4) - to(3)) / 4.0 + 0.3 * sin)
    };
    let mut places: Vec<(f64, f64)> = (0..count).map(start).collect();
    for node in (0..SWEEPS).flat_map(|_| 0..count).filter(|_| count > 1) {
        let (here, mut sum, mut total) = (places[node], (0.0, 0.0), 0.0);
        for (&(x, y), &hops) in places.iter().zip(&hops[node]).filter(|&(_, &hops)| hops > 0.0) {
            let (dx, dy, weight) = (here.0 - x, here.1 - y, 1.0 / (hops * hops));
            let stretch = hops / (dx * dx + dy * dy).sqrt().max(1e-9);
            sum = (sum.0 + weight * (x + stretch * dx), sum.1 + weight * (y + stretch * dy));
            total += weight;
        }
        places[node] = (sum.0 / total, sum.1 / total);
    }
    places
}

fn hops_from(start: usize, neighbours: &[Vec<usize>]) -> Vec<f64> {
    let mut hops = vec![f64::INFINITY; neighbours.len()];
    hops[start] = 0.0;
    let mut queue = std::collections::VecDeque::from([start]);
    while let Some(node) = queue.pop_front() {
        for &next in &neighbours[node] {
            if hops[next].is_infinite() {
                hops[next] = hops[node] + 1.0;
                queue.push_back(next);
            }
        }
    }
    hops
}
