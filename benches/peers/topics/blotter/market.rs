//! The blotter's rows, the writes that they get, and the orders in which readers show them.

use crate::input::{Element, K};

pub const ROWS: usize = 500 * K;
pub const GROUPS: usize = 2 * K;

/// The 24 bytes of a row that no reader sorts by.
pub trait Note: Clone + PartialEq + Send + Sync + 'static {
    /// What the name of a case calls a row with such a note.
    const ROW: &str;

    fn of(id: u64) -> Self;
}

pub type Plain = [u64; 3];

impl Note for Plain {
    const ROW: &str = "row";

    fn of(id: u64) -> Self {
        [id; 3]
    }
}

impl Note for String {
    const ROW: &str = "String";

    fn of(id: u64) -> Self {
        Self::nth(id as usize)
    }
}

#[derive(Clone, PartialEq)]
pub struct Trade<N> {
    pub id: u64,
    /// Fits in 32 bits, as the id does, so that the two can also be packed into one key.
    pub price: u64,
    quantity: u32,
    pub group: u16,
    /// True of half of the rows.
    is_open: bool,
    note: N,
}

const _: () = assert!(size_of::<Trade<Plain>>() == 48);

/// A value to sort by, and the row's id.
pub type Key = (u64, u64);

impl<N: Note> Trade<N> {
    pub fn new(id: u64) -> Self {
        let bits = u64::nth(id as usize);
        Self {
            id,
            price: bits >> 32,
            quantity: 1 + (bits as u32 >> 22),
            group: (u64::nth(bits as usize >> 1) % GROUPS as u64) as u16,
            is_open: bits.is_multiple_of(2),
            note: N::of(id),
        }
    }

    /// Where an open row stands for a reader. Reader 0 sorts by price. The others each scramble the
    /// price in their own way, so that a tick moves the row for all of them.
    pub fn key(&self, reader: u32) -> Option<Key> {
        let column = (self.price as u32).rotate_left(4 * reader);
        self.is_open.then_some((column.into(), self.id))
    }

    /// Sorts as reader 0's key does.
    pub fn packed_key(&self) -> Option<u64> {
        self.is_open.then_some(self.price << 32 | self.id)
    }
}

/// The value of the open rows in each group.
pub struct Totals(pub Vec<u64>);

impl Totals {
    pub fn of<'a, N: Note>(trades: impl IntoIterator<Item = &'a Trade<N>>) -> Self {
        let mut totals = Self(vec![0; GROUPS]);
        trades.into_iter().for_each(|trade| totals.add(trade));
        totals
    }

    pub fn add<N>(&mut self, trade: &Trade<N>) {
        self.0[usize::from(trade.group)] += Self::value(trade);
    }

    pub fn subtract<N>(&mut self, trade: &Trade<N>) {
        self.0[usize::from(trade.group)] -= Self::value(trade);
    }

    fn value<N>(trade: &Trade<N>) -> u64 {
        trade.price * u64::from(trade.quantity) * u64::from(trade.is_open)
    }
}

pub enum Write<N> {
    Tick { id: u64, price: u64 },
    New(Trade<N>),
    Cancel { id: u64 },
}

/// Draws the same writes for every contender: 90% ticks, 5% new rows and 5% cancels.
pub struct Market {
    rng: fastrand::Rng,
    /// The ids that have a row, with the older ones mostly first.
    live: Vec<u32>,
    next_id: u32,
    pub writes_drawn: usize,
}

impl Market {
    /// The writes that a table gets before anything is measured. They favour the newer rows. If all
    /// rows got as many, all of an `EpochList`'s pages would fill up, and be copied, at about one time.
    pub const AGEING: usize = ROWS;

    pub fn new() -> Self {
        // With room to spare, so that it never grows while the heap is being measured.
        let mut live = Vec::with_capacity(2 * ROWS);
        live.extend(0..ROWS as u32);
        Self {
            rng: fastrand::Rng::with_seed(1),
            live,
            next_id: ROWS as u32,
            writes_drawn: 0,
        }
    }

    pub fn first_rows<N: Note>() -> Vec<Trade<N>> {
        (0..ROWS as u64).map(Trade::new).collect()
    }

    pub fn draw<N: Note>(&mut self, count: usize) -> Vec<Write<N>> {
        (0..count).map(|_| self.draw_one()).collect()
    }

    fn draw_one<N: Note>(&mut self) -> Write<N> {
        let mut place = self.rng.usize(..self.live.len());
        if self.writes_drawn < Self::AGEING {
            place = place.max(self.rng.usize(..self.live.len()));
        }
        self.writes_drawn += 1;
        match self.rng.u32(..20) {
            0 => {
                let id = self.next_id;
                self.next_id += 1;
                self.live.push(id);
                Write::New(Trade::new(id.into()))
            }
            1 => Write::Cancel {
                id: self.live.swap_remove(place).into(),
            },
            _ => Write::Tick {
                id: self.live[place].into(),
                price: self.rng.u32(..).into(),
            },
        }
    }
}
