//! What results.md says of each topic, and which cases it sets side by side.

pub struct Topic {
    pub name: &'static str,
    pub title: &'static str,
    /// What one figure stands for, and what the peers do not offer.
    pub about: &'static str,
    pub changes: &'static [Change],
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
        name: "blotter",
        title: "A trading blotter",
        about: "The blotter has 500,000 rows of 48 bytes, which are written by id. Of the writes, \
            90% give a row a new random price, 5% add a row and 5% cancel one. The table has had \
            500,000 writes before anything is measured. A reader keeps the sorted keys of the \
            half of the rows that pass its filter, and the totals of 2,000 groups. On our lists \
            it does so with a `Ranking` and a `diff`. One thread makes the writes and runs the \
            readers in turn.\n\n\
            The peer is written for this one program. It has a `Mutex` around a slab of rows, a \
            hash map from id to slot, and a list of dirty slots for each reader. Each reader \
            keeps its own copy of the rows, and its sorted keys in short vectors. The peer has \
            no snapshots and keeps the rows in no order, and its writers must know of every \
            reader.\n\n\
            - `frame_N` is the time that one reader takes to catch up after N writes. In the \
            `String` case, each row holds a `String`.\n\
            - `frame_by_views_1000` is that frame with a `FilteredView` and a `SortedView` in \
            place of the `Ranking`.\n\
            - `write_N` is the time of one write, when a reader catches up after every N.\n\
            - `new_order` is the time to filter and sort all the keys again, when a key is a \
            `u64` or a pair of them. The peer runs rayon's `filter_map` and `par_sort_unstable` \
            on a `Vec` of the rows.\n\
            - `readers_N` is the time of 1,000 writes and then a frame for each of N readers, \
            each of which has its own order. Its peak heap counts the table and the readers.\n\
            - In `readers_8_of_150`, each reader wants only its first 150 keys, and no totals. \
            Ours use `Ranking::smallest`, and the peer's keep no copy of the rows.\n\
            - `ranking` and `ranking_of_150` are the memory that one `Ranking` holds after 200 \
            frames, not counting its source. The first is compared with a `Vec` of its keys.",
        changes: &[],
    },
    Topic {
        name: "grid",
        title: "A grid",
        about: "Each figure is the time of one frame. A writer overwrites, inserts and removes rows \
            at scattered places and takes a snapshot. Then, for each sum, a reader brings its \
            running totals up to date and finds the row at some total. A row is 32 bytes. The \
            `writers` cases time only the edits and the snapshot. Zed's sum_tree is the \
            strongest peer that we know among those with snapshots. It makes all of a frame's \
            edits in one pass, but it has only one writer, and its sums are fixed by the \
            element's type. `build` adds one sum to rows that are already stored, for which \
            sum_tree must copy them into its nodes.",
        changes: &[],
    },
    Topic {
        name: "views",
        title: "Filtered and sorted views",
        about: "`update_N` is the time to bring a `FilteredView`, and a `SortedView` of it, up to \
            date after N rows were overwritten. A row is 48 bytes, and half of the rows pass the \
            filter. The peer filters and sorts a `Vec` again from scratch, with rayon.",
        changes: &[],
    },
    Topic {
        name: "tick",
        title: "A game world",
        about: "Each figure is the time of one tick, which moves every entity, removes about 1% of \
            them and adds 1%, all at one instant. During each tick, a renderer reads all the \
            entities and another thread makes 10 small edits. An entity is 24 bytes plus the \
            type in the case's name. Our lists call `retain_mut` and `append` in one \
            transaction. `RwLock<Vec>` moves the entities with rayon, and the renderer copies \
            the whole vector for each frame. `ArcSwap<Vec>` is copied for each tick and for each \
            small edit. With an `edit_queue` it is copied only once a tick, but nobody sees a \
            small edit until the next tick.",
        changes: &[],
    },
    Topic {
        name: "feed",
        title: "A live feed",
        about: "Each figure is the time of one edit, while two writers push, insert, set and remove \
            as fast as they can. Each follower keeps its own copy of the rows in a B-tree, and \
            the peak heap includes those copies. When the followers look at every change, the \
            clock runs until they have caught up. In the other cases it stops when the writers \
            finish. The delay is the time from an edit until a follower has its row, and is \
            measured while each writer sleeps for 200 µs before each edit. When its heap and its \
            delay are measured, the `stalled` follower misses 500,000 edits, and the delay \
            counts from when it wakes. The peer has no snapshots, and its queues grow without \
            bound while a follower is stalled.",
        changes: &[],
    },
    Topic {
        name: "editor",
        title: "An editor",
        about: "Each figure is the time of one edit of ASCII text, which is kept as bytes, with \
            1,000 levels of undo. Another thread saves what has changed every millisecond. After \
            every 500 edits, up to 5,000 characters are cut and pasted, and then moved back or \
            undone. A `keystroke` case has only the typing, and a snapshot after each edit. \
            `rustcode` is a recording of real typing from josephg/editing-traces (CC BY 4.0); \
            without that file, the typing is `generated`. An `in-1M` case types in the middle of \
            1M other characters. The ropes, crop and ropey, are cloned for each edit. They hold \
            only text, have one writer and cannot compare two versions, so each edit also leaves \
            a note for the thread that saves. The `String` with an `undo_log` keeps no old \
            versions at all.",
        changes: &[],
    },
    Topic {
        name: "event_log",
        title: "An event log",
        about: "Each figure is the time of one call on a log that holds the latest 1M events in \
            order of time. An event is a time plus the type in the case's name. Nine calls in \
            ten record an event, and one event in ten arrives late, after up to 10,000 newer \
            ones. The other calls read 20 events, which they find by time or by position. After \
            every 1,000 events, the oldest ones are removed. The case's name says which method \
            our lists use to read. The peers have no snapshots.",
        changes: &[
            change(
                "`transaction` → `with_snapshot`",
                "transaction",
                "with_snapshot",
            ),
            change("`with_snapshot` → `snapshot`", "with_snapshot", "snapshot"),
        ],
    },
    Topic {
        name: "sums",
        title: "Sums in the tree, or kept by readers",
        about: "Each figure is the time of either the writer's or the readers' part of a frame of \
            the grid, where every edit is an overwrite. `PathCopy` is a small tree of a fixed \
            shape that keeps the sums in its nodes. It has snapshots, but it can neither insert \
            nor remove.",
        changes: &[],
    },
    Topic {
        name: "lines",
        title: "Lines and bytes",
        about: "Each figure is the time of one keystroke of recorded typing, followed by a snapshot \
            and two lookups: the line that the cursor is on, and the first byte of that line. \
            crop counts the lines in its own tree, and holds only text. To run this topic, set \
            `CHUNK_LIST_TRACES` to the folder of recordings.",
        changes: &[],
    },
    Topic {
        name: "ranges",
        title: "Cut and paste",
        about: "A move is one `remove_range` of up to the stated length and one `insert_snapshot`, \
            both at random places. The time is the average of 1,000 moves, none of which is \
            undone, while a snapshot is held for undo. `scan_after_moves` then sums all the \
            elements. Zed's sum_tree has only one writer, and cannot compare two versions.",
        changes: &[],
    },
    Topic {
        name: "diff",
        title: "Diff",
        about: "Each figure is the time of one `diff` between the snapshots from before and after \
            the edits. The `Vec` peer only compares two equal vectors. `unrelated` lists share \
            no memory, and differ in 1% of their elements. imara-diff needs `Hash`, and its time \
            includes interning the elements. Both it and our `diff` must find the smallest \
            possible set of changes.",
        changes: &[],
    },
    Topic {
        name: "patch",
        title: "Patches",
        about: "`mirror_N` brings a `Vec` up to date after N scattered edits, with `patch_to` and \
            `apply_to_vec`. The peer, `to_vec`, copies the whole list again. `apply_N` applies a \
            patch of N edits to a snapshot. Its peers make the same edits one at a time, on a \
            new list that is made from that snapshot.",
        changes: &[],
    },
    Topic {
        name: "merge",
        title: "Merges",
        about: "Each figure is the time to merge the edits of a fork back into its list of 1M rows \
            of 32 bytes. `by_key` is `merge_by_key`, and `by_position` is `merge_changes`. The \
            number says how many rows each side overwrote, inserted or removed, and the two \
            sides never touch the same row. In `every_row`, the fork overwrote all the rows and \
            the list added one. The peer puts the three versions into hash maps, with foldhash, \
            and builds a new `Vec`. It does not notice rows that the fork moved.",
        changes: &[change(
            "`merge_by_key` → `merge_changes`",
            "by_key",
            "by_position",
        )],
    },
    Topic {
        name: "snapshot",
        title: "Writes after a snapshot",
        about: "Each figure is the time to take a snapshot, drop the previous one and make one \
            write.",
        changes: &[],
    },
    Topic {
        name: "search",
        title: "Search",
        about: "Each figure is the time of one `contains` on an unsorted list, for a value that is \
            not in it.",
        changes: &[],
    },
    Topic {
        name: "index",
        title: "The search index",
        about: "A `hit` is one `contains` for a random element of the list, and a `miss` is one for \
            a value that is not in it. `set_then_miss` is one `set`, and then a search for the \
            value that it replaced. `requeue` is one `remove` and one `push_if_absent`, and \
            `pair` is one `remove_at` and one `insert`. A `worn` list has had as many edits as \
            it has elements, with the index on. `turn_on` is `set_indexed(true)` and the first \
            search after it. The bytes of the index are counted after a search. `IndexSet` \
            cannot hold a value twice, and it shifts all the later values when one is removed.",
        changes: &[
            change("fresh → worn", "miss", "worn_miss"),
            change("index off → on", "-1t", "-1t-indexed"),
        ],
    },
    Topic {
        name: "sorted",
        title: "Sorted lists",
        about: "`binary_search` is one search, and half of the searches find their value. `churn` is \
            one `remove` and one `insert_sorted`. `BTreeSet` cannot say at which index a value \
            is, and has no snapshots.",
        changes: &[],
    },
    Topic {
        name: "scan",
        title: "Scan",
        about: "Each figure is the time to sum all the elements of a snapshot: with `fold`, in a \
            `for` loop, or in a `for` loop with `enumerate`.",
        changes: &[],
    },
    Topic {
        name: "sort",
        title: "Sort",
        about: "Each figure is the time of one sort. In `deep_paths` and `stack_traces`, each string \
            follows one long common prefix to a random depth, and then differs. In \
            `one_character`, each string repeats one letter up to 500 times. `sorted_runs` is \
            four sorted lists joined end to end. voracious is a radix sort. Our sorts are \
            stable, and of the peers only `par_sort` is.",
        changes: &[],
    },
    Topic {
        name: "retain",
        title: "Retain",
        about: "Each figure is the time of one `retain` that keeps the stated percentage of the \
            elements. `EpochList` may drop the removed elements later, outside that time.",
        changes: &[],
    },
    Topic {
        name: "edit",
        title: "Insert and remove",
        about: "Each figure is the time of one `remove_at` and one `insert`, at random indices. \
            btree-vec has no snapshots.",
        changes: &[],
    },
    Topic {
        name: "push",
        title: "Push",
        about: "Each figure is the average time of one `push`, while an empty list grows to the \
            stated length.",
        changes: &[],
    },
    Topic {
        name: "queue",
        title: "Queue",
        about: "Each figure is the time of one `push` and one `pop_front`.",
        changes: &[],
    },
    Topic {
        name: "access",
        title: "Get, set and update",
        about: "Each figure is the time of one call at a random index. No contender clones a string \
            to read it. The closure that `update` is given takes 1 µs. A `mix` is 90% `get`, 8% \
            `set`, 1% `insert` and 1% `remove_at`. boxcar can only append and read.",
        changes: &[change("1 thread → 2", "-1t", "-2t")],
    },
    Topic {
        name: "transaction",
        title: "Transactions",
        about: "Each figure is the time of one `remove_at` and one `insert`, at random indices. They \
            are made as two calls, in one transaction that is `committed`, or in one that is \
            `undone` because it returns `Err` after both.",
        changes: &[
            change("two calls → one transaction", "pair", "committed"),
            change("two calls → one that fails", "pair", "undone"),
        ],
    },
    Topic {
        name: "memory",
        title: "Memory",
        about: "Each figure is the number of bytes asked of the allocator, divided by those of a \
            `Vec` of the same elements with no spare capacity. Both counts include the memory \
            that the elements own. `peak_of_edits` is the highest count during 600,000 calls, a \
            third each of `set`, `insert` and `remove_at`.",
        changes: &[],
    },
    Topic {
        name: "latency",
        title: "Readers during a sort",
        about: "One thread calls `get` every 10 µs while the other cores sort 1M `u64`. Each read is \
            timed from the moment when it should have started, so a long wait also counts \
            against every later read that it delays.",
        changes: &[],
    },
];
