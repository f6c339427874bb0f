//! How far a run may go.

use super::LimitError;
use std::{fmt, ops::ControlFlow, sync::Arc};

/// How far a run has come.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The steps taken.
    pub steps: u64,
    /// The work done, in the unit of [`Limits::max_work`].
    pub work: u64,
}

type Watcher = Arc<dyn Fn(Progress) -> ControlFlow<()> + Send + Sync>;

/// The bounds on a run. Passing one gives a [`LimitError`].
#[derive(Clone)]
pub struct Limits {
    pub(crate) fuel: u64,
    pub(crate) max_size: u64,
    pub(crate) max_depth: u64,
    pub(crate) max_work: u64,
    pub(crate) max_nodes: u64,
    pub(crate) watcher: Option<Watcher>,
    /// Whether free variables are names, so that search can make new ones.
    pub(crate) has_names: bool,
}

impl Limits {
    /// The default of [`Limits::fuel`].
    pub const DEFAULT_FUEL: u64 = 50_000_000;
    /// The default of [`Limits::max_size`].
    pub const DEFAULT_MAX_SIZE: u64 = 10_000_000;
    /// The default of [`Limits::max_depth`].
    pub const DEFAULT_MAX_DEPTH: u64 = 2_000_000;
    /// The default of [`Limits::max_work`].
    pub const DEFAULT_MAX_WORK: u64 = 20_000_000;
    /// The default of [`Limits::max_nodes`].
    pub const DEFAULT_MAX_NODES: u64 = 10_000;

    /// Sets the most steps that a run takes.
    #[must_use]
    pub fn fuel(self, fuel: u64) -> Self {
        Limits { fuel, ..self }
    }

    /// Sets the most nodes in a term, and the most rule applications in a derivation.
    #[must_use]
    pub fn max_size(self, max_size: u64) -> Self {
        Limits { max_size, ..self }
    }

    /// Sets how deep search nests premises.
    #[must_use]
    pub fn max_depth(self, max_depth: u64) -> Self {
        Limits { max_depth, ..self }
    }

    /// Sets how many goals and rearrangements by equations one run tries in all.
    #[must_use]
    pub fn max_work(self, max_work: u64) -> Self {
        Limits { max_work, ..self }
    }

    /// Sets the most terms in a reduction graph, or in a search for a path.
    #[must_use]
    pub fn max_nodes(self, max_nodes: u64) -> Self {
        Limits { max_nodes, ..self }
    }

    /// Has `watcher` called now and then during a long run. If it breaks, the run stops with
    /// [`LimitError::Interrupted`].
    #[must_use]
    pub fn watch(
        self,
        watcher: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> Self {
        Limits { watcher: Some(Arc::new(watcher)), ..self }
    }

    #[doc(hidden)]
    #[inline]
    pub fn check_size(&self, size: u64) -> Result<(), LimitError> {
        if size > self.max_size { Err(LimitError::Size { limit: self.max_size }) } else { Ok(()) }
    }
}

impl Default for Limits {
    fn default() -> Self {
        Limits {
            fuel: Limits::DEFAULT_FUEL,
            max_size: Limits::DEFAULT_MAX_SIZE,
            max_depth: Limits::DEFAULT_MAX_DEPTH,
            max_work: Limits::DEFAULT_MAX_WORK,
            max_nodes: Limits::DEFAULT_MAX_NODES,
            watcher: None,
            has_names: true,
        }
    }
}

impl fmt::Debug for Limits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Limits")
            .field("fuel", &self.fuel)
            .field("max_size", &self.max_size)
            .field("max_depth", &self.max_depth)
            .field("max_work", &self.max_work)
            .field("max_nodes", &self.max_nodes)
            .finish_non_exhaustive()
    }
}
