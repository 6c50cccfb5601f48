//! Memory from `/proc` and the control groups, read directly so that start-up stays fast.

use std::fs;
use std::path::{Path, PathBuf};

use rustix::process::{Resource, getrlimit};

/// The bytes that this process holds now.
pub(crate) fn resident() -> Option<u64> {
    kibibytes("/proc/self/status", "VmRSS:")
}

/// The most bytes that this process has held.
pub(crate) fn peak() -> Option<u64> {
    kibibytes("/proc/self/status", "VmHWM:")
}

/// The least of the machine's memory, the control groups' limits and `ulimit -v`.
pub(crate) fn capacity() -> Option<u64> {
    let groups = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let group = group_limit(&groups, Path::new("/sys/fs/cgroup"));
    let address_space = getrlimit(Resource::As).current;
    [kibibytes("/proc/meminfo", "MemTotal:"), group, address_space].into_iter().flatten().min()
}

fn kibibytes(file: &str, key: &str) -> Option<u64> {
    let text = fs::read_to_string(file).ok()?;
    let amount = text.lines().find_map(|line| line.strip_prefix(key))?;
    Some(amount.trim_end_matches("kB").trim().parse::<u64>().ok()? * 1024)
}

/// The tightest limit on the listed groups or any above them. In a container, the only one of those
/// folders that exists may be the root.
fn group_limit(groups: &str, root: &Path) -> Option<u64> {
    let files = groups.lines().filter_map(|line| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (folder, files): (_, &[_]) = match controllers {
            // Past `memory.high` a process is not killed, but is slowed to a crawl.
            "" => ("", &["memory.max", "memory.high"]),
            _ if controllers.split(',').any(|name| name == "memory") => {
                ("memory", &["memory.limit_in_bytes"])
            }
            _ => return None,
        };
        let above = Path::new(group.trim_start_matches('/')).ancestors();
        Some(above.flat_map(move |group| {
            files.iter().map(move |file| root.join(folder).join(group).join(file))
        }))
    });
    let limit = |file: PathBuf| fs::read_to_string(file).ok()?.trim().parse().ok();
    files.flatten().filter_map(limit).min()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn limit_among(groups: &str, files: &[(&str, &str)]) -> Option<u64> {
        let root = tempfile::tempdir().unwrap();
        for (name, text) in files {
            let path = root.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        group_limit(groups, root.path())
    }

    #[test]
    fn a_version_2_group_inherits_the_tightest_limit() {
        let files =
            [("a/b/memory.max", "max\n"), ("a/memory.max", "70\n"), ("c/memory.max", "5\n")];
        assert_eq!(limit_among("0::/a/b\n", &files), Some(70));
        assert_eq!(limit_among("0::/\n", &files), None);
    }

    #[test]
    fn the_throttling_mark_of_a_version_2_group_is_a_limit_too() {
        let files =
            [("a/memory.max", "70\n"), ("a/memory.high", "60\n"), ("a/b/memory.high", "max\n")];
        assert_eq!(limit_among("0::/a/b\n", &files), Some(60));
    }

    #[test]
    fn a_version_1_group_is_found_by_its_controller() {
        let files = [
            ("memory/memory.limit_in_bytes", "9223372036854771712\n"),
            ("memory/a/memory.limit_in_bytes", "80\n"),
            ("memory/b/memory.limit_in_bytes", "5\n"),
        ];
        assert_eq!(limit_among("5:cpu:/b\n4:blkio,memory:/a\n0::/\n", &files), Some(80));
    }

    #[test]
    fn a_container_sees_its_own_group_as_the_root() {
        let files = [("memory/memory.limit_in_bytes", "90\n")];
        assert_eq!(limit_among("4:memory:/docker/abc\n", &files), Some(90));
    }
}
