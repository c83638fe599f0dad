//! Finds and decodes the images of textures, decoding each file once.

use std::{
    collections::{HashMap, HashSet},
    io::Cursor,
    path::{Path, PathBuf},
    sync::Arc,
};

use encoding_rs::Encoding;
use image::{ColorType, DynamicImage, ImageFormat, ImageReader, Rgba, RgbaImage, imageops};
use rayon::prelude::*;

use super::{
    diagnostics::Diagnostics,
    ktx2,
    resolver::Resolver,
    text::Name,
    texture_budget::{downscaled_size, texels},
};
use crate::{
    NoteKind,
    escape::{printable, quoted},
};

/// The size limit of one texture, both as a file and decoded: 16384 × 16384 texels of 4 bytes.
const MAX_TEXTURE_BYTES: u64 = 1 << 30;
const TOO_LARGE: &str = "is larger than the limit of 1 GiB";

/// An image as 8-bit RGBA. The two fields share one buffer, unless the file holds floating-point
/// values, which are linear and so need encoding for use as a colour.
#[derive(Clone)]
pub(crate) struct DecodedImage {
    /// For colour textures: sRGB-encoded.
    pub srgb: Arc<RgbaImage>,
    /// For normal and alpha maps: the file's values with no transfer function applied.
    pub data: Arc<RgbaImage>,
}

impl From<DynamicImage> for DecodedImage {
    fn from(image: DynamicImage) -> Self {
        if !matches!(image.color(), ColorType::Rgb32F | ColorType::Rgba32F) {
            let shared = Arc::new(image.into_rgba8());
            return Self { srgb: shared.clone(), data: shared };
        }
        let (data, linear) = (image.to_rgba8(), image.into_rgba32f());
        let srgb = RgbaImage::from_fn(linear.width(), linear.height(), |x, y| {
            // EXR stores premultiplied alpha, and textures have straight alpha.
            let Rgba([r, g, b, alpha]) = linear[(x, y)];
            let [r, g, b] = [r, g, b]
                .map(|value| linear_to_srgb8(if alpha > 0.0 { value / alpha } else { value }));
            Rgba([r, g, b, data[(x, y)][3]])
        });
        Self { srgb: srgb.into(), data: data.into() }
    }
}

impl DecodedImage {
    /// Halves the image until neither side is longer than `max_dimension`.
    fn downscaled(self, max_dimension: Option<u32>) -> Self {
        let size @ (width, height) = downscaled_size(self.srgb.dimensions(), max_dimension);
        if size == self.srgb.dimensions() {
            return self;
        }
        let reduce = |image: &RgbaImage| Arc::new(imageops::thumbnail(image, width, height));
        let srgb = reduce(&self.srgb);
        let is_shared = Arc::ptr_eq(&self.srgb, &self.data);
        Self { data: if is_shared { srgb.clone() } else { reduce(&self.data) }, srgb }
    }
}

/// Encodes a linear value as 8-bit sRGB (IEC 61966-2-1).
pub(crate) fn linear_to_srgb8(linear: f32) -> u8 {
    let encoded =
        if linear <= 0.003_130_8 { 12.92 * linear } else { 1.055 * linear.powf(1.0 / 2.4) - 0.055 };
    (255.0 * encoded).round() as u8
}

/// The name of an image file, and where a model or a material library refers to it.
pub(crate) struct ImageReference<'a> {
    pub name: &'a Name,
    /// The detected encoding of `name`, if it is not UTF-8.
    pub code_page: Option<&'static Encoding>,
    /// The file that contains the reference.
    pub file: &'a Path,
    pub line: Option<u64>,
}

/// The decoded images of one model file, or their errors, keyed by canonical path.
#[derive(Default)]
pub(crate) struct TextureCache {
    decoded: HashMap<PathBuf, Result<DecodedImage, String>>,
    /// Textures with a longer side than this are scaled down.
    max_dimension: Option<u32>,
    /// How many texels have been decoded from files.
    pub decoded_texels: u64,
}

impl TextureCache {
    /// The paths of all image files that were opened.
    pub fn into_files(self) -> impl Iterator<Item = PathBuf> {
        self.decoded.into_keys()
    }

    /// The width and height of each distinct image file, from its header. Files that cannot be
    /// decoded are left out.
    pub fn sizes<'m>(
        &self,
        references: impl Iterator<Item = ImageReference<'m>>,
        resolver: &mut Resolver<'_>,
    ) -> Vec<(u32, u32)> {
        let mut seen = HashSet::new();
        let size = |ImageReference { name, code_page, file, .. }| {
            let path = resolver.find(name, code_page, file).ok()?.path;
            let identity =
                Some(resolver.identity(&path)).filter(|path| seen.insert(path.clone()))?;
            match self.decoded.get(&identity) {
                Some(decoded) => Some(decoded.as_ref().ok()?.srgb.dimensions()),
                None => image_dimensions(&read(resolver, &path).ok()?),
            }
        };
        references.filter_map(size).collect()
    }

    /// Scales down every texture with a side longer than this, both those in the cache and those
    /// decoded later.
    pub fn limit_dimension(&mut self, max_dimension: u32) {
        self.max_dimension = Some(max_dimension);
        for image in self.decoded.values_mut().flatten() {
            *image = image.clone().downscaled(self.max_dimension);
        }
    }

    /// Decodes an image that is embedded in the model's file.
    pub fn decode(&self, bytes: &[u8]) -> Result<DecodedImage, String> {
        Ok(decode(bytes)?.downscaled(self.max_dimension))
    }

    /// Decodes image files on every core, so that [`load`](Self::load) finds them in the cache. That reports any
    /// failure.
    pub fn prefetch<'m>(
        &mut self,
        references: impl Iterator<Item = ImageReference<'m>>,
        resolver: &mut Resolver<'_>,
    ) {
        let find = |ImageReference { name, code_page, file, .. }| {
            let path = resolver.find(name, code_page, file).ok()?.path;
            Some((resolver.identity(&path), path))
        };
        let (paths, resolver): (HashMap<_, _>, _) =
            (references.filter_map(find).collect(), &*resolver);
        let load = |(identity, path): (_, PathBuf)| {
            (identity, read(resolver, &path).and_then(|bytes| self.decode(&bytes)))
        };
        let decoded: Vec<_> = paths.into_par_iter().map(load).collect();
        self.decoded.extend(decoded);
    }

    /// Finds and decodes an image file, or takes it from the cache. A failure is reported as a
    /// warning.
    pub fn load(
        &mut self,
        ImageReference { name, code_page, file, line }: ImageReference<'_>,
        resolver: &mut Resolver<'_>,
        diagnostics: &mut Diagnostics,
    ) -> Option<DecodedImage> {
        let label = format!("the texture {}", quoted(name.stripped().text(code_page)));
        let found = resolver.find(name, code_page, file).map_err(|error| error.to_string());
        let image = found.and_then(|found| {
            found.report_if_moved(&label, file, line, diagnostics);
            let load_file = || {
                let image = decode(&read(resolver, &found.path)?)?;
                self.decoded_texels += texels(image.srgb.dimensions());
                Ok(image.downscaled(self.max_dimension))
            };
            self.decoded.entry(resolver.identity(&found.path)).or_insert_with(load_file).clone()
        });
        let warn =
            |cause| diagnostics.add(NoteKind::Texture, file, line, &format!("{label} {cause}"));
        image.map_err(warn).ok()
    }
}

fn read(resolver: &Resolver<'_>, path: &Path) -> Result<Vec<u8>, String> {
    match resolver.open(path) {
        Ok((_, len)) if len > MAX_TEXTURE_BYTES => Err(TOO_LARGE.to_owned()),
        _ => resolver.read(path, MAX_TEXTURE_BYTES).map_err(|error| error.to_string()),
    }
}

/// The format that an image's signature names, if it can be decoded.
fn format_of(bytes: &[u8]) -> Option<ImageFormat> {
    image::guess_format(bytes).ok().filter(ImageFormat::reading_enabled)
}

fn reader(bytes: &[u8]) -> ImageReader<Cursor<&[u8]>> {
    // TGA has no signature, so it is assumed when no other format matches.
    let format = format_of(bytes).unwrap_or(ImageFormat::Tga);
    let mut reader = ImageReader::with_format(Cursor::new(bytes), format);
    let mut limits = image::Limits::default();
    limits.max_alloc = Some(MAX_TEXTURE_BYTES);
    reader.limits(limits);
    reader
}

/// The width and height in an image's header, unless the image is too large to be decoded.
pub(crate) fn image_dimensions(bytes: &[u8]) -> Option<(u32, u32)> {
    let size = ktx2::dimensions(bytes).or_else(|| reader(bytes).into_dimensions().ok());
    size.filter(|&size| texels(size) <= MAX_TEXTURE_BYTES / 4)
}

/// Decodes an image in the format that its content shows. The error is a phrase that follows the
/// image's name.
fn decode(bytes: &[u8]) -> Result<DecodedImage, String> {
    if bytes.starts_with(b"version https://git-lfs") {
        return Err("is a Git LFS pointer; fetch the real file with `git lfs pull`".to_owned());
    }
    if ktx2::dimensions(bytes).is_some() {
        let size = image_dimensions(bytes).ok_or(TOO_LARGE)?;
        let image =
            ktx2::decode(bytes, size).map_err(|cause| format!("cannot be decoded: {cause}"))?;
        return Ok(DynamicImage::from(image).into());
    }
    let decoded = (reader(bytes).into_dimensions()).and_then(|size| {
        (texels(size) <= MAX_TEXTURE_BYTES / 4).then(|| reader(bytes).decode()).transpose()
    });
    match (decoded, format_of(bytes)) {
        (Ok(Some(image)), _) if image.width() == 0 || image.height() == 0 => {
            Err("has no pixels".to_owned())
        }
        (Ok(Some(image)), _) => Ok(DecodedImage::from(image)),
        (Ok(None), _) | (Err(image::ImageError::Limits(_)), Some(_)) => Err(TOO_LARGE.to_owned()),
        (Err(error), Some(_)) => {
            Err(format!("cannot be decoded: {}", printable(&error.to_string())))
        }
        (Err(_), None) => {
            Err("is not a PNG, JPEG, TGA, BMP, GIF, TIFF, WebP, EXR or KTX2 image".to_owned())
        }
    }
}
