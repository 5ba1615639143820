//! JSON, one object a line.

use std::io::{self, Write};

use num_traits::Zero;
use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::json;
use walkform::{Explanation, Form, Label, Scalar, Table};
use walkform_script::{Answer, Cell, Part, Row};

use crate::records::remark;

/// The digits of the decimal beside a number: enough to tell any two doubles apart.
const DIGITS: u32 = 17;

pub(crate) fn row(row: &Row, out: &mut impl Write) -> io::Result<()> {
    write!(out, "{{\"line\":{},\"values\":", row.line)?;
    serde_json::to_writer(
        &mut *out,
        &Vec::from_iter(row.cells.iter().map(|cell| Json(&cell.answer, Some(cell)))),
    )?;
    writeln!(out, "}}")
}

/// One `part` of a table. Together they are the line that [`row`] writes for the whole.
pub(crate) fn part(row: &Row, part: &Part, out: &mut impl Write) -> io::Result<()> {
    let [Cell { answer: Answer::Table(table), basis, .. }] = &row.cells[..] else {
        return Err(io::ErrorKind::InvalidInput.into());
    };
    let mut before = ",".to_owned();
    if let Part::First = part {
        let (line, coordinates) = (row.line, json!(table.coordinates()));
        before = format!(
            r#"{{"line":{line},"values":[{{"type":"table","coordinates":{coordinates},"rows":["#
        );
    }
    for (state, value) in table.rows() {
        out.write_all(std::mem::replace(&mut before, ",".to_owned()).as_bytes())?;
        serde_json::to_writer(&mut *out, &TableRow(table, state, value))?;
    }

    let Part::Last(conditions) = part else { return Ok(()) };
    write!(out, "]")?;
    if let texts @ [_, ..] = &conditions.texts()[..] {
        write!(out, r#","conditions":{}"#, json!(texts))?;
    }
    if let Some(remark) = remark(*basis) {
        write!(out, r#","basis":{}"#, json!(remark))?;
    }
    writeln!(out, "}}]}}")
}

pub(crate) fn explanation(
    line: usize,
    explanation: &Explanation,
    out: &mut impl Write,
) -> io::Result<()> {
    let sections = explanation
        .sections()
        .iter()
        .map(|section| json!({"heading": section.heading, "lines": section.lines}));
    let value = json!({"type": "text", "value": explanation.to_string(), "sections": Vec::from_iter(sections)});
    writeln!(out, "{}", json!({"line": line, "values": [value]}))
}

/// A value, and the cell that it is all of. It is written as it is read, so a table takes no memory.
struct Json<'a>(&'a Answer, Option<&'a Cell>);

struct Terms<'a>(&'a Form);

struct TableRow<'a>(&'a Table<Answer>, &'a [i64], &'a Answer);

/// JSON has no fractions, so one is a string.
fn label(own: &Label) -> serde_json::Value {
    match own {
        Label::Boolean(truth) => json!(truth),
        Label::List(items) | Label::Tuple(items) => items.iter().map(label).collect(),
        _ => own.to_i64().map_or_else(|| json!(own.bare()), |integer| json!(integer)),
    }
}

fn number<M: SerializeMap>(number: &Scalar, map: &mut M) -> Result<(), M::Error> {
    if number.is_decimal() {
        map.serialize_entry("type", "decimal")?;
        return map.serialize_entry("decimal", &number.to_string());
    }
    let decimal = number.short_decimal(DIGITS).ok();
    map.serialize_entry("type", if decimal.is_some() { "number" } else { "expression" })?;
    map.serialize_entry("exact", &number.to_string())?;
    decimal.map_or(Ok(()), |decimal| map.serialize_entry("decimal", &decimal))
}

impl Serialize for Json<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        match self.0 {
            Answer::Number(value) => number(value, &mut map)?,
            Answer::Form(form) => {
                map.serialize_entry("type", "form")?;
                map.serialize_entry("exact", &form.to_string())?;
                map.serialize_entry("terms", &Terms(form))?;
                if !form.constant_term().is_zero() {
                    map.serialize_entry(
                        "constant",
                        &Json(&Answer::Number(form.constant_term().clone()), None),
                    )?;
                }
            }
            Answer::Boolean(truth) => {
                map.serialize_entry("type", "boolean")?;
                map.serialize_entry("value", truth)?;
            }
            Answer::List(items) | Answer::Tuple(items) => {
                map.serialize_entry("type", "list")?;
                map.serialize_entry(
                    "items",
                    &Vec::from_iter(items.iter().map(|item| Json(item, None))),
                )?;
            }
            Answer::Table(table) => {
                map.serialize_entry("type", "table")?;
                map.serialize_entry("coordinates", table.coordinates())?;
                map.serialize_entry(
                    "rows",
                    &Vec::from_iter(
                        table.rows().map(|(state, value)| TableRow(table, state, value)),
                    ),
                )?;
            }
            text => {
                map.serialize_entry("type", "text")?;
                map.serialize_entry("value", &text.to_string())?;
            }
        }
        let conditions = self.1.map(|cell| cell.answer.conditions()).unwrap_or_default();
        if !conditions.is_empty() {
            map.serialize_entry("conditions", &conditions)?;
        }
        if let Some(remark) = self.1.and_then(|cell| remark(cell.basis)) {
            map.serialize_entry("basis", remark)?;
        }
        if let Some(error) = self.1.and_then(|cell| cell.standard_error.as_ref()) {
            map.serialize_entry("standard_error", &Json(error, None))?;
        }
        map.end()
    }
}

impl Serialize for Terms<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        for (symbol, coefficient) in self.0.terms() {
            map.serialize_entry(
                &symbol.to_string(),
                &Json(&Answer::Number(coefficient.clone()), None),
            )?;
        }
        map.end()
    }
}

impl Serialize for TableRow<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("state", &Vec::from_iter(self.0.labels(self.1).iter().map(label)))?;
        map.serialize_entry("value", &Json(self.2, None))?;
        map.end()
    }
}
