//! Fixtures, and the seeded mutation test that every reader passes.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use gomory_formats::{Input, ReadError};

/// Damaged copies made of each sample, unless `GOMORY_MUTATIONS` asks for a longer run.
const MUTATIONS: u64 = 60;

/// Words that tend to upset a reader.
const AWKWARD: &[&str] = &[
    "",
    "0",
    "-1",
    "-0",
    "0.5",
    "1,200",
    "1e308",
    "1e-308",
    "1e999",
    "NaN",
    "inf",
    "4294967295",
    "4294967296",
    "9223372036854775807",
    "-9223372036854775808",
    "18446744073709551615",
    "79228162514264337593543950335",
    "0.0000000000000000000000000001",
    "999999999",
    "1/0",
    "\"",
    "é",
    "\u{1b}[2J",
    "\0",
    "(",
    ")",
    "[",
    "{",
    ":",
    "#",
    "\n",
];

/// The bytes of `fixtures/NAME`.
pub(crate) fn fixture_bytes(name: &str) -> Vec<u8> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fixtures").join(name);
    std::fs::read(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

/// The file `fixtures/NAME`, which errors call `NAME`.
pub(crate) fn fixture(name: &str) -> Input {
    Input::from_bytes(name, fixture_bytes(name)).unwrap()
}

/// Asserts that `read` accepts `sample`, and answers damaged copies of it without a panic.
pub(crate) fn survives_mutation<T>(sample: &[u8], read: impl Fn(Input) -> Result<T, ReadError>) {
    let attempt = |bytes: &[u8]| Input::from_bytes("sample", bytes.to_vec()).and_then(&read);
    if let Err(error) = attempt(sample) {
        panic!("the sample itself is refused: {error}");
    }
    let rounds = std::env::var("GOMORY_MUTATIONS").map_or(MUTATIONS, |text| text.parse().unwrap());
    let mut refused = 0;
    for seed in 0..rounds {
        let mut random = fastrand::Rng::with_seed(seed + ((sample.len() as u64) << 32));
        let mut bytes = sample.to_vec();
        for _ in 0..random.usize(1..=3) {
            damage(&mut bytes, &mut random);
        }
        match catch_unwind(AssertUnwindSafe(|| attempt(&bytes).err())) {
            Ok(error) => refused += u64::from(error.is_some()),
            Err(_) => panic!("mutation {seed} panics:\n{}", String::from_utf8_lossy(&bytes)),
        }
    }
    assert!(refused > 0, "no damaged copy was refused");
}

fn damage(bytes: &mut Vec<u8>, random: &mut fastrand::Rng) {
    if bytes.is_empty() {
        return;
    }
    let at = random.usize(..bytes.len());
    let around = |ends: fn(&u8) -> bool| {
        let start = bytes[..at].iter().rposition(ends).map_or(0, |before| before + 1);
        start..bytes[at..].iter().position(ends).map_or(bytes.len(), |length| at + length)
    };
    let word = around(|byte| b" \t\n,;:[]{}".contains(byte));
    let line = around(|byte| *byte == b'\n');
    let awkward = AWKWARD[random.usize(..AWKWARD.len())].bytes();
    match random.u8(..8) {
        0 => bytes.truncate(at),
        1 => bytes[at] = random.u8(..),
        2 => drop(bytes.drain(line)),
        3 => {
            let copy = [b"\n", &bytes[line], b"\n"].concat();
            let to = random.usize(..=bytes.len());
            bytes.splice(to..to, copy);
        }
        4 => drop(bytes.splice(at..at, awkward)),
        _ => drop(bytes.splice(word, awkward)),
    }
}
