//! How far the models look. `loom-tests/deep` sets the variable.

pub(super) fn is_deep() -> bool {
    std::env::var_os("DEEP_MODELS").is_some()
}

/// The bound on preemptions: `usual`, or one more in the deep mode.
pub(super) fn preemptions(usual: usize) -> usize {
    usual + usize::from(is_deep())
}
