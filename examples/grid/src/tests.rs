//! The screens, on ratatui's test backend.

use std::collections::HashSet;
use std::sync::Arc;
use std::time::{Duration, Instant};

use chunk_list::prelude::*;
use ratatui::Terminal;
use ratatui::backend::TestBackend;
use ratatui::crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use ratatui::layout::Rect;
use ratatui::style::Modifier;

use crate::app::{App, Command};
use crate::marks;
use crate::options::Options;
use crate::order::{MAX_PRICE, MAX_QUANTITY, Order, Orders};
use crate::query::{Column, Query};
use crate::report::Answer;
use crate::screen::{self, Status};
use crate::trader::Trader;

fn order(id: u32, price: u32) -> Order {
    Order {
        id,
        city: (id % 12) as u8,
        item: (id % 5) as u8,
        quantity: 2,
        price,
    }
}

fn random_orders(len: u32) -> Vec<Order> {
    let rng = &mut fastrand::Rng::with_seed(0);
    (0..len).map(|id| Order::random(id, rng)).collect()
}

/// The program without its threads. Its clock moves only when a test moves it.
struct Grid {
    orders: Orders,
    app: App,
    size: (u16, u16),
    time: Instant,
}

impl Grid {
    /// Four rows fit on its screen, and the panel does not.
    fn on(orders: Orders) -> Self {
        let mut grid = Self {
            app: App::new(orders.snapshot(), Query::by(Column::Value)),
            orders,
            size: (70, 9),
            time: Instant::now(),
        };
        grid.screen();
        grid
    }

    /// The prices fall as the ids rise.
    fn of(len: u32) -> Self {
        let orders = (0..len).map(|id| order(id, (len - id) * 100));
        Self::on(Arc::new(EpochList::from_iter(orders)))
    }

    fn draw(&mut self) -> TestBackend {
        let (width, height) = self.size;
        let lines = screen::table_lines(Rect::new(0, 0, width, height));
        self.app.update(self.orders.snapshot(), lines, self.time);
        let status = Status {
            is_paused: false,
            writes_a_second: 5000,
            frames_a_second: 60,
            update_time: Duration::from_micros(1250),
        };
        let Ok(mut terminal) = Terminal::new(TestBackend::new(width, height));
        let Ok(_) = terminal.draw(|frame| screen::draw(frame, &self.app, &status));
        terminal.backend().clone()
    }

    fn screen(&mut self) -> Vec<String> {
        screen::lines(&self.draw())
    }

    /// A line of the screen, with one space between its words.
    fn line(&mut self, index: usize) -> String {
        Vec::from_iter(self.screen()[index].split_whitespace()).join(" ")
    }

    /// The ids on the screen, with the selection's pointer.
    fn ids(&mut self) -> String {
        let lines = self.screen();
        let rows = lines[2..lines.len() - 3].iter();
        let ids = rows.filter_map(|row| {
            let id = row.get(1..)?.split_whitespace().next()?;
            Some(format!("{}{id}", row[..1].trim()))
        });
        Vec::from_iter(ids).join(" ")
    }

    fn press(&mut self, keys: impl IntoIterator<Item = KeyCode>) {
        for key in keys {
            assert_eq!(self.app.press(key.into()), None);
            self.screen();
        }
    }

    fn type_text(&mut self, text: &str) {
        self.press(text.chars().map(KeyCode::Char));
    }

    fn put(&self, order: Order) {
        self.orders.upsert_sorted_by_key(order, |order| order.id);
    }

    fn cancel(&self, id: u32) {
        self.orders.remove_sorted_by_key(&id, |order| order.id);
    }
}

#[test]
fn the_first_screen() {
    let mut grid = Grid::of(100);
    grid.size = (80, 24);
    let expected = "\
filter: type a city, an item or an id
   id   city   item   quantity  price       ▲ value   value by city
   99  Delhi cotton          2   1.00          2.00   Accra            936.00
   98  Cairo copper          2   2.00          4.00   Berlin           918.00
   97 Berlin coffee          2   3.00          6.00   Cairo            900.00
   96  Accra  cocoa          2   4.00          8.00   Delhi            882.00
   95  Seoul barley          2   5.00         10.00   Hanoi            864.00
   94  Quito cotton          2   6.00         12.00   Lagos            848.00
   93  Perth copper          2   7.00         14.00   Lima             832.00
   92   Oslo coffee          2   8.00         16.00   Osaka            816.00
   91  Osaka  cocoa          2   9.00         18.00   Oslo             800.00
   90   Lima barley          2  10.00         20.00   Perth            784.00
   89  Lagos cotton          2  11.00         22.00   Quito            768.00
   88  Hanoi copper          2  12.00         24.00   Seoul            752.00
   87  Delhi coffee          2  13.00         26.00
   86  Cairo  cocoa          2  14.00         28.00   largest orders
   85 Berlin barley          2  15.00         30.00   0               200.00
   84  Accra cotton          2  16.00         32.00   1               198.00
   83  Seoul copper          2  17.00         34.00   2               196.00
   82  Quito coffee          2  18.00         36.00   3               194.00
   81  Perth  cocoa          2  19.00         38.00   4               192.00
100 rows  worth 10,100.00  (100 in all)
5,000 writes/s  60 frames/s  update 1.25 ms
Esc quit  Space pause  ↑↓ select  ←→ sort  Enter reverse  Home top";
    assert_eq!(grid.screen(), Vec::from_iter(expected.lines()));
}

#[test]
fn a_changed_price_is_marked_for_a_while() {
    let mut grid = Grid::of(100);
    grid.put(order(99, 101));
    grid.put(order(98, 199));
    assert_eq!(grid.line(2), "99 Delhi cotton 2 1.01▲ 2.02▲");
    assert_eq!(grid.line(3), "98 Cairo copper 2 1.99▼ 3.98▼");
    assert_eq!(grid.line(4), "97 Berlin coffee 2 3.00 6.00");

    grid.time += marks::LIFETIME / 2;
    grid.put(order(99, 100));
    assert_eq!(grid.line(3), "98 Cairo copper 2 1.99▼ 3.98▼");
    grid.time += marks::LIFETIME / 2;
    assert_eq!(grid.line(2), "99 Delhi cotton 2 1.00▼ 2.00▼");
    assert_eq!(grid.line(3), "98 Cairo copper 2 1.99 3.98");
}

/// The busy orders tick as often here as among a million rows. Writes that were spread evenly would
/// mark about eight rows on these three screens.
#[test]
fn many_rows_tick_at_the_top_of_the_table() {
    let mut grid = Grid::on(Arc::new(CoarseList::from(random_orders(30_000))));
    grid.size = (70, 24);
    let trader = &mut Trader::share(&grid.orders, 1, 10_000)[0];
    let mut marked = 0;
    for key in [KeyCode::Null, KeyCode::Enter, KeyCode::Left] {
        grid.press([key]);
        grid.time += marks::LIFETIME;
        // Half a second at the default rate.
        (0..5000).for_each(|_| trader.write());
        let screen = grid.screen();
        let rows = screen[2..].iter();
        marked += rows.filter(|row| row.contains(['▲', '▼'])).count();
    }
    assert!(marked >= 18, "only {marked} rows of 57 were marked");
}

#[test]
fn the_view_stays_at_the_top_until_a_row_is_selected() {
    let mut grid = Grid::of(100);
    grid.put(order(99, 5050));
    assert_eq!(grid.ids(), "98 97 96 95");
    grid.press([KeyCode::Enter]);
    assert_eq!(grid.ids(), "0 1 2 3");

    grid.press([KeyCode::End, KeyCode::Home]);
    grid.put(order(0, 150));
    grid.put(order(100, 20_000));
    assert_eq!(grid.ids(), "100 1 2 3");
}

#[test]
fn keys_scroll_and_stop_at_the_ends() {
    let mut grid = Grid::of(100);
    for (key, ids) in [
        (KeyCode::Up, "99 98 97 96"),
        (KeyCode::Down, ">99 98 97 96"),
        (KeyCode::Up, ">99 98 97 96"),
        (KeyCode::Down, "99 >98 97 96"),
        (KeyCode::PageDown, "97 96 95 >94"),
        (KeyCode::Up, "97 96 >95 94"),
        (KeyCode::End, "3 2 1 >0"),
        (KeyCode::Down, "3 2 1 >0"),
        (KeyCode::PageUp, ">4 3 2 1"),
        (KeyCode::Home, "99 98 97 96"),
        (KeyCode::End, "3 2 1 >0"),
    ] {
        grid.press([key]);
        assert_eq!(grid.ids(), ids, "after {key}");
    }
}

#[test]
fn typing_filters_the_rows_and_their_totals() {
    let mut grid = Grid::of(40);
    grid.type_text("OSl");
    assert_eq!(grid.ids(), "32 20 8");
    assert_eq!(grid.line(0), "filter: OSl");
    assert_eq!(grid.line(6), "3 rows worth 120.00 (40 in all)");

    grid.type_text("é");
    assert_eq!(grid.ids(), "");
    assert_eq!(grid.line(6), "0 rows worth 0.00 (40 in all)");
    grid.press([KeyCode::Down, KeyCode::End, KeyCode::Backspace]);
    assert_eq!(grid.ids(), "32 20 8");
}

#[test]
fn a_space_separates_the_words_of_a_filter() {
    let mut grid = Grid::of(100);
    grid.type_text("oslo coffee");
    assert_eq!(grid.line(0), "filter: oslo coffee");
    assert_eq!(grid.ids(), "92 32");
}

#[test]
fn digits_match_the_start_of_an_id() {
    let mut grid = Grid::of(422);
    grid.type_text("42");
    assert_eq!(grid.ids(), "421 420 42");
    grid.type_text(" lima");
    assert_eq!(grid.ids(), "42");
}

#[test]
fn esc_clears_the_filter_before_it_quits() {
    let mut grid = Grid::of(40);
    grid.type_text("oslo");
    assert!(grid.line(8).starts_with("Esc clear Ctrl-P pause"));
    grid.press([KeyCode::Esc]);
    assert_eq!(grid.ids(), "39 38 37 36");
    assert_eq!(grid.app.press(KeyCode::Esc.into()), Some(Command::Quit));
}

#[test]
fn keys_pause_and_quit() {
    let mut grid = Grid::of(1);
    let control = |letter| KeyEvent::new(KeyCode::Char(letter), KeyModifiers::CONTROL);
    let space = KeyCode::Char(' ').into();
    assert_eq!(grid.app.press(space), Some(Command::Pause));
    grid.type_text("oslo");
    assert_eq!(grid.app.press(control('p')), Some(Command::Pause));
    assert_eq!(grid.app.press(control('c')), Some(Command::Quit));
}

#[test]
fn another_sort_keeps_the_selected_row() {
    let mut grid = Grid::of(100);
    grid.press([KeyCode::Down; 3]);
    grid.press([KeyCode::Right]);
    assert!(grid.line(1).contains("▲ id"));
    assert_eq!(grid.ids(), "95 96 >97 98");
    grid.press([KeyCode::Right, KeyCode::Enter]);
    assert!(grid.line(1).contains("▼ city"));
    assert_eq!(grid.ids(), "73 85 >97 0");
}

#[test]
fn the_selected_row_stays_selected_while_rows_move() {
    let mut grid = Grid::of(100);
    grid.press([KeyCode::Down; 3]);
    grid.put(order(100, 1));
    grid.put(order(101, 250));
    assert_eq!(grid.ids(), "98 101 >97 96");
    grid.put(order(97, 5050));
    assert_eq!(grid.ids(), "51 50 >97 49");
    assert!(grid.line(6).starts_with("row 52 of 102"));
    grid.cancel(97);
    assert_eq!(grid.ids(), "51 50 >49 48");
    grid.orders.clear();
    assert_eq!(grid.ids(), "");
}

#[test]
fn a_selected_row_comes_back_from_behind_a_filter() {
    let mut grid = Grid::of(40);
    grid.press([KeyCode::End]);
    grid.type_text("oslo");
    assert_eq!(grid.ids(), "32 20 8");
    grid.press([KeyCode::Esc]);
    assert_eq!(grid.ids(), "3 2 1 >0");
}

#[test]
fn the_highlight_covers_the_selected_row_and_not_the_panel() {
    let mut grid = Grid::of(100);
    grid.size = (80, 24);
    grid.press([KeyCode::Down]);
    let drawn = grid.draw();
    let cells = drawn.buffer().content.iter();
    let lit = cells.filter(|cell| cell.modifier.contains(Modifier::REVERSED));
    assert_eq!(
        String::from_iter(lit.map(|cell| cell.symbol())),
        ">  99  Delhi cotton          2   1.00          2.00 "
    );
}

#[test]
fn the_panel_follows_writes_and_the_filter() {
    let mut grid = Grid::of(100);
    grid.size = (80, 24);
    grid.put(order(12, 90_000));
    grid.cancel(0);
    assert!(grid.line(2).ends_with("Accra 2,360.00"));
    assert!(grid.line(16).ends_with("12 1,800.00▲"));
    assert!(grid.line(17).ends_with("1 198.00"));
    grid.type_text("berlin");
    assert!(grid.line(2).ends_with("Accra 0.00"));
    assert_eq!(grid.line(16), "1 198.00");
}

#[test]
fn a_narrow_screen_drops_whole_columns() {
    let mut grid = Grid::of(0);
    grid.put(Order {
        quantity: 19,
        ..order(1_000_000, 90_383)
    });
    grid.size = (45, 9);
    assert_eq!(grid.line(2), "1000000 Hanoi barley 903.83 17,172.77");
    grid.press([KeyCode::Left; 2]);
    grid.size = (20, 9);
    assert_eq!(grid.line(1), "id ▲ quantity");
    grid.size = (10, 9);
    assert_eq!(grid.line(1), "too narrow");
}

#[test]
fn no_width_cuts_a_number() {
    let mut grid = Grid::of(0);
    for id in 4_000_000_000..4_000_000_030 {
        grid.put(Order {
            quantity: MAX_QUANTITY,
            ..order(id, MAX_PRICE)
        });
    }
    let mut numbers_at = |width| {
        grid.size = (width, 24);
        let screen = grid.screen().join(" ");
        let words = screen.split_whitespace().map(str::to_owned);
        HashSet::from_iter(words.filter(|word| word.contains(|c: char| c.is_ascii_digit())))
    };
    let whole: HashSet<_> = numbers_at(200);
    assert!(whole.contains("9,998,900.01") && whole.contains("299,967,000.30"));
    for width in 0..100 {
        let shown = numbers_at(width);
        assert!(shown.is_subset(&whole), "at {width}: {shown:?}");
    }
}

#[test]
fn any_size_of_screen_will_do() {
    let mut grid = Grid::of(100);
    grid.press([KeyCode::PageDown; 2]);
    for size in [(0, 0), (1, 1), (200, 3), (5, 5), (70, 7)] {
        grid.size = size;
        grid.screen();
    }
    assert_eq!(grid.ids(), ">92 91");
}

#[test]
fn the_blotter_matches_a_plain_sort_under_writes() {
    let lists: [Orders; 3] = [
        Arc::new(EpochList::from(random_orders(3000))),
        Arc::new(CoarseList::from(random_orders(3000))),
        Arc::new(EpochList::new()),
    ];
    let keys = [
        KeyCode::Tab,
        KeyCode::Char('o'),
        KeyCode::Enter,
        KeyCode::Backspace,
    ];
    for orders in lists {
        let mut traders = Trader::share(&orders, 2, 10_000);
        let mut grid = Grid::on(orders);
        for key in keys.repeat(6) {
            grid.press([key]);
            let stale = Answer::of(&grid.app.blotter);
            (0..100).for_each(|turn| traders[turn % 2].write());
            grid.screen();
            let expected = Answer::from_scratch(&grid.orders.snapshot(), &grid.app.query);
            assert_eq!(Answer::of(&grid.app.blotter), expected);
            assert_ne!(stale, expected);
        }
    }
}

#[test]
fn bad_arguments_are_named() {
    for (arguments, words) in [
        (
            "--rows many",
            "--rows takes a whole number from 0 to 50000000, not 'many'",
        ),
        ("--frames 0", "--frames takes a whole number from 1"),
        ("--sort colour", "not 'colour'"),
        (
            "--backend vec",
            "--backend takes epoch or coarse, not 'vec'",
        ),
        ("--rate", "missing argument"),
        ("--fast", "invalid option '--fast'"),
    ] {
        let parsed = Options::parse(lexopt::Parser::from_args(arguments.split(' ')));
        let message = parsed.err().expect("they are refused").to_string();
        assert!(message.contains(words), "{message}");
    }
}
