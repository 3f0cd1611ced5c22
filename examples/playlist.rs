//! A playlist with undo and redo. Each step of its history is a snapshot, which shares the songs
//! with the list, so saving or restoring one copies none of them. A block of songs moves as a
//! snapshot too, in O(log n) however long it is. A shuffle runs on a fork, and is merged by id with
//! the songs that others have added, removed and renamed meanwhile.
//!
//! ```text
//! cargo run --release --example playlist
//! ```

use std::ops::Range;
use std::thread;

use chunk_list::prelude::*;

const MAX_SONGS: usize = 4;

#[derive(Clone, PartialEq)]
struct Song {
    id: u32,
    title: String,
}

/// One user's history of a list that other threads, such as a player's, may read meanwhile.
struct Editor<'a> {
    songs: &'a CoarseList<Song>,
    past: Vec<Snapshot<Song>>,
    future: Vec<Snapshot<Song>>,
}

impl Editor<'_> {
    /// Remembers the state before `change`, if that reports success.
    fn edit(&mut self, change: impl FnOnce(&CoarseList<Song>) -> bool) -> bool {
        let before = self.songs.snapshot();
        let changed = change(self.songs);
        if changed {
            self.past.push(before);
            self.future.clear();
        }
        changed
    }

    /// Drops the first song if there is no room. No reader sees the list over its cap.
    fn add(&mut self, id: u32, title: &str) {
        let title = title.to_owned();
        self.edit(|songs| {
            songs.transaction(|songs| {
                songs.push(Song { id, title });
                if songs.len() > MAX_SONGS {
                    songs.remove_at(0);
                }
            });
            true
        });
    }

    fn move_song(&mut self, from: usize, to: usize) -> bool {
        self.edit(|songs| songs.move_index(from, to).is_ok())
    }

    /// Moves the songs at `block` so that they begin at `to`. A cut and then a paste would let a
    /// reader see the list without them.
    fn move_block(&mut self, block: Range<usize>, to: usize) -> bool {
        self.edit(|songs| {
            let mut fits = false;
            songs.replace_with(|now| {
                fits = block.end <= now.len() && !block.is_empty() && to <= now.len() - block.len();
                if !fits {
                    return now.clone();
                }
                let rest = now.slice(..block.start).concat(&now.slice(block.end..));
                let moved = now.slice(block);
                rest.slice(..to).concat(&moved).concat(&rest.slice(to..))
            });
            fits
        })
    }

    fn remove(&mut self, id: u32) -> bool {
        self.edit(|songs| songs.remove_first(|song| song.id == id).is_some())
    }

    fn undo(&mut self) -> bool {
        travel(self.songs, &mut self.past, &mut self.future)
    }

    fn redo(&mut self) -> bool {
        travel(self.songs, &mut self.future, &mut self.past)
    }
}

fn travel(
    songs: &CoarseList<Song>,
    ahead: &mut Vec<Snapshot<Song>>,
    behind: &mut Vec<Snapshot<Song>>,
) -> bool {
    let Some(state) = ahead.pop() else {
        return false;
    };
    behind.push(songs.snapshot());
    songs.restore(&state);
    true
}

/// Holds up nobody while it works. A song that somebody removes meanwhile stays removed, and one that
/// they rename takes its shuffled place under its new title.
fn shuffle(songs: &CoarseList<Song>, meanwhile: impl FnOnce()) {
    let mut rng = fastrand::Rng::with_seed(1);
    let base = songs.snapshot();
    let fork = CoarseList::from(base.clone());
    for last in (1..fork.len()).rev() {
        fork.swap(last, rng.usize(..=last)).expect("in bounds");
    }
    meanwhile();
    // A move is not an edit, so a shuffle has no conflicts. If it had, the guests would win them.
    songs.merge_by_key(
        &base,
        &fork.snapshot(),
        |song| song.id,
        |conflict| conflict.current.cloned(),
    );
}

/// Guests add, remove and rename songs while the party's playlist is shuffled.
fn party() {
    let song = |id, title: &str| {
        let title = title.to_owned();
        Song { id, title }
    };
    let songs: CoarseList<Song> = (0..1000).map(|id| song(id, "Track")).collect();
    shuffle(&songs, || {
        thread::scope(|guests| {
            guests.spawn(|| (1000..1020).for_each(|id| _ = songs.push(song(id, "Request"))));
            guests.spawn(|| songs.retain(|song| song.id >= 10));
            guests.spawn(|| songs.update_first(|song| song.id == 500, |_| song(500, "Encore")));
        });
    });

    assert!(songs.contains(&song(500, "Encore")));
    let mut ids = Vec::from_iter(songs.snapshot().iter().map(|song| song.id));
    assert!(!ids[..990].is_sorted());
    ids.sort();
    assert!(ids.into_iter().eq(10..1020), "each song is there once");
    println!("shuffled 1000 songs, while guests added 20, removed 10 and renamed one");
}

fn main() {
    let songs = CoarseList::new();
    let titles = || Vec::from_iter(songs.iter().map(|song: Song| song.title)).join(" ");
    let mut editor = Editor {
        songs: &songs,
        past: Vec::new(),
        future: Vec::new(),
    };

    for (id, title) in (1..).zip(["Air", "Bolero", "Canon", "Danube", "Elegy"]) {
        editor.add(id, title);
    }
    assert_eq!(titles(), "Bolero Canon Danube Elegy");
    assert!(editor.move_song(3, 0) && editor.remove(3));
    assert!(!editor.move_song(0, 9) && !editor.remove(3));
    assert_eq!(titles(), "Elegy Bolero Danube");

    assert!(editor.undo() && editor.undo() && editor.undo());
    assert_eq!(titles(), "Air Bolero Canon Danube");
    assert!(editor.redo() && editor.redo());
    assert_eq!(titles(), "Elegy Bolero Canon Danube");

    editor.add(6, "Fugue");
    assert!(!editor.redo(), "a new edit ends what could be redone");
    assert_eq!(titles(), "Bolero Canon Danube Fugue");

    assert!(editor.move_block(0..2, 1) && !editor.move_block(0..2, 3));
    assert_eq!(titles(), "Danube Bolero Canon Fugue");
    assert!(editor.undo());
    assert_eq!(titles(), "Bolero Canon Danube Fugue");
    assert!(editor.redo());
    println!("undid and redid the edits; the playlist is {}", titles());

    party();
}
