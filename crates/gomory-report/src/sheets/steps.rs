//! The cuts of a layout as a sawyer makes them: a step takes one board, and cuts it all one way.

use gomory_sheets::{Board, Layout};

use super::Laid;

pub(super) struct Steps {
    /// The positions of each step's cuts in the layout.
    pub(super) all: Vec<Vec<usize>>,
    /// The step of each cut.
    of_cut: Vec<usize>,
}

pub(super) fn of(layout: &Layout) -> Steps {
    let (mut all, mut of_cut) = (Vec::new(), vec![usize::MAX; layout.cuts.len()]);
    for first in 0..layout.cuts.len() {
        if of_cut[first] != usize::MAX {
            continue;
        }
        let next = |&at: &usize| match layout.cuts[at].sides[1] {
            Board::Cut(next) if layout.cuts[next].direction == layout.cuts[at].direction => {
                Some(next)
            }
            _ => None,
        };
        let step = Vec::from_iter(std::iter::successors(Some(first), next));
        step.iter().for_each(|&at| of_cut[at] = all.len());
        all.push(step);
    }
    Steps { all, of_cut }
}

impl Steps {
    /// What becomes of a board: `#3`, `step 2`, `offcut` or `waste`.
    pub(super) fn fate(&self, it: Laid<'_>, board: Board) -> String {
        match board {
            Board::Cut(at) => format!("step {}", self.of_cut[at] + 1),
            Board::Piece(at) => format!("#{}", it.index(&it.layout.pieces[at]) + 1),
            Board::Leftover(at) if it.layout.leftovers[at].is_kept => "offcut".to_owned(),
            Board::Leftover(_) | Board::Dust => "waste".to_owned(),
        }
    }
}
