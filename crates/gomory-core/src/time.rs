//! The reading of the time, which WebAssembly must get from its host.

#[cfg(not(all(target_family = "wasm", target_os = "unknown")))]
mod source {
    use std::sync::LazyLock;
    use std::time::{Duration, Instant};

    pub(crate) fn now() -> Option<Duration> {
        static FIRST: LazyLock<Instant> = LazyLock::new(Instant::now);
        Some(FIRST.elapsed())
    }

    pub(crate) fn set(_milliseconds: fn() -> f64) {}
}

#[cfg(all(target_family = "wasm", target_os = "unknown"))]
mod source {
    use std::sync::OnceLock;
    use std::time::Duration;

    /// The host's clock, with its first reading.
    static HOST: OnceLock<(fn() -> f64, f64)> = OnceLock::new();

    pub(crate) fn now() -> Option<Duration> {
        let (milliseconds, first) = HOST.get()?;
        Duration::try_from_secs_f64((milliseconds() - first).max(0.0) / 1000.0).ok()
    }

    pub(crate) fn set(milliseconds: fn() -> f64) {
        HOST.get_or_init(|| (milliseconds, milliseconds()));
    }
}

/// `now` gives the time since a fixed moment, or nothing if there is no clock.
pub(crate) use source::{now, set};
