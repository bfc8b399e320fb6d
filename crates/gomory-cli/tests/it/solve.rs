//! `gomory solve`.
