//! Keeps a sample with several threads long enough for them to contend.
//!
//! Criterion sizes samples from a warm-up that starts at one iteration, where starting the threads
//! dwarfs the work. It can then ask for so few that one thread is done before another gets a core.

use std::time::{Duration, Instant};

use criterion::measurement::{Measurement, ValueFormatter, WallTime};

use super::Routine;

pub struct Pacer {
    /// Zero takes criterion's count as it comes.
    shortest: Duration,
    steps: u64,
}

impl Pacer {
    pub fn new(shortest: Duration) -> Self {
        Self { shortest, steps: 1 }
    }

    /// Nanoseconds for `iterations`, scaled down from a longer run if they would be over too soon.
    pub fn sample(&mut self, routine: &mut dyn Routine, iterations: u64) -> f64 {
        loop {
            let steps = self.steps.max(iterations);
            let time = routine.time(steps);
            if time >= self.shortest {
                return time.as_nanos() as f64 * iterations as f64 / steps as f64;
            }
            // Aim well past the mark: a fast sample that fell short would be left out.
            let factor = (1.5 * self.shortest.div_duration_f64(time)).min(16.0);
            self.steps = (steps as f64 * factor).ceil() as u64;
        }
    }
}

/// Wall time in fractions of a nanosecond, which a scaled sample needs and `Duration` lacks.
pub struct Nanoseconds;

impl Measurement for Nanoseconds {
    type Intermediate = Instant;
    type Value = f64;

    fn start(&self) -> Instant {
        Instant::now()
    }

    fn end(&self, start: Instant) -> f64 {
        start.elapsed().as_nanos() as f64
    }

    fn add(&self, a: &f64, b: &f64) -> f64 {
        a + b
    }

    fn zero(&self) -> f64 {
        0.0
    }

    fn to_f64(&self, value: &f64) -> f64 {
        *value
    }

    fn formatter(&self) -> &dyn ValueFormatter {
        WallTime.formatter()
    }
}
