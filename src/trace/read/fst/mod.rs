//! FST. GTKWave's `fstapi.c` defines the format.

mod blocks;
mod chains;
mod changes;
mod damage;
mod frame;
mod hierarchy;
mod packing;
mod reader;

pub(super) use blocks::is_fst;
pub(super) use reader::{FstBody, open};
