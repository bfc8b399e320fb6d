//! The master's rows as the records of a checkpoint, and back.
//!
//! A record is the row's first part and its end, its group or -1, its scale, its right-hand side,
//! the point at which it was found, and then each column with its entry.

use std::sync::Arc;

use gomory_core::{Col, Cut, Row};
use gomory_master::Checkpoint;

use super::Run;
use super::root::found;
use crate::Error;
use crate::oracle::{Halt, Oracle, Origin};
use crate::wire::Member;

/// Writes `rows` with the incumbent and the bound, which comes with the sign of the caller's objective.
pub(super) fn fill<'a, M: Member>(
    checkpoint: &mut Checkpoint,
    oracle: &Oracle<M>,
    rows: impl Iterator<Item = (Row, &'a Cut<Origin>)>,
    (bound, sign): (f64, f64),
) {
    for (_, cut) in rows {
        let Origin { parts, group, scale, asked, .. } = &cut.payload;
        let group = group.map_or(-1.0, |group| group as f64);
        let mut record = vec![parts.start as f64, parts.end as f64, group, *scale, cut.lower];
        record.extend_from_slice(asked);
        record.extend(cut.entries.iter().flat_map(|(col, a)| [col.index() as f64, a]));
        checkpoint.found.push(record);
    }
    let columns = oracle.master.column_count();
    checkpoint.incumbent = oracle.incumbent.as_ref().map(|y| y.values[..columns].to_vec());
    checkpoint.bound = (bound.is_finite() && !oracle.is_aimless).then_some(sign * bound);
}

impl<M: Member> Run<'_, '_, M> {
    /// Writes the master's rows, and `more`.
    pub(super) fn fill(&self, checkpoint: &mut Checkpoint, more: &[Cut<Origin>]) {
        let rows = found(&self.program).chain(more.iter().map(|cut| (Row::new(0), cut)));
        fill(checkpoint, &self.oracle, rows, (self.bound, self.sense.sign()));
    }

    /// Takes the rows and the bound on trust, and asks the subproblems about the incumbent.
    pub(super) fn resume(&mut self) -> Result<(), Halt> {
        let resumed = self.options.checkpoints.resumed().filter(|_| !self.oracle.is_aimless);
        let Some(checkpoint) = resumed else { return Ok(()) };
        let cuts: Option<Vec<_>> =
            checkpoint.found.iter().map(|record| self.read(record)).collect();
        self.add(cuts.ok_or(Error::Checkpoint)?)?;
        self.bound = checkpoint.bound.map_or(self.bound, |bound| self.sense.sign() * bound);
        match &checkpoint.incumbent {
            Some(y) if y.len() == self.oracle.master.column_count() => self.separate_at(y),
            Some(_) => Err(Error::Checkpoint.into()),
            None => Ok(()),
        }
    }

    fn read(&self, record: &[f64]) -> Option<Cut<Origin>> {
        let (&[first, end, group, scale, lower], rest) = record.split_first_chunk()?;
        let (columns, groups) = (self.oracle.master.column_count(), self.oracle.groups);
        let (asked, entries) = rest.split_at_checked(columns + 1)?;
        let (parts, group) =
            (first as usize..end as usize, (group >= 0.0).then_some(group as usize));
        let (entries, []) = entries.as_chunks::<2>() else { return None };
        let fits = record.iter().all(|number| number.is_finite())
            && !parts.is_empty()
            && parts.end <= self.oracle.batch.part_count()
            && group
                .is_none_or(|group| group < groups.group_count() && groups.blocks(group) == parts)
            && entries.iter().all(|[col, _]| (*col as usize) < columns + groups.group_count());
        let entries = entries.iter().map(|&[col, a]| (Col::new(col as usize), a));
        let origin = Origin { parts, group, serial: None, scale, asked: Arc::from(asked) };
        fits.then(|| Cut::at_least(entries, lower, origin))
    }
}
