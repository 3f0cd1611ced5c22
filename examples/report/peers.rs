//! What the headline table says of each peer that can be the fastest in one of its rows.

pub struct Peer {
    pub is: &'static str,
    pub lacks: &'static str,
}

pub fn describe(contender: &str) -> Option<Peer> {
    let (is, lacks) = match contender {
        "retain Vec" => (
            "`Vec`, with `sort_unstable` and `retain`",
            "sharing between threads; snapshots",
        ),
        "parallel Vec" => ("`Vec` with rayon", "sharing between threads; snapshots"),
        "slab+dirty_lists" => (
            "a slab in a `Mutex`, with a dirty list for each reader",
            "snapshots; an order of the rows; readers that share one copy of the rows",
        ),
        "ArcSwap<Vec>+edit_queue" => (
            "`ArcSwap<Vec>`, with the small edits queued",
            "small edits that show before the next tick",
        ),
        "RwLock<Vec>+rayon" => (
            "`RwLock<Vec>` with rayon",
            "a frame without a copy; a tick that a panic cannot leave half done",
        ),
        "sum_tree" => (
            "Zed's sum_tree, the strongest that we know among peers with snapshots",
            "a second writer; sums that a reader adds later",
        ),
        "Mutex<btree-vec>+queues" => (
            "btree-vec in a `Mutex`, with a queue for each follower",
            "snapshots; bounded memory when a follower stalls",
        ),
        "String+undo_log" => (
            "a `String` with an undo log",
            "old versions to read or compare; cheap edits of a long text",
        ),
        "crop" | "ropey" => (
            "a rope, cloned for each edit",
            "elements other than text; a second writer; a diff",
        ),
        _ => return None,
    };
    Some(Peer { is, lacks })
}
