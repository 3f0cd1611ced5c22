//! Searches of sorted sequences.

/// How many of `0..len` pass `test`, where those that do come first.
///
/// Each round probes `WAYS - 1` places. With `WAYS` above 2 that takes more probes, but their
/// cache misses overlap, which pays when a probe costs nothing else.
#[inline(always)]
pub(crate) fn count_passing<const WAYS: usize>(len: usize, test: impl Fn(usize) -> bool) -> usize {
    // The answer is one of the `span` values from `low`.
    let (mut low, mut span) = (0, len + 1);
    while span > WAYS {
        let step = span / WAYS;
        let passed: usize = (1..WAYS)
            .map(|probe| usize::from(test(low + probe * step - 1)))
            .sum();
        low += passed * step;
        // The last part takes the remainder. Giving every part its length keeps the number of
        // rounds fixed, so that the loop is predicted.
        span -= (WAYS - 1) * step;
    }
    low + (low..low + span - 1)
        .map(|at| usize::from(test(at)))
        .sum::<usize>()
}
