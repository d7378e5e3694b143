//! The addresses under study, and a design's accumulators at all of them.

use num_traits::AsPrimitive;
use rand_xoshiro::SplitMix64;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use crate::schedule::Schedule;
use crate::support::lists::Collect;
use crate::walsh::{Address, Integers, Mask, with_integers, wrapping_transform};

/// A subspace of the addresses: x = A·u for every u of `dimension` bits.
///
/// Since x·z = u·Aᵀz, a sum of terms is known on all of it after one transform of its own size.
pub(crate) struct Sample {
    dimension: u32,
    /// Row a of A, which makes address bit a; `None` where A is the identity.
    rows: Option<Vec<u32>>,
}

impl Sample {
    /// 2^`dimension` distinct random addresses, among them all zeros and all ones, or all there are.
    pub fn new(address_bits: u32, dimension: u32, seed: u64) -> Self {
        if dimension >= address_bits {
            return Self { dimension: address_bits, rows: None };
        }
        let mut random = SplitMix64::seed_from_u64(seed);
        let mut odd_row = || {
            let row = random.next_u32() >> (u32::BITS - dimension);
            row ^ u32::from(row.count_ones().is_multiple_of(2))
        };
        // Rows of odd weight take the u of all ones to the x of all ones.
        let rows =
            (0..address_bits).map(|bit| if bit < dimension { 1 << bit } else { odd_row() }).collect_vec();
        Self { dimension, rows: Some(rows) }
    }

    /// Address 0, then `x`.
    pub(super) fn zero_and(address_bits: u32, x: &Address) -> Self {
        Self { dimension: 1, rows: Some((0..address_bits).map(|bit| x.bit(bit).into()).collect_vec()) }
    }

    pub fn size(&self) -> usize {
        1 << self.dimension
    }

    pub fn is_exhaustive(&self) -> bool {
        self.rows.is_none()
    }

    /// Aᵀz.
    fn fold(&self, mask: &Mask) -> u32 {
        match &self.rows {
            Some(rows) => mask.bits().fold(0, |folded, bit| folded ^ rows[bit as usize]),
            None => mask.as_u64().expect("enumerable addresses are narrow") as u32,
        }
    }
}

/// A schedule's terms, each with its place in a sample's transform.
pub(super) struct Accumulators<'a> {
    schedule: &'a Schedule,
    size: usize,
    /// A term's index in the spectrum, and its place.
    places: Vec<(u32, u32)>,
}

impl<'a> Accumulators<'a> {
    pub fn new(schedule: &'a Schedule, sample: &Sample) -> Self {
        let spectrum = schedule.spectrum();
        let mut places = Vec::with_capacity(spectrum.term_count());
        places.extend(spectrum.indices().map(|index| (index as u32, sample.fold(&spectrum.mask(index)))));
        Self { schedule, size: sample.size(), places }
    }

    /// One accumulator's final value at each address, for y = 0. Bits above its width mean nothing.
    pub fn sums(&self, accumulator: u32) -> Vec<u128> {
        let mut words = Integers::default();
        words.widen(self.schedule.word_bits());
        words.resize(self.size);
        with_integers!(&mut words, words => {
            for &(index, place) in &self.places {
                let word = self.schedule.word_at(index as usize, accumulator);
                words[place as usize] = words[place as usize].wrapping_add(word.as_());
            }
            wrapping_transform(words);
            words.iter().map(|sum| sum.as_()).collect()
        })
    }
}

/// An accumulator with `fraction_bits` places, to the nearest integer and halves up, modulo 2^64.
pub(super) fn rounded(sum: u128, fraction_bits: u32) -> u64 {
    (sum.wrapping_add(1 << fraction_bits >> 1) >> fraction_bits) as u64
}
