//! Sparse vectors.

use crate::Id;

/// The nonzero entries of a vector, in increasing order of index and each index once.
///
/// Collecting sorts the entries, adds up those that share an index and drops zeros.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(transparent))]
pub struct SparseVec<I> {
    entries: Vec<(I, f64)>,
}

impl<I: Id> SparseVec<I> {
    /// The nonzeros of a dense vector.
    pub fn from_dense(values: &[f64]) -> Self {
        values.iter().enumerate().map(|(index, &value)| (I::new(index), value)).collect()
    }

    /// Adds `value` to the entry at `id`: in constant time if `id` lies beyond every entry.
    pub fn add(&mut self, id: I, value: f64) {
        if value == 0.0 {
            return;
        }
        if self.entries.last().is_none_or(|last| last.0 < id) {
            return self.entries.push((id, value));
        }
        match self.entries.binary_search_by_key(&id, |entry| entry.0) {
            Ok(at) if self.entries[at].1 == -value => drop(self.entries.remove(at)),
            Ok(at) => self.entries[at].1 += value,
            Err(at) => self.entries.insert(at, (id, value)),
        }
    }

    /// The entry at `id`, or zero.
    pub fn get(&self, id: I) -> f64 {
        let found = self.entries.binary_search_by_key(&id, |entry| entry.0);
        found.map_or(0.0, |at| self.entries[at].1)
    }

    /// The nonzero entries.
    pub fn iter(&self) -> std::iter::Copied<std::slice::Iter<'_, (I, f64)>> {
        self.entries.iter().copied()
    }

    /// The nonzero entries, as a slice.
    pub fn as_slice(&self) -> &[(I, f64)] {
        &self.entries
    }

    /// The number of nonzero entries.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether the vector is zero.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// Sets the vector to zero and keeps its memory.
    pub fn clear(&mut self) {
        self.entries.clear();
    }

    /// The scalar product with a dense vector, whose missing entries count as zero.
    pub fn dot(&self, dense: &[f64]) -> f64 {
        self.iter().map(|(id, value)| value * dense.get(id.index()).unwrap_or(&0.0)).sum()
    }
}

impl<I> Default for SparseVec<I> {
    fn default() -> Self {
        Self { entries: Vec::new() }
    }
}

impl<I: Id> From<Vec<(I, f64)>> for SparseVec<I> {
    fn from(mut entries: Vec<(I, f64)>) -> Self {
        if !entries.is_sorted_by(|a, b| a.0 < b.0) {
            entries.sort_by_key(|entry| entry.0);
            entries.dedup_by(|later, first| {
                let same = later.0 == first.0;
                if same {
                    first.1 += later.1;
                }
                same
            });
        }
        entries.retain(|entry| entry.1 != 0.0);
        Self { entries }
    }
}

impl<I: Id> FromIterator<(I, f64)> for SparseVec<I> {
    fn from_iter<S: IntoIterator<Item = (I, f64)>>(entries: S) -> Self {
        Vec::from_iter(entries).into()
    }
}

impl<I> IntoIterator for SparseVec<I> {
    type Item = (I, f64);
    type IntoIter = std::vec::IntoIter<(I, f64)>;

    fn into_iter(self) -> Self::IntoIter {
        self.entries.into_iter()
    }
}

impl<'a, I: Id> IntoIterator for &'a SparseVec<I> {
    type Item = (I, f64);
    type IntoIter = std::iter::Copied<std::slice::Iter<'a, (I, f64)>>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

/// Stored entries may come in any order, so they are put right as they are read.
#[cfg(feature = "serde")]
impl<'de, I: Id + serde::Deserialize<'de>> serde::Deserialize<'de> for SparseVec<I> {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Vec::deserialize(deserializer).map(Self::from)
    }
}
