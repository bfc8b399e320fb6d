#![doc = include_str!("../README.md")]

mod open;
mod options;
mod path;
mod tree;

pub use open::Child;
pub use options::Options;
pub use path::Path;
pub use tree::Tree;
