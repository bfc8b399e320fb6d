//! `gomory locate`.
