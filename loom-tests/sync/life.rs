//! Tracks an object's life, so that loom sees races on it and a test sees late uses and leaks.

use super::checker::cell::UnsafeCell;
use super::failure::has_failed;
use std::cell::Cell;
use std::ptr;

std::thread_local! {
    static ALIVE: Cell<usize> = const { Cell::new(0) };
}

/// The state lives outside the object, so a use after free is caught without being committed.
#[derive(Clone, Copy)]
pub(crate) struct Life(&'static UnsafeCell<bool>);

// SAFETY: loom runs one thread at a time, and panics first if an access would race.
unsafe impl Send for Life {}
// SAFETY: as above.
unsafe impl Sync for Life {}

impl Life {
    pub(crate) fn begin() -> Self {
        ALIVE.set(ALIVE.get() + 1);
        let life = Self(super::heap::keep(UnsafeCell::new(true)));
        // Making a cell does not advance the thread's clock, so an earlier Release would cover it.
        life.write();
        life
    }

    pub(crate) fn read(self) {
        if !has_failed() {
            // SAFETY: as for `Send`.
            let is_alive = self.0.with(|is_alive| unsafe { *is_alive });
            assert!(is_alive, "use after free");
        }
    }

    pub(crate) fn write(self) {
        self.replace(true);
    }

    pub(crate) fn end(self) {
        self.replace(false);
        ALIVE.set(ALIVE.get().wrapping_sub(1));
    }

    fn replace(self, next: bool) {
        if !has_failed() {
            // SAFETY: as for `Send`.
            let was_alive = (self.0).with_mut(|is_alive| unsafe { ptr::replace(is_alive, next) });
            assert!(was_alive, "use after free");
        }
    }
}

pub(super) fn assert_all_ended() {
    assert_eq!(ALIVE.take(), 0, "objects leaked");
}
