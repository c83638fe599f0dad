//! KTX2 textures with Basis Universal compression, ETC1S or UASTC, as `KHR_texture_basisu` allows them.
//!
//! The largest mip level is transcoded to RGBA. Every GPU then samples the same texels, which would not be so
//! if each got a block-compressed format of its own.

use image::RgbaImage;

const IDENTIFIER: &[u8] = b"\xabKTX 20\xbb\r\n\x1a\n";

/// The width and height in the header, or `None` if this is not a KTX2 file.
pub(super) fn dimensions(bytes: &[u8]) -> Option<(u32, u32)> {
    let field = |offset: usize| Some(u32::from_le_bytes(*bytes.get(offset..)?.first_chunk()?));
    bytes.starts_with(IDENTIFIER).then(|| field(20).zip(field(24)))?
}

/// Decodes a file whose [`dimensions`] have been checked against the limits.
#[cfg(feature = "ktx2")]
pub(super) fn decode(bytes: &[u8], (width, height): (u32, u32)) -> Result<RgbaImage, String> {
    use basisu::{DecodeFlags, SourceFormat, TargetFormat, Transcoder};

    /// The offset of the first mip level's `uncompressedByteLength`.
    const LEVEL_LENGTH: usize = 96;
    /// `kvdByteOffset` and `kvdByteLength`, which locate the key/value data.
    const KEY_VALUE_INDEX: std::ops::Range<usize> = 56..64;
    const NOT_BASIS: &str = "it is damaged, or is not compressed with ETC1S or UASTC";

    // The transcoder allocates what this field says. A block of 4×4 texels takes at most 16 bytes.
    let length = bytes.get(LEVEL_LENGTH..).and_then(<[u8]>::first_chunk).ok_or(NOT_BASIS)?;
    if u64::from_le_bytes(*length)
        > 16 * u64::from(width.div_ceil(4)) * u64::from(height.div_ceil(4))
    {
        return Err(NOT_BASIS.to_owned());
    }
    // basisu 0.1 reads past the key/value data if its last entry lacks padding. None of that data is needed.
    let mut bytes = bytes.to_vec();
    bytes[KEY_VALUE_INDEX].fill(0);
    super::decode_untrusted(|| {
        let texture = Transcoder::new(&bytes).or(Err(NOT_BASIS))?;
        if !matches!(texture.source_format(), SourceFormat::Etc1s | SourceFormat::UastcLdr) {
            return Err(NOT_BASIS.to_owned());
        }
        if texture.layer_count() > 1 || texture.face_count() > 1 {
            return Err("it is an array or a cube map".to_owned());
        }
        let texels = texture.transcode(0, TargetFormat::Rgba32, DecodeFlags::NONE).ok();
        let image = texels.and_then(|texels| RgbaImage::from_raw(width, height, texels));
        image.ok_or_else(|| "it is damaged".to_owned())
    })
}

#[cfg(not(feature = "ktx2"))]
pub(super) fn decode(_: &[u8], _: (u32, u32)) -> Result<RgbaImage, String> {
    Err(format!("it {}", crate::ErrorKind::FormatDisabled { feature: "ktx2" }))
}
