//! How far the models look. `loom-tests/full` and `loom-tests/deep` set `MODEL_DEPTH`.

#[derive(PartialEq)]
pub(super) enum Depth {
    /// Every model runs, but the slow ones with less to explore.
    Quick,
    Full,
    Deep,
}

pub(super) fn depth() -> Depth {
    match std::env::var("MODEL_DEPTH").as_deref() {
        Err(_) | Ok("quick") => Depth::Quick,
        Ok("full") => Depth::Full,
        Ok("deep") => Depth::Deep,
        Ok(other) => panic!("MODEL_DEPTH is quick, full or deep, and not {other}"),
    }
}

/// The bound on preemptions: `usual`, or one more in the deep mode.
pub(super) fn preemptions(usual: usize) -> usize {
    usual + usize::from(depth() == Depth::Deep)
}

/// For a slow model: `bound`, or one less in the quick mode.
pub(super) fn fewer_if_quick(bound: usize) -> usize {
    bound - usize::from(depth() == Depth::Quick)
}
