//! How far the tests and the models look. `.ci/full` and `loom-tests/deep` set `TEST_DEPTH`.

#[derive(PartialEq)]
pub enum Depth {
    /// What a plain `cargo test` does: fewer random cases, and less to explore in the slow models.
    Quick,
    Full,
    Deep,
}

pub fn depth() -> Depth {
    match std::env::var("TEST_DEPTH").as_deref() {
        Err(_) | Ok("quick") => Depth::Quick,
        Ok("full") => Depth::Full,
        Ok("deep") => Depth::Deep,
        Ok(other) => panic!("TEST_DEPTH is quick, full or deep, and not {other}"),
    }
}

/// How many random cases or rounds to run: `full`, or a fifth of that in the quick mode.
pub fn rounds(full: usize) -> usize {
    match depth() {
        Depth::Quick => full.div_ceil(5),
        Depth::Full | Depth::Deep => full,
    }
}

/// A model's bound on preemptions: `usual`, or one more in the deep mode.
pub fn preemptions(usual: usize) -> usize {
    usual + usize::from(depth() == Depth::Deep)
}

/// For a slow model: `bound`, or one less in the quick mode.
pub fn fewer_if_quick(bound: usize) -> usize {
    bound - usize::from(depth() == Depth::Quick)
}
