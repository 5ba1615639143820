//! Text for a pipe: complete and stable.

use std::io::{self, Write};

use walkform_script::Row;

use crate::records::{Field, blocks};

pub(crate) fn row(row: &Row, out: &mut impl Write) -> io::Result<()> {
    for record in blocks(&row.cells).into_iter().flat_map(|block| block.records()) {
        for (place, field) in record.iter().enumerate() {
            let separator = if place == 0 { "" } else { "\t" };
            match field {
                Field::Coordinate(coordinate) => write!(out, "{separator}{coordinate}")?,
                Field::Value(value) => write!(out, "{separator}{value}")?,
            }
        }
        writeln!(out)?;
    }
    Ok(())
}
