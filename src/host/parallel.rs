//! Spreads work over the cores. This is the core's only use of threads.
//!
//! Results come back in the order of the items, so they never depend on the number of threads.
//! Calls may nest. The items are first gathered into a list, so hand over chunks where the work on
//! one item is tiny. A platform with no threads can make each function a plain loop.

use rayon::prelude::*;

/// Threads apart from the usual ones. Work on one set never waits for work on the other.
pub(crate) struct Pool(Option<rayon::ThreadPool>);

impl Default for Pool {
    fn default() -> Self {
        // Where no more threads can be had, the usual ones serve.
        Self(rayon::ThreadPoolBuilder::new().build().ok())
    }
}

impl Pool {
    /// Within `work`, the functions of this file use these threads.
    pub(crate) fn run<R: Send>(&self, work: impl FnOnce() -> R + Send) -> R {
        match &self.0 {
            Some(pool) => pool.install(work),
            None => work(),
        }
    }
}

/// How many threads share the work.
pub(crate) fn thread_count() -> usize {
    rayon::current_num_threads()
}

/// Runs `work` on each item.
pub(crate) fn for_each<T: Send>(
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) + Sync + Send,
) {
    map(items, work);
}

/// The result of `work` on each item.
pub(crate) fn map<T: Send, R: Send>(
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> R + Sync + Send,
) -> Vec<R> {
    spread(items).map(work).collect()
}

/// The results of `work` on each item, joined into one list.
pub(crate) fn flat_map<T: Send, R: IntoIterator<Item: Send>>(
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> R + Sync + Send,
) -> Vec<R::Item> {
    spread(items).flat_map_iter(work).collect()
}

/// Like [`map`], but stops soon after an error. If several items fail, it gives any of the errors.
pub(crate) fn try_map<T: Send, R: Send, E: Send>(
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> Result<R, E> + Sync + Send,
) -> Result<Vec<R>, E> {
    spread(items).map(work).collect()
}

/// Like [`try_map`], with scratch space that is made once for each run of items on one thread.
pub(crate) fn try_map_with<T: Send, S, R: Send, E: Send>(
    items: impl IntoIterator<Item = T>,
    new_scratch: impl Fn() -> S + Sync + Send,
    work: impl Fn(&mut S, T) -> Result<R, E> + Sync + Send,
) -> Result<Vec<R>, E> {
    spread(items).map_init(new_scratch, work).collect()
}

/// Sorts in place. Equal items may change their order.
pub(crate) fn sort_unstable<T: Ord + Send>(items: &mut [T]) {
    items.par_sort_unstable();
}

fn spread<T: Send>(items: impl IntoIterator<Item = T>) -> impl ParallelIterator<Item = T> {
    Vec::from_iter(items).into_par_iter()
}
