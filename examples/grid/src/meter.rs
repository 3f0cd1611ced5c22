//! Turns a growing count into a rate that is steady enough to read.

use std::time::{Duration, Instant};

/// How long one figure stays on the screen.
const SAMPLE: Duration = Duration::from_millis(500);

pub struct Meter {
    sample_start: Instant,
    count_at_start: u64,
    rate: u64,
}

impl Meter {
    pub fn new() -> Self {
        Self {
            sample_start: Instant::now(),
            count_at_start: 0,
            rate: 0,
        }
    }

    /// How much `count` grew each second, in the last complete sample.
    pub fn rate(&mut self, count: u64) -> u64 {
        let time = self.sample_start.elapsed();
        if time >= SAMPLE {
            self.rate = per_second(count - self.count_at_start, time);
            (self.sample_start, self.count_at_start) = (Instant::now(), count);
        }
        self.rate
    }
}

pub fn per_second(count: u64, time: Duration) -> u64 {
    (count as f64 / time.as_secs_f64()).round() as u64
}
