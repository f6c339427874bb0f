//! What a long run shows of itself, and how it is stopped.

use crate::{LimitError, Limits, Progress};
use indicatif::{HumanCount, ProgressBar, ProgressStyle};
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

pub struct Activity {
    /// Whether messages go to a terminal.
    is_watched: bool,
    /// Set by Ctrl-C.
    pub is_interrupted: Arc<AtomicBool>,
    spinner: Mutex<Spinner>,
}

struct Spinner {
    due: Instant,
    bar: Option<ProgressBar>,
}

impl Activity {
    /// A run that is over sooner than this shows nothing.
    const PATIENCE: Duration = Duration::from_millis(500);
    const FRAME: Duration = Duration::from_millis(100);

    pub fn new(is_watched: bool) -> Activity {
        let spinner = Mutex::new(Spinner { due: Instant::now() + Activity::PATIENCE, bar: None });
        Activity { is_watched, is_interrupted: Arc::default(), spinner }
    }

    /// The limits, with a run under them showing its progress and stopping when told to.
    pub fn watching(self: &Arc<Self>, limits: Limits) -> Limits {
        let activity = Arc::clone(self);
        limits.watch(move |progress| {
            activity.show(progress);
            activity.check().map_or(ControlFlow::Break(()), ControlFlow::Continue)
        })
    }

    pub fn forget_interruption(&self) {
        self.is_interrupted.store(false, Ordering::Relaxed);
    }

    pub fn check(&self) -> Result<(), LimitError> {
        match self.is_interrupted.load(Ordering::Relaxed) {
            true => Err(LimitError::Interrupted),
            false => Ok(()),
        }
    }

    /// Clears the spinner away, and starts to wait again.
    pub fn hide(&self) {
        if let Some(mut spinner) = self.spinner() {
            spinner.bar.take().inspect(|bar| bar.finish_and_clear());
            spinner.due = Instant::now() + Activity::PATIENCE;
        }
    }

    fn show(&self, progress: Progress) {
        let Some(mut spinner) = self.spinner().filter(|s| s.due <= Instant::now()) else { return };
        spinner.due = Instant::now() + Activity::FRAME;
        let bar = spinner.bar.get_or_insert_with(|| {
            let style = ProgressStyle::with_template("{spinner} {msg}; Ctrl-C stops");
            ProgressBar::new_spinner().with_style(style.expect("the template is well formed"))
        });
        bar.set_message(match progress.steps {
            0 => format!("{} goals tried", HumanCount(progress.work)),
            steps => format!("{} steps", HumanCount(steps)),
        });
        bar.tick();
    }

    fn spinner(&self) -> Option<MutexGuard<'_, Spinner>> {
        self.is_watched.then(|| self.spinner.lock().unwrap_or_else(PoisonError::into_inner))
    }
}
