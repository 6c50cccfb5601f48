//! The memory limit. Whatever can outgrow the input files asks here before it allocates.

use std::fs;
use std::path::Path;

use crate::verdict::Failure;

/// The bytes that may still be allocated.
#[derive(Clone, Copy, Debug)]
pub struct Memory(pub u64);

impl Memory {
    /// What is left beside `bytes`, or the end of the run if they do not fit.
    pub fn less(self, bytes: u128) -> Result<Self, Failure> {
        let left = u128::from(self.0).checked_sub(bytes).ok_or(Failure::OutOfMemory)?;
        Ok(Self(left as u64))
    }

    /// Reads a size such as `4096`, `200M` or `1.5GiB`. Units are powers of 1024.
    pub fn parse(size: &str) -> Result<Self, &'static str> {
        let size = size.to_ascii_uppercase();
        let (amount, unit) = size.split_at(size.find(char::is_alphabetic).unwrap_or(size.len()));
        let unit = unit.strip_suffix("IB").or(unit.strip_suffix('B')).unwrap_or(unit);
        let power = ["", "K", "M", "G", "T"].iter().position(|&known| known == unit);
        let amount = amount.trim().parse::<f64>().ok().filter(|&amount| amount > 0.0);
        let (amount, power) = amount.zip(power).ok_or("expected a size such as 500M or 4G")?;
        Ok(Self((amount * 1024f64.powi(power as i32)) as u64))
    }

    /// The least of the machine's free memory and the limits of the enclosing control groups.
    pub fn available() -> Self {
        let read = |path: &Path| fs::read_to_string(path).unwrap_or_default();
        let first_number = |text: &str| text.split_whitespace().next()?.parse::<u64>().ok();
        let machine = read(Path::new("/proc/meminfo"));
        let free = machine.split("MemAvailable:").nth(1).and_then(first_number);
        let mut least = free.map_or(8 << 30, |kibibytes| kibibytes << 10);
        let groups = read(Path::new("/proc/self/cgroup"));
        let groups = groups.lines().filter_map(|line| line.split_once(":/"));
        for group in groups.flat_map(|(_, group)| Path::new(group).ancestors()) {
            for (root, file) in [("", "memory.max"), ("memory", "memory.limit_in_bytes")] {
                let limit = read(&Path::new("/sys/fs/cgroup").join(root).join(group).join(file));
                least = least.min(first_number(&limit).unwrap_or(least));
            }
        }
        Self(least)
    }
}
