//! Denormal numbers cost some processors a hundred times as much as others, and are inaudible.

/// While this lives, the thread reads and writes denormals as zero. The host's mode comes back after.
pub(super) struct FlushToZero {
    host_mode: control::Mode,
}

impl FlushToZero {
    pub fn new() -> Self {
        let host_mode = control::read();
        if host_mode & control::FLUSH != control::FLUSH {
            control::write(host_mode | control::FLUSH);
        }
        Self { host_mode }
    }
}

impl Drop for FlushToZero {
    fn drop(&mut self) {
        if self.host_mode & control::FLUSH != control::FLUSH {
            control::write(self.host_mode);
        }
    }
}

#[cfg(target_arch = "x86_64")]
mod control {
    use std::arch::asm;

    pub type Mode = u32;
    /// MXCSR's flush-to-zero and denormals-are-zero bits.
    pub const FLUSH: Mode = 1 << 15 | 1 << 6;

    pub fn read() -> Mode {
        let mut mode = 0;
        // SAFETY: this stores the register in `mode`, and does nothing else.
        unsafe { asm!("stmxcsr [{}]", in(reg) &raw mut mode, options(nostack)) };
        mode
    }

    pub fn write(mode: Mode) {
        // SAFETY: only `FLUSH` ever differs from the host's mode, and no code here depends on
        // whether a denormal is zero.
        unsafe { asm!("ldmxcsr [{}]", in(reg) &raw const mode, options(nostack)) };
    }
}

#[cfg(target_arch = "aarch64")]
mod control {
    use std::arch::asm;

    pub type Mode = u64;
    /// FPCR's flush-to-zero bit, which covers operands and results.
    pub const FLUSH: Mode = 1 << 24;

    pub fn read() -> Mode {
        let mode;
        // SAFETY: this copies the register, and does nothing else.
        unsafe { asm!("mrs {}, fpcr", out(reg) mode, options(nostack)) };
        mode
    }

    pub fn write(mode: Mode) {
        // SAFETY: only `FLUSH` ever differs from the host's mode, and no code here depends on
        // whether a denormal is zero.
        unsafe { asm!("msr fpcr, {}", in(reg) mode, options(nostack)) };
    }
}

/// Other processors keep the host's mode.
#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
mod control {
    pub type Mode = u32;
    pub const FLUSH: Mode = 0;

    pub fn read() -> Mode {
        0
    }

    pub fn write(_: Mode) {}
}

#[cfg(all(test, any(target_arch = "x86_64", target_arch = "aarch64")))]
mod tests {
    use std::hint::black_box;

    use super::*;

    #[test]
    fn denormals_are_zero_only_meanwhile() {
        let denormal_bits = || black_box(black_box(f32::MIN_POSITIVE) / black_box(4.0)).to_bits();
        let flush = FlushToZero::new();
        assert_eq!(denormal_bits(), 0);
        drop(flush);
        assert_ne!(denormal_bits(), 0);
    }
}
