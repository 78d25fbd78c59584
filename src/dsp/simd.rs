//! The instruction sets, chosen at run time, and the two shuffles that `pulp` does not offer.

#[cfg(target_arch = "aarch64")]
use pulp::aarch64::Neon;
#[cfg(target_arch = "x86_64")]
use pulp::x86::{V3, V4};
use pulp::{Scalar, Simd};

/// The instruction set that the inner loops run on.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Kernel {
    Scalar,
    /// As wide as AVX-512 in plain Rust, so that all but its instructions is tested anywhere.
    #[cfg(test)]
    Emulated,
    #[cfg(target_arch = "x86_64")]
    Avx2(V3),
    #[cfg(target_arch = "x86_64")]
    Avx512(V4),
    #[cfg(target_arch = "aarch64")]
    Neon(Neon),
}

impl Kernel {
    /// Every kernel that this processor runs, slowest first.
    pub fn available() -> impl Iterator<Item = Self> {
        [
            #[cfg(test)]
            Some(Self::Emulated),
            Some(Self::Scalar),
            #[cfg(target_arch = "x86_64")]
            V3::try_new().map(Self::Avx2),
            #[cfg(target_arch = "x86_64")]
            V4::try_new().map(Self::Avx512),
            #[cfg(target_arch = "aarch64")]
            Neon::try_new().map(Self::Neon),
        ]
        .into_iter()
        .flatten()
    }

    pub fn fastest() -> Self {
        Self::available().last().unwrap_or(Self::Scalar)
    }

    /// The samples in one vector.
    pub fn width(self) -> usize {
        fn of<S: Simd>(_: S) -> usize {
            S::F32_LANES
        }
        with_lanes!(self, |simd| of(simd))
    }
}

/// Compiles `body` once per instruction set, and runs the one that `kernel` names.
///
/// Only what is inlined into `body` gets the instructions, hence `#[inline(always)]` on all that
/// it calls. Plain loops in there are vectorised by the compiler.
macro_rules! with_lanes {
    ($kernel:expr, |$simd:pat_param| $body:expr) => {
        match $kernel {
            $crate::dsp::Kernel::Scalar => {
                let $simd = pulp::Scalar::new();
                $body
            }
            #[cfg(test)]
            $crate::dsp::Kernel::Emulated => {
                let $simd = pulp::Scalar512b;
                $body
            }
            #[cfg(target_arch = "x86_64")]
            $crate::dsp::Kernel::Avx2(token) => with_lanes!(@ token, $simd, $body),
            #[cfg(target_arch = "x86_64")]
            $crate::dsp::Kernel::Avx512(token) => with_lanes!(@ token, $simd, $body),
            #[cfg(target_arch = "aarch64")]
            $crate::dsp::Kernel::Neon(token) => with_lanes!(@ token, $simd, $body),
        }
    };
    (@ $token:ident, $simd:pat_param, $body:expr) => {
        $token.vectorize($crate::dsp::as_fn_once(
            #[inline(always)]
            || {
                let $simd = $token;
                $body
            },
        ))
    };
}
pub(crate) use with_lanes;

/// [`with_lanes`] for plain loops, on the widest vectors of this processor.
macro_rules! vectorised {
    ($body:expr) => {{
        use $crate::dsp::{Kernel, with_lanes};
        with_lanes!(Kernel::fastest(), |_| $body)
    }};
}
pub(crate) use vectorised;

/// Makes a closure `FnOnce` and no more. Any other is called through a shim, which the compiler
/// is free not to inline: the body then loses its instructions, and runs ten times slower.
#[inline(always)]
pub(crate) fn as_fn_once<R, F: FnOnce() -> R>(closure: F) -> F {
    closure
}

/// Shuffles of four vectors, each seen as a row of quads of four lanes. Both undo themselves.
pub(crate) trait Lanes: Simd {
    /// Transposes whole quads: 4 x 4 among all four vectors at 16 lanes, and 2 x 2 among the first
    /// two and the last two at 8. Narrower vectors have nothing to exchange.
    #[inline(always)]
    fn transpose_quads(self, rows: [Self::f32s; 4]) -> [Self::f32s; 4] {
        rows
    }

    /// Transposes the 4 x 4 matrix that the four vectors hold at each quad.
    fn transpose_within_quads(self, rows: [Self::f32s; 4]) -> [Self::f32s; 4];
}

impl Lanes for Scalar {
    #[inline(always)]
    fn transpose_within_quads(self, rows: [f32; 4]) -> [f32; 4] {
        rows
    }
}

#[cfg(test)]
impl Lanes for pulp::Scalar512b {
    fn transpose_quads(self, rows: [Self::f32s; 4]) -> [Self::f32s; 4] {
        let rows: [[[f32; 4]; 4]; 4] = pulp::cast(rows);
        pulp::cast([0, 1, 2, 3].map(|quad| rows.map(|row| row[quad])))
    }

    fn transpose_within_quads(self, rows: [Self::f32s; 4]) -> [Self::f32s; 4] {
        let rows: [[[f32; 4]; 4]; 4] = pulp::cast(rows);
        let of_lane = |lane: usize| [0, 1, 2, 3].map(|quad| rows.map(|row| row[quad][lane]));
        pulp::cast([0, 1, 2, 3].map(of_lane))
    }
}

/// Two rounds of interleaving make a 4 x 4 transpose.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
macro_rules! transpose_by {
    ($isa:expr, $rows:expr, $low:ident, $high:ident) => {{
        let [a, b, c, d] = pulp::cast($rows);
        let (a, b, c, d) = (
            $isa.$low(a, c),
            $isa.$high(a, c),
            $isa.$low(b, d),
            $isa.$high(b, d),
        );
        pulp::cast([
            $isa.$low(a, c),
            $isa.$high(a, c),
            $isa.$low(b, d),
            $isa.$high(b, d),
        ])
    }};
}

#[cfg(target_arch = "x86_64")]
impl Lanes for V3 {
    #[inline(always)]
    fn transpose_quads(self, rows: [Self::f32s; 4]) -> [Self::f32s; 4] {
        let [a, b, c, d] = pulp::cast(rows);
        pulp::cast([
            self.avx._mm256_permute2f128_ps::<0x20>(a, b),
            self.avx._mm256_permute2f128_ps::<0x31>(a, b),
            self.avx._mm256_permute2f128_ps::<0x20>(c, d),
            self.avx._mm256_permute2f128_ps::<0x31>(c, d),
        ])
    }

    #[inline(always)]
    fn transpose_within_quads(self, rows: [Self::f32s; 4]) -> [Self::f32s; 4] {
        transpose_by!(self.avx, rows, _mm256_unpacklo_ps, _mm256_unpackhi_ps)
    }
}

#[cfg(target_arch = "x86_64")]
impl Lanes for V4 {
    #[inline(always)]
    fn transpose_quads(self, rows: [Self::f32s; 4]) -> [Self::f32s; 4] {
        let [a, b, c, d] = pulp::cast(rows);
        let isa = self.avx512f;
        let (a, b, c, d) = (
            isa._mm512_shuffle_f32x4::<0x44>(a, b),
            isa._mm512_shuffle_f32x4::<0xEE>(a, b),
            isa._mm512_shuffle_f32x4::<0x44>(c, d),
            isa._mm512_shuffle_f32x4::<0xEE>(c, d),
        );
        pulp::cast([
            isa._mm512_shuffle_f32x4::<0x88>(a, c),
            isa._mm512_shuffle_f32x4::<0xDD>(a, c),
            isa._mm512_shuffle_f32x4::<0x88>(b, d),
            isa._mm512_shuffle_f32x4::<0xDD>(b, d),
        ])
    }

    #[inline(always)]
    fn transpose_within_quads(self, rows: [Self::f32s; 4]) -> [Self::f32s; 4] {
        transpose_by!(self.avx512f, rows, _mm512_unpacklo_ps, _mm512_unpackhi_ps)
    }
}

#[cfg(target_arch = "aarch64")]
impl Lanes for Neon {
    #[inline(always)]
    fn transpose_within_quads(self, rows: [Self::f32s; 4]) -> [Self::f32s; 4] {
        transpose_by!(self.neon, rows, vzip1q_f32, vzip2q_f32)
    }
}
