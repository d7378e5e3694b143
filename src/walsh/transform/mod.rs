//! The fast Walsh-Hadamard transform.
//!
//! benches/transform.rs compiles this folder by itself, so it imports only the processor's level.

mod lanes;
mod passes;
#[cfg(target_arch = "x86_64")]
mod x86;

use std::marker::PhantomData;

use bytemuck::{Pod, cast_slice_mut};
use castaway::match_type;
use num_traits::{WrappingAdd, WrappingSub};

use crate::support::processor::Level;
use lanes::Portable;

/// Replaces f by WH(z) = Σ_x (−1)^(x·z) f(x), modulo the width of `T`.
///
/// The length is a power of two. Integers of 32 and 64 bits go through the widest vector registers
/// that the processor has, and a large array is shared among the threads of the current rayon pool.
pub(crate) fn wrapping_transform<T: WrappingAdd + WrappingSub + Copy + Send>(values: &mut [T]) {
    transform_with(Level::best(), values);
}

/// As `wrapping_transform`, with the instructions of `level`.
pub(super) fn transform_with<T: WrappingAdd + WrappingSub + Copy + Send>(level: Level, values: &mut [T]) {
    assert!(values.len().is_power_of_two(), "the length must be a power of two");
    // Wrapping sums are the same bits with or without a sign.
    match_type!(values, {
        &mut [u32] as values => transform_packed::<u32, 4>(level, values),
        &mut [i32] as values => transform_packed::<u32, 4>(level, cast_slice_mut(values)),
        &mut [u64] as values => transform_packed::<u64, 2>(level, values),
        &mut [i64] as values => transform_packed::<u64, 2>(level, cast_slice_mut(values)),
        values => passes::transform(Portable::<T, 1>(PhantomData), values),
    });
}

/// `N` entries fill 128 bits, which is the width of the vectors that nearly every processor has.
fn transform_packed<T: WrappingAdd + WrappingSub + Pod + Send + Sync, const N: usize>(
    level: Level,
    values: &mut [T],
) {
    match level {
        Level::Baseline => passes::transform(Portable::<T, N>(PhantomData), values),
        #[cfg(target_arch = "x86_64")]
        Level::Avx2(avx2) => passes::transform(x86::Halves(avx2, PhantomData), values),
        #[cfg(target_arch = "x86_64")]
        Level::Avx512(avx512) => passes::transform(x86::Whole(avx512, PhantomData), values),
    }
}
