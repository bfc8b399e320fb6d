//! Solves a written-out model by whichever method suits it.
