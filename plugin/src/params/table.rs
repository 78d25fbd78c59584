//! The parameters by number and by name, as hosts and saved state address them.
//!
//! The framework's own way of setting one wakes another thread at every change. This one only
//! stores the value, which is all that the audio thread may do.

use std::sync::Arc;

use nice_plug::params::InternalParamMut;
use nice_plug::prelude::{Param, ParamPtr, Params};
use serde_json::Value;

use super::list::AuricleParams;

pub(crate) struct ParamTable(Vec<Parameter>);

impl ParamTable {
    pub fn new(params: &Arc<AuricleParams>) -> Self {
        let entries = params.param_map().into_iter();
        Self(Vec::from_iter(entries.map(|(id, pointer, _)| Parameter {
            host_id: host_id(&id),
            id,
            pointer,
            _owner: Arc::clone(params),
        })))
    }

    pub fn all(&self) -> &[Parameter] {
        &self.0
    }

    pub fn by_host_id(&self, host_id: u32) -> Option<&Parameter> {
        self.0.iter().find(|entry| entry.host_id == host_id)
    }
}

/// The number under which the framework announces a parameter, in both formats.
pub(crate) fn host_id(id: &str) -> u32 {
    let step = |hash: u32, byte: u8| hash.wrapping_mul(31).wrapping_add(byte.into());
    id.bytes().fold(0, step) & (u32::MAX >> 1)
}

pub(crate) struct Parameter {
    pub id: String,
    host_id: u32,
    pointer: ParamPtr,
    /// Keeps `pointer` valid.
    _owner: Arc<AuricleParams>,
}

impl Parameter {
    /// What CLAP's values are, over those from 0 to 1.
    pub fn clap_scale(&self) -> f64 {
        // SAFETY: `_owner` keeps the parameter alive.
        unsafe { self.pointer.step_count() }.unwrap_or(1) as f64
    }

    /// Sets the value, from 0 to 1. NaN is ignored.
    pub fn set_normalised(&self, value: f64) {
        if !value.is_nan() {
            let value = value.clamp(0.0, 1.0) as f32;
            // SAFETY: `_owner` keeps the parameter alive, and it is made of atomics.
            unsafe { self.pointer._internal_set_normalized_value(value) };
        }
    }

    /// Sets an offset to the value, from -1 to 1, which is heard and not saved.
    pub fn modulate(&self, offset: f64) {
        if !offset.is_nan() {
            let offset = offset.clamp(-1.0, 1.0) as f32;
            // SAFETY: as in `set_normalised`.
            unsafe { self.pointer._internal_modulate_value(offset) };
        }
    }

    pub fn set_default(&self) {
        // SAFETY: `_owner` keeps the parameter alive.
        self.set_normalised(unsafe { self.pointer.default_normalized_value() }.into());
    }

    /// The value as saved: a number in its unit, true or false, or the ID of a choice.
    pub fn to_json(&self) -> Value {
        // SAFETY: `_owner` keeps the parameter alive.
        unsafe {
            match self.pointer {
                ParamPtr::FloatParam(p) => (*p).unmodulated_plain_value().into(),
                ParamPtr::IntParam(p) => (*p).unmodulated_plain_value().into(),
                ParamPtr::BoolParam(p) => (*p).unmodulated_plain_value().into(),
                ParamPtr::EnumParam(p) => (*p).unmodulated_plain_id().into(),
            }
        }
    }

    /// The reverse of [`to_json`](Self::to_json). False if the parameter cannot take this value.
    pub fn set_json(&self, value: &Value) -> bool {
        let number = value.as_f64();
        // SAFETY: as in `set_normalised`; every value is checked against the range first.
        unsafe {
            match self.pointer {
                ParamPtr::FloatParam(p) => number
                    .map(|number| number as f32)
                    .filter(|number| {
                        ((*p).preview_plain(0.0)..=(*p).preview_plain(1.0)).contains(number)
                    })
                    .map(|number| (*p)._internal_set_plain_value(number))
                    .is_some(),
                ParamPtr::IntParam(p) => number
                    .map(|number| number as i32)
                    .filter(|number| {
                        ((*p).preview_plain(0.0)..=(*p).preview_plain(1.0)).contains(number)
                    })
                    .map(|number| (*p)._internal_set_plain_value(number))
                    .is_some(),
                ParamPtr::BoolParam(p) => value
                    .as_bool()
                    .map(|on| (*p)._internal_set_plain_value(on))
                    .is_some(),
                ParamPtr::EnumParam(p) => match value {
                    Value::String(id) => (*p).set_from_id(id),
                    other => (*p).set_from_id(&other.to_string()),
                },
            }
        }
    }
}
