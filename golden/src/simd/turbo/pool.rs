//! A per-thread buffer pool. Allocating fresh pages for every batch would take a third of the time.

use std::any::Any;
use std::cell::RefCell;
use std::ops::{Deref, DerefMut};

thread_local! {
    /// Vectors of any element type that are not in use.
    static SPARE: RefCell<Vec<Box<dyn Any>>> = const { RefCell::new(Vec::new()) };
}

/// A buffer that returns to its thread's pool when it is dropped.
pub(super) struct Pooled<T: 'static>(Vec<T>);

impl<T: Copy> Pooled<T> {
    /// `length` elements, each `filling` or a value from an earlier use.
    #[inline(always)]
    pub(super) fn new(filling: T, length: usize) -> Self {
        let spare = SPARE.with_borrow_mut(|spare| {
            let index = spare.iter().position(|buffer| buffer.is::<Vec<T>>())?;
            spare.remove(index).downcast::<Vec<T>>().ok()
        });
        let mut elements = spare.map_or_else(Vec::new, |elements| *elements);
        elements.resize(length, filling);
        Self(elements)
    }
}

impl<T> Drop for Pooled<T> {
    fn drop(&mut self) {
        SPARE.with_borrow_mut(|spare| spare.push(Box::new(std::mem::take(&mut self.0))));
    }
}

impl<T> Deref for Pooled<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T> DerefMut for Pooled<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.0
    }
}
