//! Decides which passes a frame needs, and what each writes. Nothing else does.

mod look;

use clipspace_shaders::{
    Alpha, BackdropVariant, DepthSource, OutputSource, PassVariant, Shading, ShadowCaster,
};
use convention::{Camera, Convention};
use glam::DMat4;
use wgpu::TextureFormat;

use self::look::Look;
use crate::{
    error::Error,
    framing::distance_plane,
    images::Readback,
    lighting::Lighting,
    quirks::Quirks,
    scene::{Instance, Scene},
    settings::{Mode, Settings},
    target::{Target, takes_linear_values},
};

/// A float format, because that is what gives reversed Z its precision.
const DEPTH_FORMAT: TextureFormat = TextureFormat::Depth32Float;
/// The format of a picture that is read back. It holds sRGB-encoded values with straight alpha.
pub(crate) const PICTURE_FORMAT: TextureFormat = TextureFormat::Rgba8Unorm;
/// The AOVs hold the bits of floats, because GL cannot always render to a float format.
pub(crate) const DISTANCE_FORMAT: TextureFormat = TextureFormat::R32Uint;
pub(crate) const NORMAL_AND_ID_FORMAT: TextureFormat = TextureFormat::Rgba32Uint;
pub(crate) const RADIANCE_FORMAT: TextureFormat = TextureFormat::Rgba32Uint;
/// The colours in a shadow map of the environment.
pub(crate) const ALBEDO_FORMAT: TextureFormat = TextureFormat::Rgba8Unorm;

/// Where a frame goes.
#[derive(Clone, Copy)]
pub(crate) enum Destination<'a> {
    Target(&'a Target),
    Readback(Readback),
    /// Barycentric coordinates and the numbers of primitives, read back as if they were normals and ids.
    Primitives,
    /// The distances of one object of each model, by its index among the model's objects.
    Object(u32),
}

/// The state that all draws of a pass over the meshes share.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct MeshPassState {
    pub variant: PassVariant,
    /// wgpu's, with the camera's depth direction.
    pub convention: Convention,
    pub color_format: Option<TextureFormat>,
    pub depth_format: TextureFormat,
    pub samples: u32,
    /// Whether glass is blended over what the attachment holds, because that is not in the transmission source.
    pub blends_transmission: bool,
}

impl MeshPassState {
    /// This state for a pass that draws a shadow map. The environment's maps are orthographic, and for linear
    /// depth 16 bits are finer than their texels.
    const fn casting(mut self, caster: ShadowCaster) -> Self {
        self.variant.shadow_caster = Some(caster);
        if matches!(caster, ShadowCaster::DepthAndAlbedo) {
            (self.color_format, self.depth_format) =
                (Some(ALBEDO_FORMAT), TextureFormat::Depth16Unorm);
        }
        self
    }

    /// The formats of the colour, distance, and normal and id attachments, in the shader's order.
    pub fn formats(self) -> [Option<TextureFormat>; 3] {
        [
            self.color_format,
            self.variant.distance.then_some(DISTANCE_FORMAT),
            self.variant.normal_and_id.then_some(NORMAL_AND_ID_FORMAT),
        ]
    }

    /// Whether materials show, so that transparent ones must be sorted and blended.
    pub fn blends(self) -> bool {
        matches!(self.variant.shading, Some(Shading::Shaded | Shading::Unlit))
    }
}

/// The passes of a frame. `passes/mod.rs` has their order.
#[derive(Clone, Copy)]
pub(crate) struct Plan {
    /// What the frame gives. A frame that is drawn into a target gives a picture.
    pub readback: Readback,
    /// How many samples of the picture are averaged.
    pub samples: u32,
    /// Whether each of those is offset within the pixel.
    pub jitters: bool,
    pub environment_shadows: Option<MeshPassState>,
    pub light_shadows: Option<MeshPassState>,
    pub transmission: Option<MeshPassState>,
    /// Whether the background has a pass of its own, because meshes are drawn into the caller's attachments.
    pub background: bool,
    pub backdrop: Option<BackdropVariant>,
    pub color: Option<MeshPassState>,
    pub aov: Option<MeshPassState>,
    /// What the output pass reads.
    pub output: Option<OutputSource>,
    /// Whether the picture is tone-mapped: by the output pass, or without one by each pass that draws colour.
    pub tone_map: bool,
    /// If it is set, only the object with this index is drawn of each model.
    pub only_object: Option<u32>,
}

impl Plan {
    pub fn new(
        scene: &Scene,
        camera: &Camera,
        settings: &Settings,
        destination: Destination<'_>,
        quirks: Quirks,
    ) -> Result<Self, Error> {
        settings.check()?;
        let (readback, shared) = match destination {
            Destination::Target(target) => {
                (Readback::PICTURE, target.depth.as_ref().map(|depth| (target, depth)))
            }
            Destination::Readback(readback) => (readback, None),
            Destination::Primitives => (Readback::NONE.with_normals(true).with_ids(true), None),
            Destination::Object(_) => (Readback::DISTANCES, None),
        };
        let shows_depth = readback.picture && settings.mode == Mode::Depth;
        if shows_depth && shared.is_some() {
            return Err(Error::Setting { field: "Target::depth", rule: "None in Mode::Depth" });
        }
        if readback.radiance && settings.mode == Mode::Depth {
            return Err(Error::Setting {
                field: "mode",
                rule: "one with colour, to read its radiance",
            });
        }
        let depth_source = |samples: u32| match settings.keeps_depth_precision {
            true => quirks.depth_source(
                &camera.projection,
                || farthest_distance(scene, camera),
                samples,
            ),
            false => DepthSource::Rasterizer,
        };
        let plain = MeshPassState {
            variant: PassVariant::default(),
            convention: wgpu_convention(camera),
            color_format: None,
            depth_format: DEPTH_FORMAT,
            samples: 1,
            blends_transmission: false,
        };

        let aov = (readback.distances || readback.normals_or_ids() || shows_depth).then(|| {
            let variant = PassVariant {
                // A fragment shader needs an output, even if only the depth buffer is wanted.
                distance: readback.distances || !readback.normals_or_ids(),
                normal_and_id: readback.normals_or_ids(),
                primitives: matches!(destination, Destination::Primitives),
                depth: depth_source(1),
                ..plain.variant
            };
            MeshPassState { variant, ..plain }
        });
        let shading = shading(settings.mode).filter(|_| readback.picture || readback.radiance);
        let look = match shading {
            Some(Shading::Shaded) => Look::new(scene, camera, settings, readback, shared.is_some()),
            _ => Look::PLAIN,
        };
        // With the caller's depth attachment, meshes are drawn straight into the caller's colour attachment.
        // Compositing a resolved picture there would lose which samples each surface covers.
        let (color_format, depth_format, samples) = match shared {
            Some((target, depth)) => {
                (target.format, depth.texture().format(), depth.texture().sample_count())
            }
            None if look.jitters => (quirks.linear_color_format, DEPTH_FORMAT, 1),
            None => (quirks.linear_color_format, DEPTH_FORMAT, settings.msaa.samples()),
        };
        let linear = PassVariant {
            shading,
            pbr: look.pbr,
            hdr: look.hdr,
            supersampled: look.jitters,
            ..plain.variant
        };
        let (tone_map, encode_srgb) =
            (look.tone_map && shared.is_some(), !takes_linear_values(color_format));
        let color = shading.map(|_| MeshPassState {
            variant: PassVariant {
                tone_map,
                encode_srgb,
                multisampled: samples > 1,
                depth: depth_source(samples),
                ..linear
            },
            color_format: Some(color_format),
            depth_format,
            samples,
            blends_transmission: shared.is_some(),
            ..plain
        });
        let transmission = look.has_transmission.then(|| MeshPassState {
            variant: PassVariant { depth: depth_source(1), ..linear },
            color_format: Some(quirks.linear_color_format),
            ..plain
        });
        let Lighting { shows_environment, ground, .. } = settings.lighting;
        let backdrop = (look.pbr.filter(|_| shows_environment || ground)).map(|lighting| {
            BackdropVariant { shows_environment, ground, lighting, tone_map, encode_srgb }
        });
        let output = match color {
            Some(_) => shared.is_none().then_some(OutputSource::Color),
            None => shows_depth.then_some(OutputSource::Depth),
        };
        let lighting = look.pbr.unwrap_or_default();
        let plan = Self {
            readback,
            samples: look.samples,
            jitters: look.jitters,
            environment_shadows: lighting
                .environment_shadows
                .then(|| plain.casting(ShadowCaster::DepthAndAlbedo)),
            light_shadows: lighting.light_shadows.then(|| plain.casting(ShadowCaster::Depth)),
            transmission,
            background: shared.is_some(),
            backdrop,
            color,
            aov,
            output,
            tone_map: look.tone_map,
            only_object: None,
        };
        Ok(match destination {
            Destination::Readback(_) => plan.merged(scene).unwrap_or(plan),
            Destination::Object(index) => Self { only_object: Some(index), ..plan },
            Destination::Target(_) | Destination::Primitives => plan,
        })
    }

    /// The same frame in one pass, if every pixel shows exactly one opaque fragment. That fragment's shader
    /// can then write the encoded picture and the AOVs at once.
    fn merged(self, scene: &Scene) -> Option<Self> {
        let mut color = self.color?;
        // A wireframe has partial coverage, and unlike the AOVs no alpha test.
        if color.samples > 1
            || color.variant.hdr
            || self.readback.radiance
            || color.variant.shading == Some(Shading::Wireframe)
            || color.blends() && scene.visible().any(|(_, instance)| has_blending(instance))
        {
            return None;
        }
        (color.color_format, color.variant.encode_srgb) = (Some(PICTURE_FORMAT), true);
        if let Some(MeshPassState { variant, .. }) = self.aov {
            (color.variant.distance, color.variant.normal_and_id) =
                (variant.distance, variant.normal_and_id);
        }
        Some(Self { color: Some(color), aov: None, output: None, ..self })
    }
}

/// The convention in which a camera is drawn. Only its depth direction is kept, because no other part of a
/// convention changes the picture.
pub(crate) fn wgpu_convention(camera: &Camera) -> Convention {
    Convention::WGPU.with_depth_direction(camera.convention().depth_direction())
}

/// `None` for the mode that shows the depth buffer, and so shades nothing.
const fn shading(mode: Mode) -> Option<Shading> {
    match mode {
        Mode::Shaded => Some(Shading::Shaded),
        Mode::Unlit => Some(Shading::Unlit),
        Mode::Normals => Some(Shading::Normals),
        Mode::Uv => Some(Shading::Uv),
        Mode::Wireframe => Some(Shading::Wireframe),
        Mode::LinearDepth => Some(Shading::LinearDepth),
        Mode::Depth => None,
    }
}

fn has_blending(instance: &Instance) -> bool {
    let mut meshes = instance.model().0.meshes.iter();
    meshes.any(|mesh| instance.material_of(mesh).alpha(mesh.has_vertex_alpha) == Alpha::Blend)
}

/// An upper bound on the distance of any visible vertex along the view axis.
fn farthest_distance(scene: &Scene, camera: &Camera) -> f64 {
    let plane = distance_plane(&camera.view);
    let of_instance = |(_, instance): (_, &Instance)| {
        let model = &instance.model().0;
        let in_model_space = DMat4::from(instance.source().world_from_vertex()).transpose() * plane;
        let distance = model.bounds.support(in_model_space).element_sum();
        // A model without vertices has an infinite box.
        if distance.is_finite() { distance } else { f64::NEG_INFINITY }
    };
    scene.visible().map(of_instance).fold(f64::NEG_INFINITY, f64::max)
}
