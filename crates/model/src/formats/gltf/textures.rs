//! Converts glTF's textures to [`TextureMap`]s, and decodes their images.

use std::{
    borrow::Cow,
    collections::{BTreeSet, HashMap},
};

use glam::{DVec2, Mat2, Vec2};
use gltf_json::{
    Index,
    texture::{MagFilter, MinFilter, WrappingMode},
    validation::Checked::Valid,
};
use rayon::prelude::*;
use serde_json::Value;

use super::{
    buffers::{Buffers, Resource},
    document::{Document, item, numbers},
};
use crate::{
    ErrorKind, Minification, Nearest, NoteKind, TextureMap, Wrap,
    import::{DecodedImage, ImageReference, LoadContext, image_dimensions, text::Name},
};

/// The decoded images of a file.
pub(super) struct Textures<'a> {
    document: &'a Document,
    buffers: &'a Buffers,
    images: HashMap<usize, Option<DecodedImage>>,
}

impl<'a> Textures<'a> {
    /// Checks the images of these `textureInfo` objects against the texture budget, and decodes them on every core.
    pub fn new(
        document: &'a Document,
        buffers: &'a Buffers,
        infos: impl Iterator<Item = &'a Value>,
        context: &mut LoadContext<'_, '_>,
    ) -> Result<Self, ErrorKind> {
        let Document { root, json, .. } = document;
        let image_indices = infos.filter_map(|info| source_of(json, info));
        let (mut embedded, mut files) = (Vec::new(), Vec::new());
        for index in image_indices.map(|index| index as usize).collect::<BTreeSet<_>>() {
            match root.images.get(index).map(|image| ImageSource::new(image, buffers)) {
                Some(Ok(ImageSource::Embedded(bytes))) => embedded.push((index, bytes)),
                Some(Ok(ImageSource::File(name))) => files.push(name),
                _ => {}
            }
        }
        let file = context.path;
        let reference = |name| ImageReference { name, code_page: None, file, line: None };
        let sizes = embedded.iter().filter_map(|(_, bytes)| image_dimensions(bytes)).collect();
        context.apply_texture_budget(files.iter().map(reference), sizes)?;

        // An image that fails here is tried again when it is used, which reports the cause.
        context.textures.prefetch(files.iter().map(reference), &mut context.resolver);
        let cache = &context.textures;
        let decode = |(index, bytes): &(usize, Cow<'_, [u8]>)| {
            Some((*index, Some(cache.decode(bytes).ok()?)))
        };
        let images = embedded.par_iter().filter_map(decode).collect();

        let uris = root.images.iter().filter_map(|image| image.uri.as_deref());
        let all_files: Vec<Name> = uris.filter_map(Resource::file_of).collect();
        context.record_image_files(all_files.iter().map(reference));
        Ok(Self { document, buffers, images })
    }

    /// Converts a `textureInfo` to a texture map and the index of its texture coordinate set. A
    /// failure is reported as a warning.
    pub fn map(
        &mut self,
        info: &Value,
        is_color: bool,
        context: &mut LoadContext<'_, '_>,
    ) -> Option<(TextureMap, u32)> {
        let (root, index) = (&self.document.root, info["index"].as_u64()? as u32);
        let source = source_of(&self.document.json, info);
        let parts = item(&root.textures, Index::<()>::new(index), "texture").and_then(|texture| {
            let sampler =
                texture.sampler.map(|index| item(&root.samplers, index, "sampler")).transpose()?;
            let source = source.ok_or_else(|| {
                ErrorKind::malformed(format!("texture {index} has no image that can be read"))
            })?;
            Ok((
                sampler.cloned().unwrap_or_default(),
                item(&root.images, Index::<()>::new(source as u32), "image")?,
                source,
            ))
        });
        let (sampler, image, source) = parts
            .map_err(|cause| context.report(NoteKind::Texture, None, &cause.to_string()))
            .ok()?;
        let image = self
            .images
            .entry(source as usize)
            .or_insert_with(|| load_image(image, source, self.buffers, context));
        let image = image.clone()?;

        let transform = &info["extensions"]["KHR_texture_transform"];
        let clamp = |value: f64| value.clamp(-1e12, 1e12);
        let pair = |name: &str, default| {
            numbers(&transform[name]).map_or(default, |pair| DVec2::from(pair.map(clamp)).as_vec2())
        };
        let (scale, offset) = (pair("scale", Vec2::ONE), pair("offset", Vec2::ZERO));
        let rotation = transform["rotation"].as_f64().map_or(0.0, clamp) as f32;
        let wrap = |mode| match mode {
            Valid(WrappingMode::ClampToEdge) => Wrap::Clamp,
            Valid(WrappingMode::MirroredRepeat) => Wrap::Mirror,
            _ => Wrap::Repeat,
        };
        let map = TextureMap {
            scale,
            rotation,
            // KHR_texture_transform scales and rotates about the top left corner with v pointing
            // down, while `TextureMap` has its origin at the bottom left with v pointing up.
            offset: Vec2::new(offset.x, 1.0 - offset.y)
                - Mat2::from_angle(rotation) * (scale * Vec2::Y),
            wrap: [sampler.wrap_s, sampler.wrap_t].map(wrap),
            nearest: match (sampler.mag_filter, sampler.min_filter) {
                (None | Some(Valid(MagFilter::Nearest)), Some(Valid(MinFilter::Nearest))) => {
                    Nearest::Always
                }
                (Some(Valid(MagFilter::Nearest)), _) => Nearest::Magnified,
                _ => Nearest::Never,
            },
            minification: match sampler.min_filter {
                Some(Valid(MinFilter::Nearest)) => Minification::Nearest,
                Some(Valid(MinFilter::Linear)) => Minification::Linear,
                _ => Minification::Mipmapped,
            },
            ..TextureMap::new(if is_color { image.srgb } else { image.data })
        };
        Some((
            map,
            transform["texCoord"].as_u64().or(info["texCoord"].as_u64()).unwrap_or(0) as u32,
        ))
    }
}

/// The index of the image that a `textureInfo` samples.
fn source_of(root: &Value, info: &Value) -> Option<u64> {
    let texture = &root["textures"][info["index"].as_u64()? as usize];
    let of_extension = |name: &str| texture["extensions"][name]["source"].as_u64();
    let basis = of_extension("KHR_texture_basisu").filter(|_| cfg!(feature = "ktx2"));
    of_extension("EXT_texture_webp").or(basis).or(texture["source"].as_u64())
}

/// Where the encoded bytes of an image are.
enum ImageSource<'a> {
    Embedded(Cow<'a, [u8]>),
    File(Name),
}

impl<'a> ImageSource<'a> {
    fn new(image: &gltf_json::Image, buffers: &'a Buffers) -> Result<Self, String> {
        match (image.buffer_view, image.uri.as_deref().map(Resource::from_uri)) {
            (Some(view), _) => match buffers.view(view) {
                Ok(bytes) => Ok(Self::Embedded(bytes.into())),
                Err(cause) => Err(format!("cannot be read: {cause}")),
            },
            (_, Some(Ok(Resource::Data(bytes)))) => Ok(Self::Embedded(bytes.into())),
            (_, Some(Ok(Resource::File(name)))) => Ok(Self::File(name)),
            (_, Some(Err(cause))) => Err(cause.to_owned()),
            (_, None) => Err("has no data".to_owned()),
        }
    }
}

/// Decodes an image. A failure is reported as a warning.
fn load_image(
    image: &gltf_json::Image,
    index: u64,
    buffers: &Buffers,
    context: &mut LoadContext<'_, '_>,
) -> Option<DecodedImage> {
    let decoded = match ImageSource::new(image, buffers) {
        Ok(ImageSource::Embedded(bytes)) => context.textures.decode(&bytes),
        Ok(ImageSource::File(name)) => {
            let reference =
                ImageReference { name: &name, code_page: None, file: context.path, line: None };
            return context.textures.load(reference, &mut context.resolver, context.diagnostics);
        }
        Err(cause) => Err(cause),
    };
    decoded
        .map_err(|cause| context.report(NoteKind::Texture, None, &format!("image {index} {cause}")))
        .ok()
}
