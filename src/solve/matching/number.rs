//! The signed integers that the search computes in: `i64`, or `i128` for huge costs.

use std::fmt::Debug;
use std::ops::{Add, AddAssign, Mul, Sub, SubAssign};

/// What the search needs of an integer type.
pub(super) trait Number:
    Copy
    + Debug
    + Ord
    + From<i8>
    + Into<i128>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + AddAssign
    + SubAssign
{
    const ZERO: Self;
    const MAX: Self;
    /// No dual changes faster than the clock, so until this time nothing overflows.
    const HORIZON: Self;

    /// The caller has checked that `value` fits.
    fn narrow(value: i128) -> Self;

    /// Half, rounded down.
    fn half(self) -> Self;

    /// The position, from 1, of the highest bit in which two numbers differ; 0 if they are equal.
    fn differing_bit(self, other: Self) -> usize;

    #[inline]
    fn times(self, factor: i8) -> Self {
        self * Self::from(factor)
    }
}

macro_rules! number {
    ($type:ty) => {
        impl Number for $type {
            const ZERO: Self = 0;
            const MAX: Self = <$type>::MAX;
            const HORIZON: Self = <$type>::MAX >> 7;

            #[inline]
            fn narrow(value: i128) -> Self {
                value as Self
            }

            #[inline]
            fn half(self) -> Self {
                self >> 1
            }

            #[inline]
            fn differing_bit(self, other: Self) -> usize {
                (Self::BITS - (self ^ other).leading_zeros()) as usize
            }
        }
    };
}

number!(i64);
number!(i128);
