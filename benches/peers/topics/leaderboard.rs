//! A live leaderboard, best score first. One call in ten changes a player's score. The others ask
//! for a player's rank and the 20 entries around it, as of one instant.

use std::ops::Range;
use std::time::Duration;

use chunk_list::prelude::*;

use crate::contenders::*;
use crate::harness::threads::{Lane, race};
use crate::harness::{Routine, Suite};
use crate::input::{K, M, Setup, Struct};

const WINDOW: usize = 20;
const TOP_SCORE: u64 = 1_000_000;

/// The key is the distance from the top score, so ascending entries are descending scores.
type Entry = Struct;

fn entry(player: u64, rng: &mut fastrand::Rng) -> Entry {
    Entry {
        key: rng.u64(..=TOP_SCORE),
        id: player,
    }
}

fn around(rank: usize, len: usize) -> Range<usize> {
    let start = rank.saturating_sub(WINDOW / 2).min(len - WINDOW);
    start..start + WINDOW
}

trait Board: Contender<Item = Entry> {
    /// No reader may see the player missing.
    fn rescore(&self, old: Entry, new: Entry);

    /// Fills `window`, and returns the entry's rank and the number of players.
    fn standing(&self, entry: Entry, window: &mut Vec<Entry>) -> (usize, usize);
}

impl<L: Backend<Entry>> Board for Ours<Entry, L> {
    fn rescore(&self, old: Entry, new: Entry) {
        self.list.transaction(|board| {
            let from = board.binary_search_by(|entry| entry.cmp(&old));
            board.remove_at(from.expect("a player")).expect("in bounds");
            let to = board.binary_search_by(|entry| entry.cmp(&new));
            board
                .insert(to.expect_err("just removed"), new)
                .expect("in bounds");
        });
    }

    fn standing(&self, entry: Entry, window: &mut Vec<Entry>) -> (usize, usize) {
        let board = self.list.snapshot();
        let rank = board.binary_search(&entry).expect("a player");
        window.extend(board.range(around(rank, board.len())));
        (rank, board.len())
    }
}

impl Board for Locked<RankedSet<Entry>> {
    fn rescore(&self, old: Entry, new: Entry) {
        let mut board = self.0.write();
        assert!(board.remove(&old) && board.insert(new));
    }

    fn standing(&self, entry: Entry, window: &mut Vec<Entry>) -> (usize, usize) {
        let board = self.0.read();
        let rank = board.rank(&entry);
        window.extend(board.range_idx(around(rank, board.len())));
        (rank, board.len())
    }
}

impl Board for LockedVec<Entry> {
    fn rescore(&self, old: Entry, new: Entry) {
        let mut board = self.0.write();
        let from = board.binary_search(&old).expect("a player");
        let gap = board.partition_point(|entry| *entry < new);
        // Only the entries between the two places move.
        if gap > from {
            board.copy_within(from + 1..gap, from);
            board[gap - 1] = new;
        } else {
            board.copy_within(gap..from, gap + 1);
            board[gap] = new;
        }
    }

    fn standing(&self, entry: Entry, window: &mut Vec<Entry>) -> (usize, usize) {
        let board = self.0.read();
        let rank = board.binary_search(&entry).expect("a player");
        window.extend_from_slice(&board[around(rank, board.len())]);
        (rank, board.len())
    }
}

/// A thread, with the players whose scores only it changes.
struct Host<C> {
    board: C,
    all_players: usize,
    players: Vec<Entry>,
    window: Vec<Entry>,
    rng: fastrand::Rng,
}

impl<C: Board> Host<C> {
    fn step(&mut self) {
        let chosen = self.rng.usize(..self.players.len());
        let player = &mut self.players[chosen];
        if self.rng.u32(..10) == 0 {
            let new = entry(player.id, &mut self.rng);
            self.board.rescore(*player, new);
            *player = new;
        } else {
            self.window.clear();
            let (rank, len) = self.board.standing(*player, &mut self.window);
            assert_eq!((len, self.window.len()), (self.all_players, WINDOW));
            assert_eq!(self.window[rank - around(rank, len).start], *player);
        }
    }
}

impl<C: Board> Routine for Vec<Lane<Host<C>>> {
    fn time(&mut self, iterations: u64) -> Duration {
        race(self, iterations, Host::step)
    }

    fn finish(&mut self) {
        let mut expected: Vec<_> = self
            .iter()
            .flat_map(|lane| lane.0.players.clone())
            .collect();
        expected.sort_unstable();
        assert!(
            self[0].0.board.contents() == expected,
            "{} holds the wrong scores",
            C::name()
        );
    }
}

fn play<C: Board>(suite: &mut Suite, setup: Setup) {
    suite.bench_of::<C>("play", setup).time(|| {
        let mut rng = fastrand::Rng::with_seed(7);
        let players: Vec<_> = (0..setup.len as u64)
            .map(|player| entry(player, &mut rng))
            .collect();
        let mut sorted = players.clone();
        sorted.sort_unstable();
        let host = |(board, players): (C, &[Entry])| {
            Lane(Host {
                board,
                all_players: setup.len,
                players: players.to_vec(),
                window: Vec::with_capacity(WINDOW),
                rng: rng.fork(),
            })
        };
        let boards = C::build(sorted).handles(setup.threads).into_iter();
        boards
            .zip(players.chunks(setup.len / setup.threads))
            .map(host)
            .collect::<Vec<_>>()
    });
}

pub fn run(suite: &mut Suite) {
    for len in [100 * K, M] {
        each!(play(suite, Setup::of(len).threads(2)) for
            LockedVec<Entry>, Locked<RankedSet<Entry>>, Coarse<Entry>, Epoch<Entry>);
    }
}
