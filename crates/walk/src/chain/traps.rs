//! Graph searches: what can reach what, and where a walk is caught for ever.

use walkform_recurrence::Matrix;

/// Marks what can be reached from `sources` without passing a marked state, and lists it.
pub(crate) fn spread(
    moves: &Matrix,
    sources: impl IntoIterator<Item = usize>,
    marked: &mut [bool],
) -> Vec<usize> {
    let mut found: Vec<usize> =
        sources.into_iter().filter(|&s| !std::mem::replace(&mut marked[s], true)).collect();
    let mut next = 0;
    while let Some(&state) = found.get(next) {
        let targets = moves.ids(state).iter().map(|&(target, _)| target as usize);
        found.extend(targets.filter(|&target| !std::mem::replace(&mut marked[target], true)));
        next += 1;
    }
    found
}

/// The traps: sets of states that reach each other and nothing else.
///
/// Search backwards from one hopeless state after another. The last that was needed can reach
/// only states that reach it, so it lies in a trap; and so on among those that cannot reach that.
pub(super) fn traps(moves: &Matrix) -> Vec<Vec<usize>> {
    let (backwards, size) = (moves.transposed(), moves.size());
    let mut seen = vec![false; size];
    spread(&backwards, (0..size).filter(|&state| moves.ids(state).is_empty()), &mut seen);
    let roots: Vec<usize> = (0..size)
        .filter(|&state| !seen[state] && !spread(&backwards, [state], &mut seen).is_empty())
        .collect();
    let (mut reaches_a_trap, mut trapped) = (vec![false; size], vec![false; size]);
    let in_traps = roots
        .into_iter()
        .rev()
        .filter(|&root| !spread(&backwards, [root], &mut reaches_a_trap).is_empty());
    in_traps.map(|root| spread(moves, [root], &mut trapped)).collect()
}
