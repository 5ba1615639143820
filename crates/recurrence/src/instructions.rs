//! Compiling a loop for AVX-512, for AVX2 and portably, and choosing among those when it is run.

use pulp::{Arch, Simd, WithSimd};

/// A set of vector instructions that this processor has.
#[derive(Clone, Copy)]
pub(crate) struct Instructions(Arch);

impl Instructions {
    pub fn best() -> Self {
        Self(Arch::new())
    }

    #[cfg(test)]
    pub fn portable() -> Self {
        Self(Arch::Scalar)
    }

    #[cfg(test)]
    pub fn all() -> Vec<Self> {
        #[cfg(target_arch = "x86_64")]
        let older = pulp::x86::V3::try_new().map(|avx2| Self(Arch::V3(avx2)));
        #[cfg(not(target_arch = "x86_64"))]
        let older = None;
        older.into_iter().chain([Self::best()]).collect()
    }

    /// Runs `kernel`, which must be inlined with all that it calls to gain from this.
    #[inline(always)]
    pub fn run<T>(self, kernel: impl FnOnce() -> T) -> T {
        struct Kernel<F>(F);
        impl<T, F: FnOnce() -> T> WithSimd for Kernel<F> {
            type Output = T;
            #[inline(always)]
            fn with_simd<S: Simd>(self, _: S) -> T {
                self.0()
            }
        }
        self.0.dispatch(Kernel(kernel))
    }
}
