//! Lanes for AVX2 and AVX-512, with entries of 32 or 64 bits.

#![expect(unsafe_code, reason = "an instruction is safe only on a processor that has it")]

use std::arch::x86_64::*;
use std::marker::PhantomData;

use bytemuck::{Pod, bytes_of, cast, cast_slice, cast_slice_mut, pod_read_unaligned};
use num_traits::{WrappingAdd, WrappingSub};

use super::lanes::Lanes;
use crate::support::processor::{Avx2, Avx512};

/// AVX2's registers are two halves of 128 bits, with only slow shuffles between them.
#[derive(Clone, Copy)]
pub(super) struct Halves<T>(pub Avx2, pub PhantomData<T>);

impl<T> Halves<T> {
    /// Interleaves the low halves of `a` and `b`, and separately the high halves.
    #[inline(always)]
    fn interleave_halves(self, a: __m256i, b: __m256i) -> [__m256i; 2] {
        // SAFETY: `self` holds the proof of AVX2.
        unsafe {
            match size_of::<T>() {
                4 => [_mm256_unpacklo_epi32(a, b), _mm256_unpackhi_epi32(a, b)],
                _ => [_mm256_unpacklo_epi64(a, b), _mm256_unpackhi_epi64(a, b)],
            }
        }
    }

    /// Half a vector of entries, and the half that starts a whole vector later. Loads do this without a shuffle.
    #[inline(always)]
    fn load_halves(self, entries: &[T]) -> __m256i
    where
        T: Pod,
    {
        let (low, high) = (load(entries), load(&entries[size_of::<__m256i>() / size_of::<T>()..]));
        // SAFETY: `self` holds the proof of AVX2.
        unsafe { _mm256_set_m128i(high, low) }
    }

    /// Swaps the high half of `a` with the low half of `b`.
    #[inline(always)]
    fn swap_halves(self, a: __m256i, b: __m256i) -> [__m256i; 2] {
        // SAFETY: `self` holds the proof of AVX2.
        unsafe { [_mm256_permute2x128_si256::<0x20>(a, b), _mm256_permute2x128_si256::<0x31>(a, b)] }
    }
}

impl<T: WrappingAdd + WrappingSub + Pod + Send + Sync> Lanes for Halves<T> {
    type Entry = T;
    type Vector = __m256i;

    #[inline(always)]
    fn enable(self, work: impl FnOnce()) {
        self.0.enable(work);
    }

    #[inline(always)]
    fn butterfly(self, a: __m256i, b: __m256i) -> [__m256i; 2] {
        // SAFETY: `self` holds the proof of AVX2.
        unsafe {
            match size_of::<T>() {
                4 => [_mm256_add_epi32(a, b), _mm256_sub_epi32(a, b)],
                _ => [_mm256_add_epi64(a, b), _mm256_sub_epi64(a, b)],
            }
        }
    }

    /// The halves of `a` and `b` each hold one of the two vectors, which takes one crossing to undo.
    /// A butterfly follows every shuffle, or the compiler would merge them into slower ones.
    #[inline(always)]
    fn transform_pair(self, entries: &[T]) -> [__m256i; 2] {
        let [mut a, mut b] = [self.load_halves(entries), self.load_halves(&entries[Self::COUNT / 2..])];
        for _ in 0..Self::COUNT.ilog2() {
            [a, b] = self.interleave_halves(a, b);
            [a, b] = self.butterfly(a, b);
        }
        [a, b] = self.swap_halves(a, b);
        self.butterfly(a, b)
    }

    #[inline(always)]
    fn load(entries: &[T]) -> __m256i {
        load(entries)
    }

    #[inline(always)]
    fn store(vector: __m256i, entries: &mut [T]) {
        store(vector, entries);
    }
}

/// AVX-512 can shuffle the whole of two registers at once.
#[derive(Clone, Copy)]
pub(super) struct Whole<T>(pub Avx512, pub PhantomData<T>);

impl<T> Whole<T> {
    #[inline(always)]
    fn interleave(self, a: __m512i, b: __m512i) -> [__m512i; 2] {
        // SAFETY: `self` holds the proof of AVX-512.
        unsafe {
            match size_of::<T>() {
                4 => {
                    let low = cast([0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23i32]);
                    let high = _mm512_add_epi32(low, _mm512_set1_epi32(8));
                    [_mm512_permutex2var_epi32(a, low, b), _mm512_permutex2var_epi32(a, high, b)]
                }
                _ => {
                    let low = cast([0, 8, 1, 9, 2, 10, 3, 11i64]);
                    let high = _mm512_add_epi64(low, _mm512_set1_epi64(4));
                    [_mm512_permutex2var_epi64(a, low, b), _mm512_permutex2var_epi64(a, high, b)]
                }
            }
        }
    }
}

impl<T: WrappingAdd + WrappingSub + Pod + Send + Sync> Lanes for Whole<T> {
    type Entry = T;
    type Vector = __m512i;

    #[inline(always)]
    fn enable(self, work: impl FnOnce()) {
        self.0.enable(work);
    }

    #[inline(always)]
    fn butterfly(self, a: __m512i, b: __m512i) -> [__m512i; 2] {
        // SAFETY: `self` holds the proof of AVX-512.
        unsafe {
            match size_of::<T>() {
                4 => [_mm512_add_epi32(a, b), _mm512_sub_epi32(a, b)],
                _ => [_mm512_add_epi64(a, b), _mm512_sub_epi64(a, b)],
            }
        }
    }

    /// Each round does the level of the index's top bit and rotates that bit to the bottom, so that after
    /// all rounds the entries are back in order.
    #[inline(always)]
    fn transform_pair(self, entries: &[T]) -> [__m512i; 2] {
        let [mut a, mut b] = [load(entries), load(&entries[Self::COUNT..])];
        for _ in 0..=Self::COUNT.ilog2() {
            [a, b] = self.butterfly(a, b);
            [a, b] = self.interleave(a, b);
        }
        [a, b]
    }

    #[inline(always)]
    fn load(entries: &[T]) -> __m512i {
        load(entries)
    }

    #[inline(always)]
    fn store(vector: __m512i, entries: &mut [T]) {
        store(vector, entries);
    }
}

#[inline(always)]
fn load<T: Pod, V: Pod>(entries: &[T]) -> V {
    pod_read_unaligned(cast_slice(&entries[..size_of::<V>() / size_of::<T>()]))
}

#[inline(always)]
fn store<T: Pod, V: Pod>(vector: V, entries: &mut [T]) {
    cast_slice_mut(&mut entries[..size_of::<V>() / size_of::<T>()]).copy_from_slice(bytes_of(&vector));
}
