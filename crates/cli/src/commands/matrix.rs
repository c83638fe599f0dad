//! `clipspace matrix`

use anyhow::Result;
use convention::{Camera, Convention, Projection};
use glam::DMat4;

use crate::{
    flags::{Layout, LensFlags},
    output::Answer,
    source_text::{Language, Printout},
};

#[derive(Debug, clap::Args)]
#[command(after_help = "The lens defaults to --fovy 60 --aspect 1 --near 0.1 --far 100.")]
pub struct Matrix {
    /// API, then rh, lh or opencv, then reversed
    #[arg(long, value_name = "C", default_value = "webgpu,reversed")]
    convention: Convention,
    /// Print source text, in the element order of this language
    #[arg(long, value_name = "LANGUAGE", ignore_case = true)]
    code: Option<Language>,
    /// The order in which to print the numbers
    #[arg(long, default_value = "rows")]
    layout: Layout,
    #[command(flatten)]
    lens: LensFlags,
}

impl Matrix {
    pub fn run(&self) -> Result<Answer> {
        let projection = Projection::new(self.lens.lens()?, self.convention);
        let printout = Printout {
            matrix: projection.matrix_f64(),
            convention: self.convention,
            front_face: Camera::from(projection).front_face(DMat4::IDENTITY),
        };
        Ok(printout.answer(self.layout, self.code))
    }
}
