//! Limits the work that a glTF file may cause.
//!
//! Primitives can share an accessor, nodes can list many instances, and each node can deform a mesh
//! differently. A small file could therefore expand to any size, so the work is counted from the
//! JSON before any vertex is read.

use serde_json::Value;

use super::{
    buffers::Buffers,
    deformation::Deformation,
    document::items,
    nodes::{MAX_INSTANCES, TOO_MANY_INSTANCES},
};
use crate::ErrorKind;

/// How much more a file may use before it is rejected.
pub(super) struct Budget {
    instances: usize,
    /// One unit for each index and morphed vertex, and eight for each joint.
    elements: usize,
}

impl Budget {
    /// Decompressed bytes count for less, as the decompressors have already expanded the file.
    pub fn for_buffers(buffers: &Buffers) -> Self {
        let elements = buffers.stored_len.saturating_mul(16).saturating_add(buffers.decoded_len);
        Self { instances: MAX_INSTANCES, elements: elements.max(1 << 25) }
    }

    /// Charges for a node, with its morph weights, its skin and its instances.
    pub fn add_node(
        &mut self,
        weights: usize,
        skin: Option<&Value>,
        instances: usize,
    ) -> Result<(), ErrorKind> {
        self.instances = self.instances.checked_sub(instances).ok_or(TOO_MANY_INSTANCES)?;
        let joints = skin.map_or(0, |skin| items(&skin["joints"]).len());
        // A joint's matrix takes the memory of several vertices.
        self.spend(weights + 8 * joints)
    }

    /// Charges for one deformed copy of a mesh.
    pub fn add_mesh(
        &mut self,
        mesh: &Value,
        deformation: &Deformation,
        buffers: &Buffers,
    ) -> Result<(), ErrorKind> {
        let weights = deformation.morph_weights_of(mesh);
        self.spend(weights.len())?;
        let count = |index: &Value| {
            buffers.accessor_at(index).map(|accessor| accessor.map(|accessor| accessor.count))
        };
        let fields = |object: &Value| object.as_object().map_or(0, |fields| fields.len());
        for primitive in items(&mesh["primitives"]) {
            let vertices = count(&primitive["attributes"]["POSITION"])?.unwrap_or(0);
            let indices = count(&primitive["indices"])?.unwrap_or(vertices);
            // Each attribute of an active morph target is a pass over the vertices, and so is each set of
            // joints after the first.
            let targets = items(&primitive["targets"]);
            let active = targets.iter().zip(&weights).filter(|(_, weight)| **weight != 0.0);
            let has_set =
                |set: &usize| primitive["attributes"].get(format!("JOINTS_{set}")).is_some();
            let passes = active.map(|(target, _)| fields(target)).sum::<usize>()
                + (1..).take_while(has_set).count();
            self.spend(vertices.min(indices).saturating_mul(passes))?;
            self.spend(indices.max(1 + targets.len()))?;
        }
        Ok(())
    }

    fn spend(&mut self, count: usize) -> Result<(), ErrorKind> {
        self.elements = self.elements.checked_sub(count).ok_or(ErrorKind::TooLarge(
            "its meshes, counted once for each pose, have more than the limit of 16 indices and morphed \
             vertices for each byte of its buffers, or 2^25",
        ))?;
        Ok(())
    }
}
