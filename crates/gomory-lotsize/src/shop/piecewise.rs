//! Piecewise-linear functions of a whole number, as lists of disjoint segments in order.
//!
//! Where no segment holds a number, the function is infinite.

/// The value `base + slope·x` for the whole numbers from `from` to `to`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Segment {
    pub(super) from: f64,
    pub(super) to: f64,
    pub(super) base: f64,
    pub(super) slope: f64,
}

impl Segment {
    /// The chord of `value` between two whole numbers.
    pub(super) fn chord(from: f64, to: f64, value: impl Fn(f64) -> f64) -> Self {
        let first = value(from);
        let slope = if to > from { (value(to) - first) / (to - from) } else { 0.0 };
        Self { from, to, base: first - slope * from, slope }
    }

    pub(super) fn at(&self, x: f64) -> f64 {
        self.base + self.slope * x
    }

    pub(super) fn holds(&self, x: f64) -> bool {
        self.from <= x && x <= self.to
    }

    /// Appends the part from `from` to `to`, if there is any.
    #[inline]
    fn append(self, from: f64, to: f64, out: &mut Vec<Self>) {
        match out.last_mut() {
            _ if from > to => {}
            Some(last)
                if last.slope == self.slope && last.base == self.base && last.to + 1.0 == from =>
            {
                last.to = to;
            }
            _ => out.push(Self { from, to, ..self }),
        }
    }
}

/// Appends the chords of `value` from `least` to `most`, of which one ends at each of `ends`.
pub(super) fn chords(
    [mut least, most]: [f64; 2],
    ends: &mut [f64],
    value: impl Fn(f64) -> f64,
    out: &mut Vec<Segment>,
) {
    ends.sort_unstable_by(f64::total_cmp);
    for end in ends.iter().map(|end| end.min(most)).chain([most]) {
        if end >= least {
            out.push(Segment::chord(least, end, &value));
            least = end + 1.0;
        }
    }
}

/// Sets `out` to the lesser of two functions.
pub(super) fn lower_envelope(mut a: &[Segment], mut b: &[Segment], out: &mut Vec<Segment>) {
    out.clear();
    let mut x = f64::NEG_INFINITY;
    while let (Some(&p), Some(&q)) = (a.first(), b.first()) {
        let (from_p, from_q) = (p.from.max(x), q.from.max(x));
        let to = if from_p != from_q {
            let (first, from, other) =
                if from_p < from_q { (p, from_p, from_q) } else { (q, from_q, from_p) };
            let to = first.to.min(other - 1.0);
            first.append(from, to, out);
            to
        } else {
            let (from, to) = (from_p, p.to.min(q.to));
            let (left, right) = (p.at(from) - q.at(from), p.at(to) - q.at(to));
            if left <= 0.0 && right <= 0.0 {
                p.append(from, to, out);
            } else if left >= 0.0 && right >= 0.0 {
                q.append(from, to, out);
            } else {
                let crossing = (from + (to - from) * (left / (left - right))).floor().min(to - 1.0);
                let (first, second) = if left < 0.0 { (p, q) } else { (q, p) };
                first.append(from, crossing, out);
                second.append(crossing + 1.0, to, out);
            }
            to
        };
        x = to + 1.0;
        (a, b) = (&a[usize::from(p.to < x)..], &b[usize::from(q.to < x)..]);
    }
    a.iter().chain(b).for_each(|rest| rest.append(rest.from.max(x), rest.to, out));
}

/// Appends `weight` times `added` plus `function`, where both are finite and within the `range`.
pub(super) fn sum(
    function: &[Segment],
    (weight, added): (f64, &[Segment]),
    [least, most]: [f64; 2],
    out: &mut Vec<Segment>,
) {
    for part in added.iter().filter(|part| part.from <= part.to) {
        let (least, most) = (least.max(part.from), most.min(part.to));
        let first = function.partition_point(|it| it.to < least);
        for it in function[first..].iter().take_while(|it| it.from <= most && least <= most) {
            let (base, slope) = (it.base + weight * part.base, it.slope + weight * part.slope);
            out.push(Segment { from: it.from.max(least), to: it.to.min(most), base, slope });
        }
    }
}

/// Sets `parts` to three functions whose least, up to `most`, is that of `before(x - y) + lot(y)`.
///
/// The best `y` is the least that the lot allows, or the most, or starts from a segment's end.
pub(super) fn convolve(before: &[Segment], lot: Segment, most: f64, parts: &mut [Vec<Segment>; 3]) {
    parts.iter_mut().for_each(Vec::clear);
    let [smallest, largest, between] = parts;
    for it in before {
        let (y, end, out) = match it.slope <= lot.slope {
            true => (lot.from, it.to, &mut *smallest),
            false => (lot.to, it.from, &mut *largest),
        };
        if it.from < it.to {
            let base = it.base - it.slope * y + lot.at(y);
            Segment { base, ..*it }.append(it.from + y, (it.to + y).min(most), out);
        }
        // These lines are parallel and their spans equally long, so they form a sliding minimum.
        let (mut from, to) = (end + lot.from, (end + lot.to).min(most));
        let base = it.at(end) - lot.slope * end + lot.base;
        if from > to {
            continue;
        }
        while between.pop_if(|last| last.base >= base && last.from >= from).is_some() {}
        match between.last_mut() {
            Some(last) if last.base >= base => last.to = last.to.min(from - 1.0),
            Some(last) => from = from.max(last.to + 1.0),
            None => {}
        }
        Segment { base, ..lot }.append(from, to, between);
    }
}

/// The least of `before(x - y) + lot(y)`, with its `y`.
pub(super) fn best_lot(before: &[Segment], lot: Segment, x: f64) -> Option<(f64, f64)> {
    let (least, most) = (x - lot.to, x - lot.from);
    let first = before.partition_point(|it| it.to < least);
    let reached = before[first..].iter().take_while(|it| it.from <= most).map(|it| {
        let start = if it.slope <= lot.slope { it.to.min(most) } else { it.from.max(least) };
        (it.at(start) + lot.at(x - start), x - start)
    });
    reached.min_by(|a, b| a.0.total_cmp(&b.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at(function: &[Segment], x: f64) -> f64 {
        function.iter().find(|it| it.holds(x)).map_or(f64::INFINITY, |it| it.at(x))
    }

    #[test]
    fn a_convolution_matches_enumeration() {
        let mut rng = fastrand::Rng::with_seed(1963);
        for _ in 0..500 {
            let mut segment = |start: f64| {
                let mut number = |range| f64::from(rng.i8(range));
                let from = start + number(0..3);
                Segment { from, to: from + number(0..6), base: number(-9..9), slope: number(-3..4) }
            };
            let (lot, mut before) = (segment(0.0), vec![segment(0.0)]);
            (0..4).for_each(|last| before.push(segment(before[last].to + 1.0)));
            let (mut parts, mut two, mut all) = Default::default();
            convolve(&before, lot, 25.0, &mut parts);
            lower_envelope(&parts[0], &parts[1], &mut two);
            lower_envelope(&two, &parts[2], &mut all);
            for x in (0..=25).map(f64::from) {
                let sums = (0..9).map(f64::from).map(|y| at(&before, x - y) + at(&[lot], y));
                let least = sums.fold(f64::INFINITY, f64::min);
                assert_eq!(at(&all, x), least);
                assert_eq!(best_lot(&before, lot, x).map_or(f64::INFINITY, |it| it.0), least);
            }
        }
    }
}
