//! Reductions of linear programs, and their undoing.
