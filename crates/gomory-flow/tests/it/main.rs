//! Every algorithm against enumeration, or against a certificate.

mod min_cost;
