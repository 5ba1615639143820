//! Graph searches: what can reach what, and where a walk is caught for ever.
//!
//! The traps are the closed communicating classes. They are found by the first pass of Kosaraju's
//! algorithm (Sharir, 1981), in time linear in the moves. The searches run on the matrix itself,
//! since copying it into a graph library takes longer than they do.

use walkform_recurrence::Matrix;

/// Most chains have no trap, and a few sweeps show it, which read the moves in order and need no transpose.
fn are_all_seen_to_stop(moves: &Matrix) -> bool {
    const MAX_SWEEPS: usize = 12;
    let mut can_stop = vec![false; moves.size()];
    let mut open = Vec::from_iter((0..moves.size() as u32).rev());
    for _ in 0..MAX_SWEEPS {
        let before = open.len();
        open.retain(|&state| {
            let entries = moves.entries(state as usize);
            can_stop[state as usize] =
                entries.is_empty() || entries.iter().any(|entry| can_stop[entry.column()]);
            !can_stop[state as usize]
        });
        if open.len() == before {
            break;
        }
        open.reverse();
    }
    open.is_empty()
}

/// The sets of states that reach each other and nothing else. A state with no moves is in none.
pub(crate) fn traps(moves: &Matrix) -> Vec<Vec<usize>> {
    if are_all_seen_to_stop(moves) {
        return Vec::new();
    }
    let size = moves.size();
    let backwards = moves.transposed();

    // Set aside the states that can stop. Then search backwards from one of the others after another.
    let mut seen = vec![false; size];
    backwards.spread((0..size).filter(|&state| moves.entries(state).is_empty()), &mut seen);
    let is_root = |&state: &usize| !seen[state] && !backwards.spread([state], &mut seen).is_empty();
    let roots = Vec::from_iter((0..size).filter(is_root));

    // The last root can reach only states that reach it, so it lies in a trap; and so on among
    // the roots that cannot reach that one.
    let mut reaches_a_trap = vec![false; size];
    let is_in_a_trap = |&root: &usize| !backwards.spread([root], &mut reaches_a_trap).is_empty();
    let mut trapped = vec![false; size];
    roots
        .into_iter()
        .rev()
        .filter(is_in_a_trap)
        .map(|root| moves.spread([root], &mut trapped))
        .collect()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::seeded())]

        #[test]
        fn a_trap_is_what_its_definition_says(
            targets in prop::collection::vec(prop::collection::vec(0..9usize, 0..3), 9),
        ) {
            let moves = Matrix::from_rows(targets.iter().map(|row| row.iter().map(|&to| (to, 1.into()))));
            let reach = |state: usize| moves.spread([state], &mut [false; 9]);
            let is_trapped = |&state: &usize| {
                !targets[state].is_empty() && reach(state).iter().all(|&to| reach(to).contains(&state))
            };
            let found = traps(&moves);
            prop_assert!(found.iter().all(|trap| trap.len() == reach(trap[0]).len()));
            let mut trapped = found.concat();
            trapped.sort_unstable();
            prop_assert_eq!(trapped, Vec::from_iter((0..9).filter(is_trapped)));
        }
    }
}
