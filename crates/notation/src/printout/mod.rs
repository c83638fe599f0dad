//! A matrix and its state, for people and for compilers.

mod comment;

use std::fmt;

use convention::{Engine, Lens, Projection, Size, Winding, unproject};
use glam::DMat4;
use serde_json::{Value, json};

use crate::{
    Dialect, Error, Layout,
    text::{rounded, rows},
};

/// A language in which to write a matrix.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// With glam.
    Rust,
    /// C or C++.
    Cpp,
    /// OpenGL's and Vulkan's.
    Glsl,
    /// WebGPU's.
    Wgsl,
    /// Direct3D's.
    Hlsl,
    /// Metal's.
    Msl,
}

impl Language {
    /// Every one.
    pub fn all() -> impl Iterator<Item = Self> {
        [Self::Rust, Self::Cpp, Self::Glsl, Self::Wgsl, Self::Hlsl, Self::Msl].into_iter()
    }

    /// As `--code` takes it.
    #[must_use]
    pub const fn name(self) -> &'static str {
        ["rust", "cpp", "glsl", "wgsl", "hlsl", "msl"][self as usize]
    }
}

/// Where a matrix leads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Subject {
    /// Into clip space.
    Projection,
    /// Back from clip space.
    Inverse,
    /// From a texture coordinate and its depth to eye space. In a shading language it is a function.
    Unprojection,
}

/// A matrix with the state that goes with it, as numbers or as source text.
#[derive(Clone, Copy, Debug, derive_setters::Setters)]
#[setters(prefix = "with_", generate = false)]
#[non_exhaustive]
pub struct Printout {
    /// For column vectors.
    pub matrix: DMat4,
    /// Where it leads.
    pub subject: Subject,
    /// What it is made for.
    pub dialect: Dialect,
    /// Of a triangle that is counter-clockwise in its model.
    pub front_face: Winding,
    /// The order of plain numbers.
    #[setters(generate)]
    pub layout: Layout,
    /// That of source text, which has an order of its own.
    #[setters(generate, into)]
    pub language: Option<Language>,
}

impl fmt::Display for Printout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { matrix, dialect, layout, .. } = *self;
        if let Some(language) = self.language {
            return f.write_str(&self.code(language));
        }
        let listed = if layout == Layout::Rows { matrix } else { matrix.transpose() };
        let lines = grid(listed, |value| rounded(value, 9), "  ").join("\n");
        // As comments, so that this text can be piped into the next command.
        write!(f, "# {dialect}, in {layout}\n{lines}\n{}", self.comment("#"))
    }
}

impl Printout {
    /// The projection of a lens, as plain numbers in rows. With no `size`, pixels are square.
    ///
    /// # Errors
    /// As [`Dialect::clip_matrix`].
    pub fn projection(lens: Lens, dialect: Dialect, size: Option<Size>) -> Result<Self, Error> {
        let plain = Projection::new(lens, dialect.convention).matrix_f64();
        let clip = dialect.clip_matrix(size.map_or(lens.aspect(), Size::aspect))?;
        let front_face = dialect.convention.front_face_under(plain);
        // An engine has its own view and its own meshes.
        let is_opposite = dialect
            .engine
            .is_some_and(|engine| engine.front_face() != dialect.convention.front_face());
        Ok(Self {
            matrix: clip * plain * dialect.eye_matrix() + DMat4::ZERO,
            subject: Subject::Projection,
            dialect,
            front_face: if is_opposite { front_face.opposite() } else { front_face },
            layout: Layout::Rows,
            language: None,
        })
    }

    /// The way from the depth buffer of that projection back to eye space.
    ///
    /// # Errors
    /// As [`projection`](Self::projection).
    pub fn unprojection(lens: Lens, dialect: Dialect) -> Result<Self, Error> {
        let matrix =
            dialect.eye_matrix() * Projection::new(lens, dialect.convention).eye_from_texture_f64();
        unproject::Shader::new(matrix, unproject::Language::Wgsl)?;
        Ok(Self {
            matrix: matrix + DMat4::ZERO,
            subject: Subject::Unprojection,
            ..Self::projection(lens, dialect, None)?
        })
    }

    /// The same as data.
    #[must_use]
    pub fn to_json(&self) -> Value {
        json!({
            "convention": self.dialect.to_string(),
            "engine": self.dialect.engine.map(Engine::name),
            "rows": rows(self.matrix),
            "state": {
                "depth_compare": if self.is_greater() { "greater" } else { "less" },
                "depth_clear": self.dialect.convention.depth_clear(),
                "front_face": if self.is_clockwise() { "clockwise" } else { "counter-clockwise" },
            },
            "code": self.language.map(|language| self.code(language)),
        })
    }

    fn code(&self, language: Language) -> String {
        let shading = match language {
            Language::Wgsl => Some(unproject::Language::Wgsl),
            Language::Glsl => Some(unproject::Language::Glsl),
            Language::Hlsl => Some(unproject::Language::Hlsl),
            Language::Msl => Some(unproject::Language::Msl),
            Language::Rust | Language::Cpp => None,
        };
        let shading = shading.filter(|_| self.subject == Subject::Unprojection);
        match shading.and_then(|language| unproject::Shader::new(self.matrix, language).ok()) {
            Some(function) => format!("// {}\n{}{function}", self.dialect, self.comment("//")),
            None => self.constant(language),
        }
    }

    fn constant(&self, language: Language) -> String {
        let (order, opening, suffix, closing) = match language {
            Language::Rust => (
                "column by column",
                "const PROJECTION: glam::Mat4 = glam::Mat4::from_cols_array(&[",
                "",
                "]);",
            ),
            Language::Cpp => (
                "column by column, for glm::make_mat4, glUniformMatrix4fv or XMFLOAT4X4",
                "const float projection[16] = {",
                "f",
                "};",
            ),
            Language::Glsl => (
                "column by column, for projection * position",
                "const mat4 projection = mat4(",
                "",
                ");",
            ),
            Language::Wgsl => (
                "column by column, for projection * position",
                "const projection = mat4x4f(",
                "",
                ");",
            ),
            Language::Hlsl => (
                "row by row, for mul(projection, position)",
                "static const float4x4 projection = float4x4(",
                "",
                ");",
            ),
            Language::Msl => (
                "column by column, for projection * position",
                "const float4x4 projection = float4x4(",
                "",
                ");",
            ),
        };
        let listed = if language == Language::Hlsl { self.matrix } else { self.matrix.transpose() };
        // The shortest text that gives back the same f32, which always has a point or an exponent.
        let lines = grid(listed, |value| format!("{:?}{suffix}", value as f32), ", ");
        let lines = lines
            .map(|line| if language == Language::Msl { format!("float4({line})") } else { line });
        let name = match self.subject {
            Subject::Projection => "projection",
            Subject::Inverse => "inverse_projection",
            Subject::Unprojection => "eye_from_texture",
        };
        let [order, opening] = [order, opening].map(|text| {
            text.replace("projection", name).replace("PROJECTION", &name.to_uppercase())
        });
        let (lines, comment) = (lines.join(",\n    "), self.comment("//"));
        format!("// {}: {order}\n{opening}\n    {lines}\n{closing}\n{comment}", self.dialect)
    }
}

/// The rows of a matrix, with each column aligned on the right.
fn grid(matrix: DMat4, write: impl Fn(f64) -> String, separator: &str) -> [String; 4] {
    let cells = rows(matrix).map(|row| row.map(&write));
    let width = |column: usize| cells.iter().map(|row| row[column].len()).max().unwrap_or(0);
    cells
        .each_ref()
        .map(|row| [0, 1, 2, 3].map(|j| format!("{:>1$}", row[j], width(j))).join(separator))
}
