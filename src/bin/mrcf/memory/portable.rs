//! Memory on systems other than Linux.

use sysinfo::{ProcessRefreshKind, ProcessesToUpdate, System};

/// The bytes that this process holds now.
pub(crate) fn resident() -> Option<u64> {
    let (mut system, own) = (System::new(), sysinfo::get_current_pid().ok()?);
    let wanted = ProcessRefreshKind::nothing().with_memory();
    system.refresh_processes_specifics(ProcessesToUpdate::Some(&[own]), false, wanted);
    Some(system.process(own)?.memory())
}

/// The most bytes that this process has held, which these systems do not tell.
pub(crate) fn peak() -> Option<u64> {
    None
}

/// The machine's memory.
pub(crate) fn capacity() -> Option<u64> {
    let mut system = System::new();
    system.refresh_memory();
    Some(system.total_memory()).filter(|&bytes| bytes > 0)
}
