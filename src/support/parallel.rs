//! Tasks on the threads of the current pool.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use crate::Result;
use crate::support::lists::Collect;

/// The results of `task`, in the order of `items`. Any thread may take any item, so each should be worth a task.
pub(crate) fn map<T: Send, R: Send>(
    items: impl IntoIterator<Item = T>,
    task: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    let slots = items.into_iter().map(|item| Mutex::new((Some(item), None))).collect_vec();
    for_each_index(0..slots.len(), &|index| {
        let (item, result) = &mut *slots[index].lock().unwrap_or_else(PoisonError::into_inner);
        *result = item.take().map(&task);
    });
    let result = |slot: Mutex<(_, Option<R>)>| slot.into_inner().ok().and_then(|(_, result)| result);
    slots.into_iter().map(|slot| result(slot).expect("every task has ended")).collect_vec()
}

/// As `map`, or the first error in the order of `items`.
pub(crate) fn try_map<T: Send, R: Send>(
    items: impl IntoIterator<Item = T>,
    task: impl Fn(T) -> Result<R> + Sync,
) -> Result<Vec<R>> {
    map(items, task).into_iter().try_collect_vec()
}

fn for_each_index(indices: Range<usize>, task: &(dyn Fn(usize) + Sync)) {
    if indices.len() < 2 {
        return indices.for_each(task);
    }
    let Range { start, end } = indices;
    let middle = start.midpoint(end);
    rayon_core::join(|| for_each_index(start..middle, task), || for_each_index(middle..end, task));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_item_has_its_result_in_its_place() {
        for count in [0, 1, 2, 3, 100] {
            let squares: Vec<usize> = (0..count).map(|item| item * item).collect();
            assert_eq!(map(0..count, |item| item * item), squares);
        }
    }
}
