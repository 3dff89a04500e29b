//! Typed indices, so that one kind cannot be passed for another.
//!
//! They have 32 bits, which halves the memory of the graphs, and index vectors and slices directly.

use std::marker::PhantomData;
use std::ops::Range;

/// An index of 32 bits. [`typed_index!`](crate::typed_index) declares one.
pub trait Id: Copy + Ord {
    /// The index at a position, which must fit in 32 bits.
    fn new(position: usize) -> Self;
    /// Its position.
    fn index(self) -> usize;
}

/// Declares an [`Id`] that indexes vectors and slices.
#[macro_export]
macro_rules! typed_index {
    ($(#[$doc:meta])* $visibility:vis $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $visibility struct $name(u32);

        #[allow(dead_code, reason = "not every kind of index needs each")]
        impl $name {
            /// Stands for no element, and sorts after all others.
            $visibility const NONE: Self = Self(u32::MAX);

            /// The index at a position, which must fit in 32 bits.
            #[inline]
            $visibility const fn new(position: usize) -> Self {
                debug_assert!(position <= u32::MAX as usize);
                Self(position as u32)
            }

            /// Its position.
            #[inline]
            $visibility const fn index(self) -> usize {
                self.0 as usize
            }

            /// The first so many.
            #[inline]
            $visibility fn up_to(count: usize) -> $crate::index::Ids<Self> {
                $crate::index::Ids::new(0..count)
            }
        }

        impl $crate::index::Id for $name {
            #[inline]
            fn new(position: usize) -> Self {
                Self::new(position)
            }

            #[inline]
            fn index(self) -> usize {
                self.index()
            }
        }

        $crate::typed_index!(@index $name, [T]);
        $crate::typed_index!(@index $name, Vec<T>);
    };
    (@index $name:ident, $list:ty) => {
        impl<T> ::std::ops::Index<$name> for $list {
            type Output = T;

            #[inline]
            fn index(&self, id: $name) -> &T {
                &self[id.0 as usize]
            }
        }

        impl<T> ::std::ops::IndexMut<$name> for $list {
            #[inline]
            fn index_mut(&mut self, id: $name) -> &mut T {
                &mut self[id.0 as usize]
            }
        }
    };
}

/// Consecutive indices.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ids<I>(Range<u32>, PhantomData<I>);

impl<I: Id> Ids<I> {
    /// Those at some positions.
    #[inline]
    pub fn new(positions: Range<usize>) -> Self {
        Self(positions.start as u32..positions.end as u32, PhantomData)
    }

    /// Their positions, for slicing.
    #[inline]
    pub fn positions(&self) -> Range<usize> {
        self.0.start as usize..self.0.end as usize
    }

    /// Whether there are none.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl<I: Id> Iterator for Ids<I> {
    type Item = I;

    #[inline]
    fn next(&mut self) -> Option<I> {
        self.0.next().map(|position| I::new(position as usize))
    }

    #[inline]
    fn nth(&mut self, skipped: usize) -> Option<I> {
        self.0.nth(skipped).map(|position| I::new(position as usize))
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

impl<I: Id> DoubleEndedIterator for Ids<I> {
    #[inline]
    fn next_back(&mut self) -> Option<I> {
        self.0.next_back().map(|position| I::new(position as usize))
    }
}

impl<I: Id> ExactSizeIterator for Ids<I> {}
