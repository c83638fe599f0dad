//! The loader's tests, on small files that are generated here and that imitate what real exporters
//! write.

#![expect(clippy::unwrap_used, reason = "the helpers of tests may panic too")]

mod animation;
mod compression;
mod deformation;
mod dialects;
mod environments;
mod errors;
mod extremes;
mod files;
mod geometry;
mod gltf;
mod instances;
mod labels;
mod large;
mod materials;
mod objects;
mod options;
mod pbr;
mod ply;
mod round_trip;
mod stl;
mod support;
mod textures;
