//! The thread that does what takes time, one job after another.

use std::collections::VecDeque;
use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc::{self, Receiver, Sender};
use std::{io, thread};

use hornflow_ir::Workers;

type Job = Box<dyn FnOnce() + Send>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Priority {
    /// Someone waits for it.
    Request,
    /// It runs when no request is left.
    Background,
}

/// It ends when this is dropped and its jobs are done.
pub struct Worker(Sender<(Priority, Job)>);

impl Worker {
    pub fn start(workers: Workers) -> io::Result<Worker> {
        let (jobs, inbox) = mpsc::channel();
        thread::Builder::new().spawn(move || work(&workers, &inbox))?;
        Ok(Worker(jobs))
    }

    pub fn submit(&self, priority: Priority, job: impl FnOnce() + Send + 'static) {
        let _ = self.0.send((priority, Box::new(job)));
    }
}

fn work(workers: &Workers, inbox: &Receiver<(Priority, Job)>) {
    let mut queue = VecDeque::new();
    loop {
        if queue.is_empty() {
            let Ok(first) = inbox.recv() else { return };
            queue.push_back(first);
        }
        queue.extend(inbox.try_iter());
        let next = queue.iter().position(|(priority, _)| *priority == Priority::Request);
        if let Some((_, job)) = queue.remove(next.unwrap_or(0)) {
            let _ = survive(|| workers.run(job));
        }
    }
}

/// Runs `work`, and turns a panic into its message.
pub fn survive<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    panic::catch_unwind(AssertUnwindSafe(work)).map_err(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let text = text.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no message");
        format!("hornflow has a bug, and could not do this: {text}")
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn requests_go_first_and_a_panic_ends_only_its_job() {
        let worker = Worker::start(Workers::new(None).unwrap()).unwrap();
        let ((open, gate), (done, log)) = (mpsc::channel::<()>(), mpsc::channel());
        worker.submit(Priority::Request, move || {
            let _ = gate.recv();
            panic!("on purpose");
        });
        for (priority, name) in [(Priority::Background, "check"), (Priority::Request, "hover")] {
            let done = done.clone();
            worker.submit(priority, move || done.send(name).unwrap());
        }
        drop((open, done));
        assert_eq!(Vec::from_iter(log), ["hover", "check"]);
    }
}
