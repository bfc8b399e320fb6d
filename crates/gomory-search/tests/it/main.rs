//! The tree and the driver, through their public interface.

mod driver;
mod tree;
