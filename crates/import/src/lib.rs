//! Markov chains from the files that hold them. This crate serves `walkform-script`, and its
//! interface may change in any release.
//!
//! Bytes become a grid of texts, a layout is found in the grid, and its cells become a table of
//! numbers between states. The sums of that table then settle what the numbers mean. A model in
//! the [PRISM language](prism) takes a way of its own.

mod batches;
mod chain;
mod delimited;
mod doubles;
mod encoding;
mod error;
mod explicit;
mod grid;
mod layout;
mod limits;
mod market;
mod matrix;
mod meaning;
mod number;
mod options;
pub mod prism;
mod sums;
mod table;
mod texts;
mod workbook;

use std::io::{self, Read};

pub use chain::{Chain, Marks};
pub use encoding::decoded;
use error::Result;
pub use error::{Error, Source, Span, nearest};
pub use matrix::of_matrix;
pub use options::{By, Kind, Options, Sheet};
use table::{Shape, Table};

/// Opens the file of a name. This crate opens none itself.
pub type Opener = dyn Fn(&str) -> io::Result<Box<dyn Read>> + Send + Sync;

const KINDS: &str = "`load` reads .csv, .tsv, .txt, .xlsx, .mtx and .tra files, and models in .prism, .pm, .nm or .sm";

/// The chain in the file at `path`. Its errors and its note begin with that path.
///
/// An empty path is for a matrix that a program hands over, in the Matrix Market format. Its errors
/// name only states.
pub fn load(path: &str, open: &Opener, options: &Options) -> Result<Chain> {
    if path.is_empty() {
        let table = market::table(&decoded(&contents(open(path).map_err(Error::unreadable)?)?))?;
        return meaning::settled(Table { shape: Shape::Written, ..table }, options);
    }
    let mut chain = read(path, open, options).map_err(|error| error.within(path))?;
    chain.note = chain.note.map(|note| format!("{path}: {note}"));
    Ok(chain)
}

fn read(path: &str, open: &Opener, options: &Options) -> Result<Chain> {
    let (stem, extension) = path.rsplit_once('.').unwrap_or((path, ""));
    let bytes = contents(open(path).map_err(Error::unreadable)?)?;
    match &*extension.to_lowercase() {
        "xls" | "xlsb" | "ods" | "numbers" => {
            return Err(Error::new("this kind of workbook cannot be read")
                .advising("save it as .xlsx or .csv"));
        }
        _ if bytes.starts_with(b"PK\x03\x04") => return workbook::chain(&bytes, options),
        _ if options.sheet.is_some() => return Err(Error::new("only a workbook has sheets")),
        _ => {}
    }

    let text = text(&bytes)?;
    if extension.eq_ignore_ascii_case("tra") {
        let labels = match open(&format!("{stem}.lab")) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            opened => Some(contents(opened.map_err(Error::unreadable)?)?),
        };
        explicit::chain(&text, labels.as_deref().map(self::text).transpose()?.as_deref(), options)
    } else if extension.eq_ignore_ascii_case("mtx") || market::has_banner(&text) {
        meaning::settled(market::table(&text)?, options)
    } else {
        let grid = delimited::grid(&text)?;
        drop(bytes);
        layout::chain(&grid, options)
    }
}

fn contents(file: impl Read) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.take(limits::FILE.most as u64 + 1).read_to_end(&mut bytes).map_err(Error::unreadable)?;
    limits::FILE.check(bytes.len())?;
    Ok(bytes)
}

fn text(bytes: &[u8]) -> Result<std::borrow::Cow<'_, str>> {
    let text = decoded(bytes);
    if text.trim_end_matches('\0').contains('\0') {
        return Err(Error::new(
            "this is neither text nor a workbook that opens without a password",
        )
        .advising(KINDS));
    }
    limits::ROW.check_each_line(text.as_bytes())?;
    Ok(text)
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::sample::select;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    const CELLS: [&str; 24] = [
        "", "", "0", "1", "1", "2", "3", "0.5", "0.5", "-1", "1,250", "50%", "1e999", "-", "NaN",
        "A", "A", "B", "b", "from", "to", "Total", "V1", "\"",
    ];
    const BANNERS: [(&str, &str); 5] = [
        ("c.csv", ""),
        ("c.tra", ""),
        ("c.tra", "ctmc\n"),
        ("c.mtx", "%%MatrixMarket matrix array real symmetric\n"),
        ("c.mtx", "%%MatrixMarket matrix coordinate pattern general\n"),
    ];

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, cases: 20_000, ..Config::default() })]

        #[test]
        fn any_cells_give_states_or_an_error_that_names_the_file(
            rows in vec(vec(select(&CELLS[..]), 0..5), 0..6),
            separator in select(&[",", ";", " "][..]),
            (name, banner) in prop_oneof![Just(BANNERS[0]), select(&BANNERS[..])],
        ) {
            let text = banner.to_owned() + &Vec::from_iter(rows.iter().map(|row| row.join(separator))).join("\n");
            let open = move |_: &str| Ok(Box::new(io::Cursor::new(text.clone())) as Box<dyn Read>);
            match load(name, &open, &Options::default()) {
                Ok(chain) => prop_assert!(!chain.labels.is_empty()),
                Err(error) => prop_assert!(error.message.starts_with(name)),
            }
        }
    }
}
