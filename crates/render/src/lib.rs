//! The outputs of a script, written for people and for programs.

mod json;
mod records;
mod spelling;
mod text;

use std::io::{self, Write};

use walkform_script::Output;

/// A way to write outputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Complete and stable text, with tabs between values.
    Text,
    /// One JSON object a line.
    Json,
}

impl Format {
    /// Writes one output.
    pub fn write(self, output: &Output, out: &mut impl Write) -> io::Result<()> {
        match (self, output) {
            (Self::Text, Output::Row(row)) => text::row(row, out),
            (Self::Text, Output::Explanation { explanation, .. }) => writeln!(out, "{explanation}"),
            (Self::Json, Output::Row(row)) => json::row(row, out),
            (Self::Json, Output::Explanation { line, explanation }) => {
                json::explanation(*line, explanation, out)
            }
            _ => Ok(()),
        }
    }
}
