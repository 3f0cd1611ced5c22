//! The peer: what a skilled author would write for this one program. Writers note which slots of a
//! slab they changed, and each reader brings its own copy up to date from those notes.
//!
//! It has no snapshots and keeps the rows in no order. Its writers must know of every reader.

use std::collections::HashMap;
use std::mem;

use foldhash::fast::RandomState;
use parking_lot::Mutex;
use rayon::prelude::*;

use super::market::{Key, Note, Totals, Trade, Write};
use super::sorted_keys::SortedKeys;
use super::{FIRST_ROWS, Reader, Shown, Table};

pub struct DirtyList<N>(Mutex<Slab<N>>);

struct Slab<N> {
    rows: Vec<Option<Trade<N>>>,
    slot_of: HashMap<u64, u32, RandomState>,
    free: Vec<u32>,
    /// For each reader, the slots that were written since its last frame.
    dirty: Vec<Vec<u32>>,
    /// For each slot, a bit for each reader whose list has it. So no list outgrows the slab.
    listed: Vec<u8>,
}

impl<N> Slab<N> {
    /// The number of rows wanders, and a `Vec` that grew by itself would double.
    fn with_room<T>(len: usize) -> Vec<T> {
        Vec::with_capacity(len + len / 50)
    }

    fn vacant_slot(&mut self) -> u32 {
        self.free.pop().unwrap_or_else(|| {
            self.rows.push(None);
            self.listed.push(0);
            self.rows.len() as u32 - 1
        })
    }

    fn mark_dirty(&mut self, slot: u32) {
        let listed = &mut self.listed[slot as usize];
        for (reader, dirty) in self.dirty.iter_mut().enumerate() {
            if *listed & 1 << reader == 0 {
                *listed |= 1 << reader;
                dirty.push(slot);
            }
        }
    }

    fn add_reader(&mut self, reader: u32) {
        assert!(reader < u8::BITS && reader as usize == self.dirty.len());
        self.dirty.push(Vec::new());
    }

    /// Empties a reader's list, and gives each of its slots with the row that is there now.
    fn take_dirty(&mut self, reader: u32) -> impl Iterator<Item = (u32, &Option<Trade<N>>)> {
        let (rows, listed) = (&self.rows, &mut self.listed);
        self.dirty[reader as usize].drain(..).map(move |slot| {
            listed[slot as usize] &= !(1 << reader);
            (slot, &rows[slot as usize])
        })
    }
}

impl<N: Note> Table<N> for DirtyList<N> {
    const NAME: &str = "slab+dirty_lists";

    fn new(trades: Vec<Trade<N>>) -> Self {
        let slot_of = trades.iter().map(|trade| trade.id).zip(0..).collect();
        let mut listed = Slab::<N>::with_room(trades.len());
        listed.resize(trades.len(), 0);
        let mut rows = Slab::<N>::with_room(trades.len());
        rows.extend(trades.into_iter().map(Some));
        Self(Mutex::new(Slab {
            rows,
            slot_of,
            free: Vec::new(),
            dirty: Vec::new(),
            listed,
        }))
    }

    fn write(&self, write: Write<N>) {
        let slab = &mut *self.0.lock();
        let slot = match write {
            Write::Tick { id, price } => {
                let slot = slab.slot_of[&id];
                let trade = slab.rows[slot as usize].as_mut();
                trade.expect("the slot is in use").price = price;
                slot
            }
            Write::New(trade) => {
                let slot = slab.vacant_slot();
                slab.slot_of.insert(trade.id, slot);
                slab.rows[slot as usize] = Some(trade);
                slot
            }
            Write::Cancel { id } => {
                let slot = slab.slot_of.remove(&id).expect("the id has a row");
                slab.rows[slot as usize] = None;
                slab.free.push(slot);
                slot
            }
        };
        slab.mark_dirty(slot);
    }
}

impl<N: Note> DirtyList<N> {
    /// In no order.
    pub fn into_rows(self) -> Vec<Trade<N>> {
        self.0.into_inner().rows.into_iter().flatten().collect()
    }
}

/// A reader with its own copy of every row, all of its keys, and the totals.
pub struct Mirror<N> {
    reader: u32,
    rows: Vec<Option<Trade<N>>>,
    keys: SortedKeys,
    totals: Totals,
}

impl<N: Note> Reader<DirtyList<N>> for Mirror<N> {
    fn open(table: &DirtyList<N>, reader: u32) -> Self {
        let mut slab = table.0.lock();
        slab.add_reader(reader);
        let mut rows = Slab::<N>::with_room(slab.rows.len());
        rows.extend_from_slice(&slab.rows);
        drop(slab);
        let key = |row: &Option<Trade<N>>| row.as_ref()?.key(reader);
        let mut keys: Vec<_> = rows.par_iter().filter_map(key).collect();
        keys.par_sort_unstable();
        Self {
            reader,
            keys: SortedKeys::new(&keys),
            totals: Totals::of(rows.iter().flatten()),
            rows,
        }
    }

    /// Each stage is a loop of its own, so that the CPU can overlap its cache misses.
    fn frame(&mut self, table: &DirtyList<N>) {
        let mut slab = table.0.lock();
        self.rows.resize(slab.rows.len(), None);
        let dirty = slab.take_dirty(self.reader);
        let changed = Vec::from_iter(dirty.map(|(slot, row)| (slot, row.clone())));
        drop(slab);

        let [mut left, mut came] = [(); 2].map(|()| Vec::with_capacity(changed.len()));
        for (slot, new) in changed {
            if let Some(new) = &new {
                self.totals.add(new);
                came.extend(new.key(self.reader));
            }
            if let Some(old) = mem::replace(&mut self.rows[slot as usize], new) {
                self.totals.subtract(&old);
                left.extend(old.key(self.reader));
            }
        }
        left.into_iter().for_each(|key| self.keys.remove(key));
        came.into_iter().for_each(|key| self.keys.insert(key));
    }

    fn shown(&self) -> Shown {
        Shown::All(self.keys.iter().collect(), self.totals.0.clone())
    }
}

/// A reader that wants only its first rows. It keeps the keys up to a cutoff, and no rows.
pub struct Leaders {
    reader: u32,
    keys: SortedKeys,
    key_of_slot: HashMap<u32, Key, RandomState>,
    cutoff: Key,
}

impl Leaders {
    /// Sets the cutoff so that there are as many spare keys as shown ones.
    fn scan<N: Note>(slab: &Slab<N>, reader: u32) -> Self {
        let rows = slab.rows.iter().zip(0..);
        let key = |(row, slot): (&Option<Trade<N>>, u32)| Some((row.as_ref()?.key(reader)?, slot));
        let mut least = Vec::new();
        let mut cutoff = (u64::MAX, u64::MAX);
        for (key, slot) in rows.filter_map(key) {
            if key < cutoff {
                least.push((key, slot));
            }
            if least.len() == 4 * FIRST_ROWS {
                cutoff = least.select_nth_unstable(2 * FIRST_ROWS).1.0;
                least.truncate(2 * FIRST_ROWS);
            }
        }
        least.sort_unstable();
        Self {
            reader,
            keys: SortedKeys::new(&Vec::from_iter(least.iter().map(|&(key, _)| key))),
            key_of_slot: least.iter().map(|&(key, slot)| (slot, key)).collect(),
            cutoff,
        }
    }
}

impl<N: Note> Reader<DirtyList<N>> for Leaders {
    fn open(table: &DirtyList<N>, reader: u32) -> Self {
        let mut slab = table.0.lock();
        slab.add_reader(reader);
        Self::scan(&slab, reader)
    }

    fn frame(&mut self, table: &DirtyList<N>) {
        let (reader, mut slab) = (self.reader, table.0.lock());
        let key = |row: &Option<Trade<N>>| row.as_ref()?.key(reader);
        let changed = Vec::from_iter(slab.take_dirty(reader).map(|(slot, row)| (slot, key(row))));
        drop(slab);

        for (slot, new) in changed {
            if let Some(old) = self.key_of_slot.remove(&slot) {
                self.keys.remove(old);
            }
            if let Some(new) = new.filter(|&new| new < self.cutoff) {
                self.key_of_slot.insert(slot, new);
                self.keys.insert(new);
            }
        }
        if self.key_of_slot.len() < FIRST_ROWS {
            *self = Self::scan(&table.0.lock(), reader);
        }
    }

    fn shown(&self) -> Shown {
        Shown::First(self.keys.iter().take(FIRST_ROWS).collect())
    }
}
