//! `gomory cuttree`.
