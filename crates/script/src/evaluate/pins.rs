//! Tracing moves that need the value of some term, such as `min(3, x)` as an index, once for each value.
//!
//! The term is *pinned* to the value that it has in one state. The moves that are then traced hold in every
//! state where the pinned terms have the same values.

use std::cell::RefCell;
use std::sync::Mutex;

use walkform::{Move, Scalar, Term};

use super::Evaluator;
use crate::value::Value;

/// With more cases than this, tracing them is no quicker than evaluating each state.
const MAX_CASES: usize = 64;

/// The terms that one trace has pinned.
pub(super) struct Pins {
    state: Vec<i64>,
    pinned: RefCell<Vec<(Term, Scalar)>>,
}

/// The moves of one line, for the states where some terms have some values.
struct Case {
    pinned: Vec<(Term, Scalar)>,
    moves: Vec<Move>,
}

/// The cases so far, and whether more are worth tracing.
pub(super) struct Cases(Mutex<(Vec<Case>, bool)>);

impl Cases {
    pub fn new() -> Self {
        Self(Mutex::new((Vec::new(), true)))
    }

    /// The moves in a `state`, if a case covers it, or if `trace` gives them under some pins.
    pub fn moves(
        &self,
        state: &[i64],
        trace: impl FnOnce(&Pins) -> Option<Vec<Move>>,
    ) -> Option<Vec<Move>> {
        let known = || self.0.lock().expect("no holder of this lock panics");
        let covers = |case: &&Case| {
            case.pinned.iter().all(|(term, value)| term.value(state).is_ok_and(|own| own == *value))
        };
        if let Some(case) = known().0.iter().find(covers) {
            return Some(case.moves.clone());
        }
        let pins = known().1.then(|| Pins { state: state.to_vec(), pinned: RefCell::default() })?;
        let moves = trace(&pins).map(Move::merged);
        let (cases, is_open) = &mut *known();
        cases.extend(moves.clone().map(|moves| Case { pinned: pins.pinned.take(), moves }));
        *is_open = moves.is_some() && cases.len() < MAX_CASES;
        if !*is_open {
            cases.clear();
        }
        moves
    }
}

impl Evaluator<'_> {
    /// A `value` that must be known: if it is a term, what it is in the state that is being traced for.
    pub(super) fn pinned(&self, value: &Value) -> Value {
        let (Value::Term(term), Some(pins)) = (value, self.pins) else { return value.clone() };
        let Ok(number) = term.value(&pins.state) else { return value.clone() };
        pins.pinned.borrow_mut().push((term.clone(), number.clone()));
        number.into()
    }
}
