//! What the benchmarks share. Each file in `benches/` ends in [`main!`].

use std::time::Duration;

pub use criterion::Criterion;

/// Settings under which the whole set runs in a few minutes.
pub fn criterion() -> Criterion {
    Criterion::default()
        .sample_size(10)
        .nresamples(2000)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1))
        .configure_from_args()
}

/// The same random numbers on every run.
pub fn random() -> fastrand::Rng {
    fastrand::Rng::with_seed(1963)
}

/// Writes `main` for functions that each take a `&mut Criterion`.
#[macro_export]
macro_rules! main {
    ($($benchmark:path),+ $(,)?) => {
        fn main() {
            let mut criterion = $crate::criterion();
            $($benchmark(&mut criterion);)+
        }
    };
}
