//! How many of `0..len` pass a test, where those that do come first.

/// Makes the fewest tests. During each, `hint` may load the two places that could be tested next.
#[inline(always)]
pub(crate) fn halve(len: usize, test: impl Fn(usize) -> bool, hint: impl Fn(usize)) -> usize {
    // The answer is one of the `span` values from `low`.
    let (mut low, mut span) = (0, len + 1);
    while span > 1 {
        let step = span / 2;
        span -= step;
        if span > 1 {
            hint(low + span / 2 - 1);
            hint(low + step + span / 2 - 1);
        }
        low += step * usize::from(test(low + step - 1));
    }
    low
}

/// Makes three tests a round. That is more in all, but their cache misses overlap, which pays when
/// a test costs nothing else.
#[inline(always)]
pub(crate) fn quarter(len: usize, test: impl Fn(usize) -> bool) -> usize {
    let (mut low, mut span) = (0, len + 1);
    while span > 4 {
        let step = span / 4;
        let passed: usize = (1..4)
            .map(|probe| usize::from(test(low + probe * step - 1)))
            .sum();
        low += passed * step;
        // The last part takes the remainder. Giving every part its length keeps the number of
        // rounds fixed, so that the loop is predicted.
        span -= 3 * step;
    }
    low + (low..low + span - 1)
        .map(|at| usize::from(test(at)))
        .sum::<usize>()
}
