//! Writes parametric surfaces as OBJ text.

use glam::{DVec2, DVec3};

use crate::surface::Surface;

/// An OBJ file that is being written.
pub struct Obj {
    pub text: String,
    vertices: usize,
}

/// A surface's name, material, tessellation and texture coordinates.
pub struct Patch {
    pub name: &'static str,
    pub material: &'static str,
    /// The number of faces in the two parametric directions, `around` and `along`.
    pub faces: [usize; 2],
    /// The texture coordinates at the parameters (0, 0) and (1, 1).
    pub uv: [[f64; 2]; 2],
}

impl Obj {
    pub fn new(header: &str) -> Self {
        Self { text: header.to_owned(), vertices: 0 }
    }

    /// Adds the [`Surface`] of `point(around, along)`.
    pub fn surface(&mut self, patch: &Patch, point: impl Fn(f64, f64) -> DVec3) {
        let Surface { points, faces } = Surface::new(patch.faces, point);
        let [first_uv, last_uv] = patch.uv.map(DVec2::from);
        self.text += &format!("o {}\nusemtl {}\n", patch.name, patch.material);
        for point in &points {
            self.numbers("v", &point.position.to_array());
            self.numbers("vt", &(first_uv + (last_uv - first_uv) * point.parameters).to_array());
            self.numbers("vn", &point.normal.to_array());
        }
        for face in faces {
            let indices =
                face.iter().map(|index| format!(" {0}/{0}/{0}", self.vertices + index + 1));
            self.text += &format!("f{}\n", indices.collect::<String>());
        }
        self.vertices += points.len();
    }

    fn numbers(&mut self, keyword: &str, values: &[f64]) {
        let rounded = values.iter().map(|value| format!(" {}", (value * 1e4).round() / 1e4 + 0.0));
        self.text += &format!("{keyword}{}\n", rounded.collect::<String>());
    }
}
