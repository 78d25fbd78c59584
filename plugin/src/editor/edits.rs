//! Changing parameters, always as whole gestures, which hosts need for automation and undo.

use nice_plug::context::gui::GuiContext;
use nice_plug::prelude::{Param, ParamPtr};

pub struct Edits {
    host: GuiContext,
    drags: Vec<Drag>,
}

/// A gesture that spans frames.
struct Drag {
    param: ParamPtr,
    /// From 0 to 1. The parameter itself follows only when the host gets round to it.
    value: f32,
    is_held: bool,
}

impl Edits {
    pub fn new(host: GuiContext) -> Self {
        Self {
            host,
            drags: Vec::new(),
        }
    }

    pub fn set<P: Param>(&mut self, param: &P, value: P::Plain) {
        self.set_normalised(param, param.preview_normalized(value));
    }

    pub fn reset(&mut self, param: &impl Param) {
        self.set_normalised(param, param.default_normalized_value());
    }

    pub fn set_normalised(&mut self, param: &impl Param, value: f32) {
        let setter = self.host.param_setter();
        setter.begin_set_parameter(param);
        setter.set_parameter_normalized(param, value);
        setter.end_set_parameter(param);
    }

    /// Moves a parameter from where the drag has it so far. Call it in every frame of the drag.
    pub fn drag(&mut self, param: &impl Param, moved: impl FnOnce(f32) -> f32) {
        let (setter, pointer) = (self.host.param_setter(), param.as_ptr());
        let known = self.drags.iter().position(|drag| drag.param == pointer);
        let index = known.unwrap_or_else(|| {
            setter.begin_set_parameter(param);
            self.drags.push(Drag {
                param: pointer,
                value: param.unmodulated_normalized_value(),
                is_held: true,
            });
            self.drags.len() - 1
        });
        let drag = &mut self.drags[index];
        let value = moved(drag.value).clamp(0.0, 1.0);
        if value != drag.value {
            setter.set_parameter_normalized(param, value);
        }
        (drag.value, drag.is_held) = (value, true);
    }

    /// Ends the drags that this frame did not continue.
    pub fn end_frame(&mut self) {
        self.drags.retain_mut(|drag| {
            if !drag.is_held {
                // SAFETY: the pointer is to one of this plugin's parameters, which the app keeps alive.
                unsafe { self.host.raw_end_set_parameter(drag.param) };
            }
            std::mem::take(&mut drag.is_held)
        });
    }
}

impl Drop for Edits {
    /// The window may close in the middle of a drag.
    fn drop(&mut self) {
        self.drags.iter_mut().for_each(|drag| drag.is_held = false);
        self.end_frame();
    }
}
