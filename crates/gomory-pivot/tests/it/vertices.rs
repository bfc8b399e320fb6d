//! Small programs over variables of zero or more, solved exactly by trying every vertex.

use gomory_core::{Bounds, Model, Outcome, Sense};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Truth {
    Optimal(f64),
    Infeasible,
    Unbounded,
}

impl Truth {
    pub(crate) fn agrees_with(self, outcome: &Outcome) -> bool {
        match (self, outcome) {
            (Self::Optimal(value), Outcome::Optimal(best)) => {
                (best.objective() - value).abs() < 1e-7
            }
            (Self::Infeasible, Outcome::Infeasible(_))
            | (Self::Unbounded, Outcome::Unbounded(_)) => true,
            _ => false,
        }
    }
}

/// Small whole data with many zeros, so that ties and degenerate vertices are common.
pub(crate) fn random_model(seed: u64) -> Model {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut model = Model::new(if random.bool() { Sense::Minimize } else { Sense::Maximize });
    for _ in 0..random.usize(1..=4) {
        model.add_column(random.i32(-3..=3).into(), Bounds::NON_NEGATIVE, []);
    }
    for _ in 0..random.usize(0..=5) {
        let side = f64::from(random.i32(-2..=6).max(0));
        let bounds = match random.u8(..8) {
            0 => Bounds::exactly(side),
            1 => Bounds::between(side - 2.0, side),
            2 | 3 => Bounds::at_least(side - 1.0),
            _ => Bounds::at_most(side),
        };
        let entries: Vec<_> = model.columns().map(|col| (col, random.i32(-2..=3).into())).collect();
        model.add_row(bounds, entries);
    }
    model
}

/// No vertex lies beyond the first cap, so the optimum moves with the cap only along a ray.
pub(crate) fn enumerate(model: &Model) -> Truth {
    match (best_vertex(model, 1_000_000), best_vertex(model, 2_000_000)) {
        (Some(near), Some(far)) if near.0 * far.1 == far.0 * near.1 => {
            Truth::Optimal(model.sense().sign() * near.0 as f64 / near.1 as f64)
        }
        (Some(_), _) => Truth::Unbounded,
        _ => Truth::Infeasible,
    }
}

/// The least objective, as a fraction, with the sum of the variables at most `cap`.
fn best_vertex(model: &Model, cap: i128) -> Option<(i128, i128)> {
    let width = model.column_count();
    let unit = |at| ((0..width).map(|col| i128::from(col == at)).collect(), 0);
    let mut faces: Vec<(Vec<i128>, i128)> = (0..width).map(unit).collect();
    faces.push((vec![-1; width], -cap));
    for row in model.rows() {
        let bounds = model.row_bounds(row);
        for (sign, end) in [(1.0, bounds.lower), (-1.0, bounds.upper)]
            .into_iter()
            .filter(|pair| pair.1.is_finite())
        {
            let entries = model.columns().map(|col| (sign * model.column(col).get(row)) as i128);
            faces.push((entries.collect(), (sign * end) as i128));
        }
    }
    let costs: Vec<_> =
        model.columns().map(|col| (model.sense().sign() * model.cost(col)) as i128).collect();
    let dot = |a: &[i128], b: &[i128]| a.iter().zip(b).map(|(a, b)| a * b).sum::<i128>();
    let vertices = (0_u32..1 << faces.len())
        .filter(|set| set.count_ones() as usize == width)
        .filter_map(|set| {
            let tight: Vec<_> =
                (0..faces.len()).filter(|at| set >> at & 1 == 1).map(|at| &faces[at]).collect();
            // Cramer's rule.
            let with_sides_in = |place: usize| {
                let row = |(entries, side): &&(Vec<i128>, i128)| {
                    (0..width).map(|at| if at == place { *side } else { entries[at] }).collect()
                };
                determinant(tight.iter().map(row).collect())
            };
            let scale = with_sides_in(width);
            let point: Vec<_> = (0..width).map(|at| scale.signum() * with_sides_in(at)).collect();
            let is_vertex = scale != 0
                && faces.iter().all(|(entries, side)| dot(entries, &point) >= side * scale.abs());
            is_vertex.then(|| (dot(&costs, &point), scale.abs()))
        });
    vertices.min_by(|a, b| (a.0 * b.1).cmp(&(b.0 * a.1)))
}

/// By the elimination of Bareiss (1968), which keeps every number whole.
fn determinant(mut rows: Vec<Vec<i128>>) -> i128 {
    let (mut last, mut sign) = (1, 1);
    for at in 0..rows.len() {
        let Some(pivot) = (at..rows.len()).find(|&row| rows[row][at] != 0) else { return 0 };
        rows.swap(at, pivot);
        sign *= if pivot == at { 1 } else { -1 };
        for row in at + 1..rows.len() {
            for col in at + 1..rows.len() {
                rows[row][col] =
                    (rows[row][col] * rows[at][at] - rows[row][at] * rows[at][col]) / last;
            }
        }
        last = rows[at][at];
    }
    sign * last
}
