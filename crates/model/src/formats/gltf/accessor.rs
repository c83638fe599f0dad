//! Accessors, which decode typed values from the bytes of buffer views.

use glam::{DMat4, DVec4};
use gltf_json::accessor::ComponentType;

/// A strided array of elements, each of `width` components, within a buffer view.
#[derive(Clone, Copy)]
pub(super) struct Array<'a> {
    pub bytes: &'a [u8],
    pub stride: usize,
    pub kind: ComponentType,
    pub width: usize,
}

impl Array<'_> {
    /// Up to four components of the element `index`, starting at the component `first`.
    fn get(&self, index: usize, first: usize) -> DVec4 {
        let mut values = DVec4::ZERO;
        let numbers = self.bytes[index * self.stride..].chunks_exact(self.kind.size());
        for (axis, bytes) in numbers.take(self.width.min(first + 4)).skip(first).enumerate() {
            values[axis] = match (self.kind, bytes) {
                (ComponentType::I8, &[a]) => a.cast_signed().into(),
                (ComponentType::I16, &[a, b]) => i16::from_le_bytes([a, b]).into(),
                (ComponentType::F32, &[a, b, c, d]) => f32::from_le_bytes([a, b, c, d]).into(),
                _ => bytes.iter().rev().fold(0.0, |sum, &byte| 256.0 * sum + f64::from(byte)),
            };
        }
        values
    }
}

/// A bounds-checked glTF accessor: an array of scalars, vectors or matrices.
pub(super) struct Accessor<'a> {
    pub count: usize,
    /// The number of components in each element.
    pub width: usize,
    pub kind: ComponentType,
    pub normalized: bool,
    pub dense: Option<Array<'a>>,
    /// The substitutions of a sparse accessor: their count, their indices in ascending order, and
    /// their values.
    pub sparse: Option<(usize, Array<'a>, Array<'a>)>,
}

impl Accessor<'_> {
    /// Reads integers as normalised (0..1 or −1..1), whatever the accessor's own flag says.
    pub const fn normalized(self) -> Self {
        Self { normalized: true, ..self }
    }

    /// The scalar or vector at `index`, which must be less than `count`. Missing components are
    /// zero.
    pub fn get(&self, index: usize) -> DVec4 {
        self.components(index, 0)
    }

    /// The 4×4 matrix at `index`, which must be less than `count`.
    pub fn matrix(&self, index: usize) -> DMat4 {
        DMat4::from_cols_array_2d(&[0, 4, 8, 12].map(|first| self.components(index, first).into()))
    }

    /// The index of the first element that is not `is_before`, if the elements are sorted.
    pub fn partition_point(&self, is_before: impl Fn(DVec4) -> bool) -> usize {
        partition_point(self.count, |index| is_before(self.get(index)))
    }

    fn components(&self, index: usize, first: usize) -> DVec4 {
        let replaced = self.sparse.and_then(|(count, indices, values)| {
            let at = partition_point(count, |at| indices.get(at, 0).x < index as f64);
            (at < count && indices.get(at, 0).x == index as f64).then(|| values.get(at, first))
        });
        let value = replaced.or_else(|| Some(self.dense?.get(index, first))).unwrap_or_default();
        let max = match self.kind {
            ComponentType::I8 if self.normalized => 127.0,
            ComponentType::U8 if self.normalized => 255.0,
            ComponentType::I16 if self.normalized => 32767.0,
            ComponentType::U16 if self.normalized => 65535.0,
            _ => return value,
        };
        (value / max).max(DVec4::NEG_ONE)
    }
}

/// A binary search over `0..count`, like [`slice::partition_point`].
fn partition_point(count: usize, is_before: impl Fn(usize) -> bool) -> usize {
    let (mut low, mut high) = (0, count);
    while low < high {
        let middle = low.midpoint(high);
        if is_before(middle) { low = middle + 1 } else { high = middle }
    }
    low
}
