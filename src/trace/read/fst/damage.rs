//! Errors for a damaged file.

use crate::Error;

pub(super) fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::input(format!("this FST file is damaged or unfinished: {cause}"))
}

#[cold]
pub(super) fn misfit() -> Error {
    damaged("its contents do not fit together")
}
