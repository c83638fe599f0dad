//! The colours of a PLY file's vertices, faces or edges.

use glam::{DVec3, DVec4, Vec4};

use super::{
    layout::{ElementLayout, ScalarType, slot},
    records::Record,
};
use crate::{NoteKind, import::FileDiagnostics};

/// The colours of one element. They are scaled only at the end, because only the largest value
/// shows whether floats run to 1 or to 255, and wide integers to 255 or to 65535.
#[derive(Default)]
pub(super) struct Colors {
    /// The values as written, except that integers are divided by 255.
    all: Vec<Vec4>,
    /// The type that the header declares for red.
    kind: Option<ScalarType>,
}

impl Colors {
    /// Adds the colour of a record, if its element has colours.
    #[inline]
    pub fn add(&mut self, element: &ElementLayout, record: &Record) {
        /// The spherical harmonic of degree 0, which is 1 / 2√π.
        const Y_00: f64 = 0.282_094_791_773_878_14;

        let value = |slot: usize| match element.types[slot] {
            None => 1.0,
            Some(ScalarType::Float | ScalarType::Double) => record.scalars[slot],
            // Colours that are declared as signed bytes still run to 255.
            Some(ScalarType::Char) => record.scalars[slot].rem_euclid(256.0) / 255.0,
            Some(_) => record.scalars[slot] / 255.0,
        };
        if element.has(slot::COLOR, 3) {
            self.kind = element.types[slot::COLOR];
            self.all.push(DVec4::from([0, 1, 2, 3].map(|k| value(slot::COLOR + k))).as_vec4());
        } else if element.has(slot::SPLAT_COLOR, 3) {
            let color = 0.5 + Y_00 * record.vector(slot::SPLAT_COLOR);
            self.all.push(color.min(DVec3::ONE).extend(1.0).as_vec4());
        }
    }

    /// The colours as 8-bit sRGB and alpha.
    pub fn finish(self, diagnostics: &mut FileDiagnostics<'_>) -> Vec<Option<[u8; 4]>> {
        let finite = self.all.iter().filter(|color| color.is_finite());
        let max = finite.fold(Vec4::ZERO, |max, &color| max.max(color));
        // The threshold is 2, because floats in 0..1 overshoot a little, and so do bytes in an
        // ASCII file.
        let factor = |max: f32| match self.kind {
            Some(ScalarType::Float | ScalarType::Double) if max >= 2.0 => 1.0,
            Some(ScalarType::Float | ScalarType::Double) | None => 255.0,
            Some(ScalarType::UChar) if max < 2.0 => 255.0,
            Some(_) if max > 1.0 => 255.0 / 257.0,
            Some(_) => 255.0,
        };
        let factors = Vec4::splat(factor(max.truncate().max_element())).with_w(factor(max.w));
        if factors.x == 1.0 {
            diagnostics.add(NoteKind::VertexColors, None, "vertex colours were read as 0..255");
        }
        let lacks_alpha = max.w == 0.0 && !self.all.is_empty();
        if lacks_alpha {
            diagnostics.add(
                NoteKind::VertexColors,
                None,
                "an alpha of 0 throughout was read as opaque",
            );
        }
        let to_bytes = |color: Vec4| {
            let [r, g, b, a] = (color * factors).to_array().map(|value| value.round() as u8);
            Some([r, g, b, if lacks_alpha { 255 } else { a }])
        };
        self.all.into_iter().map(to_bytes).collect()
    }
}
