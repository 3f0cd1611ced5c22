//! The headline table: the cases that `cargo bench -- headline` runs.

pub const BACKENDS: [&str; 2] = ["CoarseList", "EpochList"];

/// How often a run goes through the headline's cases. A shared machine's speed changes from one
/// second to the next, so one long sample of each contender gives unsteady ratios.
pub const PASSES: usize = 3;

pub struct Row {
    pub work: &'static str,
    /// `topic/case`.
    pub case: &'static str,
    /// Takes the row's place if its case was not measured.
    stand_in: Option<&'static Row>,
}

impl Row {
    pub fn choices(&self) -> impl Iterator<Item = &Row> {
        std::iter::once(self).chain(self.stand_in)
    }
}

const fn row(work: &'static str, case: &'static str) -> Row {
    Row {
        work,
        case,
        stand_in: None,
    }
}

/// The `reproduce` example measures this case, and the report reads the file that it wrote.
pub const PAPERS_SCRIPT: &str = "paper/script";

#[rustfmt::skip]
pub const ROWS: &[Row] = &[
    row("the paper's script on 500k integers", PAPERS_SCRIPT),
    row("a blotter of 500k rows: a reader's frame after 1,000 writes", "blotter/frame_1000-row-500k-1t"),
    row("the same blotter: a write by id", "blotter/write_1000-row-500k-1t"),
    row("a game world's tick: 1M entities, a renderer and small edits", "tick/tick-u64-1M-3t"),
    row("a grid of 1M rows: 100 edits, a sum and a seek each frame", "grid/frame_100_edits_1_sums-row-1M-1t"),
    row("a live feed: 100k `String`s, 2 writers, 1 follower", "feed/1_follower-String-100k-2t"),
    Row {
        stand_in: Some(&row("an editor with undo and autosave: generated typing", "editor/generated")),
        ..row("an editor with undo and autosave: recorded typing", "editor/rustcode")
    },
];

/// Whether `id` is any contender's in one of the table's cases.
pub fn has_case_of(id: &str) -> bool {
    let case = id.rsplit_once('/').map(|(case, _)| case);
    (ROWS.iter().flat_map(Row::choices)).any(|row| Some(row.case) == case)
}
