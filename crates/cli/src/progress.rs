//! Shows the progress of a long task on standard error: a bar on a terminal, and occasional lines in a log.

use std::{
    io::{self, Write},
    time::{Duration, Instant},
};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

#[derive(Debug)]
pub struct Progress {
    bar: ProgressBar,
    /// The earliest time for the next update. It starts in the future, so that a short task prints nothing.
    next_update: Instant,
}

impl Progress {
    pub fn start() -> Self {
        Self::of("progress")
    }

    /// Progress with a label, for a command that has several phases.
    pub fn of(label: &'static str) -> Self {
        let style =
            ProgressStyle::with_template("{prefix} {wide_bar} {percent:>3}%{msg}  {elapsed}");
        let bar = ProgressBar::new(1000)
            .with_prefix(label)
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        let delay = Duration::from_millis(if bar.is_hidden() { 3000 } else { 500 });
        Self { bar: bar.with_finish(ProgressFinish::AndClear), next_update: Instant::now() + delay }
    }

    /// Sets how many of some items are done, and shows those numbers.
    pub fn set_count(&mut self, done: usize, total: usize) {
        if Instant::now() >= self.next_update {
            self.bar.set_message(format!(" ({done} of {total})"));
            self.set(done as f64 / total as f64);
        }
    }

    /// Hides the bar while `print` writes to standard error.
    pub fn suspend(&self, print: impl FnOnce()) {
        self.bar.suspend(print);
    }

    /// Sets the fraction that is done, from 0 to 1.
    pub fn set(&mut self, done: f64) {
        if Instant::now() < self.next_update {
            return;
        }
        self.bar.set_position((1000.0 * done) as u64);
        if self.bar.is_hidden() {
            let elapsed = self.bar.elapsed();
            let _ = writeln!(
                io::stderr(),
                "{}: {}%{} after {} s",
                self.bar.prefix(),
                (100.0 * done) as u32,
                self.bar.message(),
                elapsed.as_secs()
            );
            self.next_update = Instant::now() + (elapsed / 4).max(Duration::from_secs(3));
        }
    }
}
