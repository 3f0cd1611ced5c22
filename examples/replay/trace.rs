//! Reads an editing trace in the JSON format of <https://github.com/josephg/editing-traces>.

use std::fs;
use std::io::Read;
use std::path::Path;

use flate2::read::MultiGzDecoder;
use serde::Deserialize;

/// Applied in order, `patches` are meant to turn `start` into `end`.
pub struct Trace {
    pub start: Vec<char>,
    pub end: Vec<char>,
    pub patches: Vec<Patch>,
}

/// Replaces `deleted` characters at `position` with `inserted`.
pub struct Patch {
    pub position: usize,
    pub deleted: usize,
    pub inserted: Vec<char>,
}

#[derive(Deserialize)]
#[serde(
    rename_all = "camelCase",
    expecting = "an object with startContent, endContent and txns"
)]
struct Recording {
    start_content: String,
    end_content: String,
    txns: Vec<Transaction>,
}

#[derive(Deserialize)]
#[serde(expecting = "an object with patches")]
struct Transaction {
    patches: Vec<(usize, usize, String)>,
}

/// Reads plain or gzipped JSON, whatever the file's name, and checks that every patch is in range.
/// An error names the file and the cause.
pub fn load(path: &Path) -> Result<Trace, String> {
    fs::read(path)
        .map_err(|error| format!("cannot read the file: {error}"))
        .and_then(decompress)
        .and_then(decode)
        .and_then(|text| parse(&text))
        .map_err(|cause| format!("{}: {cause}", path.display()))
}

fn decompress(bytes: Vec<u8>) -> Result<Vec<u8>, String> {
    if !bytes.starts_with(&[0x1f, 0x8b]) {
        return Ok(bytes);
    }
    let mut plain = Vec::new();
    MultiGzDecoder::new(bytes.as_slice())
        .read_to_end(&mut plain)
        .map_err(|error| format!("bad gzip data: {error}"))?;
    Ok(plain)
}

/// UTF-8, unless a byte-order mark says UTF-16, as it does after `>` in Windows PowerShell.
fn decode(bytes: Vec<u8>) -> Result<String, String> {
    let unit = match bytes.as_slice() {
        [0xff, 0xfe, ..] => u16::from_le_bytes,
        [0xfe, 0xff, ..] => u16::from_be_bytes,
        _ => return String::from_utf8(bytes).map_err(|error| format!("not UTF-8 text: {error}")),
    };
    let (pairs, []) = bytes.as_chunks() else {
        return Err("bad UTF-16 text: it has an odd number of bytes".into());
    };
    char::decode_utf16(pairs.iter().copied().map(unit))
        .collect::<Result<_, _>>()
        .map_err(|error| format!("bad UTF-16 text: {error}"))
}

fn parse(text: &str) -> Result<Trace, String> {
    let json = text.trim_start_matches('\u{feff}');
    let recording: Recording = serde_json::from_str(json).map_err(|error| {
        let kind = if error.is_data() {
            "not an editing trace"
        } else {
            "bad JSON"
        };
        format!("{kind}: {error}")
    })?;

    let start: Vec<char> = recording.start_content.chars().collect();
    let mut len = start.len();
    let mut patches = Vec::new();
    for (txn_index, txn) in recording.txns.into_iter().enumerate() {
        for (patch_index, (position, deleted, text)) in txn.patches.into_iter().enumerate() {
            if position > len || deleted > len - position {
                return Err(format!(
                    "txns[{txn_index}].patches[{patch_index}] is out of range: it deletes {deleted} \
                     at position {position}, but the text's length is {len}"
                ));
            }
            let inserted: Vec<char> = text.chars().collect();
            len = len - deleted + inserted.len();
            patches.push(Patch {
                position,
                deleted,
                inserted,
            });
        }
    }
    Ok(Trace {
        start,
        end: recording.end_content.chars().collect(),
        patches,
    })
}
