//! Writes results.md.

use crate::plots::Plot;
use crate::results::{Case, Results};
use crate::topics::{self, Topic};
use crate::{standings, tables};

const HOW_TO_READ: &str = "\
The name of a case, such as `get-u64-1M-2t-edited`, gives the work, the element type, the length of the list, the number \
of calling threads and the state of the list. Unless a topic says otherwise, a `struct` is 16 bytes and `Copy`, and a \
`String` has 16 characters. An `edited` list has had overwrites, insertions and removals at scattered places: about \
20,000 of them in a list of 1M elements, and 300 in a list of 1,000.

Times are medians. With several threads, a time is the elapsed time divided by the number of operations that all the \
threads made. `RwLock` and `Mutex` are parking_lot's, and the writers of an `ArcSwap` take a mutex. The ratio beside a \
backend's time is its speed divided by the fastest peer's, and **bold** marks a loss. Where a table has an arrow between \
two times, the factor is the second time divided by the first.";

const ABOUT_THE_HEADLINE: &str = "\
Each row compares both backends with the fastest peer that we measured. The sections below give the times and the other \
peers. The row for the paper's script is read from `paper/results/comparison.csv`, which \
`cargo run --release --example reproduce -- --out paper/results` writes.";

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
            ABOUT_THE_HEADLINE,
            standings::summary(results),
        ),
    ];
    for topic in topics::ALL {
        parts.push(section(
            topic.name,
            topic.title,
            topic.about,
            tables_of(topic, results),
        ));
    }
    parts.join("\n")
}

fn tables_of(topic: &Topic, results: &Results) -> String {
    let cases = results.cases(topic.name);
    let pairs = (topic.changes.iter()).flat_map(|change| tables::pairs(&cases, change));
    let paired: Vec<_> = pairs.flatten().map(Case::name).collect();
    // A case with no peer needs no row of its own once it stands beside another.
    let mut listed = cases.clone();
    listed.retain(|case| !case.peers_fastest_first().is_empty() || !paired.contains(&case.name()));

    let mut all = vec![tables::timings(&listed)];
    all.extend((topic.changes.iter()).map(|change| tables::changes(&cases, change)));
    all.extend(tables::figures(results, topic.name));
    all.retain(|table| !table.is_empty());
    all.join("\n")
}

fn introduction(results: &Results) -> String {
    let machine = match &results.machine {
        Some(machine) => format!(
            "- CPU: {}\n- Hardware threads: {}\n- Compiler: {}\n- CPU time that the host gave to other virtual machines: {}",
            machine.cpu,
            machine.threads,
            machine.compiler,
            machine
                .stolen
                .map_or("unknown".into(), |share| format!("{:.1}%", 100.0 * share)),
        ),
        None => "The run did not finish, so the machine was not recorded.".into(),
    };
    let warning = match &results.machine {
        Some(machine) if machine.quick => {
            "**The last run was a quick one, and its figures are rough.**\n\n"
        }
        _ => "",
    };
    format!(
        "# Benchmark results\n\nWritten by `cargo run --release --example report -- --out DIR`, after `cargo bench`.\n\n\
         {warning}{machine}\n\n{HOW_TO_READ}\n"
    )
}
