//! The headline table: the cases that `cargo bench -- headline` runs.

pub const BACKENDS: [&str; 2] = ["CoarseList", "EpochList"];

/// How often a run goes through the headline's cases. A shared machine's speed changes from one
/// second to the next, so one long sample of each contender gives unsteady ratios.
pub const PASSES: usize = 3;

pub struct Row {
    pub work: &'static str,
    /// `topic/case`.
    pub case: &'static str,
    /// The std container that a reader would try first. The report finds the fastest peer itself.
    pub baseline: &'static str,
}

const fn row(work: &'static str, case: &'static str, baseline: &'static str) -> Row {
    Row {
        work,
        case,
        baseline,
    }
}

#[rustfmt::skip]
pub const ROWS: &[Row] = &[
    row("`insert` and `remove_at`", "edit/pair-u64-1M-1t", "Vec"),
    row("`insert` and `remove_at`", "edit/pair-struct-1M-1t", "Vec"),
    row("`insert` and `remove_at`", "edit/pair-String-1M-1t", "Vec"),
    row("90% `get`, 8% `set`, 2% edits", "mixed/mix-u64-1M-2t", "RwLock<Vec>"),
    row("a leaderboard", "leaderboard/play-struct-100k-2t", "RwLock<Vec>"),
    row("`snapshot`, then `set`", "snapshot/then_set-String-100k-1t", "RwLock<Vec>"),
    row("`push`", "push/push-u64-1M-2t", "RwLock<Vec>"),
    row("`get`", "access/get-u64-1M-2t", "RwLock<Vec>"),
    row("`set`", "access/set-u64-1M-2t", "RwLock<Vec>"),
    row("`update`, a 1 µs closure", "access/update-u64-1M-2t", "RwLock<Vec>"),
    row("`contains`, absent", "search/miss-u64-1M-1t", "Vec"),
    row("`contains`, absent, indexed", "index/miss-String-1M-1t-indexed", "Vec"),
    row("`contains` after `sort`", "sorted/contains-u64-1M-1t", "BTreeSet"),
    row("a `for` loop", "scan/for-struct-1M-1t", "Vec"),
    row("`sort`", "sort/random-u64-10M-1t", "Vec"),
];

/// Whether `id` is any contender's in one of the table's cases.
pub fn has_case_of(id: &str) -> bool {
    let case = id.rsplit_once('/').map(|(case, _)| case);
    ROWS.iter().any(|row| Some(row.case) == case)
}

/// Every `topic/case/contender` that the table cannot do without.
pub fn ids() -> impl Iterator<Item = String> {
    ROWS.iter().flat_map(|row| {
        let contenders = BACKENDS.into_iter().chain([row.baseline]);
        contenders.map(|contender| format!("{}/{contender}", row.case))
    })
}
