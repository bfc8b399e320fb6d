//! Capacitated and uncapacitated plant location.
