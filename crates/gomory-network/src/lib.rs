//! Least-cost network design for time-shared flow requirements.
