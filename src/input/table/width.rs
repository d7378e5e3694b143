//! The width of a table's words, and reading them as two's complement.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed};

use crate::input::fractions::{Collector, Fractions};
use crate::input::{Number, Options, exact_text};
use crate::support::limits;
use crate::support::lists::Collect;
use crate::walsh::rounded_quotient;
use crate::{Error, Result};

/// What a file says of its words.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Stated {
    pub bits: Option<u32>,
    /// Whether they are two's complement without `signed: true`.
    pub are_signed: bool,
    /// Whether they stay as they are stored where the results wrap to the same numbers anyway. Designs of
    /// these formats were made so before words had signs, and keep their hashes.
    pub may_stay_unsigned: bool,
}

impl Stated {
    pub fn bits(bits: u32) -> Self {
        Self { bits: Some(bits), ..Self::default() }
    }

    pub fn wrapping(bits: Option<u32>) -> Self {
        Self { bits, are_signed: false, may_stay_unsigned: true }
    }
}

/// What became of the words' top bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Signs {
    /// The values are the numbers that the file spells.
    AsSpelled,
    /// They are the words as two's complement.
    Applied,
    /// They are as spelled, and the results come out as two's complement by wrapping.
    Wrapping,
}

pub(super) struct Width {
    pub given: Option<u32>,
    pub stated: Stated,
    signed: Option<bool>,
    data_bits: Option<u32>,
}

impl Width {
    pub fn new(options: &Options) -> Self {
        Self {
            given: options.word_bits,
            stated: Stated::default(),
            signed: options.signed,
            data_bits: options.data_bits,
        }
    }

    pub fn bits(&self) -> Option<u32> {
        self.given.or(self.stated.bits)
    }

    /// Whether signed words are asked for, but nothing says how wide they are.
    pub fn lacks_bits(&self) -> bool {
        self.signed == Some(true) && self.bits().is_none()
    }

    /// The width, if the words are two's complement.
    pub fn signed_bits(&self) -> Option<u32> {
        self.bits().filter(|bits| {
            self.signed.unwrap_or(self.stated.are_signed) && (1..=limits::DATA_BITS).contains(bits)
        })
    }

    /// Refuses a value that is no word of this width, signed or unsigned.
    pub fn check(&self, value: &Number) -> Result<()> {
        let Some(bits) = self.bits() else { return Ok(()) };
        let needed =
            |whole: i128| if whole < 0 { 129 - whole.leading_ones() } else { 128 - whole.leading_zeros() };
        if value.to_whole().is_some_and(|whole| needed(whole) <= bits) {
            return Ok(());
        }
        let value = exact_text(&value.to_rational());
        Err(Error::input(match self.given {
            Some(_) => format!("{value} is not an integer that fits the {bits} bits of `word_bits`"),
            None => format!(
                "{value} is not an integer that fits the file's WIDTH of {bits} bits; `--word-bits` overrides it"
            ),
        }))
    }

    /// Puts `words` of `bits` bits, read as two's complement, into `values`, which scales them.
    pub fn apply(&self, words: &Fractions, bits: u32, values: &mut Collector) -> Result<Signs> {
        let count = words.numerators.len();
        let signed = |index: usize| {
            let word = words.number(index);
            match word.to_whole::<i128>() {
                Some(whole) if whole >> (bits - 1) == 1 => Number::from(whole - (1 << bits)),
                _ => word,
            }
        };
        let may_wrap = self.stated.may_stay_unsigned && self.given.is_none() && self.signed == Some(true);
        let ends = |value: &dyn Fn(usize) -> Number| {
            let wholes = (0..count).map(|index| value(index).to_whole::<i128>());
            wholes
                .into_iter()
                .try_fold([0, 0], |[low, high], whole| Some([whole?.min(low), whole?.max(high)]))
        };
        let wraps = may_wrap
            && ends(&|index| words.number(index)).zip(ends(&signed)).is_some_and(|(spelled, signed)| {
                spelled[1] >> (bits - 1) == 1 && self.wraps_to_signed(spelled, signed, bits, values)
            });
        for index in 0..count {
            values.push(&if wraps { words.number(index) } else { signed(index) })?;
        }
        Ok(if wraps { Signs::Wrapping } else { Signs::Applied })
    }

    /// Whether words with these least and greatest values, as `spelled`, give the results of the `signed` ones.
    fn wraps_to_signed(&self, spelled: [i128; 2], signed: [i128; 2], bits: u32, values: &Collector) -> bool {
        let (scale, rounds) = values.scaling();
        let bits_to_hold = |ends: [i128; 2], always_signed: bool| {
            let ends = ends.map(|end| scale * BigInt::from(end)).into_iter().flat_map(|end| match rounds {
                true => vec![rounded_quotient(end.numer().clone(), end.denom().clone())],
                false => vec![end.floor().to_integer(), end.ceil().to_integer()],
            });
            let ends: Vec<BigInt> = ends.collect_vec();
            let magnitude = |end: &BigInt| if end.is_negative() { (!end).bits() } else { end.bits() };
            let sign = always_signed || ends.iter().any(Signed::is_negative);
            ends.iter().map(magnitude).max().unwrap_or(0) + u64::from(sign)
        };
        let data_bits = self.data_bits.map_or_else(|| bits_to_hold(spelled, false).max(1), u64::from);
        let is_valid = (1..=limits::DATA_BITS.into()).contains(&data_bits);
        // A sign takes scale·2^bits from a value, which must be whole turns of the data register.
        is_valid
            && (scale * BigRational::new(BigInt::one() << bits, BigInt::one() << data_bits)).is_integer()
            && (self.data_bits.is_some() || bits_to_hold(signed, true) <= data_bits)
    }
}
