//! The layout of a PLY element: the types of its properties, and which of them the loader uses.
//!
//! PLY does not standardise property names. Each name that the loader knows is mapped once to a
//! [`slot`], so that decoding a record compares no strings.

use crate::{ErrorKind, escape::quoted};

/// The indices of the properties that the loader uses. The components of a vector are consecutive.
pub(super) mod slot {
    pub const POSITION: usize = 0;
    /// The two vertex indices of an edge.
    pub const EDGE_VERTICES: usize = 3;
    pub const NORMAL: usize = 5;
    /// Red, green, blue and alpha.
    pub const COLOR: usize = 8;
    pub const UV: usize = 12;
    /// Which of the header's textures a face uses.
    pub const TEXTURE_NUMBER: usize = 14;
    /// The constant term of a Gaussian splat's spherical harmonics, for red, green and blue.
    pub const SPLAT_COLOR: usize = 15;
    /// The property that the user names as the label.
    pub const LABEL: usize = 18;
    /// The slots before this are scalars, and the rest are lists.
    pub const SCALAR_COUNT: usize = 19;
    pub const VERTEX_INDICES: usize = 19;
    /// A face's texture coordinates: two numbers for each of its vertices.
    pub const FACE_UVS: usize = 20;
    pub const COUNT: usize = 21;
}

/// For each slot, the property names that exporters use for it, separated by spaces.
const NAMES: [&str; slot::COUNT] = [
    "x",
    "y",
    "z",
    "vertex1",
    "vertex2",
    "nx normal_x",
    "ny normal_y",
    "nz normal_z",
    "red r diffuse_red",
    "green g diffuse_green",
    "blue b diffuse_blue",
    "alpha a diffuse_alpha",
    "s u texture_u texture_s",
    "t v texture_v texture_t",
    "texnumber",
    "f_dc_0",
    "f_dc_1",
    "f_dc_2",
    "",
    "vertex_indices vertex_index",
    "texcoord",
];

fn has_name(slot: usize, name: &str) -> bool {
    NAMES[slot].split(' ').any(|known| known == name && !name.is_empty())
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Encoding {
    Ascii,
    LittleEndian,
    BigEndian,
}

impl Encoding {
    pub fn from_name(name: &str) -> Option<Self> {
        Some(match name {
            "ascii" => Self::Ascii,
            "binary_little_endian" => Self::LittleEndian,
            "binary_big_endian" => Self::BigEndian,
            _ => return None,
        })
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ScalarType {
    Char,
    UChar,
    Short,
    UShort,
    Int,
    UInt,
    /// PLY has no 64-bit integers, but NumPy's users write them.
    Long,
    Float,
    Double,
}

impl ScalarType {
    pub fn from_name(name: &str) -> Option<Self> {
        Some(match name {
            "char" | "int8" => Self::Char,
            "uchar" | "uint8" => Self::UChar,
            "short" | "int16" => Self::Short,
            "ushort" | "uint16" => Self::UShort,
            "int" | "int32" => Self::Int,
            "uint" | "uint32" => Self::UInt,
            "int64" | "uint64" => Self::Long,
            "float" | "float32" => Self::Float,
            "double" | "float64" => Self::Double,
            _ => return None,
        })
    }

    /// The size in bytes in a binary file.
    const fn size(self) -> u64 {
        match self {
            Self::Char | Self::UChar => 1,
            Self::Short | Self::UShort => 2,
            Self::Int | Self::UInt | Self::Float => 4,
            Self::Long | Self::Double => 8,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum PropertyType {
    Scalar(ScalarType),
    List { length: ScalarType, item: ScalarType },
}

pub(super) struct Property {
    pub kind: PropertyType,
    /// `None` for a property that is skipped.
    pub slot: Option<usize>,
}

/// An `element` of the header, with its properties.
pub(super) struct ElementLayout {
    pub name: String,
    /// The number of records.
    pub count: usize,
    /// The properties that each record must have, in order.
    pub properties: Vec<Property>,
    /// For each slot that a property fills, the declared type of its values.
    pub types: [Option<ScalarType>; slot::COUNT],
    /// The names of the scalar properties that have no other use, and so could be labels.
    pub label_names: Vec<String>,
}

impl ElementLayout {
    pub fn new(name: &str, count: usize) -> Self {
        Self {
            name: name.to_owned(),
            count,
            properties: Vec::new(),
            types: [None; slot::COUNT],
            label_names: Vec::new(),
        }
    }

    /// Appends a property. If two have names for the same slot, the first is used.
    pub fn add_property(&mut self, name: &str, kind: PropertyType, label: Option<&str>) {
        let (value_type, mut slots) = match kind {
            PropertyType::Scalar(scalar) => (scalar, 0..slot::SCALAR_COUNT),
            PropertyType::List { item, .. } => (item, slot::SCALAR_COUNT..slot::COUNT),
        };
        let mut slot = slots.find(|&slot| has_name(slot, name) && self.types[slot].is_none());
        if slot.is_none()
            && matches!((kind, &*self.name), (PropertyType::Scalar(_), "vertex" | "face"))
        {
            self.label_names.push(name.to_owned());
            slot =
                (label == Some(name) && self.types[slot::LABEL].is_none()).then_some(slot::LABEL);
        }
        if let Some(slot) = slot {
            self.types[slot] = Some(value_type);
        }
        self.properties.push(Property { kind, slot });
    }

    /// Completes the layout, once all its properties are added.
    pub fn finish(&mut self, encoding: Encoding) {
        // Records without properties take no bytes, so the file's length would not bound their count.
        if self.properties.is_empty() {
            self.count = 0;
        }
        // An ASCII record may end after the last property that is used. Some exporters declare a list
        // of vertex indices on the vertices themselves, and never write it.
        if encoding == Encoding::Ascii {
            let is_needed = |slot: usize| slot < slot::SCALAR_COUNT || self.name != "vertex";
            let last = self.properties.iter().rposition(|last| last.slot.is_some_and(is_needed));
            self.properties.truncate(last.map_or(0, |index| index + 1));
        }
    }

    /// The fewest bytes that one record can take.
    pub fn min_record_len(&self, encoding: Encoding) -> u64 {
        let binary_len = |property: &Property| match property.kind {
            PropertyType::Scalar(first) | PropertyType::List { length: first, .. } => first.size(),
        };
        match encoding {
            Encoding::Ascii => 2 * self.properties.len().max(1) as u64,
            _ => self.properties.iter().map(binary_len).sum(),
        }
    }

    /// Whether properties fill the `count` slots from `first` on.
    #[inline]
    pub fn has(&self, first: usize, count: usize) -> bool {
        self.types[first..first + count].iter().all(Option::is_some)
    }

    /// The error for a file that ends early, after `records_read` records if reading had started.
    pub fn truncated(&self, records_read: Option<usize>) -> ErrorKind {
        let found = match records_read {
            Some(count) => format!("it holds {count}"),
            None => "there is no room for them".to_owned(),
        };
        let (count, name) = (self.count, quoted(&self.name));
        ErrorKind::malformed(format!(
            "it is cut short: its header counts {count} of {name}, and {found}"
        ))
    }
}
