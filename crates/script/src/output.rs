//! What a script gives out, as plain data.

use std::fmt;

use walkform::{Conditions, Diagram, Explanation, Form, Scalar, Sketch, Table};

/// The result of one statement.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Output {
    /// A `print`, or a bare expression.
    Row(Row),
    /// A part of a long table that is printed by itself.
    #[doc(hidden)]
    Part(Row, Part),
    /// An `explain`.
    Explanation {
        /// The line of the statement, from 1.
        line: usize,
        /// The derivation.
        explanation: Explanation,
    },
    /// A `plot` or an `export`.
    File {
        /// Where the script wants it. It is empty for a picture that is only to be shown.
        path: String,
        /// What it holds.
        content: Content,
    },
    /// Something that the user should know, and that is no result.
    Notice(String),
}

/// Which part of a table.
#[derive(Clone, Debug)]
#[doc(hidden)]
pub enum Part {
    First,
    Middle,
    /// With the conditions of the whole table.
    Last(Conditions),
}

/// What a script writes to a file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Content {
    /// A picture of a value, in SVG.
    Svg(Cell),
    /// The same in PNG.
    Png(Cell),
    /// The states and moves of a walk, with a title, in SVG.
    #[doc(hidden)]
    SketchSvg(Sketch, String),
    /// The same in PNG.
    #[doc(hidden)]
    SketchPng(Sketch, String),
    /// A chain, in the PRISM language. Its labels are those that Storm accepts.
    Prism(Diagram),
    /// The same, with labels that PRISM itself accepts.
    StrictPrism(Diagram),
    /// A table for a spreadsheet, as comma-separated values.
    Csv(Cell),
    /// The same as a workbook.
    Xlsx(Cell),
}

/// The values of one `print`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Row {
    /// The line of the statement, from 1.
    pub line: usize,
    /// One for each expression.
    pub cells: Vec<Cell>,
}

/// One printed value.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Cell {
    /// The expression, as the script has it.
    pub expression: String,
    /// Its value.
    pub answer: Answer,
    /// What the value rests on.
    pub basis: Basis,
    /// If the expression is a query to a sample, its standard error, in the shape of the value.
    pub standard_error: Option<Answer>,
    /// The words in a picture of it.
    pub captions: Box<Captions>,
}

/// The words in a picture. Where one is missing, the picture chooses its own.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Captions {
    /// What stands above it.
    pub title: Option<String>,
    /// The name of the axis across.
    pub x: Option<String>,
    /// The name of the axis upwards.
    pub y: Option<String>,
    /// What the values are, for that axis or a colour bar.
    pub value: Option<String>,
    /// The name of each curve.
    pub legend: Vec<String>,
}

/// How far a value can be trusted, from the most to the least.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Basis {
    /// It is proved.
    #[default]
    Proof,
    /// It comes from `identify` or `guess`.
    Guess,
    /// It comes from `simulate`.
    Sample,
    /// It comes from `subs` outside the conditions of a formula.
    Unproved,
}

/// A value that can be printed. It displays on one line, in the notation of the language.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Answer {
    /// A number, a decimal or a formula.
    Number(Scalar),
    /// A linear form.
    Form(Box<Form>),
    /// `true` or `false`.
    Boolean(bool),
    /// A text.
    Text(String),
    /// `[1, 2]`
    List(Vec<Answer>),
    /// `(1, 2)`
    Tuple(Vec<Answer>),
    /// A value for each state. It displays as a list of `(state, value)` pairs.
    Table(Box<Table<Answer>>),
}

impl Answer {
    /// What the numbers and formulas in it were derived under. See [`Scalar::conditions`].
    pub fn conditions(&self) -> Vec<String> {
        self.provisos().texts()
    }

    /// The curves in a picture of it: each item of a list of tables or of lists of pairs, or itself.
    #[doc(hidden)]
    pub fn curves(&self) -> &[Self] {
        let is_curve = |item: &Self| match item {
            Self::Table(_) => true,
            Self::List(points) => !matches!(points.first(), Some(Self::Number(_))),
            _ => false,
        };
        match self {
            Self::List(items) if items.first().is_some_and(is_curve) => items,
            _ => std::slice::from_ref(self),
        }
    }

    /// The conditions themselves.
    #[doc(hidden)]
    pub fn provisos(&self) -> Conditions {
        let join = |all: Conditions, own: Conditions| all.and(&own);
        let none = Conditions::default();
        match self {
            Self::Number(number) => number.provisos(),
            Self::Form(form) => {
                let coefficients = form.terms().map(|(_, c)| c).chain([form.constant_term()]);
                coefficients.map(Scalar::provisos).fold(none, join)
            }
            Self::List(items) | Self::Tuple(items) => {
                items.iter().map(Self::provisos).fold(none, join)
            }
            Self::Table(table) => table.rows().map(|(_, own)| own.provisos()).fold(none, join),
            Self::Boolean(_) | Self::Text(_) => none,
        }
    }
}

fn sequence<T>(
    f: &mut fmt::Formatter<'_>,
    brackets: [&str; 2],
    items: impl IntoIterator<Item = T>,
    write: impl Fn(T, &mut fmt::Formatter<'_>) -> fmt::Result,
) -> fmt::Result {
    f.write_str(brackets[0])?;
    for (place, item) in items.into_iter().enumerate() {
        f.write_str(if place == 0 { "" } else { ", " })?;
        write(item, f)?;
    }
    f.write_str(brackets[1])
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let inner = |item: &Self, f: &mut fmt::Formatter<'_>| match item {
            Self::Text(text) => {
                write!(f, "\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
            }
            _ => item.fmt(f),
        };
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Form(form) => form.fmt(f),
            Self::Boolean(truth) => truth.fmt(f),
            Self::Text(text) => f.write_str(text),
            Self::List(items) => sequence(f, ["[", "]"], items, inner),
            Self::Tuple(items) => sequence(f, ["(", ")"], items, inner),
            Self::Table(table) => sequence(f, ["[", "]"], table.rows(), |(state, value), f| {
                write!(f, "({}, {value})", table.space().whole(state))
            }),
        }
    }
}
