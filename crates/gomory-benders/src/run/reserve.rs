//! The time that a limited solve leaves for checking its solution in every subproblem.

use std::time::Duration;

/// The check takes about this many times as long as asking the subproblems does.
const CHECK_PASSES: f64 = 2.5;
/// A check may always run so far past the limit, or this share of the time before it.
const GRACE: Duration = Duration::from_secs(1);
const GRACE_SHARE: f64 = 0.25;

/// Whether the search must end now, if the subproblems answer in `pass`.
pub(super) fn is_due(pass: Duration, remaining: Option<Duration>) -> bool {
    let check = pass.mul_f64(CHECK_PASSES);
    check > GRACE && remaining.is_some_and(|remaining| remaining < check)
}

/// Whether even a check that begins now would end far beyond the limit.
pub(super) fn is_too_late(pass: Duration, elapsed: Duration, remaining: Option<Duration>) -> bool {
    let grace = GRACE.max(elapsed.mul_f64(GRACE_SHARE));
    remaining.is_some_and(|remaining| pass.mul_f64(CHECK_PASSES).saturating_sub(grace) > remaining)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_slow_check_ends_a_search_and_only_a_short_limit_loses_its_solution() {
        let seconds = Duration::from_secs_f64;
        assert!(is_due(seconds(2.0), Some(seconds(4.0))));
        assert!(!is_due(seconds(2.0), Some(seconds(6.0))) && !is_due(seconds(2.0), None));
        assert!(!is_due(seconds(0.1), Some(Duration::ZERO)));
        assert!(is_too_late(seconds(2.0), seconds(3.0), Some(Duration::ZERO)));
        assert!(!is_too_late(seconds(2.0), seconds(60.0), Some(Duration::ZERO)));
        assert!(!is_too_late(seconds(2.0), seconds(3.0), None));
    }
}
