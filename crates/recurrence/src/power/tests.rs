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
    fn is_tight_and_holds_the_exact_power(rows in matrix(), steps in 0..300u64, bits in 35..250u64, is_a_sum in any::<bool>()) {
        let first = Vec::from_iter((0..rows.len() as i64).map(|own| Rational::new(own % 3, 7)));
        let step = |x: Vec<Rational>| {
            rows.iter().map(|row| row.iter().map(|(column, weight)| weight * &x[*column]).sum()).collect()
        };
        let added = |x: Vec<Rational>| x.iter().zip(&first).map(|(a, b)| if is_a_sum { a + b } else { a.clone() }).collect();
        let exact = (0..steps).fold(first.clone(), |x, _| added(step(x)));

        let matrix = Matrix::from_rows(rows.iter().map(|row| row.iter().map(|own| (own.0, own.1.clone().into()))));
        let first = Vec::from_iter(first.into_iter().map(Scalar::from));
        let power = Power::new(matrix, &first, steps, Monitor::default());
        let power = if is_a_sum { power.summing() } else { power };
        prop_assert_eq!(power.support().unwrap(), Vec::from_iter(exact.iter().map(|own| !own.is_zero())));
        for (place, exact) in exact.iter().enumerate() {
            let around = power.enclosures(&[place], bits).unwrap().remove(0);
            prop_assert!(around.low() <= exact && exact <= around.high());
            prop_assert!((around.high() - around.low()) * Rational::from(2).pow(bits as i32 - 32) <= *exact);
        }
    }
}

#[test]
fn a_product_is_the_same_in_any_number_of_parts() {
    let matrix = crate::specimens::holed(20, (3, 4), &[1, 2, 3, 4, 5]);
    let weights =
        Vec::from_iter(matrix.pool().values().iter().map(|own| own.to_i64().unwrap() as f64));
    let x = Vec::from_iter((0..matrix.size()).map(|own| (own * own % 11) as f64));
    let row =
        |own| matrix.entries(own).iter().map(|entry| weights[entry.id] * x[entry.column()]).sum();
    let expected: Vec<f64> = (0..matrix.size()).map(row).collect();
    for seconds in [0.0, 1e-3, 1.0] {
        let mut image = x.clone();
        Runs::new(&matrix, &weights, seconds).apply(&x, &mut image);
        assert_eq!(image, expected);
    }
}

#[test]
fn the_width_of_a_vector_that_is_known_by_its_digits_is_passed_on() {
    let half = Scalar::from(Rational::new(1, 2));
    let matrix =
        Matrix::from_rows([[(0, half.clone()), (1, half.clone())], [(0, half.clone()), (1, half)]]);
    let around = |low: i64, high: i64| {
        Scalar::from_enclosures("", move |_| Some(Interval::new(low.into(), high.into())))
    };
    let power = Power::new(matrix, &[around(10, 11), around(2, 4)], 3, Monitor::default());
    let found = power.enclosures(&[0], 60).unwrap().remove(0);
    assert!(
        (5.99..=6.0).contains(&found.low().to_f64())
            && (7.5..12.01).contains(&found.high().to_f64())
    );
}
