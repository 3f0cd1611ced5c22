//! Runs each [`Trader`] on a thread of its own, at a steady rate.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use crate::order::Orders;
use crate::trader::Trader;

/// The least that a writer sleeps for, and the most that it makes up for when it is late.
const SHORTEST_SLEEP: Duration = Duration::from_millis(2);
const LONGEST_LAG: Duration = Duration::from_millis(100);

#[derive(Clone, Copy, Default, PartialEq)]
enum State {
    #[default]
    Running,
    Paused,
    Stopped,
}

#[derive(Default)]
struct Shared {
    state: Mutex<State>,
    state_changed: Condvar,
    writes: AtomicU64,
}

/// They stop when this is dropped.
pub struct Writers {
    shared: Arc<Shared>,
}

impl Writers {
    pub fn start(orders: &Orders, count: u32, writes_a_second: u32) -> Self {
        let shared = Arc::<Shared>::default();
        let interval = Duration::from_secs(count.into()) / writes_a_second;
        for trader in Trader::share(orders, count as usize, writes_a_second) {
            let shared = Arc::clone(&shared);
            thread::spawn(move || shared.keep_writing(trader, interval));
        }
        Self { shared }
    }

    pub fn toggle_pause(&self) {
        self.shared.set(match self.shared.state() {
            State::Running => State::Paused,
            _ => State::Running,
        });
    }

    pub fn is_paused(&self) -> bool {
        self.shared.state() == State::Paused
    }

    /// How many they have made so far.
    pub fn writes(&self) -> u64 {
        self.shared.writes.load(Relaxed)
    }
}

impl Drop for Writers {
    fn drop(&mut self) {
        self.shared.set(State::Stopped);
    }
}

impl Shared {
    fn state(&self) -> State {
        *self.state.lock().unwrap()
    }

    fn set(&self, state: State) {
        *self.state.lock().unwrap() = state;
        self.state_changed.notify_all();
    }

    /// Sleeps through a pause.
    fn goes_on(&self) -> bool {
        let is_paused = |state: &mut State| *state == State::Paused;
        let state = self
            .state_changed
            .wait_while(self.state.lock().unwrap(), is_paused);
        *state.unwrap() == State::Running
    }

    fn keep_writing(&self, mut trader: Trader, interval: Duration) {
        let mut due = Instant::now();
        while self.goes_on() {
            trader.write();
            self.writes.fetch_add(1, Relaxed);
            let now = Instant::now();
            if now > due + LONGEST_LAG {
                due = now;
            }
            due += interval;
            if due > now + SHORTEST_SLEEP {
                thread::sleep(due - now);
            }
        }
    }
}
