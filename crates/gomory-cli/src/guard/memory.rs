//! How much memory the process may have, and how much it has. Only Linux tells.

use std::fs;
use std::path::Path;

/// The share of the allowance at which a solve is stopped. The rest is for a table that doubles
/// meanwhile, and for the answer.
const NEARLY: f64 = 0.8;

/// In bytes, and infinite where there is no limit.
pub(super) struct Allowance {
    /// What may be asked for, by `ulimit -v` and `ulimit -d`.
    mapped: f64,
    /// What may be used, by the control groups and by what the machine has free.
    resident: f64,
}

impl Allowance {
    pub(super) fn find() -> Self {
        let limits = read("/proc/self/limits");
        let mapped = ["Max address space", "Max data size"].map(|name| number(&limits, name));
        let (machine, status) = (read("/proc/meminfo"), read("/proc/self/status"));
        let parts = [(&machine, "MemAvailable:"), (&machine, "SwapFree:"), (&status, "VmRSS:")];
        let free: Option<f64> = parts.into_iter().map(|(text, name)| bytes(text, name)).sum();
        let groups = group_limit(&read("/proc/self/cgroup"), Path::new("/sys/fs/cgroup"));
        Self { mapped: least(mapped), resident: least([free, Some(groups)]) }
    }

    pub(super) fn is_nearly_spent(&self) -> bool {
        let status = read("/proc/self/status");
        // `VmSize` would also count the addresses that the allocator reserves for each thread.
        [("VmData:", self.mapped), ("VmRSS:", self.resident)]
            .into_iter()
            .any(|(name, most)| bytes(&status, name).is_some_and(|used| used > NEARLY * most))
    }
}

/// The least limit of the control groups listed, of either version, and of those above them.
fn group_limit(groups: &str, root: &Path) -> f64 {
    let places =
        groups.lines().filter_map(|line| match line.split_once(':')?.1.split_once(":/")? {
            ("", group) => Some((root.to_owned(), group, "memory.max")),
            ("memory", group) => Some((root.join("memory"), group, "memory.limit_in_bytes")),
            _ => None,
        });
    least(places.flat_map(|(root, group, file)| {
        Path::new(group)
            .ancestors()
            .map(move |group| number(&read(root.join(group).join(file)), ""))
    }))
}

fn read(path: impl AsRef<Path>) -> String {
    fs::read_to_string(path).unwrap_or_default()
}

/// The number that follows `name` at the start of a line.
fn number(text: &str, name: &str) -> Option<f64> {
    text.lines().find_map(|line| line.strip_prefix(name))?.split_whitespace().next()?.parse().ok()
}

fn bytes(text: &str, name: &str) -> Option<f64> {
    number(text, name).map(|kibibytes| 1024.0 * kibibytes)
}

fn least(limits: impl IntoIterator<Item = Option<f64>>) -> f64 {
    limits.into_iter().flatten().fold(f64::INFINITY, f64::min)
}
