//! The search tree that all branching methods share.
