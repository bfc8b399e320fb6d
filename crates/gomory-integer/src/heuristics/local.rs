//! Weighted local search, which needs no relaxation.
//!
//! As in the feasibility jump (Luteberget and Sartor 2023), one column at a time jumps to a value
//! that lowers the weighted violation of the rows, and at a local minimum the violated rows gain
//! weight. Jumps are sampled from those that make a violated row tight, and the objective is one
//! more row once there is a solution (Lin, Zou and Cai 2024).

use fastrand::Rng;
use gomory_core::{Bounds, Clock, Col, tolerance};

use crate::program::{Entries, Program, dot};

/// The violated rows that one step looks at, and the columns in each.
const SAMPLED_ROWS: usize = 5;
const SAMPLED_COLUMNS: usize = 24;
/// The least and the greatest number of steps for which a jump may not be reversed.
const TABU: [u64; 2] = [3, 12];
/// The share by which a solution must beat the last, if objectives lie on no lattice.
const LEAST_GAIN: f64 = 1e-4;
/// No column jumps beyond this, where sums would lose their digits.
const FARTHEST: f64 = 1e9;
const NOT_VIOLATED: usize = usize::MAX;

#[derive(Clone, Copy)]
struct Weighted {
    level: f64,
    sides: Bounds,
    weight: f64,
    /// One over the mean size of a coefficient.
    scale: f64,
}

impl Weighted {
    #[inline]
    fn penalty(&self, level: f64) -> f64 {
        let (below, above) = (self.sides.lower - level, level - self.sides.upper);
        let excess = if below > above { below } else { above };
        if excess > tolerance::PRIMAL { 1.0 + excess * self.scale } else { 0.0 }
    }

    #[inline]
    fn gain(&self, shift: f64) -> f64 {
        self.weight * (self.penalty(self.level) - self.penalty(self.level + shift))
    }
}

pub(super) struct LocalSearch {
    values: Vec<f64>,
    /// The program's rows, and then the objective without its constant.
    rows: Vec<Weighted>,
    objective: Entries,
    objective_step: f64,
    /// The violated rows, and where each row is among them.
    violated: Vec<usize>,
    places: Vec<usize>,
    /// The step before which a column may not move down, and up.
    tabu: Vec<[u64; 2]>,
    step: u64,
    random: Rng,
    /// The entries visited so far.
    pub(super) work: u64,
}

impl LocalSearch {
    /// Starts with each column as near to zero as it can be.
    pub(super) fn new(program: &Program) -> Self {
        let objective = program.objective();
        let weighted = |(entries, &sides): (&Entries, &Bounds)| {
            let size: f64 = entries.iter().map(|entry| entry.1.abs()).sum();
            let scale = if size > 0.0 { entries.len() as f64 / size } else { 1.0 };
            Weighted { level: 0.0, sides, weight: 1.0, scale }
        };
        let rows = program.rows.iter().zip(program.sides.iter());
        let rows: Vec<_> = rows.chain([(&objective, &Bounds::FREE)]).map(weighted).collect();
        Self {
            values: vec![0.0; program.costs.len()],
            objective_step: program.objective_step(),
            objective,
            violated: Vec::new(),
            places: vec![NOT_VIOLATED; rows.len()],
            rows,
            tabu: vec![[0; 2]; program.costs.len()],
            step: 0,
            random: Rng::with_seed(2023),
            work: 0,
        }
    }

    /// Goes on from another point, with fresh weights.
    pub(super) fn move_to(&mut self, point: &[f64]) {
        self.values.copy_from_slice(point);
        self.rows.iter_mut().for_each(|row| row.weight = 1.0);
    }

    /// The best point found below `cutoff`, within `budget` entries or `patience` after a find.
    pub(super) fn search(
        &mut self,
        program: &Program,
        cutoff: f64,
        [budget, patience]: [u64; 2],
        clock: &Clock,
    ) -> Option<Vec<f64>> {
        for (col, x) in program.all_columns().zip(&mut self.values) {
            let whole = if program.is_integral[col] { x.round() } else { *x };
            *x = whole.max(program.bounds[col].lower).min(program.bounds[col].upper);
        }
        let last = self.rows.len() - 1;
        self.rows[last].sides.upper = cutoff - program.offset - self.least_gain(cutoff, 0.0);
        self.add_up(program);
        let (end, mut best) = (self.work + budget, None);
        let mut limit = end;
        while self.work < limit && (!self.step.is_multiple_of(64) || clock.check().is_ok()) {
            if !self.violated.is_empty() {
                self.take_step(program);
                continue;
            }
            self.lift(program);
            self.add_up(program);
            if self.violated.is_empty() {
                best = Some(self.values.clone());
                let level = self.rows[last].level;
                let gain = self.least_gain(level + program.offset, self.objective_step);
                self.rows[last].sides.upper = level - gain;
                self.file(last);
                limit = if self.objective.is_empty() { 0 } else { end.min(self.work + patience) };
            }
        }
        best
    }

    fn least_gain(&self, objective: f64, step: f64) -> f64 {
        let is_free = self.objective_step == 0.0 && objective.is_finite();
        if is_free { LEAST_GAIN * objective.abs().max(1.0) } else { 0.5 * step }
    }

    fn entries<'a>(&'a self, program: &'a Program, row: usize) -> &'a [(Col, f64)] {
        program.rows.get(row).unwrap_or(&self.objective)
    }

    /// Adds every row up anew, which removes the drift.
    fn add_up(&mut self, program: &Program) {
        for row in 0..self.rows.len() {
            let entries = self.entries(program, row);
            let (level, count) = (dot(entries, &self.values), entries.len());
            self.rows[row].level = level;
            self.work += count as u64 / 2 + 1;
            self.file(row);
        }
    }

    /// Puts a row among the violated ones, or takes it out.
    #[inline]
    fn file(&mut self, row: usize) {
        let (state, place) = (&self.rows[row], self.places[row]);
        match (state.penalty(state.level) > 0.0, place != NOT_VIOLATED) {
            (true, false) => {
                self.places[row] = self.violated.len();
                self.violated.push(row);
            }
            (false, true) => {
                self.violated.swap_remove(place);
                self.violated.get(place).into_iter().for_each(|&moved| self.places[moved] = place);
                self.places[row] = NOT_VIOLATED;
            }
            _ => {}
        }
    }

    fn take_step(&mut self, program: &Program) {
        self.step += 1;
        self.work += 20;
        let (count, first) = (self.violated.len(), self.random.usize(..self.violated.len()));
        let (mut best, mut forced) = (None, None);
        for nth in 0..count.min(SAMPLED_ROWS) {
            let row = self.violated[(first + nth * (count / SAMPLED_ROWS).max(1)) % count];
            let found = self.best_jump(program, row);
            forced = forced.or(found);
            if found.is_some_and(|found| found.0 > best.map_or(0.0, |it: (f64, _, _)| it.0)) {
                best = found;
            }
        }
        if best.is_none() {
            // The objective gains weight only while it alone is in the way.
            let objective = self.rows.len() - 1;
            for &row in self.violated.iter().filter(|&&row| row != objective || count == 1) {
                self.rows[row].weight += 1.0;
            }
            self.work += count as u64;
        }
        if let Some((_, col, shift)) = best.or(forced) {
            let until = self.step + self.random.u64(TABU[0]..=TABU[1]);
            self.tabu[col.index()][usize::from(shift < 0.0)] = until;
            self.shift(program, col, shift);
        }
    }

    /// The gain, the column and the length of the best sampled jump towards mending a row.
    fn best_jump(&mut self, program: &Program, row: usize) -> Option<(f64, Col, f64)> {
        let entries = program.rows.get(row).unwrap_or(&self.objective);
        let Weighted { level, sides, .. } = self.rows[row];
        let need = if level > sides.upper { sides.upper - level } else { sides.lower - level };
        let (mut best, mut left) = (None, SAMPLED_COLUMNS);
        let (before, after) = entries.split_at(self.random.usize(..=entries.len()));
        for &(col, a) in after.iter().chain(before) {
            self.work += 1;
            let (x, bounds, exact) = (self.values[col.index()], program.bounds[col], need / a);
            let room = if exact > 0.0 { bounds.upper - x } else { x - bounds.lower };
            if room <= 0.0 || self.tabu[col.index()][usize::from(exact > 0.0)] > self.step {
                continue;
            }
            let length = match program.is_integral[col] {
                true if room == 1.0 => 1.0,
                true => (exact.abs() - tolerance::NOISE).ceil(),
                false => exact.abs(),
            };
            let shift = length.min(room).copysign(exact);
            if (x + shift).abs() > FARTHEST {
                continue;
            }
            let column = &program.columns[col];
            let rows = column.iter().map(|&(row, a)| self.rows[row.index()].gain(a * shift));
            let objective = self.rows[self.rows.len() - 1].gain(program.costs[col] * shift);
            let gain = rows.sum::<f64>() + objective + tolerance::NOISE * self.random.f64();
            self.work += column.len() as u64 + 4;
            if best.is_none_or(|it: (f64, _, _)| gain > it.0) {
                best = Some((gain - tolerance::NOISE, col, shift));
            }
            left -= 1;
            if left == 0 {
                break;
            }
        }
        best
    }

    fn shift(&mut self, program: &Program, col: Col, shift: f64) {
        self.values[col.index()] += shift;
        self.work += 2 * program.columns[col].len() as u64;
        let rows = program.columns[col].iter().map(|&(row, a)| (row.index(), a));
        for (row, a) in rows.chain([(self.rows.len() - 1, program.costs[col])]) {
            self.rows[row].level += a * shift;
            self.file(row);
        }
    }

    /// Moves each column as far towards a lower cost as the rows allow (1-opt).
    fn lift(&mut self, program: &Program) {
        for nth in 0..self.objective.len() {
            let (col, cost) = self.objective[nth];
            let (sign, x) = (-cost.signum(), self.values[col.index()]);
            let mut length = (program.bounds[col].pressed(cost) - x).abs();
            for &(row, a) in &program.columns[col] {
                if length <= 0.0 {
                    break;
                }
                let Weighted { level, sides, .. } = self.rows[row.index()];
                length = length.min((sides.pressed(-sign * a) - level) / (sign * a));
                self.work += 1;
            }
            if program.is_integral[col] {
                length = (length + tolerance::NOISE).floor();
            }
            if length > 0.0 && length < FARTHEST {
                self.shift(program, col, sign * length);
            }
        }
    }
}
