//! One thing for every adapter to draw.

use anyhow::Result;
use clipspace_compare::{Capture, Reference, Scene};
use clipspace_renderer::Renderer;
use convention::{Camera, Size};
use sha2::{Digest, Sha256};

pub trait Subject {
    fn id(&self) -> &'static str;

    /// Its row of a report, with nothing drawn yet.
    fn scene(&self) -> Scene;

    fn capture(&self, renderer: &mut Renderer) -> Result<Capture>;

    fn reference(&self) -> Option<Reference>;

    fn camera(&self) -> Option<(Camera, Size)> {
        None
    }
}

/// From a hash of what decides a scene's pictures. It is stored, so what goes in must stay as it is.
pub fn fingerprint(hash: Sha256) -> String {
    hash.finalize()[..16].iter().map(|byte| format!("{byte:02x}")).collect()
}
