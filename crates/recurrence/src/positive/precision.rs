//! The choice among the kinds of positive number.

/// A request has about so many more bits than its digits need.
const SPARED_BITS: u64 = 30;

/// From the cheapest to the dearest.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Precision {
    Double,
    Pair,
    Wide,
    /// With so many bits.
    Long(u64),
}

impl Precision {
    /// The cheapest that never overflows, and that serves for so many `bits` after so many `roundings`.
    pub fn of_any_range(bits: u64, roundings: u64) -> Self {
        match Self::Wide.serves(bits, roundings) {
            true => Self::Wide,
            false => Self::Long(bits + u64::from(roundings.ilog2())),
        }
    }

    /// A rounding changes a value by at most 2 to the minus these, as a share of it. With u for that of a
    /// double, a product of pairs is off by at most `6 u^2` (Joldes, Muller and Popescu, 2017), and a sum by `3 u^2`.
    pub fn bits(self) -> u64 {
        match self {
            Self::Double => 53,
            Self::Pair => 102,
            Self::Wide => 124,
            Self::Long(bits) => bits,
        }
    }

    /// Whether it meets a request for so many `bits`, after so many `roundings`.
    pub fn serves(self, bits: u64, roundings: u64) -> bool {
        self.bits() >= bits.saturating_sub(SPARED_BITS) + u64::from(roundings.ilog2()) + 2
    }

    /// About what a product and a sum take.
    pub fn seconds(self) -> f64 {
        match self {
            Self::Double => 4e-10,
            Self::Pair => 2e-9,
            Self::Wide => 6e-9,
            Self::Long(bits) => 1.5e-7 + 1e-9 * (bits as f64 / 64.0).powf(1.8),
        }
    }
}
