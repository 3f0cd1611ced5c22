//! loom, which tries every schedule within a bound.

pub(super) use loom::{cell, explore as resume_exploring, stop_exploring, sync, thread};

/// Runs `model` under every schedule with at most `preemptions`.
pub(crate) fn explore(preemptions: usize, model: impl Fn() + Send + Sync + 'static) {
    let mut builder = loom::model::Builder::new();
    builder.preemption_bound = Some(preemptions);
    builder.max_branches = 20_000;
    builder.check(move || super::execute(&model));
}
