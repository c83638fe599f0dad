//! A parallel map whose results are consumed in order.

use std::{
    collections::BTreeMap,
    sync::{Mutex, MutexGuard, PoisonError, mpsc},
    thread,
};

use crate::Error;

/// Locks a mutex, even if a thread panicked while it held the lock.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Computes a result for each item on up to `threads` threads, and passes the results to `consume` in
/// order, on the calling thread. Items are taken as they are needed.
///
/// Each thread calls `make_worker` once with its number, and computes items with the function that
/// it gets. The first error of `consume` ends the work.
pub(crate) fn map_in_order<I, T: Send, W: FnMut(I) -> T>(
    items: impl Iterator<Item = I> + Send,
    threads: usize,
    make_worker: impl Fn(usize) -> W + Sync,
    mut consume: impl FnMut(T) -> Result<(), Error>,
) -> Result<(), Error> {
    let (items, make_worker) = (&Mutex::new(items.fuse().enumerate()), &make_worker);
    let take_items = move |number: usize| {
        let mut work = make_worker(number);
        let next = || lock(items).next();
        std::iter::from_fn(next).map(move |(index, item)| (index, work(item)))
    };
    thread::scope(|scope| {
        // The channel is bounded, so that the workers wait for a slow consumer.
        let (sender, results) = mpsc::sync_channel(4 * threads);
        for number in (0..threads).filter(|_| threads > 1) {
            let sender = sender.clone();
            let run = move || drop(take_items(number).try_for_each(|item| sender.send(item)));
            // If a thread cannot start, the other threads do its share. If none starts, the calling
            // thread does it all below.
            let _ = thread::Builder::new().spawn_scoped(scope, run);
        }
        drop(sender);
        let (mut pending, mut expected) = (BTreeMap::new(), 0);
        for (index, result) in results.into_iter().chain(take_items(0)) {
            pending.insert(index, result);
            while let Some(result) = pending.remove(&expected) {
                consume(result)?;
                expected += 1;
            }
        }
        Ok(())
    })
}
