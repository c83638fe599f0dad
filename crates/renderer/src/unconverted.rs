//! A porting mistake, made on purpose.

use convention::{Camera, Convention, Error, Projection};

use crate::{Cull, Settings};

/// The camera and the settings that draw what `api` really draws when it is given the matrix and
/// the state of `camera`'s convention, unconverted. Only the API's own choices count: its depth
/// range and the direction of its NDC Y.
///
/// # Errors
/// If the matrix is too extreme to be read in the other depth range.
pub fn unconverted(
    camera: &Camera,
    settings: &Settings,
    api: Convention,
) -> Result<(Camera, Settings), Error> {
    let meant = camera.convention();
    let received = meant.with_depth_range(api.depth_range()).with_ndc_y(api.ndc_y());
    let projection = Projection::from_matrix(camera.projection.matrix_f64(), received)?;
    // The renderer would give a flipped picture the other front face. An engine keeps its own.
    let cull = match (settings.cull, meant.ndc_y() != received.ndc_y()) {
        (Cull::Back, true) => Cull::Front,
        (Cull::Front, true) => Cull::Back,
        (cull, _) => cull,
    };
    Ok((Camera::new(camera.view, projection), Settings { cull, ..settings.clone() }))
}
