//! What results.md says of each topic, and which tables it shows.

use crate::results::Results;
use crate::tables;
use Part::{Changes, Figures, Times};

pub struct Topic {
    pub name: &'static str,
    pub title: &'static str,
    /// What one figure stands for.
    pub about: &'static str,
    pub parts: &'static [Part],
}

pub enum Part {
    /// Every case that has a peer, against the fastest.
    Times,
    Changes(Change),
    Figures(fn(&Results) -> String),
}

/// Sets each case beside the one that has `to` in its name in place of `from`.
pub struct Change {
    pub title: &'static str,
    pub from: &'static str,
    pub to: &'static str,
}

const fn change(title: &'static str, from: &'static str, to: &'static str) -> Change {
    Change { title, from, to }
}

pub const ALL: &[Topic] = &[
    Topic {
        name: "editor",
        title: "An editor",
        about: "One edit of a list of `char`, with 1,000 levels of undo, while another thread \
            saves what changed every millisecond. `rustcode` is a recording of real typing from \
            josephg/editing-traces (CC BY 4.0); without it the typing is `generated`. `in-1M` \
            types in the middle of 1M other characters. After every 500 patches, up to 5,000 \
            characters are cut and pasted, and then moved back or undone. Each contender takes \
            a snapshot for each edit, but for `undo_log`, which keeps the edit's inverse. \
            imbl's text is two vectors that meet at the cursor, which is far faster than one.",
        parts: &[Times, Figures(|results| tables::peaks(results, "editor"))],
    },
    Topic {
        name: "feed",
        title: "A live feed",
        about: "One edit, while two writers push, insert, set and remove as fast as they can. \
            The clock runs until every follower has caught up. Each keeps its own copy of the \
            rows in a B-tree, which the heap includes. An eyeball-im follower that falls more \
            than its `buffer` behind gets all the rows again. The delay is from an edit until a \
            follower has its row, while each writer sleeps for 200 µs before each edit.",
        parts: &[
            Times,
            Figures(tables::delays),
            Figures(|results| tables::peaks(results, "feed")),
        ],
    },
    Topic {
        name: "event_log",
        title: "An event log",
        about: "One call, on a log of the latest 1M events in the order of their times. An event \
            is a time and the stated type. Nine calls in ten record one, and one event in ten is \
            late by up to the stated number of events. The other calls read 20 events, found by \
            time or by rank. After every 1,000 events, the oldest are trimmed. The backends read in \
            a transaction, but for `snapshot_reads`, which is otherwise `late_by_10k`.",
        parts: &[
            Times,
            Figures(|results| tables::peaks(results, "event_log")),
        ],
    },
    Topic {
        name: "search",
        title: "Search",
        about: "One `contains` on an unsorted list. A `miss` seeks a value that is absent, and a \
            `hit` one that is halfway along.",
        parts: &[Times],
    },
    Topic {
        name: "index",
        title: "The search index",
        about: "`miss` is one `contains` of an absent value, and `requeue` one `remove` and one \
            `push_if_absent`. A `worn` list has had as many edits as it has elements, with \
            the index on. `pair` is one `remove_at` and one `insert`.",
        parts: &[
            Times,
            Changes(change("fresh → worn", "miss", "worn_miss")),
            Changes(change("index off → on", "-1t", "-1t-indexed")),
            Figures(tables::index_bytes),
        ],
    },
    Topic {
        name: "sorted",
        title: "Sorted lists",
        about: "After `sort`: one `contains`, half of them hits; `rank`, one `binary_search` for \
            a member; and `churn`, one `remove` and one `insert_sorted`. `DashMap` keeps no \
            order.",
        parts: &[Times],
    },
    Topic {
        name: "scan",
        title: "Scan",
        about: "A sum of all elements, by `fold` (`sum`) or in a `for` loop. For a backend, this \
            includes taking and dropping the snapshot.",
        parts: &[Times],
    },
    Topic {
        name: "sort",
        title: "Sort",
        about: "One sort of random elements. The peers' sorts are unstable, and voracious is a \
            radix sort.",
        parts: &[Times],
    },
    Topic {
        name: "retain",
        title: "Retain",
        about: "One `retain` that keeps about half of the elements. `EpochList` may drop the \
            rest later.",
        parts: &[Times],
    },
    Topic {
        name: "edit",
        title: "Insert and remove",
        about: "One `remove_at` and one `insert`, at random indices. The warm-up leaves every \
            list ragged.",
        parts: &[Times],
    },
    Topic {
        name: "push",
        title: "Push",
        about: "One `push`, while an empty list fills to the stated length.",
        parts: &[Times],
    },
    Topic {
        name: "queue",
        title: "Queue",
        about: "One `push` and one `pop_front`.",
        parts: &[Times],
    },
    Topic {
        name: "access",
        title: "Get, set and update",
        about: "One call at a random index. No contender clones a string to read it. The closure \
            of `update` takes 1 µs.",
        parts: &[Times, Changes(change("1 thread → 2", "-1t", "-2t"))],
    },
    Topic {
        name: "mixed",
        title: "Mixed work",
        about: "One call, out of 90% `get`, 8% `set`, 1% `insert` and 1% `remove_at`.",
        parts: &[Times],
    },
    Topic {
        name: "snapshot",
        title: "Snapshots",
        about: "`then_set` and `then_push` take a snapshot, in place of the last one, and write \
            once. `restore` alternates between two snapshots that share nothing. \
            `from_snapshot` makes a new list of one.",
        parts: &[
            Times,
            Changes(change("`to_vec` → `restore`", "to_vec", "restore")),
            Changes(change(
                "`to_vec` → `From<Snapshot>`",
                "to_vec",
                "from_snapshot",
            )),
        ],
    },
    Topic {
        name: "ranges",
        title: "Cut and paste",
        about: "One `remove_range` of a tenth of the list and one `insert_snapshot`, at random \
            places, while an undo snapshot is held. imbl uses `split_off` and `append`, with no \
            lock. Each move is undone off the clock.",
        parts: &[Times, Changes(change("1M → 10M", "-1M-", "-10M-"))],
    },
    Topic {
        name: "diff",
        title: "Diff",
        about: "One `diff` of the snapshots before and after the edits, which are `set`, `insert` \
            and `remove_at` in turn. `Vec` compares two equal vectors. The same 12 diffs repeat, \
            so what they read is mostly in the cache.",
        parts: &[Times],
    },
    Topic {
        name: "transaction",
        title: "Transactions",
        about: "One `remove_at` and one `insert`, at random indices. An `undone` transaction \
            returns `Err` after both.",
        parts: &[
            Changes(change("two calls → one transaction", "pair", "committed")),
            Changes(change("two calls → one that fails", "pair", "undone")),
        ],
    },
    Topic {
        name: "leaderboard",
        title: "Leaderboard",
        about: "One call. One in ten changes a player's score, and the rest ask for a rank and \
            the 20 entries around it.",
        parts: &[Times],
    },
    Topic {
        name: "traces",
        title: "Editing traces",
        about: "One patch of a list of `char`, averaged over a recording of real typing from \
            josephg/editing-traces (CC BY 4.0). `CHUNK_LIST_TRACES` names their folder.",
        parts: &[Times],
    },
    Topic {
        name: "memory",
        title: "Memory",
        about: "Bytes asked of the allocator, over those of a full `Vec` of the same elements. \
            Both counts include what the elements own. The edits are 600,000 calls of `set`, \
            `insert` and `remove_at`, in equal parts.",
        parts: &[Figures(tables::memory)],
    },
    Topic {
        name: "latency",
        title: "Readers during a sort",
        about: "One thread calls `get` every 10 µs while another sorts 1M `u64`. Each read is \
            timed from when it fell due, so a stall counts against every read that it \
            delays. `idle` has no sort, and shows the machine's own noise. When the sort \
            takes all cores, the reader also waits for the scheduler.",
        parts: &[Figures(tables::latency)],
    },
    Topic {
        name: "starvation",
        title: "Calls beside a busy writer",
        about: "One thread loops a `retain` that takes 1 ms. The figure is how many of those end \
            during one call by another thread.",
        parts: &[Figures(tables::starvation)],
    },
    Topic {
        name: "neighbours",
        title: "Other threads",
        about: "A write while four threads call `get` on another `EpochList`, against the same \
            while four threads run idle loops. Then a `get`, once 512 threads have each read \
            the list and gone to sleep.",
        parts: &[
            Changes(change("idle loops → readers", "loops", "readers")),
            Changes(change(
                "alone → 512 sleepers",
                "get-",
                "get_beside_sleepers-",
            )),
        ],
    },
    Topic {
        name: "growth",
        title: "Growth",
        about: "The time of one operation as the length or the number of threads grows. The \
            peers show what cache misses and a lack of cores cost anyone.",
        parts: &[
            Changes(change("1M → 10M", "-1M-1t", "-10M-1t")),
            Changes(change("2 threads → 8", "-2t", "-8t")),
        ],
    },
];
