//! An environment's serialised form: `"studio"`, or an image whose little-endian floats are in Base64.

use base64::{Engine, prelude::BASE64_STANDARD};
use image::Rgb32FImage;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error};

use super::Environment;

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Stored {
    Studio,
    Image { width: u32, height: u32, texels: String },
}

impl Serialize for Environment {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if *self == Self::studio() {
            return Stored::Studio.serialize(serializer);
        }
        let bytes: Vec<u8> = self.0.iter().flat_map(|value| value.to_le_bytes()).collect();
        let (width, height) = self.0.dimensions();
        Stored::Image { width, height, texels: BASE64_STANDARD.encode(bytes) }.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Environment {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Stored::Image { width, height, texels } = Stored::deserialize(deserializer)? else {
            return Ok(Self::studio());
        };
        let bytes = BASE64_STANDARD.decode(texels).map_err(D::Error::custom)?;
        let values = bytes.as_chunks().0.iter().copied().map(f32::from_le_bytes).collect();
        let image = Rgb32FImage::from_raw(width, height, values);
        image.map(Self::new).ok_or_else(|| D::Error::custom("the environment has too few texels"))
    }
}
