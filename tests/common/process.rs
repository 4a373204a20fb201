//! The real binary as a service, for what needs signals, logs or a process's own memory.
#![allow(dead_code, reason = "each binary uses a part")]

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc;
use std::thread::JoinHandle;

/// The binary, without the settings of whoever runs the tests.
pub fn replenish() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_replenish"));
    for (name, _) in
        std::env::vars_os().filter(|(name, _)| name.to_string_lossy().starts_with("REPLENISH_"))
    {
        command.env_remove(name);
    }
    command
}

pub struct Process {
    pub address: String,
    child: Child,
    logs: Option<JoinHandle<String>>,
}

impl Process {
    /// Serves on a free loopback port.
    pub fn serve(flags: &[&str]) -> Self {
        Self::spawn(replenish().args(["serve", "--listen", "127.0.0.1:0"]).args(flags))
    }

    /// Waits until `command` has logged its address. The first megabyte of its logs is kept.
    pub fn spawn(command: &mut Command) -> Self {
        let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
        let lines = BufReader::with_capacity(1 << 16, child.stderr.take().unwrap()).lines();
        let (sender, address) = mpsc::channel();
        let logs = std::thread::spawn(move || {
            let mut logs = String::new();
            for line in lines.map_while(Result::ok) {
                if logs.len() < 1 << 20 {
                    if let Some((_, rest)) = line.split_once("listening on http://") {
                        _ = sender.send(rest.split(' ').next().unwrap().to_owned());
                    }
                    logs.extend([line.as_str(), "\n"]);
                }
            }
            logs
        });
        match address.recv() {
            Ok(address) => Self { address, child, logs: Some(logs) },
            Err(_) => panic!("it ended with {:?}: {}", child.wait(), logs.join().unwrap()),
        }
    }

    pub fn id(&self) -> u32 {
        self.child.id()
    }

    pub fn terminate(&self) {
        let kill = Command::new("sh").arg("-c").arg(format!("kill -TERM {}", self.id())).status();
        assert!(kill.unwrap().success());
    }

    /// How it ended, and its logs.
    pub fn wait(mut self) -> (ExitStatus, String) {
        (self.child.wait().unwrap(), self.logs.take().unwrap().join().unwrap())
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

/// The most memory that a running process has had, on Linux.
pub fn peak_bytes(process_id: u32) -> Option<usize> {
    let status = std::fs::read_to_string(format!("/proc/{process_id}/status")).ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.split_whitespace().next()?.parse::<usize>().ok()? << 10)
}
