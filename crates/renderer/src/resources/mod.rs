//! What is uploaded once and then shared: meshes, textures, materials and environments. Each is freed when its last
//! handle is dropped.

mod coplanar;
mod environment;
mod material;
mod mesh;
mod mipmaps;
mod model;
mod pbr;
mod samplers;
mod texels;
mod texture;
mod two_sided;

pub(crate) use self::{
    environment::GpuEnvironment,
    material::{GpuMaterial, MaterialUploader},
    mesh::{Chunk, ExtraAttributes, GpuMesh, MeshUploader},
    model::{GpuModel, upload_models},
    samplers::Samplers,
    texture::TextureCache,
};
pub use self::{material::MaterialHandle, model::ModelHandle};
