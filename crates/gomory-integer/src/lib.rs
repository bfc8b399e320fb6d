//! Integer programs: Gomory's cuts, his pure algorithms, and branch and cut.
