//! The least cost of a tiny order, from every cut at every place on every sheet.

use std::collections::HashMap;

use gomory_sheets::{Direction, Part, Problem};

struct Search {
    pieces: Vec<Part>,
    kerf: u64,
    known: HashMap<(usize, [u64; 2], usize, u32), bool>,
}

impl Search {
    /// Whether a set of pieces can be cut from a board whose next cuts divide side `axis`.
    fn fits(&mut self, set: usize, board: [u64; 2], axis: usize, stages: u32) -> bool {
        let mut area = 0;
        for (_, part) in self.pieces.iter().enumerate().filter(|(at, _)| set >> at & 1 == 1) {
            let lies = |length, width| length <= board[0] && width <= board[1];
            if !(lies(part.length, part.width) || part.may_turn && lies(part.width, part.length)) {
                return false;
            }
            area += part.length * part.width;
        }
        if set.is_power_of_two() || stages == 0 || area > board[0] * board[1] {
            return set.is_power_of_two();
        }
        if let Some(&known) = self.known.get(&(set, board, axis, stages)) {
            return known;
        }
        let mut fits = self.fits(set, board, 1 - axis, stages - 1);
        for first in (1..set).filter(|&first| first & set == first) {
            for place in 1..board[axis].saturating_sub(self.kerf) {
                let (mut before, mut beyond) = (board, board);
                (before[axis], beyond[axis]) = (place, board[axis] - place - self.kerf);
                fits = fits
                    || self.fits(first, before, 1 - axis, stages - 1)
                        && self.fits(set - first, beyond, axis, stages);
            }
        }
        self.known.insert((set, board, axis, stages), fits);
        fits
    }
}

/// `None` if the order cannot be cut.
pub(crate) fn least_cost(problem: &Problem) -> Option<u64> {
    let pieces: Vec<_> =
        problem.parts.iter().flat_map(|&part| (0..part.quantity).map(move |_| part)).collect();
    let (count, sets) = (pieces.len() as u64, 1 << pieces.len());
    let stages = problem.stages.limit().unwrap_or(count as u32 + 1);
    let axis = usize::from(problem.first_cut == Direction::Along);
    let mut search = Search { pieces, kerf: problem.kerf, known: HashMap::new() };
    let mut least = vec![None; sets];
    least[0] = Some(0);
    for sheet in &problem.sheets {
        let trim = sheet.trim.unwrap_or(problem.trim);
        let length = sheet.length.saturating_sub(trim.left + trim.right);
        let board = [length, sheet.width.saturating_sub(trim.bottom + trim.top)];
        let fitting: Vec<_> =
            (1..sets).filter(|&set| search.fits(set, board, axis, stages)).collect();
        for _ in 0..sheet.quantity.unwrap_or(count) {
            for set in (1..sets).rev() {
                let taken = fitting.iter().filter(|&&taken| taken & set == taken);
                let costs = taken.filter_map(|taken| Some(least[set - taken]? + sheet.price));
                least[set] = costs.chain(least[set]).min();
            }
        }
    }
    least[sets - 1]
}
