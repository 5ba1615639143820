//! Tables as values. One of probabilities or of visits is 0 in the states that it does not list.

use std::convert::Infallible;
use std::sync::Arc;

use num_traits::Zero;
use walkform::{Law, LongRun, Scalar, Table};

use super::{Items, Value, states};
use crate::error::Result;

fn is_zero(result: Result<Value>) -> bool {
    matches!(result, Ok(Value::Number(number)) if number.is_zero())
}

impl Value {
    pub fn table<T: Clone + Into<Self>>(table: &Table<T>) -> Self {
        let Ok(values) = table.try_map(|value| Ok::<_, Infallible>(value.clone().into()));
        Self::Table(Arc::new(values))
    }
}

impl From<LongRun> for Value {
    fn from(long_run: LongRun) -> Self {
        match long_run {
            LongRun::Table(table) => Self::table(&table),
            LongRun::Law(law) => Self::Law(law.into()),
            _ => unreachable!("a long run is one of these"),
        }
    }
}

pub(super) fn mapped(
    table: &Table<Value>,
    change: &impl Fn(&Value) -> Result<Value>,
) -> Result<Value> {
    let changed = table.try_map(change)?;
    let keeps_zeros = table.omits_zeros() && is_zero(change(&0.into()));
    Ok(Value::Table(Arc::new(if keeps_zeros { changed } else { changed.without_its_zeros() })))
}

/// The pairs of a state and what `change` makes of its share. A state with a symbol stands for all the rest.
pub(super) fn rows_of(law: &Law, change: &dyn Fn(&Value) -> Result<Value>) -> Result<Value> {
    let coordinate = |(axis, own): (usize, Scalar)| match own.to_i64() {
        Some(code) => states::value(law.space(), axis, code),
        None => Ok(Value::Number(own)),
    };
    let pair = |(state, share): (Vec<Scalar>, Scalar)| {
        let state = match &state[..] {
            [only] => coordinate((0, only.clone())),
            _ => Items::of(state.into_iter().enumerate().map(coordinate)).map(Value::Tuple),
        };
        Items::of([state, change(&Value::Number(share))]).map(Value::Tuple)
    };
    Value::list(law.rows()?.into_iter().map(pair))
}

/// Two tables with the same states, if adding their zeros can make them so.
pub(super) fn aligned(
    a: &Arc<Table<Value>>,
    b: &Arc<Table<Value>>,
) -> Option<[Arc<Table<Value>>; 2]> {
    if a.has_the_states_of(b) {
        return Some([a.clone(), b.clone()]);
    }
    let [a, b] = [a.extended(b, &0.into())?, b.extended(a, &0.into())?];
    if a.has_the_states_of(&b) {
        return Some([a, b].map(Arc::new));
    }
    // Two walks may list the same labels in different orders.
    let mut states = a.rows().map(|(state, _)| b.space().state(&a.labels(state)));
    let b =
        a.try_map(|_| states.next().flatten().and_then(|state| b.get(&state)).cloned().ok_or(()));
    Some([a.clone(), b.ok()?.without_its_zeros()].map(Arc::new))
}

/// The table of what `combine` makes of the entries of two `aligned` ones.
pub(super) fn zipped(
    [a, b]: &[Arc<Table<Value>>; 2],
    combine: impl Fn(&Value, &Value) -> Result<Value>,
) -> Result<Value> {
    let mut others = b.rows();
    let combined =
        a.try_map(|own| combine(own, others.next().expect("the states are the same").1))?;
    let keeps_zeros = b.omits_zeros() && is_zero(combine(&0.into(), &0.into()));
    Ok(Value::Table(Arc::new(if keeps_zeros { combined } else { combined.without_its_zeros() })))
}
