//! Numbered pieces of work, done on several threads and finished in their order.

use std::{
    collections::BTreeMap,
    sync::{
        atomic::{AtomicUsize, Ordering},
        mpsc,
    },
    thread,
};

use crate::Error;

/// Each thread gets its worker from `hire`, which is told its number. All pieces before the first error
/// are finished, and none after it.
pub(crate) fn in_order<T: Send, W: FnMut(usize) -> Result<T, Error>>(
    [count, threads]: [usize; 2],
    hire: impl Fn(usize) -> W + Sync,
    mut finish: impl FnMut(T) -> Result<(), Error>,
) -> Result<(), Error> {
    let (next, hire) = (&AtomicUsize::new(0), &hire);
    let pieces = move |number: usize| {
        let mut work = hire(number);
        let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        indices.take_while(move |&index| index < count).map(move |index| (index, work(index)))
    };
    thread::scope(|scope| {
        let (sender, results) = mpsc::channel();
        for number in (0..threads).filter(|_| threads > 1) {
            let sender = sender.clone();
            let serve = move || drop(pieces(number).try_for_each(|piece| sender.send(piece)));
            // What a thread that cannot start would have done falls to the others, or to this one.
            let _ = thread::Builder::new().spawn_scoped(scope, serve);
        }
        drop(sender);
        let (mut early, mut due) = (BTreeMap::new(), 0);
        for (index, result) in results.into_iter().chain(pieces(0)) {
            early.insert(index, result);
            while let Some(result) = early.remove(&due) {
                finish(result?)?;
                due += 1;
            }
        }
        Ok(())
    })
}
