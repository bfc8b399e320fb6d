//! The choice of instruction set at run time, for the solver crates' dense loops.

/// Runs `work` compiled for the best instructions at hand. All that it calls must be inlined.
#[inline(always)]
pub fn dispatch<R>(work: impl FnOnce() -> R) -> R {
    pulp::Arch::new().dispatch(work)
}
