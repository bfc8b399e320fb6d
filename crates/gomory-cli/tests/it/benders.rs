//! `gomory solve`: the part `benders`.
