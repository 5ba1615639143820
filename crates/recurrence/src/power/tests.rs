use num_traits::Zero;
use proptest::prelude::*;

use super::*;

/// Each row has weights for a few offsets, and many rows are like the one before.
fn matrix() -> impl Strategy<Value = Vec<Vec<(usize, Rational)>>> {
    let terms = proptest::collection::vec((0..5usize, 0..4i64), 0..7);
    (proptest::collection::vec((terms, 1..5usize), 1..4), 19..40i64).prop_map(|(runs, total)| {
        let rows = Vec::from_iter(runs.iter().flat_map(|(terms, length)| vec![terms; *length]));
        let row = |(place, terms): (usize, &&Vec<(usize, i64)>)| {
            terms
                .iter()
                .map(|&(offset, weight)| {
                    ((place + offset) % rows.len(), Rational::new(weight, total))
                })
                .collect()
        };
        rows.iter().enumerate().map(row).collect()
    })
}

proptest! {
    #![proptest_config(crate::seeded(150))]
    #[test]
    fn is_tight_and_holds_the_exact_power(rows in matrix(), steps in 0..300u64, bits in 35..250u64) {
        let first = Vec::from_iter((0..rows.len() as i64).map(|own| Rational::new(own % 3, 7)));
        let step = |x: Vec<Rational>, _| {
            rows.iter().map(|row| row.iter().map(|(column, weight)| weight * &x[*column]).sum()).collect()
        };
        let exact = (0..steps).fold(first.clone(), step);

        let matrix = Matrix::from_rows(rows.iter().map(|row| row.iter().map(|own| (own.0, own.1.clone().into()))));
        let first = Vec::from_iter(first.into_iter().map(Scalar::from));
        let power = Power::new(matrix, &first, steps, Monitor::default());
        prop_assert_eq!(power.support().unwrap(), Vec::from_iter(exact.iter().map(|own| !own.is_zero())));
        for (place, exact) in exact.iter().enumerate() {
            let around = power.enclosures(&[place], bits).unwrap().remove(0);
            prop_assert!(around.low() <= exact && exact <= around.high());
            prop_assert!((around.high() - around.low()) * Rational::from(2).pow(bits as i32 - 32) <= *exact);
        }
    }
}
