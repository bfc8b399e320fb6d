//! `gomory solve`: the part `integer`.
