//! The undominated packings of the core, and the trail from which each can be recovered.

use crate::lot::Rate;

/// A change to the greedy packing: a bundle of equal items put in or, if negative, taken out.
#[derive(Clone, Copy, Debug)]
pub(super) struct Move {
    /// The value and weight of one copy.
    pub kind: Rate,
    pub count: i64,
}

impl Move {
    pub(super) fn value(self) -> i64 {
        self.kind.value * self.count
    }

    pub(super) fn weight(self) -> i64 {
        self.kind.weight * self.count
    }
}

/// A packing that differs from the greedy one inside the core only. It may be over capacity.
#[derive(Clone, Copy, Debug)]
pub(super) struct State {
    pub weight: i64,
    pub value: i64,
    pub count: i64,
    /// One bit for each move of the current page that this state made.
    recent: u32,
    /// The record of its last earlier page with a move; 0 for none.
    earlier: u32,
}

/// The moves that a state made on one page.
#[derive(Clone, Copy, Default)]
struct Record {
    page: u32,
    moves: u32,
    earlier: u32,
}

/// Moves on one page of history.
const PAGE: usize = u32::BITS as usize;

/// States in increasing order of both weight and value.
pub(super) struct States {
    list: Vec<State>,
    spare: Vec<State>,
    moves: Vec<Move>,
    /// A forest of histories. A record comes after the one that it points to.
    trail: Vec<Record>,
    /// The length of the trail when it was last swept.
    swept: usize,
}

impl States {
    pub(super) fn new(value: i64, weight: i64, count: i64) -> Self {
        let list = vec![State { weight, value, count, recent: 0, earlier: 0 }];
        Self {
            list,
            spare: Vec::new(),
            moves: Vec::new(),
            trail: vec![Record::default()],
            swept: 1,
        }
    }

    pub(super) fn list(&self) -> &[State] {
        &self.list
    }

    /// The most memory that the next step can need: it may double the list and add a record each.
    pub(super) fn bytes_needed(&self) -> usize {
        let records = self.trail.len() + self.list.len();
        if records > u32::MAX as usize {
            return usize::MAX;
        }
        4 * self.list.len() * size_of::<State>() + records * size_of::<Record>()
    }

    /// The most valuable state that weighs no more than `weight`.
    pub(super) fn best_within(&self, weight: i64) -> Option<&State> {
        self.list[..self.list.partition_point(|state| state.weight <= weight)].last()
    }

    /// Lets every state make one more move or not. `keep` sees the undominated ones in order.
    pub(super) fn branch(&mut self, next: Move, mut keep: impl FnMut(&State) -> bool) {
        if self.moves.len().is_multiple_of(PAGE) && !self.moves.is_empty() {
            self.turn_page();
        }
        let bit = 1 << (self.moves.len() % PAGE);
        self.moves.push(next);
        let (weight, value) = (next.weight(), next.value());
        let moved = |state: &State| State {
            weight: state.weight + weight,
            value: state.value + value,
            count: state.count + next.count,
            recent: state.recent | bit,
            earlier: state.earlier,
        };
        let (list, merged) = (&self.list, &mut self.spare);
        merged.clear();
        merged.reserve_exact(2 * list.len());
        let mut most = i64::MIN;
        let mut offer = |state: State| {
            if state.value > most {
                most = state.value;
                if keep(&state) {
                    merged.push(state);
                }
            }
        };
        let (mut i, mut j) = (0, 0);
        while i < list.len() && j < list.len() {
            let (stayed, went) = (list[i], moved(&list[j]));
            let stay = (stayed.weight, went.value) <= (went.weight, stayed.value);
            i += usize::from(stay);
            j += usize::from(!stay);
            offer(if stay { stayed } else { went });
        }
        list[i..].iter().copied().chain(list[j..].iter().map(moved)).for_each(offer);
        std::mem::swap(&mut self.list, &mut self.spare);
    }

    /// The moves that lead from the greedy packing to a state of the latest step.
    pub(super) fn moves_of(&self, state: &State) -> Vec<Move> {
        let page = (self.moves.len().saturating_sub(1) / PAGE) as u32;
        let mut record = Record { page, moves: state.recent, earlier: state.earlier };
        let mut made = Vec::new();
        loop {
            let bits = (0..PAGE).filter(|bit| record.moves >> bit & 1 == 1);
            made.extend(bits.map(|bit| self.moves[record.page as usize * PAGE + bit]));
            if record.earlier == 0 {
                return made;
            }
            record = self.trail[record.earlier as usize];
        }
    }

    fn turn_page(&mut self) {
        if self.trail.len() > 2 * self.swept + 1024 {
            self.sweep();
        }
        let page = (self.moves.len() / PAGE - 1) as u32;
        for state in self.list.iter_mut().filter(|state| state.recent != 0) {
            self.trail.push(Record { page, moves: state.recent, earlier: state.earlier });
            (state.recent, state.earlier) = (0, self.trail.len() as u32 - 1);
        }
    }

    /// Forgets the histories of states that are gone.
    fn sweep(&mut self) {
        let mut live = vec![false; self.trail.len()];
        for state in &self.list {
            live[state.earlier as usize] = true;
        }
        for at in (1..self.trail.len()).rev() {
            live[self.trail[at].earlier as usize] |= live[at];
        }
        let mut renamed = vec![0; self.trail.len()];
        self.swept = 1;
        for at in (1..self.trail.len()).filter(|&at| live[at]) {
            let record = self.trail[at];
            self.trail[self.swept] = Record { earlier: renamed[record.earlier as usize], ..record };
            renamed[at] = self.swept as u32;
            self.swept += 1;
        }
        self.trail.truncate(self.swept);
        for state in &mut self.list {
            state.earlier = renamed[state.earlier as usize];
        }
    }
}
