//! Tracks an object's life, so that loom sees races on it and a test sees late uses and leaks.

use loom::cell::UnsafeCell;
use std::cell::RefCell;
use std::rc::Rc;

std::thread_local! {
    static ALIVE: RefCell<Vec<Rc<UnsafeCell<bool>>>> = const { RefCell::new(Vec::new()) };
}

/// The state lives outside the object, so a use after free is caught without being committed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Life(usize);

impl Life {
    pub(crate) fn begin() -> Self {
        let alive = Rc::new(UnsafeCell::new(true));
        ALIVE.with_borrow_mut(|all| {
            all.push(alive);
            Self(all.len() - 1)
        })
    }

    fn cell(self) -> Rc<UnsafeCell<bool>> {
        ALIVE
            .with_borrow(|all| all.get(self.0).cloned())
            .expect("use after free")
    }

    pub(crate) fn read(self) {
        // SAFETY: loom runs one thread at a time, and panics first if the access would race.
        let alive = self.cell().with(|alive| unsafe { *alive });
        assert!(alive, "use after free");
    }

    pub(crate) fn write(self) {
        self.replace(true);
    }

    pub(crate) fn end(self) {
        self.replace(false);
    }

    fn replace(self, next: bool) {
        // SAFETY: as in `read`.
        let alive = self.cell().with_mut(|alive| unsafe { alive.replace(next) });
        assert!(alive, "use after free");
    }
}

pub(super) fn assert_all_ended() {
    // SAFETY: as in `Life::read`.
    let leaked = ALIVE
        .take()
        .iter()
        .filter(|cell| cell.with(|alive| unsafe { *alive }))
        .count();
    assert_eq!(leaked, 0, "objects leaked");
}
