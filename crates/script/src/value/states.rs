//! States as a script writes them, and as the integers that a walk knows them by.

use walkform::{Label, Scalar, Space};

use super::{Items, Value};
use crate::error::Result;

/// The value for each coordinate. A single coordinate that is no integer takes a list whole.
pub(crate) fn split(space: &Space, values: &[Value]) -> Result<Vec<Value>> {
    Ok(match (values, space.names().len()) {
        _ if space.is_plain() => values.iter().flat_map(Value::spread).cloned().collect(),
        ([_], 1) => values.to_vec(),
        (_, 1) => vec![Value::Tuple(Items::of(values.iter().cloned().map(Ok))?)],
        ([whole], _) => whole.spread().to_vec(),
        _ => values.to_vec(),
    })
}

/// The integer, or the formula, for the `value` of one coordinate.
pub(crate) fn code(space: &Space, axis: usize, value: &Value) -> Result<Scalar> {
    match space.alphabet(axis) {
        Some(alphabet) => Ok(alphabet.code(&value.label()?)?.into()),
        None => value.number(),
    }
}

/// The state that is asked about. Data makes an integer of the label `"10"`, so that text finds it too.
pub(crate) fn named(space: &Space, values: &[Value]) -> Result<Vec<Scalar>> {
    let coordinate = |(axis, value): (usize, &Value)| {
        let Value::Text(text) = value else { return code(space, axis, value) };
        let label = Label::read(text);
        let is_meant = space.alphabet(axis).is_none_or(|alphabet| {
            let is_listed = |own: &Label| {
                alphabet.find(own).is_some_and(|code| Some(code as usize) < alphabet.listed())
            };
            is_listed(&label) && !is_listed(&Label::Text(text.clone()))
        });
        code(space, axis, &if is_meant { Value::of_label(&label)? } else { value.clone() })
    };
    split(space, values)?.iter().enumerate().map(coordinate).collect()
}

/// What a `code` stands for on one `axis`.
pub(crate) fn value(space: &Space, axis: usize, code: i64) -> Result<Value> {
    match space.alphabet(axis) {
        Some(alphabet) => Value::of_label(&alphabet.label(code)),
        None => Ok(code.into()),
    }
}

/// The value of each coordinate in a `state`, or of the first few.
pub(crate) fn values(space: &Space, state: &[i64]) -> Result<Vec<Value>> {
    (0..space.names().len()).zip(state).map(|(axis, &code)| value(space, axis, code)).collect()
}
