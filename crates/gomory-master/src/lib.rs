//! Column and row generation: pool, smoothing, bounds and diving.
