//! Ctrl-C, borrowed from the program for as long as a REPL runs.
//!
//! Safe Rust cannot put back a signal's old action. So `signal-hook` stays installed, and does what
//! the old action did: it calls the program's own handler, or else, outside a REPL, ends it.

use signal_hook::{SigId, consts::SIGINT, flag, low_level};
use std::io;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

/// The REPLs that are running, from the time of the first.
static BORROWERS: Mutex<Option<Borrowers>> = Mutex::new(None);

struct Borrowers {
    count: usize,
    are_gone: Arc<AtomicBool>,
}

impl Borrowers {
    fn new() -> io::Result<Borrowers> {
        let are_gone = Arc::default();
        if ends_the_program() == Some(true) {
            flag::register_conditional_default(SIGINT, Arc::clone(&are_gone))?;
        }
        Ok(Borrowers { count: 0, are_gone })
    }

    fn set_count(&mut self, count: usize) {
        self.count = count;
        self.are_gone.store(count == 0, Ordering::SeqCst);
    }
}

/// While this lives, Ctrl-C sets a flag and does not end the program.
pub struct Interrupts(SigId);

impl Interrupts {
    pub fn setting(is_interrupted: &Arc<AtomicBool>) -> io::Result<Interrupts> {
        let mut borrowers = BORROWERS.lock().unwrap_or_else(PoisonError::into_inner);
        let borrowers = match &mut *borrowers {
            Some(borrowers) => borrowers,
            none => none.insert(Borrowers::new()?),
        };
        let action = flag::register(SIGINT, Arc::clone(is_interrupted))?;
        borrowers.set_count(borrowers.count + 1);
        Ok(Interrupts(action))
    }
}

impl Drop for Interrupts {
    fn drop(&mut self) {
        if let Some(borrowers) = &mut *BORROWERS.lock().unwrap_or_else(PoisonError::into_inner) {
            borrowers.set_count(borrowers.count - 1);
        }
        low_level::unregister(self.0);
    }
}

/// Whether the program neither handles Ctrl-C nor ignores it. Only Linux tells.
fn ends_the_program() -> Option<bool> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let signals = |field| {
        let mask = status.lines().find_map(|line| line.strip_prefix(field))?;
        u128::from_str_radix(mask.trim(), 16).ok()
    };
    Some((signals("SigCgt:")? | signals("SigIgn:")?) & (1 << (SIGINT - 1)) == 0)
}
