use num_traits::One;
use proptest::prelude::*;

use super::*;

fn number() -> impl Strategy<Value = Rational> {
    let any_size = (1..u128::MAX, 1..u128::MAX, -100..100);
    let near_a_power = (-2..3i128, 40..140i32);
    prop_oneof![
        any_size.prop_map(|(n, d, shift)| Rational::new(n, d) * Rational::from(2).pow(shift)),
        near_a_power.prop_map(
            |(n, place)| Rational::new(n, 1) * Rational::from(2).pow(-place) + Rational::one()
        ),
    ]
}

/// Each operand has had one rounding.
fn check(found: impl Positive, roundings: u64, bits: u64, exact: Rational) {
    let around = found.enclosure(roundings).unwrap();
    assert!(*around.low() <= exact && exact <= *around.high());
    assert!((around.high() - around.low()) * Rational::from(2).pow(bits as i32 - 4) <= exact);
}

fn check_sums_and_products<T: Positive>(x: &Rational, y: &Rational, bits: u64) {
    let [a, b] = [x, y].map(|own| T::new(own, bits).unwrap());
    check(a.times(&b), 3, bits, x * y);
    check(a.plus(&b), 2, bits, x + y);
    assert!(a.plus(&T::nothing()) == a && a.times(&T::nothing()) == T::nothing());
}

fn check_the_reciprocal<T: Positive + Reciprocal>(x: &Rational, bits: u64) {
    check(T::new(x, bits).unwrap().reciprocal(), 2, bits, x.pow(-1));
}

proptest! {
    #![proptest_config(crate::seeded(1000))]
    #[test]
    fn each_operation_is_one_rounding(x in number(), y in number(), bits in 10..300u64) {
        check_sums_and_products::<f64>(&x, &y, Precision::Double.bits());
        check_sums_and_products::<Pair>(&x, &y, Precision::Pair.bits());
        check_sums_and_products::<Wide>(&x, &y, Precision::Wide.bits());
        check_sums_and_products::<Long>(&x, &y, bits);
        check_the_reciprocal::<Wide>(&x, Precision::Wide.bits());
        check_the_reciprocal::<Long>(&x, bits);
    }
}
