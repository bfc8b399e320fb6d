//! Flow path cuts (Van Roy and Wolsey 1985), of which directed cuts and the (l, S) inequalities
//! of lot sizing are cases.
//!
//! A sum of rows says that flows `x ≥ 0` into a set must meet its demand `d`. A flow that needs a
//! switch `y` may be replaced by `d·y`: once that is on, the cut holds. The set grows against the
//! flow, by the row that cancels the largest term. A flow that entered when the demand was only
//! `dₖ` needs just `dₖ·y`, as long as no later row takes back what left the set: the later rows
//! alone then make the other terms meet `d - dₖ`.

use gomory_core::{Col, IdVec, Row};

use super::clean::clean;
use super::generator::Generator;
use super::implications::Implications;
use super::scene::{ON_BOUND, Scene};
use super::sum::{CANCELLED, Sum};

/// The most rows in a set, and the steps in a row that may bring no better cut.
const MOST_ROWS: usize = 200;
const PATIENCE: usize = 12;
/// The share of the demand by which a cut must be violated.
const LEAST_VIOLATION: f64 = 0.01;

/// A column is at its lower bound while `on` is 0, and at most `capacity` above it for each unit.
#[derive(Clone, Copy)]
struct Switch {
    on: Col,
    capacity: f64,
}

/// A growing sum of rows, `Σ a·(x - lower) ≥ demand`.
pub(super) struct Paths<'s, 'a> {
    scene: &'s Scene<'a>,
    switches: IdVec<Col, Option<Switch>>,
    sum: Sum,
    rows: Vec<Row>,
    /// The demand after each row, and how far round-off may have moved any of them.
    demands: Vec<f64>,
    error: f64,
    /// The row at which each coefficient last changed, and the last at which a negative one rose.
    changed: IdVec<Col, usize>,
    taken_back: usize,
    pub(super) work: usize,
}

impl<'s, 'a> Paths<'s, 'a> {
    /// `None` if no continuous column has a switch.
    pub(super) fn new(scene: &'s Scene<'a>, implications: &Implications) -> Option<Self> {
        let (program, level) = (scene.program, |it: &Switch| scene.point[it.on.index()]);
        let switch = |col: Col| {
            let usable = implications.bounds[col][1].iter().filter(|it| {
                it.slope > 0.0
                    && it.constant <= program.bounds[col].lower
                    && program.bounds[it.on].lower >= 0.0
            });
            let switches = usable.map(|it| Switch { on: it.on, capacity: it.slope });
            switches
                .min_by(|a, b| level(a).total_cmp(&level(b)))
                .filter(|_| !program.is_integral[col])
        };
        let switches: IdVec<Col, _> = program.all_columns().map(switch).collect();
        switches.iter().any(Option::is_some).then(|| Self {
            scene,
            sum: Sum::new(switches.len()),
            changed: vec![0; switches.len()].into(),
            switches,
            rows: Vec::new(),
            demands: Vec::new(),
            error: 0.0,
            taken_back: 0,
            work: 0,
        })
    }

    /// Keeps the most violated cut among the sets that grow from `sign` times a row.
    pub(super) fn cut_from(&mut self, start: Row, sign: f64, generator: &mut Generator) {
        self.sum.clear();
        self.rows.clear();
        self.demands.clear();
        (self.error, self.taken_back) = (0.0, 0);
        let (mut next, mut best) = (Some((start, sign)), None);
        let (mut least, mut since) = (f64::INFINITY, 0);
        while let Some((row, weight)) =
            next.filter(|_| self.rows.len() < MOST_ROWS && since < PATIENCE)
        {
            let Some(demand) = self.add(row, weight).filter(|&it| it > ON_BOUND + self.error)
            else {
                break;
            };
            let (mut met, mut largest) = (0.0, 0.0);
            next = None;
            for (col, a) in self.sum.iter().filter(|entry| entry.1 > 0.0) {
                let (.., share) = self.term(col, a);
                met += share;
                self.work += 2;
                if share > largest
                    && let Some(found) = self.cancelling(col, a)
                {
                    (next, largest) = (Some(found), share);
                }
            }
            since = if met / demand < least { 0 } else { since + 1 };
            if met / demand < least.min(1.0 - LEAST_VIOLATION) {
                best = Some(self.inequality(demand));
            }
            least = least.min(met / demand);
            // A whole arc on the boundary says nothing yet of the sets beyond it.
            since -= usize::from(since > 0 && largest >= 0.9 * demand);
        }
        let Some((terms, upper)) = best else { return };
        generator.scratch.clear();
        generator.scratch.add_row(&terms, 1.0);
        let cut = clean(self.scene, generator.scratch.iter(), upper, usize::MAX);
        generator.found.extend(cut.map(|cut| (cut, "a flow path cut")));
    }

    /// Adds a row, and returns the demand, unless a bound that it needs is missing.
    fn add(&mut self, row: Row, weight: f64) -> Option<f64> {
        let (program, step) = (self.scene.program, self.rows.len());
        let side = weight * program.sides[row].pressed(weight);
        let (mut demand, mut size) = (self.demands.last().unwrap_or(&0.0) + side, side.abs());
        for &(col, a) in &program.rows[row] {
            let (bounds, a) = (program.bounds[col], weight * a);
            demand -= a * bounds.lower;
            size += a.abs() * (1.0 + bounds.lower.abs() + self.scene.point[col.index()].abs());
            if bounds.lower < bounds.upper {
                if a > 0.0 && self.sum.get(col) < 0.0 {
                    self.taken_back = step;
                }
                self.sum.add(col, a);
                self.changed[col] = step;
            }
        }
        self.work += 4 * program.rows[row].len();
        self.error += CANCELLED * size;
        self.rows.push(row);
        self.demands.push(demand);
        demand.is_finite().then_some(demand)
    }

    /// What stands for a flow in the cut: a column with its coefficient and its lower bound, and
    /// then its value at the point.
    fn term(&self, col: Col, a: f64) -> (Col, f64, f64, f64) {
        let (scene, lower) = (self.scene, self.scene.program.bounds[col].lower);
        let enough = self.demands[self.changed[col].max(self.taken_back)] + self.error;
        let a = if scene.program.is_integral[col] { a.min(enough) } else { a };
        let own = (col, a, lower, a * (scene.point[col.index()] - lower));
        let Some(Switch { on, capacity }) = self.switches[col] else { return own };
        let b = (a * capacity * (1.0 + CANCELLED)).min(enough);
        let switched = (on, b, 0.0, b * scene.point[on.index()]);
        if switched.3 <= own.3 + ON_BOUND * ON_BOUND { switched } else { own }
    }

    /// The shortest unused equation, or else tight row, and the weight with which it cancels a flow.
    fn cancelling(&self, col: Col, a: f64) -> Option<(Row, f64)> {
        let program = self.scene.program;
        let is_usable = |&(row, weight): &(Row, f64)| {
            let side = program.sides[row].pressed(weight);
            (self.scene.activities[row] - side).abs() <= ON_BOUND
                && (program.rows[row].len() > 2
                    || program.sides[row].lower == program.sides[row].upper)
                && (1e-4..1e4).contains(&weight.abs())
                && !self.rows.contains(&row)
        };
        let rows = program.columns[col].iter().take_while(|_| !program.is_integral[col]);
        let rank = |&(row, _): &(Row, f64)| {
            (program.sides[row].lower < program.sides[row].upper, program.rows[row].len())
        };
        rows.map(|&(row, b)| (row, -a / b)).filter(is_usable).min_by_key(rank)
    }

    /// The cut as `terms·x ≤ upper`, in which a switch may stand more than once.
    fn inequality(&self, demand: f64) -> (Vec<(Col, f64)>, f64) {
        let (mut terms, mut upper) = (Vec::new(), 2.0 * self.error - demand);
        for (col, a) in self.sum.iter().filter(|entry| entry.1 > 0.0) {
            let (col, a, lower, _) = self.term(col, a);
            terms.push((col, -a));
            upper -= a * lower;
        }
        (terms, upper)
    }
}
