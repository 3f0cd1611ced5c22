//! The headline table: the cases that `cargo bench -- headline` runs, and the ratios they aim at.

pub const BACKENDS: [&str; 2] = ["CoarseList", "EpochList"];

/// How often a run goes through the headline's cases. A shared machine's speed changes from one
/// second to the next, so one long sample of each contender gives unsteady ratios.
pub const PASSES: usize = 5;

pub struct Row {
    pub work: &'static str,
    /// `topic/case`.
    pub case: &'static str,
    /// The fastest of these sets the bar.
    pub peers: &'static [&'static str],
    /// The least speed over the peer's, for each of [`BACKENDS`].
    pub targets: [f64; 2],
}

const fn row(
    work: &'static str,
    case: &'static str,
    peers: &'static [&'static str],
    targets: [f64; 2],
) -> Row {
    Row {
        work,
        case,
        peers,
        targets,
    }
}

#[rustfmt::skip]
pub const ROWS: &[Row] = &[
    row("the paper's script", "paper/i32-500k", &["Vec+retain"], [2.0, 2.0]),
    row("`contains`, a miss, 1,000 `u32`", "search/miss-u32-1k-1t", &["Vec"], [0.8, 0.8]),
    row("`contains`, a miss, 100,000 `u32`", "search/miss-u32-100k-1t", &["Vec"], [1.3, 1.3]),
    row("`contains`, a miss, 1M `u32`", "search/miss-u32-1M-1t", &["Vec"], [1.4, 1.4]),
    row("`contains`, a miss, 10M `u32`", "search/miss-u32-10M-1t", &["Vec"], [1.8, 1.8]),
    row("`contains` after `sort`", "sorted/contains-u64-1M-1t", &["BTreeSet"], [0.9, 0.9]),
    row("sum over a snapshot", "scan/sum-u64-1M-1t", &["Vec"], [0.8, 0.8]),
    row("`sort`, 10M random", "sort/random-u64-10M-1t", &["Vec", "Vec+rayon"], [1.5, 1.5]),
    row("`insert` and `remove_at` at random", "edit/pair-u64-1M-1t", &["Vec"], [300.0, 100.0]),
    row("`insert` and `remove_at` at random", "edit/pair-u64-1M-1t", &["btree-vec"], [1.0, 0.4]),
    row("`insert` and `remove_at` at random", "edit/pair-u64-1M-1t", &["tiered-vector"], [1.0, 1.0]),
    row("`push`, 1 thread", "push/push-u64-1M-1t", &["boxcar"], [1.0, 0.7]),
    row("`push`, 2 threads", "push/push-u64-1M-2t", &["boxcar"], [1.0, 1.0]),
    row("`get` at random, 2 threads", "access/get-u64-1M-2t", &["RwLock<Vec>"], [0.7, 1.5]),
    row("`set` at random, 2 threads", "access/set-u64-1M-2t", &["RwLock<Vec>"], [0.6, 0.1]),
    row("90% get, 8% set, 2% edits, 2 threads", "mixed/mix-u64-1M-2t", &["RwLock<Vec>"], [20.0, 20.0]),
];

/// Whether `id` is any contender's in one of the table's cases.
pub fn has_case_of(id: &str) -> bool {
    let case = id.rsplit_once('/').map(|(case, _)| case);
    ROWS.iter().any(|row| Some(row.case) == case)
}

/// Every `topic/case/contender` that the table needs. Rows that share a case repeat the backends.
pub fn ids() -> impl Iterator<Item = String> {
    ROWS.iter().flat_map(|row| {
        let contenders = row.peers.iter().chain(&BACKENDS);
        contenders.map(|contender| format!("{}/{contender}", row.case))
    })
}
