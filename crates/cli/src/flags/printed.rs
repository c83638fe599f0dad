//! Writes a camera as the flags that give it back.

use clipspace_text::rounded;
use convention::{Camera, Convention, EyeSpace, Lens, LensKind, Size};

/// The flags with which `render` draws the picture of this camera. The target is `distance` along the view axis.
pub fn camera_flags(camera: &Camera, size: Size, distance: f64) -> String {
    let pose = camera.view.pose_f64(EyeSpace::RightHanded);
    let [eye, up] = [pose.w_axis, pose.y_axis].map(|column| column.truncate());
    let target = eye - pose.z_axis.truncate() * distance;
    // Enough digits for a ten-millionth of the distance, even at the coordinates of a map projection.
    let digits = 8 + (eye.abs().max_element() / distance).log10().clamp(0.0, 8.0) as usize;
    let [eye, target, up] =
        [(eye, distance), (target, distance), (up, 1.0)].map(|(point, scale)| {
            list(&point.to_array().map(|x| if x.abs() < 1e-9 * scale { 0.0 } else { x }), digits)
        });
    let lens = match camera.projection.lens() {
        Some(lens) => lens_flags(lens, size),
        None => format!(
            "--matrix {}",
            list(&camera.projection.matrix_f64().transpose().to_cols_array(), 12)
        ),
    };
    let mut flags = format!("--size {size} --eye {eye} --target {target} --up {up} {lens}");
    if camera.convention() != Convention::WGPU.reversed() {
        flags += &format!(" --convention {}", camera.convention());
    }
    flags
}

fn lens_flags(lens: Lens, size: Size) -> String {
    let sides = lens.bounds();
    let is_centered = (sides.left, sides.bottom) == (-sides.right, -sides.top)
        && sides.right.min(sides.top) > 0.0;
    let fits_picture = (lens.aspect() / size.aspect() - 1.0).abs() < 1e-9;
    let shape = match (lens.kind(), lens.fovy()) {
        (LensKind::Orthographic, _) => format!("--ortho {}", list(&sides.to_array(), 8)),
        (_, Some(fovy)) if is_centered && fits_picture => {
            format!("--fovy {}", rounded(fovy.to_degrees(), 8))
        }
        _ => format!("--frustum {}", list(&sides.to_array(), 8)),
    };
    format!("{shape} --near {} --far {}", rounded(lens.near(), 8), rounded(lens.far(), 8))
}

fn list(values: &[f64], digits: usize) -> String {
    Vec::from_iter(values.iter().map(|&value| rounded(value, digits))).join(",")
}
