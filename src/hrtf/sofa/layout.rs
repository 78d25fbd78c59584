//! Which axis of the data is which.
//!
//! SOFA's axes are M measurements, R receivers, N values and E emitters. Each emitter of each
//! measurement is a source in its own direction, so here it is a row: row = m E + e.

use super::container::{Container, Values, Variable};
use super::receivers::MAX_RECEIVERS;
use crate::hrtf::error::SofaProblem;
use crate::hrtf::error::{MAX_SAMPLES, check_size};

#[derive(Clone, Copy)]
struct Axis {
    length: usize,
    stride: usize,
}

pub(super) struct Layout {
    measurement: Axis,
    receiver: Axis,
    value: Axis,
    emitter: Axis,
}

impl Layout {
    /// Also refuses data past the size limit, before any of it is read.
    pub(super) fn of(file: &Container, data: &Variable) -> Result<Self, SofaProblem> {
        if data.count() == 0 {
            return Err(SofaProblem::NotAHead(format!("{} is empty", data.name)));
        }
        let [sources, emitters] = ["SourcePosition", "EmitterPosition"].map(|name| {
            let variable = file.variable(name).ok()??;
            match variable.shape[..] {
                [3, count] if count > 3 => Some(count),
                _ => variable.shape.first().copied(),
            }
        });

        let mut shape = data.shape.clone();
        if let ("Data.SOS", &[m, r, sections, 6]) = (data.name, &shape[..]) {
            shape = vec![m, r, sections.saturating_mul(6)];
        }
        // The position in the shape of M, R, N and E. One past its end is an axis of length 1.
        let order = match shape[..] {
            [m, _] if sources == Some(m) => [0, 2, 1, 2],
            [_, _] => [2, 0, 1, 2],
            // MATLAB's plain HDF5 functions write the axes backwards.
            [n, _, m] if sources == Some(m) && n != m && m > 3 => [2, 1, 0, 3],
            [m, n, 2] if sources == Some(m) && n > MAX_RECEIVERS => [0, 2, 1, 3],
            [_, _, _] => [0, 1, 2, 3],
            // SOFA 1 (FIRE) has M R E N, and SOFA 2 (FIR-E) has M R N E.
            [_, _, third, fourth] => {
                let emitters_third = match (emitters == Some(third), emitters == Some(fourth)) {
                    (true, true) => file.text("DataType") == "FIRE",
                    (false, false) => third < fourth,
                    (third, _) => third,
                };
                match emitters_third {
                    true => [0, 1, 3, 2],
                    false => [0, 1, 2, 3],
                }
            }
            _ => return Err(data.misshapen()),
        };
        let [measurement, receiver, value, emitter] = order.map(|position| axis(&shape, position));
        let rows = measurement.length.saturating_mul(emitter.length);
        check_size(rows, value.length)?;
        if data.count() > MAX_SAMPLES && receiver.length <= MAX_RECEIVERS {
            return Err(SofaProblem::TooLarge {
                measurements: rows as u64,
                taps: value.length as u64,
            });
        }
        Ok(Self {
            measurement,
            receiver,
            value,
            emitter,
        })
    }

    pub(super) fn measurements(&self) -> usize {
        self.measurement.length
    }

    pub(super) fn receivers(&self) -> usize {
        self.receiver.length
    }

    pub(super) fn values(&self) -> usize {
        self.value.length
    }

    pub(super) fn emitters(&self) -> usize {
        self.emitter.length
    }

    pub(super) fn rows(&self) -> usize {
        self.measurements() * self.emitters()
    }

    /// The N values of one row and ear.
    pub(super) fn series(
        &self,
        data: &Values,
        row: usize,
        ear: usize,
    ) -> impl Iterator<Item = f64> {
        let first = row / self.emitters() * self.measurement.stride
            + row % self.emitters() * self.emitter.stride
            + ear * self.receiver.stride;
        (0..self.values()).map(move |value| data.get(first + value * self.value.stride))
    }

    /// Every row's values, left then right.
    pub(super) fn gather(&self, data: &Values) -> Vec<f32> {
        let mut samples = Vec::with_capacity(self.rows() * 2 * self.values());
        for index in 0..2 * self.rows() {
            samples.extend(self.series(data, index / 2, index % 2).map(|v| v as f32));
        }
        samples
    }

    /// Where a row and ear are in `Data.Delay`, which is M R E with any of them shared or absent.
    pub(super) fn delay_index(
        &self,
        delay: &Variable,
    ) -> Result<impl Fn(usize, usize) -> usize, SofaProblem> {
        let lengths = [self.measurements(), self.receivers(), self.emitters()];
        let orders: &[[usize; 3]] = match delay.shape.len() {
            0..=2 => &[[0, 1, 2], [1, 0, 2]],
            _ => &[[0, 1, 2], [0, 1, 3]],
        };
        let [measurement, receiver, emitter] = orders
            .iter()
            .map(|order| order.map(|position| axis(&delay.shape, position)))
            .find(|axes| {
                let fits = |(axis, length): (&Axis, usize)| [1, length].contains(&axis.length);
                let count: usize = axes.iter().map(|axis| axis.length).product();
                axes.iter().zip(lengths).all(fits) && count == delay.count()
            })
            .ok_or_else(|| delay.misshapen())?;
        let emitters = self.emitters();
        Ok(move |row, ear| {
            row / emitters * measurement.stride
                + ear * receiver.stride
                + row % emitters * emitter.stride
        })
    }
}

/// An axis of length 1 has a stride of 0, so it serves every index.
fn axis(shape: &[usize], position: usize) -> Axis {
    let length = shape.get(position).copied().unwrap_or(1);
    let later = shape.iter().skip(position + 1);
    let stride = later.fold(usize::from(length > 1), |stride, &n| {
        n.saturating_mul(stride)
    });
    Axis { length, stride }
}
