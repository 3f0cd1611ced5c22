//! The command line.

use std::ops::RangeInclusive;

use lexopt::prelude::*;

use crate::query::{Column, Query};

pub const USAGE: &str = "\
Usage: grid [OPTIONS]

  --rows N       orders to begin with (default 1000000)
  --writers N    threads that write (default 3)
  --rate N       writes a second, by all of them together (default 10000)
  --backend NAME the kind of list: epoch or coarse (default epoch)
  --filter TEXT  show only the orders that match every word of this text:
                 part of a city or an item, or the first digits of an id
  --sort COLUMN  id, city, item, quantity, price or value (default value)
  --frames N     draw N frames off screen, print the last and check it
  --help         print this

Without a terminal, --frames is 100.

Keys:
  letters, digits, Backspace   edit the filter
  Esc                          clear the filter, or quit if it is empty
  Up, Down, PgUp, PgDn, End    select a row, and follow it as it moves
  Home                         select nothing, and stay at the top
  Left, Right, Tab             sort by another column
  Enter                        reverse the order
  Ctrl-P                       pause the writers (or Space, with no filter)
  Ctrl-C                       quit";

pub enum Backend {
    Epoch,
    Coarse,
}

pub struct Options {
    pub rows: u32,
    pub writers: u32,
    pub rate: u32,
    pub backend: Backend,
    pub frames: Option<usize>,
    pub query: Query,
}

impl Options {
    /// `None` if the user asks for help.
    pub fn parse(mut parser: lexopt::Parser) -> Result<Option<Self>, lexopt::Error> {
        let mut options = Self {
            rows: 1_000_000,
            writers: 3,
            rate: 10_000,
            backend: Backend::Epoch,
            frames: None,
            query: Query::by(Column::Value),
        };
        while let Some(argument) = parser.next()? {
            match argument {
                Long("rows") => options.rows = number(&mut parser, "rows", 0..=50_000_000)?,
                Long("writers") => options.writers = number(&mut parser, "writers", 0..=256)?,
                Long("rate") => options.rate = number(&mut parser, "rate", 1..=100_000_000)?,
                Long("frames") => {
                    options.frames = Some(number(&mut parser, "frames", 1..=1_000_000)? as usize);
                }
                Long("backend") => {
                    options.backend = match parser.value()?.string()?.as_str() {
                        "epoch" => Backend::Epoch,
                        "coarse" => Backend::Coarse,
                        name => Err(format!("--backend takes epoch or coarse, not '{name}'"))?,
                    };
                }
                Long("filter") => options.query.filter = parser.value()?.string()?,
                Long("sort") => {
                    let name = parser.value()?.string()?;
                    let column = Column::ALL.into_iter().find(|column| column.name() == name);
                    options.query.column =
                        column.ok_or(format!("--sort takes a column's name, not '{name}'"))?;
                }
                Short('h') | Long("help") => return Ok(None),
                _ => return Err(argument.unexpected()),
            }
        }
        Ok(Some(options))
    }
}

fn number(
    parser: &mut lexopt::Parser,
    option: &str,
    range: RangeInclusive<u32>,
) -> Result<u32, lexopt::Error> {
    let text = parser.value()?.string()?;
    let (least, most) = (range.start(), range.end());
    let error = format!("--{option} takes a whole number from {least} to {most}, not '{text}'");
    let number = text.parse().ok().filter(|number| range.contains(number));
    number.ok_or(error.into())
}
