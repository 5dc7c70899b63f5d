//! The memory of the container that a worker is in.
//!
//! When it runs out, Kubernetes has the kernel kill every process in it, and nobody is left to say
//! which run was at fault. So the worker ends a child process that is about to cause that.

use std::fs::read_to_string;
use std::path::{Path, PathBuf};

/// For each version of control groups: the limit, the statistics, and their line for the memory
/// that cannot be given back.
const LAYOUTS: [[&str; 3]; 2] = [
    ["memory.max", "memory.stat", "anon "],
    [
        "memory/memory.limit_in_bytes",
        "memory/memory.stat",
        "total_rss ",
    ],
];

pub(crate) struct Container {
    limit: u64,
    statistics: PathBuf,
    line: &'static str,
}

impl Container {
    /// `None` where there is no limit.
    pub(crate) fn find() -> Option<Self> {
        Self::at(Path::new("/sys/fs/cgroup"))
    }

    fn at(root: &Path) -> Option<Self> {
        LAYOUTS.into_iter().find_map(|[limit, statistics, line]| {
            let limit = number_after(&root.join(limit), "")?;
            // Version 1 writes "no limit" as a huge number.
            (limit < 1 << 60).then(|| Self {
                limit,
                statistics: root.join(statistics),
                line,
            })
        })
    }

    /// Whether the container is nine tenths full, and a quarter of that is this process's.
    pub(crate) fn is_filled_by(&self, process: u32) -> bool {
        let status = PathBuf::from(format!("/proc/{process}/status"));
        let used = number_after(&self.statistics, self.line).unwrap_or(0);
        used > self.limit / 10 * 9
            && number_after(&status, "RssAnon:").is_some_and(|kibibytes| kibibytes << 10 > used / 4)
    }
}

fn number_after(file: &Path, start: &str) -> Option<u64> {
    let text = read_to_string(file).ok()?;
    let rest = text.lines().find_map(|line| line.strip_prefix(start))?;
    rest.split_whitespace().next()?.parse().ok()
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    #[test]
    fn only_a_large_process_in_a_full_container_is_at_fault() {
        let root = tempfile::tempdir().unwrap();
        let is_blamed = |limit: &str, used: u64| {
            std::fs::write(root.path().join("memory.max"), format!("{limit}\n")).unwrap();
            let statistics = format!("anon_thp 0\nanon {used}\nfile 99999999999\n");
            std::fs::write(root.path().join("memory.stat"), statistics).unwrap();
            Container::at(root.path()).is_some_and(|own| own.is_filled_by(std::process::id()))
        };
        assert!(is_blamed("10000", 9500));
        assert!(!is_blamed("10000", 8500));
        assert!(!is_blamed("max", 9500));
        assert!(!is_blamed("1000000000000", 950_000_000_000));
    }
}
