//! Linear programs: presolve, simplex, ranging and conflicts.
