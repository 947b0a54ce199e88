//! A line on the terminal that says what a long run is doing.

use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Mutex, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

/// A run that ends sooner shows nothing.
const SHOW_AFTER: Duration = Duration::from_millis(400);
const FRAME: Duration = Duration::from_millis(100);

#[derive(Debug)]
pub struct Progress {
    bar: ProgressBar,
    /// The thread that draws, which ends when its sender is dropped.
    painter: Mutex<Option<(Sender<()>, JoinHandle<()>)>>,
}

impl Progress {
    pub fn new(enabled: bool) -> Progress {
        let bar = ProgressBar::hidden();
        let painter = Mutex::new(enabled.then(|| start_painter(bar.clone())).flatten());
        Progress { bar, painter }
    }

    /// Starts a phase whose steps are not counted.
    pub fn phase(&self, name: &'static str) {
        self.start(name, "{spinner} {msg} ({elapsed})");
    }

    /// Starts a phase of `steps` calls to [`Progress::step`].
    pub fn counted_phase(&self, name: &'static str, steps: usize) {
        self.bar.set_length(steps as u64);
        self.bar.set_position(0);
        self.start(name, "{spinner} {msg} {pos}/{len} ({elapsed})");
    }

    pub fn step(&self) {
        self.bar.inc(1);
        // The total is an estimate: a file may load others.
        if self.bar.length().is_some_and(|steps| steps < self.bar.position()) {
            self.bar.inc_length(1);
        }
    }

    fn start(&self, name: &'static str, template: &str) {
        self.bar.set_style(ProgressStyle::with_template(template).expect("a valid template"));
        self.bar.set_message(name);
    }

    /// Takes the line off the terminal while `write` runs.
    pub fn suspend(&self, write: impl FnOnce()) {
        self.bar.suspend(write);
    }

    /// Takes the line off the terminal for good.
    pub fn stop(&self) {
        let painter = self.painter.lock().unwrap_or_else(PoisonError::into_inner).take();
        if let Some((sender, thread)) = painter {
            drop(sender);
            let _ = thread.join();
            self.bar.finish_and_clear();
            self.bar.set_draw_target(ProgressDrawTarget::hidden());
        }
    }
}

fn start_painter(bar: ProgressBar) -> Option<(Sender<()>, JoinHandle<()>)> {
    let (sender, receiver) = mpsc::channel();
    let paint = move || {
        let still_running = |after| receiver.recv_timeout(after) == Err(RecvTimeoutError::Timeout);
        if still_running(SHOW_AFTER) {
            bar.set_draw_target(ProgressDrawTarget::stderr());
            while still_running(FRAME) {
                bar.tick();
            }
        }
    };
    Some((sender, thread::Builder::new().spawn(paint).ok()?))
}
