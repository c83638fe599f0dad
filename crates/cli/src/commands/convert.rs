//! `clipspace convert`

use anyhow::{Result, ensure};
use convention::{
    Camera, Convention, Conversion, DepthDirection, DepthRange, Identification, LensKind, NdcY,
    Reading, identify_rounded,
};
use glam::DMat4;

use crate::{
    flags::{Layout, MatrixFlags},
    output::{Answer, rounded, warn},
    source_text::{Language, Printout},
};

#[derive(Debug, clap::Args)]
pub struct Convert {
    #[command(flatten)]
    matrix: MatrixFlags,
    /// The convention that the matrix was made for: API, then rh, lh or opencv, then reversed
    #[arg(long, value_name = "C")]
    from: Convention,
    /// The convention that it is needed in
    #[arg(long, value_name = "C")]
    to: Convention,
    /// Print source text, in the element order of this language
    #[arg(long, value_name = "LANGUAGE", ignore_case = true)]
    code: Option<Language>,
}

impl Convert {
    pub fn run(&self) -> Result<Answer> {
        let pasted = self.matrix.read()?;
        let (layout, warning) = Layout::of_projection(&pasted, self.matrix.layout);
        let mut warnings = Vec::from_iter(warning);
        let given = layout.matrix(&pasted.numbers);
        ensure!(given.try_inverse().is_some(), convention::Error::Singular { field: "matrix" });
        let found =
            identify_rounded(given, pasted.precision).ok().filter(|found| !found.is_transposed());
        let reading = found.and_then(|found| self.reading(&found));
        warnings.extend(self.doubt(found.as_ref(), reading.as_ref()));

        let conversion = Conversion::new(self.from, self.to);
        let has_view = found.is_some_and(|found| found.includes_view());
        let matrix = if has_view {
            conversion.view_projection(given)
        } else {
            conversion.projection(given)
        }?;
        ensure!(matrix.as_mat4().is_finite(), convention::Error::OutOfRange { field: "matrix" });
        let front_face = match reading {
            Some(Reading { view: Some(view), projection, .. }) => {
                Camera::new(view, projection).front_face(DMat4::IDENTITY)
            }
            Some(Reading { projection, .. }) => {
                Camera::from(projection.to(self.to)).front_face(DMat4::IDENTITY)
            }
            None => self.to.front_face(),
        };

        warnings.iter().for_each(warn);
        let mut answer =
            Printout { matrix, convention: self.to, front_face }.answer(layout, self.code);
        answer.json["warnings"] = warnings.into();
        Ok(answer)
    }

    /// The reading that `--from` names. A matrix does not show the window origin.
    fn reading(&self, found: &Identification) -> Option<Reading> {
        let origin = self.from.window_origin();
        found
            .readings()
            .find(|reading| reading.convention().with_window_origin(origin) == self.from)
    }

    /// What the user should know about the result.
    fn doubt(&self, found: Option<&Identification>, reading: Option<&Reading>) -> Option<String> {
        let Some(found) = found else {
            return Some(
                "this is not recognised as a projection; it was converted as if it were one".into(),
            );
        };
        let far_range = reading.and_then(|reading| reading.far_range.clone());
        let gains_precision = (self.from.depth_direction(), self.to.depth_direction())
            == (DepthDirection::Forward, DepthDirection::Reversed);
        // No API has −1..1 with Y down unless it is asked to, so there are no readings of that.
        let can_be_read = (self.from.depth_range(), self.from.ndc_y())
            != (DepthRange::NegativeOneToOne, NdcY::Down);
        if found.is_negated() {
            Some("the matrix is negated, so w < 0 and a GPU draws nothing; so is the result".into())
        } else if found.includes_view() {
            Some("the matrix includes a view, so only its clip side was converted, and the eye spaces play no part".into())
        } else if found.kind() == LensKind::Perspective
            && reading.is_some_and(|reading| reading.is_flipped)
        {
            Some(format!(
                "under {} this matrix draws a flipped picture, and so does the result; is --from right?",
                self.from
            ))
        } else if reading.is_none() && can_be_read {
            Some(format!(
                "the matrix is no projection under {}; `clipspace explain` says what it may be",
                self.from
            ))
        } else {
            let vague =
                far_range.filter(|range| gains_precision && range.end() / range.start() > 1.01)?;
            let (least, most) = (rounded(*vague.start(), 3), rounded(*vague.end(), 3));
            Some(format!(
                "the digits put the far plane anywhere from {least} to {most}, and converting cannot \
                 bring it back; `clipspace matrix` builds it exactly"
            ))
        }
    }
}
