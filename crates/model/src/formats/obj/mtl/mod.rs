//! MTL material libraries: from the names in an OBJ file to materials with their textures.

mod catalog;
mod definition;
mod libraries;
mod map;
mod material;
mod pbr;
mod prefetch;
mod references;
mod resolve;

pub(super) use self::{
    prefetch::with_texture_prefetch, references::MaterialReferences, resolve::resolve,
};
