//! A live view of a feed. Two threads edit the feed, and a follower redraws only the rows that
//! changed. Its last snapshot is its place in the feed, so there is no queue to overflow: a slow
//! follower just gets more changes at a time.
//!
//! ```text
//! cargo run --release --example live_view
//! ```

use std::thread;
use std::time::Duration;

use chunk_list::Change;
use chunk_list::prelude::*;

const POSTS: usize = 10_000;
const EDITS_EACH: usize = 600;
const CLOSING: &str = "The feed is closed.";

#[derive(Clone, PartialEq)]
struct Post {
    text: String,
    likes: u32,
}

fn post(text: String) -> Post {
    Post { text, likes: 0 }
}

fn draw(post: &Post) -> String {
    format!("{:>4} likes | {}", post.likes, post.text)
}

/// Adds a post, likes one and removes one, over and over.
fn edit(feed: &CoarseList<Post>, author: &str, seed: u64) {
    let mut rng = fastrand::Rng::with_seed(seed);
    for step in 0..EDITS_EACH {
        let index = rng.usize(..POSTS);
        match step % 3 {
            0 => feed.push_front(post(format!("post {step} by {author}"))),
            1 => drop(feed.update(index, |post| Post {
                likes: post.likes + 1,
                ..post.clone()
            })),
            _ => drop(feed.remove_at(index)),
        }
        thread::sleep(Duration::from_micros(50));
    }
}

struct Screen {
    rows: Vec<String>,
    frames: usize,
    redrawn: usize,
}

/// Keeps a screen up to date from `seen` on, until the feed is closed.
fn follow(feed: &CoarseList<Post>, mut seen: Snapshot<Post>) -> Screen {
    let mut screen = Screen {
        rows: seen.iter().map(draw).collect(),
        frames: 0,
        redrawn: 0,
    };
    while seen.last().is_none_or(|post| post.text != CLOSING) {
        // In async code, this is `feed.changed(&seen).await`.
        let now = feed.changed(&seen).wait();
        for Change { old, new } in seen.diff(&now) {
            screen.redrawn += new.len();
            // The earlier changes are on the screen already, so this one begins at `new.start`.
            let stale = new.start..new.start + old.len();
            screen.rows.splice(stale, now.range(new).map(draw));
        }
        screen.frames += 1;
        seen = now;
    }
    screen
}

fn main() {
    let feed: CoarseList<_> = (0..POSTS).map(|n| post(format!("post {n}"))).collect();
    let start = feed.snapshot();
    let screen = thread::scope(|scope| {
        let follower = scope.spawn(|| follow(&feed, start));
        thread::scope(|writers| {
            writers.spawn(|| edit(&feed, "the first writer", 1));
            writers.spawn(|| edit(&feed, "the second writer", 2));
        });
        feed.push(post(CLOSING.into()));
        follower.join().expect("the follower panicked")
    });

    let edits = 2 * EDITS_EACH + 1;
    let Screen {
        rows,
        frames,
        redrawn,
    } = screen;
    assert!(rows.into_iter().eq(feed.snapshot().iter().map(draw)));
    assert!(redrawn <= edits);
    println!(
        "the screen matches the feed: {edits} edits of {POSTS} rows redrew {redrawn}, in {frames} frames"
    );
}
