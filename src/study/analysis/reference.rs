//! What counts as the right result.

use super::sample::{Accumulators, Sample, rounded};
use crate::Result;
use crate::schedule::{FractionBits, Schedule};
use crate::support::limits;
use crate::support::lists::Collect;

/// A right result: an integer nearest to f(x), modulo 2^d.
#[derive(Clone, Copy)]
pub(super) struct Answer {
    pub address: u32,
    /// Whether f(x) lies halfway between two integers, so that both are right.
    pub is_tie: bool,
    pub result: u64,
}

/// The function's own values on a sample.
pub(crate) struct Reference {
    pub sample: Sample,
    /// Whether f has a fractional value on the sample.
    pub is_real: bool,
    /// One for each address, in order and with halves rounded up; then the lower answer of each tie.
    pub(super) answers: Vec<Answer>,
    data_mask: u64,
}

impl Reference {
    pub fn new(schedule: &Schedule, sample: Sample) -> Result<Self> {
        let most_places = limits::WORD_BITS - schedule.data_bits();
        let exact_places = schedule.function().spectrum.exact_fraction_bits();
        let places = exact_places.map_or(most_places, |exact| exact.min(most_places.into()) as u32);
        let finest = schedule.redesigned(|design| {
            design.fraction_bits = Some(FractionBits::Fixed(places));
            (design.phase_bits, design.max_terms) = (None, None);
        })?;
        // Coefficients such as 1/10 have no binary form. Each moves a sum by half a unit at most, so
        // a sum that close to a half or to an integer, within 2^−35 at worst, is taken to be one.
        let slack = if finest.rounds_words() { finest.spectrum().term_count() as u128 } else { 0 };
        let is_near = |sum: u128, fraction: u128| {
            sum.wrapping_sub(fraction).wrapping_add(slack) % (1 << places) <= 2 * slack
        };

        let data_mask = schedule.data_mask();
        let sums = Accumulators::new(&finest, &sample).sums(0);
        let answer = |(&sum, address): (&u128, u32)| Answer {
            address,
            is_tie: places > 0 && is_near(sum, 1 << (places - 1)),
            result: rounded(sum.wrapping_add(slack), places) & data_mask,
        };
        let mut answers: Vec<Answer> = sums.iter().zip(0..).map(answer).collect();
        let lower = |tie: &Answer| Answer { result: tie.result.wrapping_sub(1) & data_mask, ..*tie };
        answers.extend(answers.iter().filter(|answer| answer.is_tie).map(lower).collect_vec());
        Ok(Self { sample, is_real: sums.iter().any(|&sum| !is_near(sum, 0)), answers, data_mask })
    }

    /// How far `result` lies from a right one, the short way round modulo 2^d.
    #[inline]
    pub(super) fn error(&self, address: usize, result: u64) -> u64 {
        let answer = self.answers[address];
        let above = result.wrapping_sub(answer.result) & self.data_mask;
        let below = answer.result.wrapping_sub(answer.is_tie.into()).wrapping_sub(result) & self.data_mask;
        above.min(below)
    }
}
