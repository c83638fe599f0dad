//! Prepares the lighting of a view on the CPU: its lights, the cameras of its shadow maps, and their uniforms.

mod dfg;
mod directions;
mod prepared;
mod sequence;
mod shadow_cameras;
mod uniform;

pub(crate) use self::{
    dfg::dfg_texture,
    directions::{DIRECTIONS_PER_SAMPLE, DirectionSampler},
    prepared::PreparedLighting,
    sequence::Sample,
    shadow_cameras::ENVIRONMENT_MAP_SIDE,
    uniform::{DirectionUniform, LightingUniform, shadow_matrices},
};
