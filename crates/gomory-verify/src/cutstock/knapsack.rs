//! The most that one roll can be worth, by plain lists of undominated loads in whole numbers.

use crate::exact::Rational;

/// The most states that are written in all, and that are held at once.
const MOST_STATES: (usize, usize) = (1 << 29, 1 << 22);

pub(super) struct Item {
    pub(super) size: u128,
    pub(super) value: u128,
    pub(super) copies: u128,
}

/// A size and a value. Both rise along a list.
type State = (u128, u128);

/// What `room` would be worth if it were all filled at the best rate of any item that fits.
pub(super) fn relaxed(items: &[Item], room: u128) -> Rational {
    let rates = items
        .iter()
        .filter(|item| item.size <= room)
        .map(|item| Rational::from(item.value) / Rational::from(item.size));
    rates.max().unwrap_or_default() * Rational::from(room)
}

/// The value of the best pattern in each of `rooms`, unless finding them takes too long.
pub(super) fn best(items: &[Item], rooms: &[u128], max_pieces: Option<u64>) -> Option<Vec<u128>> {
    let room = rooms.iter().copied().max().unwrap_or(0);
    let mut items: Vec<&Item> =
        items.iter().filter(|item| item.value > 0 && item.size <= room).collect();
    items.sort_by_key(|item| item.size);
    let limit = max_pieces
        .filter(|&limit| items.first().is_some_and(|item| u128::from(limit) < room / item.size));
    // Under a limit, list `k` has at most `k` pieces.
    let count = limit.map_or(Some(1), |limit| {
        usize::try_from(limit).ok().filter(|&limit| limit < MOST_STATES.1).map(|limit| limit + 1)
    })?;
    let (mut lists, mut written) = (vec![vec![(0, 0)]; count], 0);
    for item in items {
        let (mut left, mut bundle) = (item.copies.min(room / item.size), 1);
        while left > 0 {
            let copies = bundle.min(left);
            (left, bundle) = (left - copies, 2 * bundle);
            let (shift, mut held) =
                (if limit.is_some() { copies.min(count as u128) as usize } else { 0 }, 0);
            for at in (shift..count).rev() {
                lists[at] = extend(
                    &lists[at],
                    &lists[at - shift],
                    (copies * item.size, copies * item.value),
                    room,
                );
                (held, written) = (held + lists[at].len(), written + lists[at].len());
                if written > MOST_STATES.0 || held > MOST_STATES.1 {
                    return None;
                }
            }
        }
    }
    let list = lists.pop()?;
    Some(
        rooms
            .iter()
            .map(|&room| list[list.partition_point(|state| state.0 <= room) - 1].1)
            .collect(),
    )
}

/// The undominated states among `kept`, and among `base` with `added` on top.
fn extend(kept: &[State], base: &[State], added: State, room: u128) -> Vec<State> {
    let mut list: Vec<State> = Vec::with_capacity(kept.len());
    let mut offer = |state: State| match list.last_mut() {
        Some(last) if last.1 >= state.1 => {}
        Some(last) if last.0 == state.0 => *last = state,
        _ => list.push(state),
    };
    let mut kept = kept.iter().copied().peekable();
    for state in base
        .iter()
        .map(|state| (state.0 + added.0, state.1 + added.1))
        .take_while(|state| state.0 <= room)
    {
        std::iter::from_fn(|| kept.next_if(|old| old.0 <= state.0)).for_each(&mut offer);
        offer(state);
    }
    kept.for_each(offer);
    list
}
