//! The vector instructions of this processor, found at run time, so that a plain build gets them.
//!
//! benches/transform.rs compiles this file by itself, so it imports nothing from the crate.

#[derive(Clone, Copy, Debug)]
pub(crate) enum Level {
    /// What the build may take for granted.
    Baseline,
    #[cfg(target_arch = "x86_64")]
    Avx2(Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(Avx512),
}

impl Level {
    /// Those of this processor, the best first.
    pub fn all() -> impl Iterator<Item = Self> {
        #[cfg(target_arch = "x86_64")]
        let wider = [Avx512::detect().map(Self::Avx512), Avx2::detect().map(Self::Avx2)];
        #[cfg(not(target_arch = "x86_64"))]
        let wider = [None];
        wider.into_iter().flatten().chain([Self::Baseline])
    }

    pub fn best() -> Self {
        Self::all().next().unwrap_or(Self::Baseline)
    }

    /// Runs `work` with the level's instructions. Only code that is inlined into it gets them.
    #[inline(always)]
    pub fn enable<R>(self, work: impl FnOnce() -> R) -> R {
        match self {
            Self::Baseline => work(),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(avx2) => avx2.enable(work),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(avx512) => avx512.enable(work),
        }
    }
}

macro_rules! proof_of {
    ($name:ident: $($feature:tt),*) => {
        /// Proof that the processor has these instructions: only `detect` makes one.
        #[cfg(target_arch = "x86_64")]
        #[derive(Clone, Copy, Debug)]
        pub(crate) struct $name(());

        #[cfg(target_arch = "x86_64")]
        impl $name {
            fn detect() -> Option<Self> {
                ($(std::arch::is_x86_feature_detected!($feature))&&*).then_some(Self(()))
            }

            #[inline(always)]
            #[expect(unsafe_code)]
            pub fn enable<R>(self, work: impl FnOnce() -> R) -> R {
                $(#[target_feature(enable = $feature)])*
                fn enabled<R>(work: impl FnOnce() -> R) -> R {
                    work()
                }
                // SAFETY: `self` proves that the processor has each of the features.
                unsafe { enabled(work) }
            }
        }
    };
}

proof_of!(Avx2: "avx2", "bmi1", "bmi2", "lzcnt", "movbe", "popcnt");
// The processors before VBMI2 slow their clock for wide vectors, and are better off with AVX2.
proof_of!(Avx512: "avx512bw", "avx512dq", "avx512vbmi2", "avx512vl", "bmi1", "bmi2", "lzcnt", "movbe", "popcnt");
