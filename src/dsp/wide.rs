//! Sixteen numbers that are worked on alike, so that one formula solves sixteen problems at once.
//!
//! These are plain loops, which [`with_lanes`](super::with_lanes) turns into vector instructions.

use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};

#[derive(Debug, Clone, Copy, PartialEq)]
#[repr(C, align(64))]
pub(crate) struct Wide(pub [f32; Wide::LANES]);

/// Sets each lane of a new [`Wide`].
macro_rules! each {
    (|$lane:ident| $value:expr) => {{
        let mut result = Wide::ZERO;
        for $lane in 0..Wide::LANES {
            result.0[$lane] = $value;
        }
        result
    }};
}

impl Wide {
    pub const LANES: usize = 16;
    pub const ZERO: Self = Self::splat(0.0);
    pub const ONE: Self = Self::splat(1.0);

    #[inline(always)]
    pub const fn splat(value: f32) -> Self {
        Self([value; Self::LANES])
    }

    #[inline(always)]
    pub fn sqrt(self) -> Self {
        each!(|lane| self.0[lane].sqrt())
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        each!(|lane| self.0[lane].abs())
    }

    /// `then` where this is below `limit`, and `otherwise` elsewhere, NaN included.
    #[inline(always)]
    pub fn if_below(self, limit: Self, then: Self, otherwise: Self) -> Self {
        each!(|lane| {
            let (then, otherwise) = (then.0[lane], otherwise.0[lane]);
            if self.0[lane] < limit.0[lane] {
                then
            } else {
                otherwise
            }
        })
    }

    /// NaN becomes `floor`.
    #[inline(always)]
    pub fn at_least(self, floor: f32) -> Self {
        Self::splat(floor).if_below(self, self, Self::splat(floor))
    }

    /// NaN becomes `ceiling`.
    #[inline(always)]
    pub fn at_most(self, ceiling: f32) -> Self {
        self.if_below(Self::splat(ceiling), self, Self::splat(ceiling))
    }
}

macro_rules! operator {
    ($name:ident, $method:ident, $sign:tt) => {
        impl $name for Wide {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                each!(|lane| self.0[lane] $sign other.0[lane])
            }
        }

        impl $name<f32> for Wide {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: f32) -> Self {
                each!(|lane| self.0[lane] $sign other)
            }
        }
    };
}
operator!(Add, add, +);
operator!(Sub, sub, -);
operator!(Mul, mul, *);
operator!(Div, div, /);

impl Neg for Wide {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        each!(|lane| -self.0[lane])
    }
}

impl AddAssign for Wide {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl SubAssign for Wide {
    #[inline(always)]
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}

/// Sixteen complex numbers.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct WideComplex {
    pub re: Wide,
    pub im: Wide,
}

impl WideComplex {
    pub const ZERO: Self = Self {
        re: Wide::ZERO,
        im: Wide::ZERO,
    };

    /// The real part of this times the conjugate of `other`.
    #[inline(always)]
    pub fn dot(self, other: Self) -> Wide {
        self.re * other.re + self.im * other.im
    }

    #[inline(always)]
    pub fn norm_sqr(self) -> Wide {
        self.dot(self)
    }

    #[inline(always)]
    pub fn scaled(self, gain: Wide) -> Self {
        Self {
            re: self.re * gain,
            im: self.im * gain,
        }
    }
}

impl Add for WideComplex {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self {
            re: self.re + other.re,
            im: self.im + other.im,
        }
    }
}

impl Sub for WideComplex {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self {
            re: self.re - other.re,
            im: self.im - other.im,
        }
    }
}

impl Mul for WideComplex {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self {
            re: self.re * other.re - self.im * other.im,
            im: self.re * other.im + self.im * other.re,
        }
    }
}

impl AddAssign for WideComplex {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}
