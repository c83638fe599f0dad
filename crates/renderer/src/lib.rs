//! A headless wgpu renderer that draws the same picture on every backend, from a camera in any
//! convention. It opens no window and reads no file format.
//!
//! ```no_run
//! use clipspace_renderer::{Framing, Readback, Renderer, Selection, Settings};
//! use convention::{Angle, Convention, Size};
//!
//! let model = clipspace_model::Loader::new().load("model.obj")?.model;
//! let size = Size::new(1280, 720)?;
//! let fovy = Angle::degrees(35.0);
//! let camera = Framing::default().perspective(&model, fovy, size.aspect(), Convention::OPENGL)?;
//!
//! let mut renderer = Renderer::open(&Selection::from_env()?)?;
//! let scene = renderer.upload(model)?;
//! let readback = Readback::PICTURE.with_distances(true);
//! let images = renderer.render(&scene, &camera, size, &Settings::default(), readback)?;
//! images.picture.save("model.png")?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | Upload meshes, textures and materials once | [`Renderer::upload_model`] and [`Renderer::upload_material`] |
//! | Add, move, hide and remove their instances | [`Scene`] |
//! | Light it with an environment and with lights, and cast shadows | [`Lighting`] |
//! | Read back a picture, distances, normals or ids | [`Renderer::render`] |
//! | Find all that an object covers, whatever hides it | [`Renderer::render_mask`] |
//! | Draw the next pose of an animation | [`Renderer::upload_pose`] |
//! | Draw inside a wgpu program of your own | [`Renderer::with_device`] and [`Renderer::draw`] |
//! | Let shadows converge over the frames of a window | [`Renderer::refine`] |
//! | Share a depth buffer with your own geometry | [`Target::with_depth`] |
//!
//! A browser cannot block, so there use the `_async` form of each call that opens a device or reads back.
//!
//! # Ties in depth
//!
//! Where surfaces coincide, the same one shows on every backend:
//!
//! 1. A front face shows, and not a back face.
//! 2. Of two front faces at exactly the same depth, an opaque one shows and not an alpha-tested one.
//! 3. Next, the model that was uploaded first wins, and within it the first mesh.
//! 4. Of a mesh's instances with the same material and handedness, the one that was added first wins.
//!
//! Coincident surfaces are found when they are uploaded: within a model, and between the instances of an
//! assembly. Instances that are moved together later are not covered: their faces can z-fight.

#![cfg_attr(
    target_family = "wasm",
    expect(
        clippy::arc_with_non_send_sync,
        reason = "wgpu's types are `Send` on every other target"
    )
)]

mod bounds;
mod deprecated;
mod encoding;
mod error;
mod framing;
mod images;
mod layouts;
mod light;
mod lighting;
mod masks;
mod passes;
mod plan;
mod quirks;
mod readback;
mod refinement;
mod renderer;
mod resources;
mod scene;
mod settings;
mod staging;
mod suballocator;
mod target;
mod tiles;
mod unconverted;
mod view;
mod view_direction;

pub use clipspace_gpu::{Error as GpuError, Selection};
pub use wgpu;

#[expect(deprecated)]
pub use crate::deprecated::{Layers, Surfaces, Wanted};
pub use crate::{
    error::Error,
    framing::Framing,
    images::{Distances, Images, Readback},
    lighting::{LightRig, Lighting},
    masks::Mask,
    refinement::Refinement,
    renderer::Renderer,
    resources::{MaterialHandle, ModelHandle},
    scene::{Instance, InstanceId, Scene},
    settings::{Cull, Filter, Mode, Msaa, Settings, ToneMap},
    target::Target,
    unconverted::unconverted,
    view_direction::ViewDirection,
};
