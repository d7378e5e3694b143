//! A rotation about Z as Clifford and T gates, by Ross and Selinger's method (arXiv:1403.2975).
//!
//! Matrices are tried in order of their T count, so the first that is found is the best, unless an earlier one was passed
//! over: because a number was too hard to factor, or because its line had too many candidates.

mod factors;
mod grid;
mod line;
mod norm;
mod normal_form;
mod real;
mod ring;
mod search;
#[cfg(test)]
mod tests;

pub(super) use normal_form::Letter;
pub(super) use search::synthesise;
