//! One `push` and one `pop_front`. What leaves the front is pushed next, so the elements go round.

use std::collections::VecDeque;
use std::time::Duration;

use crate::contenders::*;
use crate::harness::{Routine, Suite, timed};
use crate::input::{Element, K, Setup, Struct, values};

const LEN: usize = 10 * K;

struct Carousel<C: Queue> {
    queue: C,
    waiting: Option<C::Item>,
    turns: u64,
}

impl<C: Queue> Routine for Carousel<C> {
    fn time(&mut self, iterations: u64) -> Duration {
        let mut value = self.waiting.take().expect("one element is always out");
        let (time, value) = timed(|| {
            for _ in 0..iterations {
                self.queue.push_back(value);
                value = self.queue.take_front();
            }
            value
        });
        self.waiting = Some(value);
        self.turns += iterations;
        time
    }

    fn finish(&mut self) {
        let mut expected = values(LEN + 1);
        expected.rotate_left((self.turns % (LEN as u64 + 1)) as usize);
        let mut found = self.queue.contents();
        found.extend(self.waiting.take());
        assert!(found == expected, "{} is out of order", C::name());
    }
}

fn cycle<C: Queue>(suite: &mut Suite) {
    let setup = Setup::of(LEN);
    suite.bench_of::<C>("cycle", setup).time(|| Carousel {
        queue: C::prepare(setup),
        waiting: Some(Element::nth(LEN)),
        turns: 0,
    });
}

fn queues<T: Element>(suite: &mut Suite) {
    each!(cycle(suite) for Mutexed<Imbl<T>>, Mutexed<VecDeque<T>>, Coarse<T>, Epoch<T>);
}

pub fn run(suite: &mut Suite) {
    each!(queues(suite) for Struct, String);
}
