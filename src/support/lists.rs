//! Collecting into a `Vec` with little code.
//!
//! `collect` brings a dozen functions and a loop for every iterator, which adds up in the first build. These share
//! one loop for each type of item. They pay a call an item and reuse no buffer, so long lists keep to `collect`.

use crate::Result;

pub(crate) trait Collect: Iterator + Sized {
    #[inline(always)]
    fn collect_vec(mut self) -> Vec<Self::Item> {
        drain(&mut self)
    }

    /// Every value, or else the first error. No item after that one is made.
    #[inline(always)]
    fn try_collect_vec<T>(mut self) -> Result<Vec<T>>
    where
        Self: Iterator<Item = Result<T>>,
    {
        try_drain(&mut self)
    }
}

impl<I: Iterator> Collect for I {}

/// An iterator with only `next`: each method of a `dyn Iterator` would be compiled for every iterator.
trait Source<T> {
    fn pull(&mut self) -> Option<T>;
}

impl<I: Iterator> Source<I::Item> for I {
    fn pull(&mut self) -> Option<I::Item> {
        self.next()
    }
}

#[inline(never)]
fn drain<T>(source: &mut dyn Source<T>) -> Vec<T> {
    let mut list = Vec::new();
    while let Some(item) = source.pull() {
        list.push(item);
    }
    list
}

#[inline(never)]
fn try_drain<T>(source: &mut dyn Source<Result<T>>) -> Result<Vec<T>> {
    let mut list = Vec::new();
    while let Some(item) = source.pull() {
        list.push(item?);
    }
    Ok(list)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_has_every_item_in_order() {
        assert_eq!((1..5).map(|number| number * number).collect_vec(), [1, 4, 9, 16]);
        assert_eq!(["7", "-2"].into_iter().map(parse).try_collect_vec().unwrap(), [7, -2]);
        assert!((0..0).collect_vec().is_empty());
    }

    #[test]
    fn nothing_is_made_after_the_first_error() {
        let mut texts = ["1", "first", "second"].into_iter();
        let error = texts.by_ref().map(parse).try_collect_vec().unwrap_err();
        assert_eq!(error.to_string(), "first");
        assert_eq!(texts.next(), Some("second"));
    }

    fn parse(text: &str) -> Result<i32> {
        text.parse().map_err(|_| crate::Error::input(text))
    }
}
