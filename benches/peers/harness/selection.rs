//! Reads the filter and the mode from criterion's command line.
//!
//! Criterion keeps both to itself, and the figures taken outside it must obey them too.

use std::env;

use criterion::BenchmarkFilter;
use lexopt::prelude::*;

use crate::headline;

const QUICK_VARIABLE: &str = "CHUNK_LIST_QUICK";

const SAMPLING_OPTIONS: [&str; 3] = ["sample-size", "warm-up-time", "measurement-time"];

/// Criterion's remaining options that take a value, which must not be mistaken for the filter.
const OPTIONS_WITH_VALUES: [&str; 13] = [
    "baseline",
    "baseline-lenient",
    "color",
    "colour",
    "confidence-level",
    "format",
    "load-baseline",
    "noise-threshold",
    "nresamples",
    "output-format",
    "plotting-backend",
    "save-baseline",
    "significance-level",
];

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Measure,
    /// Run, but save nothing.
    Check,
    List,
}

enum Filter {
    Headline,
    /// Apart from patterns, so that `sort` does not take in `sorted`.
    Topic(String),
    Other(BenchmarkFilter),
}

pub struct Selection {
    filter: Filter,
    pub mode: Mode,
    /// The user chose how long to sample, so no case chooses for itself.
    pub sets_sampling: bool,
    /// One pass, with short samples.
    pub quick: bool,
}

impl Selection {
    pub fn from_args(topics: &[&str]) -> Self {
        Self::parse(topics).expect("criterion accepted these arguments")
    }

    fn parse(topics: &[&str]) -> Result<Self, lexopt::Error> {
        let mut parser = lexopt::Parser::from_env();
        let mut pattern = None;
        let mut options = Vec::new();
        while let Some(argument) = parser.next()? {
            match argument {
                Value(value) => pattern = Some(value.string()?),
                Short('b' | 'c' | 's') => drop(parser.value()?),
                Short(_) => {}
                Long(name) => {
                    let takes_value = name == "profile-time"
                        || SAMPLING_OPTIONS.contains(&name)
                        || OPTIONS_WITH_VALUES.contains(&name);
                    options.push(name.to_owned());
                    if takes_value {
                        parser.value()?;
                    }
                }
            }
        }
        let given = |name: &str| options.iter().any(|option| option == name);

        let filter = match pattern {
            _ if given("ignored") => Filter::Other(BenchmarkFilter::RejectAll),
            None => Filter::Other(BenchmarkFilter::AcceptAll),
            Some(id) if given("exact") => Filter::Other(BenchmarkFilter::Exact(id)),
            Some(word) if word == "headline" => Filter::Headline,
            Some(word) if topics.contains(&word.as_str()) => Filter::Topic(word + "/"),
            Some(regex) => Filter::Other(BenchmarkFilter::Regex(
                regex.parse().expect("criterion accepted this pattern"),
            )),
        };
        let mode = if given("list") {
            Mode::List
        } else if given("bench") && !given("test") && !given("profile-time") {
            Mode::Measure
        } else {
            Mode::Check
        };
        Ok(Self {
            filter,
            mode,
            sets_sampling: SAMPLING_OPTIONS.into_iter().any(given),
            quick: env::var_os(QUICK_VARIABLE)
                .is_some_and(|value| !value.is_empty() && value != "0"),
        })
    }

    pub fn matches(&self, id: &str) -> bool {
        match &self.filter {
            Filter::Headline => headline::has_case_of(id),
            Filter::Topic(prefix) => id.starts_with(prefix),
            Filter::Other(BenchmarkFilter::AcceptAll) => true,
            Filter::Other(BenchmarkFilter::RejectAll) => false,
            Filter::Other(BenchmarkFilter::Exact(wanted)) => wanted == id,
            Filter::Other(BenchmarkFilter::Regex(regex)) => regex.is_match(id),
        }
    }
}
