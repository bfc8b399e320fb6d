//! Dinitz's maximum flow in whole numbers of any size: the plain oracle of the checks on graphs.

use dashu_int::{IBig, UBig};

use crate::exact::Rational;

const UNSEEN: usize = usize::MAX;

pub(crate) struct Paths {
    /// Capacities are whole multiples of one over this.
    unit: UBig,
    leaving: Vec<Vec<usize>>,
    /// Arcs `2k` and `2k + 1` are opposite.
    head: Vec<usize>,
    capacity: Vec<IBig>,
    room: Vec<IBig>,
    level: Vec<usize>,
    next: Vec<usize>,
}

impl Paths {
    pub(crate) fn new(nodes: usize, directed: bool, arcs: &[(usize, usize, Rational)]) -> Self {
        let unit = crate::exact::common_denominator(arcs.iter().map(|arc| &arc.2));
        let (mut leaving, mut head, mut capacity) =
            (vec![Vec::new(); nodes], Vec::new(), Vec::new());
        for (from, to, amount) in arcs.iter().filter(|arc| arc.2 > Rational::ZERO) {
            leaving[*from].push(head.len());
            leaving[*to].push(head.len() + 1);
            head.extend([*to, *from]);
            let units = (amount * &unit).floor();
            capacity.extend([units.clone(), if directed { IBig::ZERO } else { units }]);
        }
        let (room, level, next) = (capacity.clone(), vec![UNSEEN; nodes], vec![0; nodes]);
        Self { unit, leaving, head, capacity, room, level, next }
    }

    /// The maximum flow, or a flow of at least `enough` if there is one.
    pub(crate) fn flow(&mut self, source: usize, sink: usize, enough: &Rational) -> Rational {
        let enough = (enough * &self.unit).ceil();
        let (mut sent, mut used) = (IBig::ZERO, Vec::new());
        let mut connected = true;
        while connected && sent < enough {
            let seen = self.search(source, sink);
            connected = self.level[sink] != UNSEEN;
            while connected
                && sent < enough
                && let Some(path) = self.path(source, sink)
            {
                let width =
                    path.iter().map(|&arc| &self.room[arc]).min().cloned().unwrap_or_default();
                for &arc in &path {
                    self.room[arc] -= &width;
                    self.room[arc ^ 1] += &width;
                }
                used.extend(path);
                sent += width;
            }
            seen.into_iter().for_each(|node| (self.level[node], self.next[node]) = (UNSEEN, 0));
        }
        for arc in used.into_iter().flat_map(|arc| [arc, arc ^ 1]) {
            self.room[arc] = self.capacity[arc].clone();
        }
        Rational::from_parts(sent, self.unit.clone())
    }

    /// Gives levels to the nodes up to the sink's, and returns those nodes.
    fn search(&mut self, source: usize, sink: usize) -> Vec<usize> {
        let (mut seen, mut scanned) = (vec![source], 0);
        self.level[source] = 0;
        while let Some(&node) = seen.get(scanned).filter(|_| self.level[sink] == UNSEEN) {
            scanned += 1;
            for &arc in &self.leaving[node] {
                if self.level[self.head[arc]] == UNSEEN && !self.room[arc].is_zero() {
                    self.level[self.head[arc]] = self.level[node] + 1;
                    seen.push(self.head[arc]);
                }
            }
        }
        seen
    }

    /// A path that climbs one level with each arc.
    fn path(&mut self, source: usize, sink: usize) -> Option<Vec<usize>> {
        let (mut path, mut node) = (Vec::new(), source);
        while node != sink {
            let head = |arc: usize| self.head[arc];
            match self.leaving[node].get(self.next[node]).filter(|_| path.len() < self.level[sink])
            {
                Some(&arc)
                    if self.level[head(arc)] == path.len() + 1 && !self.room[arc].is_zero() =>
                {
                    path.push(arc);
                    node = head(arc);
                }
                Some(_) => self.next[node] += 1,
                None => {
                    node = head(path.pop()? ^ 1);
                    self.next[node] += 1;
                }
            }
        }
        Some(path)
    }
}
