//! A shell command in a process group of its own, which never outlives this process.
//!
//! Dropping it kills the group. If this process dies without dropping anything, even by SIGKILL, a
//! guard does the same: a second shell that waits for the end of a pipe that only we hold open.
//! Without Unix's process groups, the shell alone is killed, and there is no gentler signal.

use std::fs::File;
use std::io;
use std::process::{Child, Command, Stdio};

/// A running command, with its standard output and error piped.
pub(super) struct Group {
    pub(super) leader: Child,
    guard: Option<Child>,
}

impl Group {
    pub(super) fn spawn(command: &str, input: File) -> io::Result<Self> {
        let leader =
            shell(command).stdin(input).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
        let mut group = Self { leader, guard: None };
        if cfg!(unix) {
            let mut guard = shell(&format!("read _; kill -s KILL -- -{}", group.leader.id()));
            guard.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
            group.guard = Some(guard.spawn()?);
        }
        Ok(group)
    }

    /// Asks every process of the group to finish.
    pub(super) fn terminate(&mut self) {
        self.signal(false);
    }

    #[cfg(unix)]
    fn signal(&mut self, kill: bool) {
        use rustix::process::{Pid, Signal, kill_process_group};
        let signal = if kill { Signal::KILL } else { Signal::TERM };
        // It fails only if the group is gone already.
        let _ = kill_process_group(Pid::from_child(&self.leader), signal);
    }

    #[cfg(not(unix))]
    fn signal(&mut self, _kill: bool) {
        let _ = self.leader.kill();
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        self.signal(true);
        for child in self.guard.iter_mut().chain([&mut self.leader]) {
            let _ = child.kill();
            let _ = child.wait();
        }
    }
}

#[cfg(unix)]
fn shell(command: &str) -> Command {
    use std::os::unix::process::CommandExt;
    let mut shell = Command::new("/bin/sh");
    shell.args(["-c", command]).process_group(0);
    shell
}

#[cfg(not(unix))]
fn shell(command: &str) -> Command {
    let mut shell = Command::new("cmd");
    shell.args(["/C", command]);
    shell
}
