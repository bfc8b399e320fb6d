//! Whether rectangles can be parted by cuts from edge to edge.

/// Where a rectangle begins and ends, along the sheet and across it.
pub(super) type Spans = [(u64, u64); 2];

/// The stages after which every rectangle is alone, or `None` if some cannot be parted. The first
/// cuts are at fixed places on the axis `first`.
///
/// Each stage makes every cut that it can. That is never worse, as any part of a layout is as easy
/// to cut as the whole.
pub(super) fn stages(all: &mut [Spans], kerf: u64, first: usize) -> Option<usize> {
    let (mut most, mut boards) = (0, vec![(all, 1)]);
    while let Some((mut board, stage)) = boards.pop() {
        if board.len() < 2 {
            continue;
        }
        let (axis, count) = ((first + stage + 1) % 2, board.len());
        board.sort_unstable_by_key(|spans| spans[axis]);
        most = most.max(stage);
        while !board.is_empty() {
            let mut reach = 0;
            let is_clear = |pair: &[Spans]| {
                reach = reach.max(pair[0][axis].1);
                pair[1][axis].0 >= reach.saturating_add(kerf)
            };
            let size = board.windows(2).position(is_clear).map_or(board.len(), |at| at + 1);
            // The stage before made every cut that runs the other way.
            if size == count && stage > 1 {
                return None;
            }
            let (strip, rest) = std::mem::take(&mut board).split_at_mut(size);
            boards.push((strip, stage + 1));
            board = rest;
        }
    }
    Some(most)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stages_are_counted_and_a_pinwheel_has_none() {
        let mut stacked = [[(0, 2), (0, 5)], [(3, 5), (0, 2)], [(3, 5), (3, 5)]];
        assert_eq!(stages(&mut stacked, 1, 0), Some(2));
        assert_eq!(stages(&mut stacked, 1, 1), Some(3));
        assert_eq!(stages(&mut stacked, 2, 0), None);
        let mut pinwheel = [[(0, 2), (0, 1)], [(2, 3), (0, 2)], [(1, 3), (2, 3)], [(0, 1), (1, 3)]];
        assert_eq!(stages(&mut pinwheel, 0, 1), None);
        assert_eq!(stages(&mut [[(0, 2), (0, 2)], [(1, 3), (1, 3)]], 0, 1), None);
    }
}
