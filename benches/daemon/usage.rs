//! What a process uses, as Linux counts it.

use std::fs;

use rustix::process::Pid;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Usage {
    pub(crate) resident_mb: f64,
    pub(crate) peak_mb: f64,
    /// Over the threads that are still running.
    pub(crate) cpu_seconds: f64,
}

impl Usage {
    pub(crate) fn of(process: Pid) -> Self {
        let status = fs::read_to_string(format!("/proc/{process}/status")).unwrap();
        let first_number = |text: &str| text.split_whitespace().next()?.parse::<f64>().ok();
        let megabytes = |key| first_number(status.split_once(key).unwrap().1).unwrap() * 1024e-6;
        let threads = fs::read_dir(format!("/proc/{process}/task")).unwrap().flatten();
        let nanoseconds = threads.filter_map(|thread| {
            first_number(&fs::read_to_string(thread.path().join("schedstat")).ok()?)
        });
        Self {
            resident_mb: megabytes("VmRSS:"),
            peak_mb: megabytes("VmHWM:"),
            cpu_seconds: nanoseconds.sum::<f64>() / 1e9,
        }
    }
}

pub(crate) fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}
