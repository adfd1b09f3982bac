//! Run-time selection of the SIMD instruction set.

use std::cell::Cell;
use std::fmt;

use fearless_simd::{Level, Simd};

/// A SIMD instruction set that this processor supports.
#[derive(Clone, Copy, Debug)]
pub struct InstructionSet(pub(crate) Level);

impl InstructionSet {
    /// The widest instruction set available.
    pub fn best() -> Self {
        Self(level())
    }

    /// Runs `work` with this instruction set selected, so that tests can cover each one.
    #[doc(hidden)]
    pub fn force<R>(self, work: impl FnOnce() -> R) -> R {
        let before = CHOSEN.replace(Some(self.0));
        let result = work();
        CHOSEN.set(before);
        result
    }

    /// All available instruction sets, widest first.
    pub fn available() -> Vec<Self> {
        let best = Level::new();
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        let levels = [
            best.as_avx512().map(Level::Avx512),
            best.as_avx2().map(Level::Avx2),
            best.as_sse4_2().map(Level::Sse4_2),
            best.as_sse2().map(Level::Sse2),
        ];
        #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
        let levels = [Some(best)];
        levels.into_iter().flatten().map(Self).collect()
    }
}

thread_local! {
    static CHOSEN: Cell<Option<Level>> = const { Cell::new(None) };
}

/// The instruction set that the chain and the quantiser use on this thread.
#[inline]
pub(crate) fn level() -> Level {
    CHOSEN.get().unwrap_or_else(Level::new)
}

/// Runs `work` with the widest instruction set enabled, so that the compiler can auto-vectorise
/// whatever is inlined into it. The results do not depend on the instruction set.
#[inline(always)]
pub fn vectorised<R>(work: impl FnOnce() -> R) -> R {
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    {
        let level = level();
        if let Some(simd) = level.as_avx512() {
            return simd.vectorize(work);
        } else if let Some(simd) = level.as_avx2() {
            return simd.vectorize(work);
        }
    }
    work()
}

impl fmt::Display for InstructionSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self.0 {
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Level::Avx512(_) => "AVX-512",
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Level::Avx2(_) => "AVX2",
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Level::Sse4_2(_) => "SSE4.2",
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Level::Sse2(_) => "SSE2",
            #[cfg(target_arch = "aarch64")]
            Level::Neon(_) => "NEON",
            _ => "portable",
        })
    }
}
