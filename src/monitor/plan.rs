//! The matrix of each input.

use crate::engine::InputPlan;
use crate::input::{Input, InputError, InputFormat};
use crate::sh::{Order, harmonics};

/// For each TBE channel, the SN3D channel that it holds and its gain, as Angelo Farina measured
/// them in version 2.2 of Facebook's Spatial Workstation. ACN 6 is absent.
const TBE: [(usize, f64); 8] = [
    (0, 0.488_603),
    (1, -0.488_603),
    (3, 0.488_603),
    (2, 0.488_603),
    (8, -0.630_783),
    (4, -0.630_783),
    (5, -0.630_783),
    (7, 0.630_783),
];

/// A plan with no channels above `order`. `None` for ambisonics.
#[cfg_attr(not(feature = "encode"), allow(unused_variables))]
pub(super) fn of(
    format: InputFormat,
    order: Order,
    sample_rate_hz: f64,
) -> Result<Option<InputPlan>, InputError> {
    let input = format.input();
    let Some(order) = input.order().map(|own| own.min(order)) else {
        return Ok(None);
    };
    Ok(Some(match input {
        Input::Tbe => tbe(order),
        #[cfg(feature = "encode")]
        _ if input.is_capsules() => super::capsules::plan(input, order, sample_rate_hz),
        _ if input.is_capsules() => return Err(InputError::NoEncoders(input)),
        _ => loudspeakers(format, order),
    }))
}

/// Each is a plane wave of gain 1.
fn loudspeakers(format: InputFormat, order: Order) -> InputPlan {
    let columns: Vec<_> = (format.loudspeakers())
        .map(|(_, direction)| direction.map(|direction| harmonics(order, direction)))
        .collect();
    let row = |acn: usize| {
        let gains = columns.iter().map(Option::as_ref);
        gains.map(|it| it.map_or(0.0, |it| it[acn])).collect()
    };
    InputPlan {
        gains: (0..order.channels()).map(row).collect(),
        radial_filters: Vec::new(),
        lfe_channel: columns.iter().position(Option::is_none),
    }
}

fn tbe(order: Order) -> InputPlan {
    let row = |acn: usize| {
        let sn3d_to_n3d = ((2 * acn.isqrt() + 1) as f64).sqrt();
        Vec::from(TBE.map(|(held, gain)| f64::from(held == acn) * sn3d_to_n3d / gain))
    };
    InputPlan {
        gains: (0..order.channels()).map(row).collect(),
        radial_filters: Vec::new(),
        lfe_channel: None,
    }
}
