//! Raw WebGL 2 and raw WebGPU, in Chromium. Its scripts decide nothing: every value of theirs that
//! depends on a convention is sent from here.

mod chromium;
#[cfg(test)]
mod shaders;

use std::cell::RefCell;

use anyhow::{Result, ensure};
use convention::{Convention, Rect, gl};
use serde_json::{Value, json};

use self::chromium::Chromium;
use crate::{Api, Draw, Frame, is_set_up_as};

/// A running Chromium.
#[derive(Debug)]
pub struct Browser(RefCell<Chromium>);

/// A WebGL 2 context. Each draw leaves its clip control as it started.
#[derive(Debug)]
pub struct WebGl<'a> {
    /// Where it is.
    pub browser: &'a Browser,
    /// Whether `EXT_clip_control` is turned on.
    pub has_clip_control: bool,
}

/// A browser's WebGPU device.
#[derive(Debug)]
pub struct WebGpu<'a>(pub &'a Browser);

impl Browser {
    /// Starts it.
    ///
    /// # Errors
    /// If there is no `chromium`, or it lacks WebGPU or `EXT_clip_control`.
    pub fn open() -> Result<Self> {
        let script = concat!(include_str!("webgl.js"), include_str!("webgpu.js"));
        let mut browser = Chromium::open(script)?;
        browser.evaluate("openDevice().then(() => openContext().gl.getExtension('EXT_clip_control').LOWER_LEFT_EXT)")?;
        Ok(Self(browser.into()))
    }

    fn call(&self, function: &str, argument: &Value) -> Result<Value> {
        self.0.borrow_mut().evaluate(&format!("{function}({argument})"))
    }

    /// `state` is that of the API, to which this adds what both take.
    fn draw(&self, function: &str, draw: &Draw, mut state: Value) -> Result<Frame> {
        ensure!(draw.is_plain(), "textures, sRGB and MSAA are not drawn here");
        let sides = |area: Rect| json!([area.x, area.y, area.width, area.height]);
        state["vertices"] = bytemuck::cast_slice::<_, f32>(&draw.vertices()).into();
        state["matrix"] = draw.matrix.to_cols_array().into();
        state["size"] = [draw.size.width(), draw.size.height()].into();
        (state["viewport"], state["scissor"]) = (sides(draw.viewport), sides(draw.scissor));
        (state["depthClear"], state["slopeBias"]) =
            (draw.depth_clear.into(), draw.slope_bias.into());
        let [colors, depths]: [Vec<u32>; 2] = serde_json::from_value(self.call(function, &state)?)?;
        Ok(Frame {
            is_coarse: true,
            colors: colors.into_iter().map(u32::to_le_bytes).collect(),
            depths: depths.into_iter().map(f32::from_bits).collect(),
        })
    }
}

impl Api for WebGl<'_> {
    fn follows(&self, convention: Convention) -> bool {
        self.has_clip_control || gl::clip_control(convention).is_none()
    }

    fn draw(&self, draw: &Draw) -> Result<Frame> {
        let state = json!({
            "hasClipControl": self.has_clip_control,
            "clipControl": gl::clip_control(draw.convention).map(|one| [one.origin, one.depth]),
            "frontFace": gl::front_face(draw.convention, draw.front_face),
            "depthFunc": gl::depth_func(draw.depth_compare),
        });
        self.browser.draw("drawOnWebGl", draw, state)
    }
}

impl Api for WebGpu<'_> {
    fn follows(&self, convention: Convention) -> bool {
        is_set_up_as(convention, Convention::WEBGPU)
    }

    fn draw(&self, draw: &Draw) -> Result<Frame> {
        let state = json!({
            "frontFace": format!("{:?}", draw.front_face),
            "depthCompare": format!("{:?}", draw.depth_compare),
        });
        self.0.draw("drawOnWebGpu", draw, state)
    }
}
