//! `gomory solve`: the part `dantzig_wolfe`.
