//! Converts the lights of `KHR_lights_punctual`.

use std::f64::consts::FRAC_PI_4;

use convention::Angle;
use glam::{DAffine3, DVec3};
use serde_json::Value;

use super::{
    document::{Document, numbers},
    nodes::SceneNode,
};
use crate::{Light, NoteKind, import::FileDiagnostics};

/// The lights of a scene's visible nodes. One that is invalid is left out with a warning.
pub(super) fn scene_lights(
    document: &Document,
    scene: &[SceneNode],
    diagnostics: &mut FileDiagnostics<'_>,
) -> Vec<Light> {
    let (json, mut lights) = (&document.json, Vec::new());
    for node in scene.iter().filter(|node| node.is_visible) {
        let extension = &json["nodes"][node.index]["extensions"]["KHR_lights_punctual"];
        let Some(index) = extension["light"].as_u64() else { continue };
        let definition = &json["extensions"]["KHR_lights_punctual"]["lights"][index as usize];
        match light(definition, node.world_from_node).filter(Light::is_valid) {
            Some(light) => lights.push(light),
            None => {
                let message = format!(
                    "light {index} is left out: it is missing, of an unknown type, or has a value out of range"
                );
                diagnostics.add(NoteKind::Unused, None, &message);
            }
        }
    }
    if lights.len() > Light::MAX_COUNT {
        let message = format!(
            "of its {} lights, only the first {} are drawn",
            lights.len(),
            Light::MAX_COUNT
        );
        diagnostics.add(NoteKind::Unused, None, &message);
    }
    lights
}

/// A light shines along its node's −Z, and the node's scale affects nothing else.
fn light(json: &Value, pose: DAffine3) -> Option<Light> {
    let (position, direction) = (pose.translation, -pose.matrix3.z_axis.normalize_or_zero());
    let intensity = json["intensity"].as_f64().unwrap_or(1.0) as f32;
    let angle =
        |name: &str, default| Angle::radians(json["spot"][name].as_f64().unwrap_or(default));
    let light = match json["type"].as_str()? {
        "directional" => Light::directional(direction, intensity),
        "point" => Light::point(position, intensity),
        "spot" => {
            let cone = [angle("innerConeAngle", 0.0), angle("outerConeAngle", FRAC_PI_4)];
            Light::spot(position, direction, cone, intensity)
        }
        _ => return None,
    };
    let color = numbers(&json["color"]).map_or(DVec3::ONE, DVec3::from).as_vec3();
    // Some exporters write a range of 0 for none.
    Some(light.with_color(color).with_range(json["range"].as_f64().filter(|&range| range != 0.0)))
}
