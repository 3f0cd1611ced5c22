//! One run of the program: the shared list, its writers, and the reader that draws it.

use std::sync::Arc;
use std::time::{Duration, Instant};

use chunk_list::prelude::*;
use ratatui::Frame;

use crate::app::App;
use crate::meter::Meter;
use crate::options::{Backend, Options};
use crate::order::{Order, Orders};
use crate::screen::{self, Status};
use crate::writers::Writers;

/// The time from one frame to the next, unless a frame takes longer.
pub const FRAME: Duration = Duration::from_micros(16_667);

pub struct Session {
    pub app: App,
    pub writers: Writers,
    orders: Orders,
    frames: u64,
    frame_meter: Meter,
    write_meter: Meter,
}

impl Session {
    pub fn start(options: Options) -> Self {
        let rng = &mut fastrand::Rng::with_seed(0);
        let rows = (0..options.rows).map(|id| Order::random(id, rng));
        let orders: Orders = match options.backend {
            Backend::Epoch => Arc::new(EpochList::from_iter(rows)),
            Backend::Coarse => Arc::new(CoarseList::from_iter(rows)),
        };
        Self {
            app: App::new(orders.snapshot(), options.query),
            writers: Writers::start(&orders, options.writers, options.rate),
            orders,
            frames: 0,
            frame_meter: Meter::new(),
            write_meter: Meter::new(),
        }
    }

    /// Draws the orders as they are at one instant. The writers go on meanwhile.
    pub fn draw(&mut self, frame: &mut Frame) {
        let start = Instant::now();
        let lines = screen::table_lines(frame.area());
        self.app.update(self.orders.snapshot(), lines, start);

        self.frames += 1;
        let status = Status {
            is_paused: self.writers.is_paused(),
            writes_a_second: self.write_meter.rate(self.writers.writes()),
            frames_a_second: self.frame_meter.rate(self.frames),
            update_time: start.elapsed(),
        };
        screen::draw(frame, &self.app, &status);
    }
}
