//! Turns the signals that would end the process in the middle of a write into errors.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use signal_hook::{consts, flag};

/// Tells a write to stop. The default never does.
#[derive(Debug, Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// Catches the signals, from now until the process ends.
    pub fn catch() -> io::Result<Interrupt> {
        let arrived = Arc::new(AtomicBool::new(false));
        for &signal in consts::TERM_SIGNALS {
            flag::register(signal, Arc::clone(&arrived))?;
        }
        #[cfg(unix)]
        {
            flag::register(consts::SIGHUP, Arc::clone(&arrived))?;
            // Once this is caught, a write past the limit on file sizes fails like any other.
            flag::register(consts::SIGXFSZ, Arc::default())?;
        }
        Ok(Interrupt(arrived))
    }

    /// Fails if a signal has arrived.
    pub fn check(&self) -> Result<(), String> {
        if self.0.load(Ordering::SeqCst) { Err("interrupted".to_owned()) } else { Ok(()) }
    }
}
