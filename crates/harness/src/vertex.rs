//! The vertex stage for a lone fragment shader: one triangle that covers the picture.

use std::fmt::Write;

use naga::{Binding, Interpolation, Sampling, ScalarKind};

use crate::interface::flatten;

/// A vertex shader with an output for each input of `fragment`. A floating-point input gets the first
/// components of `(u, v, 0.5, 1)`, where u and v run from 0 to 1 from the top left. An integer gets zero.
pub(crate) fn source(module: &naga::Module, fragment: &naga::Function) -> String {
    let (mut members, mut values, mut directive) = (String::new(), String::new(), "");
    let inputs =
        fragment.arguments.iter().flat_map(|one| flatten(module, one.ty, one.binding.as_ref()));
    for (binding, ty) in inputs {
        let (&Binding::Location { location, interpolation, sampling, .. }, Some((size, scalar))) =
            (binding, ty.vector_size_and_scalar())
        else {
            continue;
        };
        let component = match (scalar.kind, scalar.width) {
            (ScalarKind::Uint, _) => "u32",
            (ScalarKind::Sint, _) => "i32",
            (_, 2) => {
                directive = "enable f16;";
                "f16"
            }
            _ => "f32",
        };
        let count = size.map_or(1, |size| size as usize);
        let ty = if count == 1 { component.into() } else { format!("vec{count}<{component}>") };
        let interpolation = match interpolation {
            Some(Interpolation::Flat) => "flat",
            Some(Interpolation::Linear) => "linear",
            _ => "perspective",
        };
        let sampling = match sampling {
            Some(Sampling::Center) => ", center",
            Some(Sampling::Centroid) => ", centroid",
            Some(Sampling::Sample) => ", sample",
            Some(Sampling::First) => ", first",
            Some(Sampling::Either) => ", either",
            _ => "",
        };
        let _ = write!(
            members,
            "@location({location}) @interpolate({interpolation}{sampling}) at{location}: {ty}, "
        );
        // A flat input is the same on every vertex, because backends differ in which one they take.
        let _ = match interpolation {
            "flat" => write!(values, ", {ty}()"),
            _ => write!(values, ", {ty}(vec4(uv, 0.5, 1.0).{})", &"xyzw"[..count]),
        };
    }
    format!(
        "{directive}
struct Output {{ @builtin(position) position: vec4f, {members} }}
@vertex fn main(@builtin(vertex_index) index: u32) -> Output {{
    let uv = vec2f(vec2(index & 1u, index >> 1u)) * 2.0;
    return Output(vec4(2.0 * uv.x - 1.0, 1.0 - 2.0 * uv.y, 0.5, 1.0){values});
}}"
    )
}
