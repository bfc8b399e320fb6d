//! Variables or rows that are found by a key.

use std::collections::HashMap;
use std::fmt::Write;
use std::hash::Hash;
use std::ops::Index;

use crate::{Expression, Variable, dot};

/// What tells the members of a family apart: an integer, a text, or a tuple of keys.
pub trait Key: Clone + Eq + Hash {
    /// Appends what stands for it between the brackets of a name.
    fn write(&self, name: &mut String);
}

macro_rules! shown {
    ($($type:ty),+) => {$(
        impl Key for $type {
            fn write(&self, name: &mut String) {
                _ = write!(name, "{self}");
            }
        }
    )+};
}

shown!(u8, u16, u32, u64, usize, i8, i16, i32, i64, isize, bool, char, &str, String);

impl<K: Key> Key for &K {
    fn write(&self, name: &mut String) {
        K::write(self, name);
    }
}

macro_rules! tuple {
    ($($type:ident $place:tt),+) => {
        impl<A: Key, $($type: Key),+> Key for (A, $($type),+) {
            fn write(&self, name: &mut String) {
                self.0.write(name);
                $(name.push(','); self.$place.write(name);)+
            }
        }
    };
}

tuple!(B 1);
tuple!(B 1, C 2);
tuple!(B 1, C 2, D 3);
tuple!(B 1, C 2, D 3, E 4);

/// Every pair of one of `rows` and one of `columns`.
pub fn grid<A: Clone, B>(
    rows: impl IntoIterator<Item = A>,
    columns: impl IntoIterator<Item = B> + Clone,
) -> impl Iterator<Item = (A, B)> {
    let pairs = move |row: A| columns.clone().into_iter().map(move |column| (row.clone(), column));
    rows.into_iter().flat_map(pairs)
}

/// A variable or a row for each key, in the order in which the keys came.
///
/// Indexing panics on a key that it lacks, as a map's does.
#[derive(Clone, Debug)]
pub struct Family<K, T = Variable> {
    members: Vec<(K, T)>,
    by_key: HashMap<K, T>,
}

impl<K: Key, T: Copy> Family<K, T> {
    /// Has `add` make a member for each different key, with the name `stem[key]` unless `stem` is empty.
    pub(crate) fn new(
        stem: &str,
        keys: impl IntoIterator<Item = K>,
        mut add: impl FnMut(&K, &str) -> T,
    ) -> Self {
        let keys = Vec::from_iter(keys);
        let mut members = Vec::with_capacity(keys.len());
        let (mut by_key, mut name) = (HashMap::with_capacity(keys.len()), String::new());
        for key in keys {
            by_key.entry(key.clone()).or_insert_with(|| {
                if !stem.is_empty() {
                    name.clear();
                    name.extend([stem, "["]);
                    key.write(&mut name);
                    name.push(']');
                }
                let member = add(&key, &name);
                members.push((key, member));
                member
            });
        }
        Self { members, by_key }
    }

    /// The member of a key, if there is one.
    pub fn get(&self, key: &K) -> Option<T> {
        self.by_key.get(key).copied()
    }

    /// Each key with its member.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&K, T)> {
        self.members.iter().map(|(key, member)| (key, *member))
    }

    /// The number of members.
    pub fn len(&self) -> usize {
        self.members.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.members.is_empty()
    }
}

impl<K: Key> Family<K> {
    /// The sum of all its variables.
    pub fn sum(&self) -> Expression {
        self.weighted(|_| 1.0)
    }

    /// The sum of each variable times the factor of its key.
    pub fn weighted<F: Into<f64>>(&self, mut factor: impl FnMut(&K) -> F) -> Expression {
        dot(self.iter().map(|(key, variable)| (factor(key), variable)))
    }
}

impl<K: Key, T> Index<K> for Family<K, T> {
    type Output = T;

    fn index(&self, key: K) -> &T {
        &self.by_key[&key]
    }
}
