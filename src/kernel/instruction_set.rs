//! Compiles a loop for several instruction sets, and picks one at run time.

#![allow(unsafe_code)]

use std::sync::LazyLock;

/// An instruction set that this CPU has.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct InstructionSet(Level);

#[derive(Clone, Copy, Debug, PartialEq)]
enum Level {
    /// What the target guarantees, which on AArch64 includes NEON.
    Portable,
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    Avx2,
    #[cfg(avx512_kernels)]
    Avx512,
}

/// A loop over three operands, which is also told whether it runs on AVX-512.
///
/// It must be an `#[inline(always)]` closure, or it is compiled once, portably. Operands are passed
/// and not captured because only arguments tell the vectorizer that references do not alias.
pub(super) trait Loop<A, B, C, R>: FnOnce(A, B, C, bool) -> R {}

impl<A, B, C, R, F: FnOnce(A, B, C, bool) -> R> Loop<A, B, C, R> for F {}

impl InstructionSet {
    const PORTABLE: Self = Self(Level::Portable);

    /// Narrowest first. Each includes those before it.
    pub(crate) fn available() -> impl Iterator<Item = Self> {
        let levels = [
            (Level::Portable, true),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            (Level::Avx2, is_x86_feature_detected!("avx2")),
            #[cfg(avx512_kernels)]
            (
                Level::Avx512,
                is_x86_feature_detected!("avx512f")
                    && is_x86_feature_detected!("avx512bw")
                    && is_x86_feature_detected!("avx512vl")
                    && is_x86_feature_detected!("avx512dq"),
            ),
        ];
        levels
            .into_iter()
            .map_while(|(level, detected)| detected.then_some(Self(level)))
    }

    #[inline]
    pub(crate) fn widest() -> Self {
        static WIDEST: LazyLock<InstructionSet> = LazyLock::new(|| {
            let widest = InstructionSet::available().last();
            widest.unwrap_or(InstructionSet::PORTABLE)
        });
        *WIDEST
    }

    #[inline(always)]
    pub(super) fn run<A, B, C, R>(self, a: A, b: B, c: C, body: impl Loop<A, B, C, R>) -> R {
        #[cfg(avx512_kernels)]
        if self.0 == Level::Avx512 {
            // SAFETY: `available` gives this level only after detecting all four features.
            return unsafe { on_avx512(a, b, c, body) };
        }
        self.run_up_to_avx2(a, b, c, body)
    }

    /// As `run`, with one copy of `body` fewer.
    #[inline(always)]
    pub(super) fn run_up_to_avx2<A, B, C, R>(
        self,
        a: A,
        b: B,
        c: C,
        body: impl Loop<A, B, C, R>,
    ) -> R {
        match self.0 {
            Level::Portable => portably(a, b, c, body),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            // SAFETY: `available` gives the other levels only after detecting AVX2.
            _ => unsafe { on_avx2(a, b, c, body) },
        }
    }
}

/// Out of line, so that the choice of a wider loop does not pay for this one's stack frame.
#[inline(never)]
fn portably<A, B, C, R>(a: A, b: B, c: C, body: impl Loop<A, B, C, R>) -> R {
    body(a, b, c, false)
}

/// # Safety
/// The CPU must have AVX2.
#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
#[target_feature(enable = "avx2")]
unsafe fn on_avx2<A, B, C, R>(a: A, b: B, c: C, body: impl Loop<A, B, C, R>) -> R {
    body(a, b, c, false)
}

/// # Safety
/// The CPU must have the four features that this enables.
#[cfg(avx512_kernels)]
#[target_feature(enable = "avx512f,avx512bw,avx512vl,avx512dq")]
unsafe fn on_avx512<A, B, C, R>(a: A, b: B, c: C, body: impl Loop<A, B, C, R>) -> R {
    body(a, b, c, true)
}
