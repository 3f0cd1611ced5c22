//! Which orders the user wants to see, and in what order.

use std::iter;

use crate::order::{CITIES, ITEMS, Order};

#[derive(Clone, Copy, PartialEq)]
pub enum Column {
    Id,
    City,
    Item,
    Quantity,
    Price,
    Value,
}

impl Column {
    pub const ALL: [Self; 6] = [
        Self::Id,
        Self::City,
        Self::Item,
        Self::Quantity,
        Self::Price,
        Self::Value,
    ];

    pub fn name(self) -> &'static str {
        ["id", "city", "item", "quantity", "price", "value"][self as usize]
    }

    /// The column `steps` to the right, going round at the ends.
    pub fn beside(self, steps: isize) -> Self {
        Self::ALL[(self as isize + steps).rem_euclid(Self::ALL.len() as isize) as usize]
    }
}

/// An order's place in the table: the cell that it is sorted by, and then its id. The id breaks
/// ties, and leads back to the order.
pub type Key = (i64, u32);

#[derive(Clone, PartialEq)]
pub struct Query {
    pub filter: String,
    pub column: Column,
    pub descends: bool,
}

impl Query {
    pub fn by(column: Column) -> Self {
        Self {
            filter: String::new(),
            column,
            descends: false,
        }
    }

    pub fn filter(&self) -> Filter {
        Filter(self.filter.split_whitespace().map(Word::new).collect())
    }

    /// Gives an order's key, or `None` if the filter hides the order.
    pub fn key(&self) -> impl Fn(&Order) -> Option<Key> + use<> {
        let (filter, column) = (self.filter(), self.column);
        let sign = if self.descends { -1 } else { 1 };
        move |order| {
            let cell = match column {
                Column::Id => order.id,
                Column::City => order.city.into(),
                Column::Item => order.item.into(),
                Column::Quantity => order.quantity,
                Column::Price => order.price,
                Column::Value => order.value(),
            };
            let key = (sign * i64::from(cell), order.id);
            filter.passes(order).then_some(key)
        }
    }
}

/// An order passes if it matches every word.
pub struct Filter(Vec<Word>);

impl Filter {
    pub fn passes(&self, order: &Order) -> bool {
        self.0.iter().all(|word| word.matches(order))
    }
}

/// Part of a city or an item, or the first digits of an id. The names are searched once, here, so
/// that testing a million orders compares no text.
struct Word {
    cities: [bool; CITIES.len()],
    items: [bool; ITEMS.len()],
    digits: Option<u32>,
}

impl Word {
    fn new(text: &str) -> Self {
        let text = text.to_lowercase();
        let has_text = |name: &str| name.to_lowercase().contains(&text);
        Self {
            cities: CITIES.map(has_text),
            items: ITEMS.map(has_text),
            digits: text.parse().ok(),
        }
    }

    fn matches(&self, order: &Order) -> bool {
        let mut id_prefixes = iter::successors(Some(order.id), |&id| (id > 9).then_some(id / 10));
        match self.digits {
            Some(digits) => id_prefixes.any(|prefix| prefix == digits),
            None => self.cities[usize::from(order.city)] || self.items[usize::from(order.item)],
        }
    }
}
