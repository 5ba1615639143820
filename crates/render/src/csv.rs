//! CSV: a record for each `print`, or a header and a record for each state of its tables.

use std::io::{self, Write};

use walkform::{Explanation, Label};
use walkform_script::{Answer, Row};

use crate::records::{Field, blocks};

/// A spreadsheet would run a text that begins like a formula, unless an apostrophe leads it.
pub(crate) fn guarded(text: &str) -> String {
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with('\t');
    format!("{}{text}", if is_formula { "'" } else { "" })
}

fn write(records: impl Iterator<Item = Vec<String>>, out: &mut impl Write) -> io::Result<()> {
    let mut writer = csv::WriterBuilder::new().flexible(true).from_writer(out);
    for record in records {
        // The kind of the error tells a closed pipe from a full disk.
        writer.write_record(record).map_err(|error| match error.kind() {
            csv::ErrorKind::Io(inner) => io::Error::new(inner.kind(), error),
            _ => error.into(),
        })?;
    }
    writer.flush()
}

pub(crate) fn row(row: &Row, has_header: bool, out: &mut impl Write) -> io::Result<()> {
    let spelt = |field: Field| match field {
        Field::Coordinate(Label::Text(text)) => guarded(&text),
        Field::Coordinate(label) => label.to_string(),
        Field::Value(Answer::Text(text)) => guarded(text),
        Field::Value(value) => value.to_string(),
    };
    blocks(&row.cells).into_iter().try_for_each(|block| {
        let records = block.records().map(|record| record.into_iter().map(spelt).collect());
        write(
            block.header(str::to_owned, guarded).filter(|_| has_header).into_iter().chain(records),
            out,
        )
    })
}

pub(crate) fn explanation(explanation: &Explanation, out: &mut impl Write) -> io::Result<()> {
    let sections = explanation.sections().iter();
    let records = sections.flat_map(|section| {
        section.lines.iter().map(|line| vec![section.heading.clone(), guarded(line)])
    });
    write([vec!["stage".to_owned(), "equation".to_owned()]].into_iter().chain(records), out)
}
