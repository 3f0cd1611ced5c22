//! Writes results.md.

use crate::headline::BACKENDS;
use crate::plots::Plot;
use crate::results::{Case, Results, from_different_runs};
use crate::standings::{self, MIXED_RUNS};
use crate::text::{self, ABSENT, Table, bold_if, code};

/// Topic, title, and what one time stands for.
#[rustfmt::skip]
const TIMED_TOPICS: [(&str, &str, &str); 10] = [
    ("paper", "The paper's script", "Three searches, `len`, `sort`, `remove` and `remove_all`. The `i32` are in 0..10; other elements are all distinct. `Vec+remove-loop` is the paper's baseline."),
    ("search", "Search", "One `contains` on an unsorted list. A hit is halfway along."),
    ("sorted", "Sorted lists", "One `contains` after `sort`, half of them hits. Churn is one `insert_sorted` and one `remove`. `DashMap` keeps no order."),
    ("scan", "Scan", "A sum of all elements. For a backend, this includes taking and dropping the snapshot."),
    ("sort", "Sort", "One sort of random elements. `Vec` and `Vec+rayon` use the unstable sorts."),
    ("edit", "Insert and remove", "One `remove_at` and one `insert`, at random indices. The warm-up leaves every list ragged."),
    ("push", "Push", "One `push`, while an empty list fills to the stated length."),
    ("access", "Get and set", "One call at a random index. No contender clones a string to read it."),
    ("mixed", "Mixed work", "One call, out of 90% `get`, 8% `set`, 1% `insert` and 1% `remove_at`."),
    ("traces", "Editing traces", "One patch, averaged over a recording of real typing from josephg/editing-traces (CC BY 4.0). `CHUNK_LIST_TRACES` names their folder."),
];

const HOW_TO_READ: &str = "\
A case such as `get-u64-1M-2t-ragged` names the work, the element type, the length, the number of calling threads and, \
if earlier edits have split and thinned the chunks, `ragged`. Times are medians. With several threads, a time is the \
wall time over the operations of all threads together. `RwLock` is parking_lot's. In the tables by topic, each backend's \
ratio is against the fastest peer, and **bold** marks a loss.";

const MEMORY: &str = "Bytes asked of the allocator, over 8 bytes for each of 1M `u64`. The edits are 600,000 calls of \
`set`, `insert` and `remove_at`, in equal parts, from two threads. The limit applies to the backends.";

const LATENCY: &str = "One thread calls `get` every 10 µs while another sorts 1M `u64`. Each read is timed from when it \
fell due, so a stall counts against every read that it delays. `idle` has no sort, and shows the machine's own noise. When \
the sort takes all cores, the reader also waits for the scheduler.";

const GROWTH: &str = "The time of one operation, and the factor by which it grows with the length or the number of \
threads. The peers show what cache misses and a lack of cores cost anyone.";

pub fn render(results: &Results, plots: &[Plot]) -> String {
    let section = |topic: &str, title: &str, about: &str, body: String| {
        if body.is_empty() {
            return format!("## {title}\n\nNot measured: run `cargo bench -- {topic}`.\n");
        }
        let images = plots.iter().filter(|plot| plot.topic == topic);
        let images: String = images
            .map(|plot| format!("\n![{}]({})\n", plot.title, plot.file))
            .collect();
        format!("## {title}\n\n{about}\n\n{body}{images}")
    };
    let mut parts = vec![
        introduction(results),
        section(
            "headline",
            "Headline",
            "Each row against one peer, with the ratio aimed at.",
            standings::summary(results),
        ),
    ];
    for (topic, title, about) in TIMED_TOPICS {
        parts.push(section(topic, title, about, timings(&results.cases(topic))));
    }
    parts.push(section("memory", "Memory", MEMORY, memory(results)));
    parts.push(section(
        "latency",
        "Readers during a sort",
        LATENCY,
        latency(results),
    ));
    let cases = results.cases("growth");
    let tables = [
        growth(&cases, ["-1M-1t", "-10M-1t"], ["1M", "10M"]),
        growth(&cases, ["-2t", "-8t"], ["2 threads", "8 threads"]),
    ];
    parts.push(section(
        "growth",
        "Growth",
        GROWTH,
        tables.join("\n").trim_start().into(),
    ));
    parts.join("\n")
}

fn introduction(results: &Results) -> String {
    let machine = match &results.machine {
        Some(machine) => format!(
            "- CPU: {}\n- Hardware threads: {}\n- Compiler: {}\n- CPU time taken by the host: {}",
            machine.cpu,
            machine.threads,
            machine.compiler,
            machine
                .stolen
                .map_or("unknown".into(), |share| format!("{:.1}%", 100.0 * share)),
        ),
        None => "The run did not finish, so the machine was not recorded.".into(),
    };
    format!(
        "# Benchmark results\n\nWritten by `cargo run --release --example report -- --out DIR`, after `cargo bench`.\n\n\
         {machine}\n\n{HOW_TO_READ}\n"
    )
}

fn unless_empty(table: Table) -> String {
    if table.is_empty() {
        String::new()
    } else {
        table.to_string()
    }
}

fn timings(cases: &[Case<'_>]) -> String {
    let mut table = Table::new(&[
        "case",
        "fastest peer",
        BACKENDS[0],
        BACKENDS[1],
        "other peers",
    ]);
    let mut footnote = String::new();
    for case in cases {
        let peers = case.peers_fastest_first();
        let ours = BACKENDS.map(|backend| match (case.ns(backend), peers.first()) {
            (Some(ns), Some(peer)) => {
                let ratio = peer.value.ns / ns;
                bold_if(
                    ratio < 1.0,
                    format!("{} ({})", text::time(ns), text::ratio(ratio)),
                )
            }
            (Some(ns), None) => text::time(ns),
            (None, _) => ABSENT.into(),
        });
        let mut name = case.name().to_owned();
        if from_different_runs(case.0.iter()) {
            name += " †";
            footnote = format!("\n{MIXED_RUNS}\n");
        }
        let mut peers = peers
            .iter()
            .map(|peer| format!("{} {}", code(&peer.contender), text::time(peer.value.ns)));
        let fastest = peers.next().unwrap_or(ABSENT.into());
        let [coarse, epoch] = ours;
        table.push([
            name,
            fastest,
            coarse,
            epoch,
            peers.collect::<Vec<_>>().join(", "),
        ]);
    }
    unless_empty(table) + &footnote
}

fn memory(results: &Results) -> String {
    let mut table = Table::new(&["case", "limit", BACKENDS[0], BACKENDS[1], "peers"]);
    for entries in results.heaps.chunk_by(|a, b| a.case == b.case) {
        let [coarse, epoch] = [0, 1].map(|backend| {
            let entry = entries
                .iter()
                .find(|entry| entry.backend() == Some(backend));
            entry.map_or(ABSENT.into(), |entry| {
                let ratio = text::ratio(entry.value.over_payload());
                if entry.value.over_payload() > entry.value.limit {
                    format!("**{ratio} miss**")
                } else {
                    ratio
                }
            })
        });
        let peers: Vec<_> = (entries.iter().filter(|entry| entry.backend().is_none()))
            .map(|entry| {
                format!(
                    "{} {}",
                    code(&entry.contender),
                    text::ratio(entry.value.over_payload())
                )
            })
            .collect();
        table.push([
            entries[0].case.clone(),
            format!("{}x", entries[0].value.limit),
            coarse,
            epoch,
            peers.join(", "),
        ]);
    }
    unless_empty(table)
}

fn latency(results: &Results) -> String {
    let mut table = Table::new(&[
        "case",
        "list",
        "median",
        "p99.9",
        "worst",
        "one sort or pause",
        "reads",
    ]);
    for entry in &results.latencies {
        let latency = entry.value;
        let times = [
            latency.median_ns,
            latency.p999_ns,
            latency.worst_ns,
            latency.spell_ns,
        ]
        .map(|ns| text::time(ns as f64));
        let names = [entry.case.clone(), code(&entry.contender)];
        table.push(
            names
                .into_iter()
                .chain(times)
                .chain([latency.reads.to_string()]),
        );
    }
    unless_empty(table)
}

/// Pairs the cases whose names differ only in their `endings`.
fn growth(cases: &[Case<'_>], endings: [&str; 2], labels: [&str; 2]) -> String {
    let steps = format!("{} → {}", labels[0], labels[1]);
    let mut table = Table::new(&[&steps, "peer", "its times", BACKENDS[0], BACKENDS[1]]);
    for before in cases {
        let Some(work) = before.name().strip_suffix(endings[0]) else {
            continue;
        };
        let after = cases
            .iter()
            .find(|case| case.name().strip_suffix(endings[1]) == Some(work));
        let cell = |contender: &str| {
            let times = [
                before.ns(contender),
                after.and_then(|case| case.ns(contender)),
            ];
            let [from, to] = times.map(|ns| ns.map_or(ABSENT.into(), text::time));
            match times {
                [Some(small), Some(large)] => {
                    format!("{from} → {to} ({})", text::ratio(large / small))
                }
                _ => format!("{from} → {to}"),
            }
        };
        let peer = match before.peers_fastest_first().first() {
            Some(peer) => [code(&peer.contender), cell(&peer.contender)],
            None => [ABSENT; 2].map(String::from),
        };
        table.push(
            [work.to_owned()]
                .into_iter()
                .chain(peer)
                .chain(BACKENDS.map(cell)),
        );
    }
    unless_empty(table)
}
