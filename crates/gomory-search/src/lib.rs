#![doc = include_str!("../README.md")]

mod brancher;
mod candidate;
mod driver;
mod open;
mod options;
mod path;
mod pseudocost;
mod reliability;
mod stop;
mod tree;
mod visit;

pub use brancher::{Brancher, Split, Trial, Trials};
pub use candidate::{Candidate, Choice, Side};
pub use driver::Driver;
pub use open::Child;
pub use options::Options;
pub use path::Path;
pub use pseudocost::Pseudocosts;
pub use stop::{Patience, Stop};
pub use tree::Tree;
pub use visit::Visit;
