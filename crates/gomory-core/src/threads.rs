//! The one way in which a solver gets its threads.

use rayon::{ThreadPool, ThreadPoolBuildError, ThreadPoolBuilder};

/// A pool of `wanted` threads, of which 0 is all cores, but no more than there are `tasks`.
///
/// Where that leaves one thread, as always in WebAssembly, none starts: the caller does the work.
pub fn pool(wanted: usize, tasks: usize) -> Result<Option<ThreadPool>, ThreadPoolBuildError> {
    let count = match wanted {
        _ if cfg!(target_family = "wasm") || tasks < 2 => 1,
        0 => std::thread::available_parallelism().map_or(1, usize::from).min(tasks),
        wanted => wanted.min(tasks),
    };
    (count > 1).then(|| ThreadPoolBuilder::new().num_threads(count).build()).transpose()
}
