#![doc = include_str!("../README.md")]

mod brancher;
mod candidate;
mod crew;
mod driver;
mod open;
mod options;
mod path;
mod patience;
mod pseudocost;
mod reliability;
mod tree;
mod visit;

pub use brancher::{Brancher, Split, Trial, Trials};
pub use candidate::{Candidate, Choice, Side};
pub use crew::{Crew, Hand};
pub use driver::Driver;
pub use open::Child;
pub use options::Options;
pub use path::Path;
pub use patience::Patience;
pub use pseudocost::Pseudocosts;
pub use tree::Tree;
pub use visit::Visit;
