//! The lines of a walk that begin with `choose`.

use std::sync::Arc;

use walkform::{Alphabet, Definition, Space};

use super::tracer::{Traced, Tracer};
use super::{Evaluator, Frame};
use crate::error::Result;
use crate::syntax::Decision;
use crate::value::Value;

/// The `definition` with one more `decision`, whose values are integers unless it has an `alphabet`.
pub(super) fn choosing(
    definition: Definition,
    decision: &Decision,
    alphabet: Option<Arc<Alphabet>>,
    tracer: &mut Tracer,
) -> Result<Definition> {
    let (list, own_alphabet) = (decision.list.clone(), alphabet.clone());
    let code = move |value: &Value| match &own_alphabet {
        Some(alphabet) => Ok(alphabet.code(&value.label()?)?),
        None => value.integer(),
    };
    let codes = tracer.trace(move |evaluator, frame| {
        evaluator.value_as(&list, frame, |values| {
            values.items()?.iter().map(&code).collect::<Result<Vec<i64>>>()
        })
    })?;
    Ok(match codes {
        Traced::Once(codes) => {
            definition.choosing_in(&decision.name, alphabet, move |_| Ok(codes.clone()))
        }
        Traced::InEachState(codes, _) => definition.choosing_in(&decision.name, alphabet, codes),
    })
}

impl Evaluator<'_> {
    /// Moves that use a decision can be traced if it is seen to be an integer, in a `frame` with no state.
    pub(super) fn space_of_decisions(&self, decisions: &[Decision], frame: &mut Frame) -> Space {
        let mut space = Space::default();
        for Decision { name, list, .. } in decisions {
            let are_integers =
                |list: &Value| list.items()?.iter().try_for_each(|own| own.integer().map(drop));
            let is_plain = self.counts_integers(list, frame)
                || self.value_as(list, frame, are_integers).is_ok();
            space.push(name, (!is_plain).then(|| Arc::new(Alphabet::open())));
        }
        space
    }
}
