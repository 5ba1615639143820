//! The limits on files. `docs/limits.md` lists them.

use walkform::ErrorKind;

use crate::error::{Error, Result};

pub(crate) struct Limit {
    pub most: usize,
    name: &'static str,
}

pub(crate) const FILE: Limit = Limit { most: 512 << 20, name: "512 MiB on the text in a file" };
pub(crate) const ROW: Limit = Limit { most: 16 << 20, name: "16 MiB on a row of text" };
pub(crate) const UNPACKED: Limit =
    Limit { most: 256 << 20, name: "256 MiB on the unpacked size of a workbook" };
pub(crate) const CELLS: Limit =
    Limit { most: 100_000_000, name: "100,000,000 on the cells of a table" };
pub(crate) const STATES: Limit =
    Limit { most: 10_000_000, name: "10,000,000 on the states in a file" };

pub(crate) const MODEL: Limit =
    Limit { most: 16 << 20, name: "16 MiB on the text of a model or of its properties" };
pub(crate) const TOKENS: Limit =
    Limit { most: 5_000_000, name: "5,000,000 on the words and signs in a model" };
pub(crate) const BRACKETS: Limit = Limit { most: 200, name: "200 on the nesting of brackets" };
pub(crate) const DEPTH: Limit = Limit {
    most: 2000,
    name: "2,000 on the depth of an expression, with its formulas written out",
};
pub(crate) const EXPRESSION: Limit = Limit {
    most: 1_000_000,
    name: "1,000,000 on the size of an expression, with its formulas written out",
};
pub(crate) const EXPANDED: Limit = Limit {
    most: 10_000_000,
    name: "10,000,000 on the size of a model, with its formulas and renamed modules written out",
};
pub(crate) const VARIABLES: Limit = Limit { most: 2000, name: "2,000 on the variables of a model" };
pub(crate) const MODULES: Limit = Limit { most: 2000, name: "2,000 on the modules of a model" };
pub(crate) const PROPERTIES: Limit =
    Limit { most: 10_000, name: "10,000 on the properties in a file" };
pub(crate) const EXPONENT: Limit =
    Limit { most: 1000, name: "1,000 on the exponent of a decimal in a model" };
pub(crate) const CONSTANT: Limit =
    Limit { most: 100_000, name: "100,000 on the bits of a number in a model" };

impl Limit {
    #[inline]
    pub fn check(&self, size: usize) -> Result<usize> {
        if size <= self.most { Ok(size) } else { Err(self.passed()) }
    }

    /// Checks the bytes in each line of a `text`. It jumps to the last line end within reach, and so reads little.
    pub fn check_each_line(&self, mut text: &[u8]) -> Result<()> {
        while let Some(reach) = text.get(..=self.most) {
            let end = reach.iter().rposition(|byte| b"\r\n".contains(byte));
            text = &text[end.ok_or_else(|| self.passed())? + 1..];
        }
        Ok(())
    }

    #[cold]
    pub fn passed(&self) -> Error {
        let mut error = Error::new(format!("this passes the limit of {}", self.name));
        error.kind = ErrorKind::Limit;
        error
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_may_reach_the_limit_wherever_it_begins() {
        let limit = Limit { most: 5, name: "5 bytes" };
        for (before, length, after) in
            (0..6).flat_map(|i| (0..12).flat_map(move |j| ["", "\rb"].map(|k| (i, j, k))))
        {
            let text = format!("{}\n{}{after}", "a".repeat(before), "a".repeat(length));
            assert_eq!(limit.check_each_line(text.as_bytes()).is_ok(), length <= 5, "{text:?}");
        }
    }
}
