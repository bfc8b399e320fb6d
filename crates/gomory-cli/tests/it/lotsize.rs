//! `gomory lotsize`.
