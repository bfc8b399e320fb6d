//! The check of a plan against its problem. It makes each cut in turn, and shares nothing with the
//! solver.

use crate::{Board, Direction, Error, Layout, Plan, Problem, Rect};

/// A board that is waiting for the saw, with the stage and the direction of the cut that gave it.
type Waiting = (Board, Rect, Option<(u32, Direction)>);

impl Plan {
    /// Checks that the cuts give exactly the order of `problem`, from sheets that it has, within its
    /// stages and at the stated cost. Every plan from a solve has passed this.
    pub fn check(&self, problem: &Problem) -> Result<(), Error> {
        problem.validate()?;
        let mut made = vec![0_u128; problem.parts.len()];
        let mut used = vec![0_u128; problem.sheets.len()];
        for (at, layout) in self.layouts.iter().enumerate() {
            saw(layout, problem).map_err(|fault| Error::Check(format!("layout {at} {fault}")))?;
            used[layout.sheet] += u128::from(layout.count);
            layout.pieces.iter().for_each(|piece| made[piece.part] += u128::from(layout.count));
        }
        let fault = |text| Err(Error::Check(text));
        for (at, (part, made)) in problem.parts.iter().zip(made).enumerate() {
            if made != part.quantity.into() {
                return fault(format!("part {at} is cut {made} times, not {}", part.quantity));
            }
        }
        let mut cost = 0;
        for (at, (sheet, used)) in problem.sheets.iter().zip(used).enumerate() {
            if sheet.quantity.is_some_and(|quantity| used > quantity.into()) {
                return fault(format!("sheet {at} is used {used} times, more than there are"));
            }
            cost += used * u128::from(sheet.price);
        }
        if cost != self.cost.into() || self.bound > self.cost {
            return fault(format!("it costs {cost}, not {} above {}", self.cost, self.bound));
        }
        Ok(())
    }
}

fn saw(layout: &Layout, problem: &Problem) -> Result<(), &'static str> {
    let sheet = problem.sheets.get(layout.sheet).ok_or("names no sheet of the problem")?;
    if layout.count == 0 || layout.pieces.is_empty() {
        return Err("cuts nothing");
    }
    let mut waiting: Vec<Waiting> = vec![(layout.root, problem.usable(sheet), None)];
    // Boards do not overlap, so one that matches its rectangle is met only once.
    let mut met = [0; 3];
    while let Some((board, rect, before)) = waiting.pop() {
        if (board == Board::Dust) != (rect.area() == 0) {
            return Err("mistakes a board for dust, or dust for a board");
        }
        match board {
            Board::Cut(at) => {
                waiting.extend(divide(layout, at, rect, before, problem)?);
                met[0] += 1;
            }
            Board::Piece(at) => {
                let piece = layout.pieces.get(at).ok_or("names a piece that it lacks")?;
                let part = problem.parts.get(piece.part).ok_or("names no part of the problem")?;
                let (along, across) = (rect.length, rect.width);
                let size = if piece.is_turned { (across, along) } else { (along, across) };
                if piece.rect != rect || size != (part.length, part.width) {
                    return Err("has a piece of the wrong size or in the wrong place");
                }
                if piece.is_turned && !part.may_turn {
                    return Err("turns a part that may not turn");
                }
                met[1] += 1;
            }
            Board::Leftover(at) => {
                let leftover = layout.leftovers.get(at).ok_or("names a leftover that it lacks")?;
                if leftover.rect != rect || leftover.is_kept != problem.keeps(rect) {
                    return Err("has a leftover that its cuts do not leave");
                }
                met[2] += 1;
            }
            Board::Dust => {}
        }
    }
    let listed = [layout.cuts.len(), layout.pieces.len(), layout.leftovers.len()];
    if met == listed { Ok(()) } else { Err("lists something that its cuts do not reach") }
}

/// The two boards that cut `at` makes of `rect`.
fn divide(
    layout: &Layout,
    at: usize,
    rect: Rect,
    before: Option<(u32, Direction)>,
    problem: &Problem,
) -> Result<[Waiting; 2], &'static str> {
    let cut = layout.cuts.get(at).ok_or("names a cut that it lacks")?;
    let is_along = cut.direction == Direction::Along;
    let (start, size) = if is_along { (rect.y, rect.width) } else { (rect.x, rect.length) };
    if cut.rect != rect || cut.position <= start || cut.position >= start + size {
        return Err("has a cut that misses its board");
    }
    if cut.sides.iter().any(|&side| matches!(side, Board::Cut(next) if next <= at)) {
        return Err("cuts a board before it is free");
    }
    let limit = problem.stages.limit();
    let stage = match before {
        Some((stage, direction)) => stage + u32::from(direction != cut.direction),
        None => 1 + u32::from(limit.is_some() && cut.direction != problem.first_cut),
    };
    let only_trims = matches!(cut.sides, [Board::Piece(_), Board::Leftover(_) | Board::Dust]);
    if cut.stage != stage || limit.is_some_and(|limit| stage > limit + u32::from(only_trims)) {
        return Err("has a cut in the wrong stage");
    }
    let band = |from: u64, to: u64| match is_along {
        true => Rect { y: from, width: to.saturating_sub(from), ..rect },
        false => Rect { x: from, length: to.saturating_sub(from), ..rect },
    };
    let rects = [band(start, cut.position), band(cut.position + problem.kerf, start + size)];
    Ok([0, 1].map(|side| (cut.sides[side], rects[side], Some((stage, cut.direction)))))
}
