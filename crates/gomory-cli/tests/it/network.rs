//! `gomory network`.
