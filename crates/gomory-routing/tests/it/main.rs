//! Routing, against enumeration.

mod exact;
