//! Meshes, materials and scene descriptions, and a [`Loader`] that reads them from OBJ, PLY, STL
//! and glTF files. It needs no GPU.
//!
//! A [`Model`] is a list of [`Mesh`]es, each with a [`Material`]. An [`Assembly`] is a list of
//! [`Instance`]s, each a shared model with a transform. [`Light`]s and an [`Environment`] light it.
//! An [`Animator`] gives the assembly of an animated file at any time.
//!
//! ```
//! # #[cfg(feature = "obj")] {
//! use clipspace_model::Loader;
//!
//! let obj = b"v 0 0 0\nv 2 0 0\nv 2 1 0\nv 0 1 0\nusemtl oak\nf 1 2 3 4\n";
//! let loaded = Loader::new().load_from_memory("table.obj", &[("table.obj", obj)])?;
//!
//! assert_eq!((loaded.summary.triangles, loaded.summary.area), (2, 2.0));
//! assert_eq!(
//!     loaded.warnings[0].to_string(),
//!     "table.obj:5: no library defines the material \"oak\"; it is drawn grey"
//! );
//! # }
//! # Ok::<(), clipspace_model::Error>(())
//! ```
//!
//! The loader accepts the dialects that real exporters write, and reports everything that it
//! changes. Something that it has to leave out is a *warning*, something that it corrects without
//! loss is a *repair*, and a file that it cannot load is an [`Error`].
//!
//! # Features
//!
//! | Feature | Default | Enables |
//! |---|---|---|
//! | `obj` | Yes | Wavefront OBJ with MTL |
//! | `ply` | Yes | PLY, ASCII and binary |
//! | `stl` | Yes | STL, ASCII and binary |
//! | `gltf` | Yes | glTF 2 and GLB |
//! | `draco` | Yes | glTF meshes with `KHR_draco_mesh_compression` |
//! | `meshopt` | Yes | glTF buffers with `EXT_meshopt_compression` or `KHR_meshopt_compression` |
//! | `ktx2` | Yes | KTX2 textures with Basis Universal compression (`KHR_texture_basisu`) |
//! | `environment` | Yes | Loading an [`Environment`] from `.hdr` and `.exr` |
//! | `serde` | No | `Serialize` and `Deserialize` for [`Light`] and [`Environment`] |
//! | `loader` | With any format | [`Loader`] itself |
//! | `image-codecs` | With `obj`, `ply` or `gltf` | The decoders for textures |
//!
//! With `default-features = false` the crate has only meshes, materials and scene descriptions, and
//! depends on no parser. A file whose format is compiled out fails with [`ErrorKind::FormatDisabled`].

// Some of the code that the formats share is unused when only some formats are enabled.
#![cfg_attr(not(feature = "default"), allow(dead_code, unused_imports))]

mod aabb;
mod animator;
mod assembly;
mod environment;
mod error;
mod escape;
mod extremes;
#[cfg(feature = "loader")]
mod formats;
mod framing_proxy;
#[cfg(feature = "loader")]
mod import;
mod instance;
mod light;
mod loaded;
#[cfg(feature = "loader")]
mod loader;
mod material;
mod mesh;
mod model;
mod normal_matrix;
mod normalization;
mod note;
mod pbr;
mod summary;
mod timeline;
mod viewpoint;

pub use glam;
pub use image;

#[cfg(feature = "loader")]
pub use crate::loader::{Loader, Progress};
pub use crate::{
    aabb::Aabb,
    animator::{Animation, Animator, Pose},
    assembly::{Assembly, Object},
    environment::Environment,
    error::{Error, ErrorKind},
    instance::Instance,
    light::{Light, LightKind},
    loaded::Loaded,
    material::{AlphaMode, Material, Minification, Nearest, TextureMap, UvSet, Wrap},
    mesh::{InvalidMesh, Mesh, Primitive, Vertex},
    model::Model,
    normalization::Normalization,
    note::{Note, NoteKind},
    pbr::{Pbr, PbrMap, PbrTexture},
    summary::Summary,
    timeline::Timeline,
    viewpoint::Viewpoint,
};
