//! Sets of bounds that cannot all hold, propagated by two watched members (Moskewicz and others 2001).

use super::{Change, Domain, Reason};
use crate::program::Program;

/// The nogoods, and their members in all, at which the less useful half is forgotten.
const MOST_NOGOODS: usize = 6000;
const MOST_MEMBERS: usize = 400_000;

#[derive(Clone, Debug)]
pub(super) struct Nogood {
    /// Bounds on integer columns. The first two are watched.
    pub(super) members: Box<[Change]>,
    /// How many had been learnt when it was last of use.
    last_use: u64,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Nogoods {
    pub(super) all: Vec<Nogood>,
    /// The nogoods that watch each [slot](Change::slot), each with another of its members: while
    /// that one fails, there is nothing to do.
    watchers: Vec<Vec<(u32, Change)>>,
    /// Those that no propagation has seen yet.
    new: Vec<u32>,
    members: usize,
    /// Bounds that hold everywhere and wait to be taken, and whether no solution is left at all.
    facts: Vec<Change>,
    is_refuted: bool,
    learnt: u64,
    uses: u64,
}

impl Nogoods {
    pub(super) fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    fn watch(&mut self, id: usize) {
        let members = &self.all[id].members;
        self.members += members.len();
        for at in 0..2 {
            self.watchers[members[at].slot()].push((id as u32, members[1 - at]));
        }
    }
}

impl Domain {
    /// How many nogoods were learnt, and how often one has fixed a bound or closed a node.
    pub(crate) fn nogood_counts(&self) -> (u64, u64) {
        (self.nogoods.learnt, self.nogoods.uses)
    }

    /// The bounds that were found to hold everywhere, or `None` if no solution is left.
    pub(crate) fn take_facts(&mut self) -> Option<Vec<Change>> {
        (!self.nogoods.is_refuted).then(|| std::mem::take(&mut self.nogoods.facts))
    }

    /// Keeps a set of bounds that cannot all hold, of which the latest come first.
    pub(crate) fn add_nogood(&mut self, members: &[Change]) {
        if self.nogoods.all.len() >= MOST_NOGOODS || self.nogoods.members >= MOST_MEMBERS {
            self.forget_nogoods();
        }
        let nogoods = &mut self.nogoods;
        nogoods.learnt += 1;
        match members {
            [] => nogoods.is_refuted = true,
            [only] => nogoods.facts.push(only.opposite()),
            _ => {
                nogoods.watchers.resize(self.latest.len(), Vec::new());
                nogoods.new.push(nogoods.all.len() as u32);
                nogoods.all.push(Nogood { members: members.into(), last_use: nogoods.learnt });
                nogoods.watch(nogoods.all.len() - 1);
            }
        }
    }

    /// A new nogood may have all but one member holding already, so that no change would wake it.
    pub(super) fn assert_new_nogoods(&mut self, program: &Program) -> bool {
        while let Some(id) = self.nogoods.new.pop() {
            let members = &self.nogoods.all[id as usize].members;
            let is_unit = members[1..].iter().all(|it| it.holds_in(self.bounds[it.col]));
            if is_unit && !self.rule_out(program, members[0], id) {
                return false;
            }
        }
        true
    }

    /// Visits the nogoods that watch the bound which has changed. False if one is complete.
    pub(super) fn wake_nogoods(&mut self, program: &Program, changed: Change) -> bool {
        let mut watchers = std::mem::take(&mut self.nogoods.watchers[changed.slot()]);
        let mut feasible = true;
        self.work += watchers.len();
        watchers.retain_mut(|(id, blocker)| {
            if !feasible || blocker.fails_in(self.bounds[blocker.col]) {
                return true;
            }
            let (members, bounds) = (&mut self.nogoods.all[*id as usize].members, &self.bounds);
            if members[0].slot() == changed.slot() {
                members.swap(0, 1);
            }
            *blocker = members[0];
            if !members[1].holds_in(bounds[changed.col]) || blocker.fails_in(bounds[blocker.col]) {
                return true;
            }
            let open = members[2..].iter().position(|it| !it.holds_in(bounds[it.col]));
            self.work += 4 + open.unwrap_or(members.len());
            if let Some(at) = open {
                members.swap(1, 2 + at);
                self.nogoods.watchers[members[1].slot()].push((*id, *blocker));
                return false;
            }
            feasible = self.rule_out(program, *blocker, *id);
            true
        });
        self.nogoods.watchers[changed.slot()] = watchers;
        feasible
    }

    /// Forbids the one member that a nogood lacks.
    fn rule_out(&mut self, program: &Program, member: Change, id: u32) -> bool {
        self.nogoods.uses += 1;
        self.nogoods.all[id as usize].last_use = self.nogoods.learnt;
        self.tighten(program, member.opposite(), Reason::Nogood(id))
    }

    /// Keeps those that explain a bound, and the better half: the short and the lately used.
    fn forget_nogoods(&mut self) {
        let nogoods = &mut self.nogoods;
        let rank = |it: &Nogood| (nogoods.learnt - it.last_use + 100) * it.members.len() as u64;
        let mut ranks: Vec<u64> = nogoods.all.iter().map(rank).collect();
        let median = *ranks.clone().select_nth_unstable(nogoods.all.len() / 2).1;
        for step in &self.trail[self.root..] {
            if let Reason::Nogood(id) = step.reason {
                ranks[id as usize] = 0;
            }
        }
        nogoods.watchers.iter_mut().for_each(Vec::clear);
        nogoods.new.clear();
        nogoods.members = 0;
        let mut ids = Vec::with_capacity(ranks.len());
        for (nogood, rank) in std::mem::take(&mut nogoods.all).into_iter().zip(ranks) {
            ids.push(nogoods.all.len() as u32);
            if rank < median {
                nogoods.all.push(nogood);
                nogoods.watch(nogoods.all.len() - 1);
            }
        }
        for step in &mut self.trail[self.root..] {
            if let Reason::Nogood(id) = &mut step.reason {
                *id = ids[*id as usize];
            }
        }
    }
}
