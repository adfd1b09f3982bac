//! Work on all cores, with results that do not depend on their number.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

/// `work` on each item, started in order. The results keep that order.
pub(crate) fn in_parallel<T: Send, R: Send, E: Send>(
    items: impl Iterator<Item = T> + Send,
    work: impl Fn(T) -> Result<R, E> + Sync,
) -> Result<Vec<R>, E> {
    in_parallel_until(items, work, |_| false)
}

/// The same, but the results end with the first that `is_last`, or with the first error.
pub(crate) fn in_parallel_until<T: Send, R: Send, E: Send>(
    items: impl Iterator<Item = T> + Send,
    work: impl Fn(T) -> Result<R, E> + Sync,
    is_last: impl Fn(&R) -> bool + Sync,
) -> Result<Vec<R>, E> {
    let last = AtomicUsize::new(usize::MAX);
    let wanted = items.enumerate().take_while(|&(number, _)| number < last.load(Ordering::Relaxed));
    let numbered = wanted.par_bridge().map(|(number, item)| {
        let result = work(item);
        if result.as_ref().map_or(true, &is_last) {
            last.fetch_min(number, Ordering::Relaxed);
        }
        (number, result)
    });
    let mut results: Vec<_> = numbered.collect();
    results.retain(|&(number, _)| number <= last.load(Ordering::Relaxed));
    results.sort_by_key(|&(number, _)| number);
    results.into_iter().map(|(_, result)| result).collect()
}
