//! The code that runs the paths.

use std::fmt;

use fearless_simd::Level;

/// An implementation of the simulation. The fastest that the processor has is the default.
///
/// AVX-512, AVX2 and NEON do the same arithmetic on the same random numbers. SSE4.2 and the portable
/// engine round differently, and the plain engine draws other numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// x86-64 with AVX-512, from Ice Lake and Zen 4 on.
    Avx512,
    /// x86-64 with AVX2 and FMA.
    Avx2,
    /// x86-64 with SSE4.2.
    Sse4,
    /// 64-bit Arm.
    Neon,
    /// Only the instructions that every processor of the build's target has.
    Portable,
    /// One f64 path at a time: the definition that the others are tested against.
    Plain,
}

impl Engine {
    /// The engines that this processor can run, fastest first.
    pub fn available() -> impl Iterator<Item = Self> {
        [Self::Avx512, Self::Avx2, Self::Sse4, Self::Neon, Self::Portable, Self::Plain]
            .into_iter()
            .filter(|engine| engine.level().is_some())
    }

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Avx512 => "avx512",
            Self::Avx2 => "avx2",
            Self::Sse4 => "sse4",
            Self::Neon => "neon",
            Self::Portable => "portable",
            Self::Plain => "plain",
        }
    }

    /// The proof that its instructions exist here.
    pub(super) fn level(self) -> Option<Level> {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => Level::new().as_avx512().map(Level::Avx512),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => Level::new().as_avx2().map(Level::Avx2),
            #[cfg(target_arch = "x86_64")]
            Self::Sse4 => Level::new().as_sse4_2().map(Level::Sse4_2),
            #[cfg(not(target_arch = "x86_64"))]
            Self::Avx512 | Self::Avx2 | Self::Sse4 => None,
            #[cfg(target_arch = "aarch64")]
            Self::Neon => Level::new().as_neon().map(Level::Neon),
            #[cfg(not(target_arch = "aarch64"))]
            Self::Neon => None,
            Self::Portable | Self::Plain => Some(Level::baseline()),
        }
    }
}

impl fmt::Display for Engine {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}
