//! The few operations that the transform needs, on one integer or on a vector register of them.

use std::marker::PhantomData;

use num_traits::{WrappingAdd, WrappingSub};

/// A way to work on `COUNT` neighbouring entries at once.
pub(super) trait Lanes: Copy + Send + Sync {
    type Entry: WrappingAdd + WrappingSub + Copy + Send;
    type Vector: Copy;
    const COUNT: usize = size_of::<Self::Vector>() / size_of::<Self::Entry>();

    /// Runs `work` with these lanes' instructions enabled. Only code inlined into it gets them.
    fn enable(self, work: impl FnOnce());

    /// a + b and a − b, wrapping.
    fn butterfly(self, a: Self::Vector, b: Self::Vector) -> [Self::Vector; 2];

    /// The transform of the first two vectors' worth of entries.
    fn transform_pair(self, entries: &[Self::Entry]) -> [Self::Vector; 2];

    fn load(entries: &[Self::Entry]) -> Self::Vector;

    fn store(vector: Self::Vector, entries: &mut [Self::Entry]);
}

/// `N` integers of any width, on any processor. The compiler uses for them what vectors it may.
#[derive(Clone, Copy)]
pub(super) struct Portable<T, const N: usize>(pub PhantomData<fn(T)>);

impl<T: WrappingAdd + WrappingSub + Copy + Send, const N: usize> Lanes for Portable<T, N> {
    type Entry = T;
    type Vector = [T; N];

    fn enable(self, work: impl FnOnce()) {
        work();
    }

    #[inline(always)]
    fn butterfly(self, mut a: [T; N], mut b: [T; N]) -> [[T; N]; 2] {
        for lane in 0..N {
            (a[lane], b[lane]) = (a[lane].wrapping_add(&b[lane]), a[lane].wrapping_sub(&b[lane]));
        }
        [a, b]
    }

    /// Each round does the level of the index's top bit and rotates that bit to the bottom, so that after
    /// all rounds the entries are back in order.
    #[inline(always)]
    fn transform_pair(self, entries: &[T]) -> [[T; N]; 2] {
        let mut pair = [Self::load(entries), Self::load(&entries[N..])];
        for _ in 0..=N.ilog2() {
            let mixed = self.butterfly(pair[0], pair[1]);
            for index in 0..2 * N {
                pair[index / N][index % N] = mixed[index % 2][index / 2];
            }
        }
        pair
    }

    #[inline(always)]
    fn load(entries: &[T]) -> [T; N] {
        *entries.first_chunk().expect("a row is whole vectors")
    }

    #[inline(always)]
    fn store(vector: [T; N], entries: &mut [T]) {
        entries[..N].copy_from_slice(&vector);
    }
}
