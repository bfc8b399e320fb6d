//! `gomory maxflow`.
