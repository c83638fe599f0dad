//! Someone's own wgpu code on a canvas.

use std::fmt;

use wgpu::{Device, Texture, TextureFormat};

use crate::{
    Error,
    window::{App, Graphics, Input, gui_painter},
};

type Draw = dyn FnMut(&Device, &Texture, f64) -> Result<(), convention::Error>;

/// A picture that plain wgpu code draws, and that the user can turn.
pub struct Sketch {
    draw: Box<Draw>,
    turn: f64,
}

impl Sketch {
    /// `draw` fills an sRGB texture on the device of a canvas, and submits that. It is told by how many
    /// radians the user has walked around the scene, counter-clockwise from above.
    pub fn new(
        draw: impl FnMut(&Device, &Texture, f64) -> Result<(), convention::Error> + 'static,
    ) -> Self {
        Self { draw: Box::new(draw), turn: 0.0 }
    }
}

impl App for Sketch {
    fn title(&self) -> String {
        "sketch".to_owned()
    }

    fn frame(&mut self, input: &Input, graphics: &mut Graphics) -> Result<(), Error> {
        let (width, height, device) =
            (input.size.width(), input.size.height(), graphics.renderer.device());
        self.turn -= 2.0 * input.gesture.shift().x / f64::from(height);
        let view = gui_painter::texture(device, width, height, TextureFormat::Rgba8UnormSrgb);
        (self.draw)(device, view.texture(), self.turn)?;
        graphics.frame.pictures.push(view.into());
        Ok(())
    }
}

impl fmt::Debug for Sketch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sketch").field("turn", &self.turn).finish_non_exhaustive()
    }
}
