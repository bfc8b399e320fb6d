//! The kernel against exact enumeration, certificates and itself.

mod faults;
mod forms;
mod vertices;
mod warm;
