//! Working memory that outlives a call, for callers on any thread.

use std::sync::{Mutex, PoisonError};

/// It makes a new `T` only while all that it has are lent out.
#[derive(Default)]
pub(crate) struct Pool<T>(Mutex<Vec<T>>);

impl<T: Default> Pool<T> {
    /// Work that fails may have filled its memory, which is then not kept.
    pub(crate) fn lend<R, E>(&self, work: impl FnOnce(&mut T) -> Result<R, E>) -> Result<R, E> {
        let idle = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let lent = idle().pop();
        let mut lent = lent.unwrap_or_default();
        let result = work(&mut lent)?;
        idle().push(lent);
        Ok(result)
    }
}
