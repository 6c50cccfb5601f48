//! Numbers for several problems at once, one in each lane of a vector.
//!
//! Every operation acts on each lane alone, with plain additions, multiplications and divisions, so all
//! instruction sets give the same bits.

pub(crate) trait Lanes: Copy + Send + Sync {
    const COUNT: usize;
    /// What an operation takes, beside one on a single number.
    const EFFORT: f64;
    fn splat(value: f32) -> Self;
    fn lanes(&self) -> &[f32];
    fn lanes_mut(&mut self) -> &mut [f32];
    fn zip(self, other: Self, operation: impl Fn(f32, f32) -> f32) -> Self;

    #[inline(always)]
    fn map(self, operation: impl Fn(f32) -> f32) -> Self {
        self.zip(
            self,
            #[inline(always)]
            |a, _| operation(a),
        )
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        self.zip(
            other,
            #[inline(always)]
            |a, b| a + b,
        )
    }

    #[inline(always)]
    fn minus(self, other: Self) -> Self {
        self.zip(
            other,
            #[inline(always)]
            |a, b| a - b,
        )
    }

    #[inline(always)]
    fn times(self, other: Self) -> Self {
        self.zip(
            other,
            #[inline(always)]
            |a, b| a * b,
        )
    }

    #[inline(always)]
    fn over(self, other: Self) -> Self {
        self.zip(
            other,
            #[inline(always)]
            |a, b| a / b,
        )
    }

    #[inline(always)]
    fn scaled(self, factor: f32) -> Self {
        self.times(Self::splat(factor))
    }

    /// A lane of `self` that is not a number gives way to `least`.
    #[inline(always)]
    fn at_least(self, least: Self) -> Self {
        self.zip(
            least,
            #[inline(always)]
            |a, b| if a > b { a } else { b },
        )
    }

    #[inline(always)]
    fn at_most(self, most: Self) -> Self {
        self.zip(
            most,
            #[inline(always)]
            |a, b| if a < b { a } else { b },
        )
    }

    #[inline(always)]
    fn within(self, least: f32, most: f32) -> Self {
        self.at_least(Self::splat(least)).at_most(Self::splat(most))
    }
}

impl Lanes for f32 {
    const COUNT: usize = 1;
    const EFFORT: f64 = 1.0;

    #[inline(always)]
    fn splat(value: f32) -> Self {
        value
    }

    #[inline(always)]
    fn lanes(&self) -> &[f32] {
        std::slice::from_ref(self)
    }

    #[inline(always)]
    fn lanes_mut(&mut self) -> &mut [f32] {
        std::slice::from_mut(self)
    }

    #[inline(always)]
    fn zip(self, other: Self, operation: impl Fn(f32, f32) -> f32) -> Self {
        operation(self, other)
    }
}

/// One cache line, and one register of the widest instruction set.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(crate) struct Wide([f32; 16]);

impl Lanes for Wide {
    const COUNT: usize = 16;
    const EFFORT: f64 = 1.5;

    #[inline(always)]
    fn splat(value: f32) -> Self {
        Self([value; 16])
    }

    #[inline(always)]
    fn lanes(&self) -> &[f32] {
        &self.0
    }

    #[inline(always)]
    fn lanes_mut(&mut self) -> &mut [f32] {
        &mut self.0
    }

    #[inline(always)]
    fn zip(mut self, other: Self, operation: impl Fn(f32, f32) -> f32) -> Self {
        let mut lane = 0;
        while lane < 16 {
            self.0[lane] = operation(self.0[lane], other.0[lane]);
            lane += 1;
        }
        self
    }
}

const ONE: i32 = 1f32.to_bits() as i32;

/// 2 to the power `x`, for `x` from -126 to 126, to about six digits.
#[inline(always)]
pub(crate) fn exp2(x: f32) -> f32 {
    /// Adding this pushes the fraction out, and leaves the nearest integer in the low bits.
    const ROUNDER: f32 = 12_582_912.0;
    let shifted = x + ROUNDER;
    let y = (x - (shifted - ROUNDER)) * std::f32::consts::LN_2;
    let series =
        1.0 + y * (1.0 + y * (0.5 + y * (1.0 / 6.0 + y * (1.0 / 24.0 + y * (1.0 / 120.0)))));
    f32::from_bits(series.to_bits().wrapping_add(shifted.to_bits() << 23))
}

/// The logarithm to base 2 of a positive number, to about six digits.
#[inline(always)]
pub(crate) fn log2(x: f32) -> f32 {
    let exponent =
        (x.to_bits() as i32).wrapping_sub(std::f32::consts::FRAC_1_SQRT_2.to_bits() as i32) >> 23;
    let mantissa = f32::from_bits((x.to_bits() as i32).wrapping_sub(exponent << 23) as u32);
    let z = (mantissa - 1.0) / (mantissa + 1.0);
    let square = z * z;
    exponent as f32
        + 2.0
            * std::f32::consts::LOG2_E
            * z
            * (1.0 + square * (1.0 / 3.0 + square * (0.2 + square / 7.0)))
}

/// Roughly `x` to the power `sixteenths / 16`: exact at 1, with the right slope there.
#[inline(always)]
pub(crate) fn rough_power(x: f32, sixteenths: i32) -> f32 {
    f32::from_bits(
        ((x.to_bits() as i32).wrapping_sub(ONE) >> 4).wrapping_mul(sixteenths).wrapping_add(ONE)
            as u32,
    )
}

/// 2 to the power `x` from -126 to 126, with straight lines between whole powers.
#[inline(always)]
pub(crate) fn rough_exp2(x: f32) -> f32 {
    /// After adding this, the low bits are the exponent and the fraction of the result.
    const OFFSET: f32 = 512.0 + 127.0;
    f32::from_bits((x + OFFSET).to_bits() << 9)
}

/// The logarithm of one positive number over another, as the inverse of [`rough_exp2`] gives it.
#[inline(always)]
pub(crate) fn rough_log2_ratio(a: f32, b: f32) -> f32 {
    (a.to_bits() as i32).wrapping_sub(b.to_bits() as i32) as f32 / (1 << 23) as f32
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_exponential_and_the_logarithm_have_five_digits() {
        for x in (-1200..1200).map(|step| step as f32 / 10.3) {
            assert!((exp2(x) / x.exp2() - 1.0).abs() < 1e-5, "{x}");
            assert!((log2(x.exp2()) - x).abs() < 2e-5, "{x}");
        }
    }

    #[test]
    fn the_rough_ones_are_within_a_tenth_of_a_bit_and_undo_each_other() {
        for x in (-1200..1200).map(|step| step as f32 / 10.3) {
            assert!((rough_exp2(x).log2() - x).abs() < 0.1, "{x}");
            assert!((rough_log2_ratio(rough_exp2(x), 1.0) - x).abs() < 1e-3, "{x}");
        }
    }
}
