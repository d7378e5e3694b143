//! Tasks on the threads of the current pool.
//!
//! rayon's iterators are compiled anew for every closure. This way its code is compiled once.

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use crate::Result;

/// The results of `task`, in the order of `items`. Any thread may take any item, so each should be worth a task.
pub(crate) fn map<T: Send, R: Send>(
    items: impl IntoIterator<Item = T>,
    task: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    let slots: Vec<_> = items.into_iter().map(|item| Mutex::new((Some(item), None))).collect();
    for_each_index(slots.len(), &|index| {
        let (item, result) = &mut *slots[index].lock().unwrap_or_else(PoisonError::into_inner);
        *result = item.take().map(&task);
    });
    let result = |slot: Mutex<(_, Option<R>)>| slot.into_inner().ok().and_then(|(_, result)| result);
    slots.into_iter().map(|slot| result(slot).expect("every task has ended")).collect()
}

/// As `map`, or the first error in the order of `items`.
pub(crate) fn try_map<T: Send, R: Send>(
    items: impl IntoIterator<Item = T>,
    task: impl Fn(T) -> Result<R> + Sync,
) -> Result<Vec<R>> {
    map(items, task).into_iter().collect()
}

fn for_each_index(count: usize, task: &(dyn Fn(usize) + Sync)) {
    (0..count).into_par_iter().with_max_len(1).for_each(task);
}
