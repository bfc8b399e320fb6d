//! Indices, models, oracles, limits, outcomes and certificate checks shared by the Gomory solvers.
