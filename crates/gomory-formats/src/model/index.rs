//! Numbers by name. Looking names up is most of the time that reading a model takes.

use rustc_hash::FxHashMap;

/// A short name is its own key, which saves a visit to the text for each comparison.
#[derive(Default)]
pub(super) struct NameIndex<'a> {
    short: FxHashMap<[u32; 2], u32>,
    medium: FxHashMap<[u32; 4], u32>,
    long: FxHashMap<&'a str, u32>,
}

/// The bytes of a name that fits, filled up with a byte that UTF-8 never has.
#[inline]
fn packed<const WORDS: usize>(name: &str) -> [u32; WORDS] {
    let bits = name.bytes().fold(u128::MAX, |bits, byte| bits << 8 | u128::from(byte));
    std::array::from_fn(|word| (bits >> (32 * word)) as u32)
}

impl<'a> NameIndex<'a> {
    #[inline]
    pub(super) fn get(&self, name: &str) -> Option<usize> {
        let number = match name.len() {
            ..=8 => self.short.get(&packed(name)),
            9..=16 => self.medium.get(&packed(name)),
            _ => self.long.get(name),
        };
        number.map(|&number| number as usize)
    }

    /// Like [`get`](Self::get) for many names, which is faster than one by one.
    pub(super) fn get_all(&self, names: &[&str]) -> Vec<Option<u32>> {
        let keys: Vec<[u32; 2]> = names.iter().map(|name| packed(name)).collect();
        let find = |(key, name): (&[u32; 2], &&str)| match name.len() {
            ..=8 => self.short.get(key).copied(),
            _ => self.get(name).map(|number| number as u32),
        };
        keys.iter().zip(names).map(find).collect()
    }

    /// Gives `name` this number, and says whether the name is new.
    pub(super) fn insert(&mut self, name: &'a str, number: usize) -> bool {
        let earlier = match name.len() {
            ..=8 => self.short.insert(packed(name), number as u32),
            9..=16 => self.medium.insert(packed(name), number as u32),
            _ => self.long.insert(name, number as u32),
        };
        earlier.is_none()
    }
}
