//! `gomory cutstock`.
