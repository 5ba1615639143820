//! The outputs of a script, written for people and for programs.

mod csv;
mod json;
mod latex;
mod lettering;
mod long_fractions;
mod picture;
mod prism;
mod reader;
mod records;
mod spreadsheet;
mod terminal;
mod text;
mod typeset;

use std::io::{self, Write};

use walkform_script::{Content, Output, Part};

use picture::{Diagram, Figure};
use prism::Tool;
use terminal::Terminal;
pub use typeset::typeset;
#[doc(hidden)]
pub use {lettering::text as math_text, reader::read_formula, typeset::readable_math};

/// The licence of DejaVu Sans, the font of the pictures. It must go with any copy of this code.
pub const FONT_LICENSE: &str = include_str!("../LICENSE-DejaVu");

/// A way to write outputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Complete and stable text, with tabs between values.
    Text,
    /// Text for reading, which may leave out what is long, and may change between releases.
    Terminal {
        /// The characters in a line.
        width: usize,
        /// Whether to use colour and bold type.
        colour: bool,
    },
    /// One JSON object a line.
    Json,
    /// Comma-separated values.
    Csv,
    /// Displayed formulas, for the body of a document.
    Latex,
}

impl Format {
    /// Writes a row or an explanation. Files and notices are for the caller to deliver.
    pub fn write(self, output: &Output, out: &mut impl Write) -> io::Result<()> {
        match output {
            Output::Row(row) => match self {
                Self::Text => text::row(row, out),
                Self::Terminal { width, colour } => Terminal { width, colour }.row(row, out),
                Self::Json => json::row(row, out),
                Self::Csv => csv::row(row, true, out),
                Self::Latex => latex::row(row, out),
            },
            Output::Part(row, part) => match self {
                Self::Json => json::part(row, part, out),
                Self::Csv => csv::row(row, matches!(part, Part::First), out),
                _ => text::row(row, out),
            },
            Output::Explanation { line, explanation } => match self {
                Self::Text => writeln!(out, "{explanation}"),
                Self::Terminal { width, colour } => {
                    Terminal { width, colour }.explanation(explanation, out)
                }
                Self::Json => json::explanation(*line, explanation, out),
                Self::Csv => csv::explanation(explanation, out),
                Self::Latex => latex::explanation(explanation, out),
            },
            _ => Ok(()),
        }
    }
}

/// The bytes of the file that a `plot` or an `export` asks for.
pub fn file_bytes(content: &Content) -> io::Result<Vec<u8>> {
    let bytes = match content {
        Content::Svg(cell) => Figure::new(cell).map_err(Into::into).and_then(picture::svg),
        Content::Png(cell) => Figure::new(cell).map_err(Into::into).and_then(picture::png),
        Content::SketchSvg(sketch, title) => picture::svg(Diagram::new(sketch, title)),
        Content::SketchPng(sketch, title) => picture::png(Diagram::new(sketch, title)),
        Content::Prism(diagram) => prism::model(diagram, Tool::Storm),
        Content::StrictPrism(diagram) => prism::model(diagram, Tool::Prism),
        Content::Csv(cell) => spreadsheet::csv(cell),
        Content::Xlsx(cell) => spreadsheet::xlsx(cell),
        _ => return Err(io::ErrorKind::Unsupported.into()),
    };
    bytes.map_err(io::Error::other)
}

/// What the user should know about that file, such as that some tool will refuse it.
pub fn file_notices(content: &Content) -> Vec<String> {
    match content {
        Content::Prism(diagram) => prism::notices(diagram, Tool::Storm),
        Content::StrictPrism(diagram) => prism::notices(diagram, Tool::Prism),
        _ => Vec::new(),
    }
}

/// The bytes of a file, or why there are none.
type Written = Result<Vec<u8>, Box<dyn std::error::Error + Send + Sync>>;
