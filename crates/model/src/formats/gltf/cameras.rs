//! Converts glTF's cameras to [`Viewpoint`]s.

use convention::{Angle, Bounds, EyeSpace, Lens, View};
use glam::{DAffine3, DMat3, DMat4};
use serde_json::Value;

use super::{
    document::{Document, item},
    names::Names,
    nodes::SceneNode,
};
use crate::{ErrorKind, NoteKind, Viewpoint, escape::quoted, import::FileDiagnostics};

/// The cameras of a scene's nodes. One that is invalid is left out with a warning.
pub(super) fn scene_cameras(
    document: &Document,
    scene: &[SceneNode],
    names: &mut Names,
    diagnostics: &mut FileDiagnostics<'_>,
) -> Result<Vec<Viewpoint>, ErrorKind> {
    let mut cameras = Vec::new();
    for &SceneNode { index, world_from_node, .. } in scene {
        let node = &document.root.nodes[index];
        let Some(camera) = node.camera else { continue };
        let own_name = item(&document.root.cameras, camera, "camera")?.name.as_ref();
        let name = names.get(node.name.as_ref().or(own_name), "camera", camera, diagnostics);
        match viewpoint(&name, &document.json["cameras"][camera.value()], world_from_node) {
            Ok(viewpoint) => cameras.push(viewpoint),
            Err(cause) => {
                let message = format!("the camera {} is left out: {cause}", quoted(name));
                diagnostics.add(NoteKind::Unused, None, &message);
            }
        }
    }
    Ok(cameras)
}

/// The viewpoint of `camera`, whose node has the world transform `pose`.
fn viewpoint(name: &str, camera: &Value, pose: DAffine3) -> Result<Viewpoint, convention::Error> {
    let is_orthographic = camera["type"] == "orthographic";
    let values = &camera[if is_orthographic { "orthographic" } else { "perspective" }];
    let value = |name: &str| values[name].as_f64().unwrap_or(f64::NAN);
    let (near, far) = (value("znear"), values["zfar"].as_f64().unwrap_or(f64::INFINITY));
    let aspect = values["aspectRatio"].as_f64();
    let (x, y) = (value("xmag"), value("ymag"));
    let lens = match is_orthographic {
        true => Lens::orthographic(Bounds::new(-x, x, -y, y), near, far)?,
        false => {
            Lens::vertical_fov(Angle::radians(value("yfov")), aspect.unwrap_or(1.0), near, far)?
        }
    };
    // The specification says that a camera ignores its node's scale.
    let [x, y, z] = [0, 1, 2].map(|axis| pose.matrix3.col(axis).normalize_or_zero());
    let pose = DAffine3 { matrix3: DMat3::from_cols(x, y, z), ..pose };
    let view = View::from_pose(DMat4::from(pose), EyeSpace::RightHanded)?;
    Ok(Viewpoint {
        name: name.to_owned(),
        view,
        lens,
        fits_picture: !is_orthographic && aspect.is_none(),
    })
}
