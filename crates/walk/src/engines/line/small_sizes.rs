//! A closed form at a size that is below its proof, against the finite engine.

use std::sync::Arc;

use num_traits::Zero;
use walkform_core::{Conditions, Scalar};

use super::on_line::OnLine;
use crate::engines::case::Case;
use crate::engines::engine::Engine;
use crate::engines::finite::LinearSystems;
use crate::engines::instance::{asking, solved, substituting, walk};
use crate::model::Change;
use crate::query::Problem;

/// Whether a `formula` is proved at one `size`, for all the `starts` and with its other symbols kept.
pub(super) fn agrees_at_size(
    start: &OnLine,
    problem: &Problem,
    formula: &Scalar,
    starts: &Conditions,
    size: i64,
) -> bool {
    let agrees = || {
        let (line, scale) = (&start.line, start.line.size.as_ref()?);
        let [symbol] = &Vec::from_iter(scale.symbols())[..] else { return None };
        let value = solved(&(scale - Scalar::from(size)), symbol)?;
        let sized = substituting(symbol, &value);
        let (walk, formula) = (walk(&start.case.walk, &sized).ok()?, sized(formula).ok()?);
        let (state, position) = (sized(&start.case.state[0]).ok()?, sized(&start.position).ok()?);

        let agrees_after = |placed: Change| {
            if !starts.hold_after(|own| placed(&sized(own).ok()?).ok()) {
                return Some(true);
            }
            let case = Case::new(walk.clone(), vec![placed(&state).ok()?]).ok()?;
            let (sized, placing) = (sized.clone(), placed.clone());
            let both: Change = Arc::new(move |own| placing(&sized(own)?));
            let known =
                asking(problem, &both, |problem| LinearSystems.value(&case, problem)).ok()??;
            (placed(&formula).ok()? - known).equals(&Scalar::zero()).ok()
        };
        match &Vec::from_iter(position.symbols())[..] {
            [] => agrees_after(Arc::new(|own| Ok(own.clone()))),
            [own]
                if start.stopped.is_none()
                    && position.derivative(own).ok()?.to_i64()?.abs() == 1 =>
            {
                let at = |place: i64| {
                    agrees_after(substituting(
                        own,
                        &solved(&(&position - Scalar::from(place)), own)?,
                    ))
                };
                Some((-line.reach(-1)..=size + line.reach(1)).all(|place| at(place) == Some(true)))
            }
            _ => None,
        }
    };
    agrees() == Some(true)
}
