//! The contents of a shader's buffers, and the values of its overrides.

use naga::{ArraySize, Handle, Scalar, ScalarKind, Type, TypeInner};

use crate::{Error, Options, Uniform};

/// The most elements of an array that can be given values.
const MAX_NAMED_ELEMENTS: u32 = 256;

/// Something that a [`Uniform`] can name.
struct Field {
    path: String,
    /// Each of its scalars, with the offset in the buffer.
    scalars: Vec<(usize, Scalar)>,
}

/// Encodes the options' uniforms as buffer contents and override values, and records which were used or left at zero.
pub(crate) struct UniformEncoder<'a> {
    module: &'a naga::Module,
    options: &'a Options,
    used: Vec<&'a str>,
    /// The paths of all members that have no members of their own.
    known: Vec<String>,
    /// Those of them that are in uniform buffers, and were left at zero.
    pub zeroed: Vec<String>,
}

impl<'a> UniformEncoder<'a> {
    pub const fn new(module: &'a naga::Module, options: &'a Options) -> Self {
        Self { module, options, used: Vec::new(), known: Vec::new(), zeroed: Vec::new() }
    }

    /// The contents of a buffer. An array without a length gets an element for each pixel.
    pub fn contents(&mut self, variable: &naga::GlobalVariable) -> Result<Vec<u8>, Error> {
        let (width, height) = self.options.size;
        let mut bytes = vec![
            0;
            self.byte_size(variable.ty, width as usize * height as usize)?
                .next_multiple_of(16)
        ];
        let mut leaves = Vec::new();
        self.collect_leaves(variable.name.clone().unwrap_or_default(), variable.ty, 0, &mut leaves);
        for Field { path, scalars } in leaves {
            let is_resolution =
                path.to_lowercase().ends_with("resolution") && (2..=4).contains(&scalars.len());
            let default = is_resolution.then(|| vec![width.into(), height.into(), 1.0, 1.0]);
            let values = self.values_of(&path, scalars.len())?.or(default);
            if values.is_none() && variable.space == naga::AddressSpace::Uniform {
                self.zeroed.push(path);
            }
            for (&(offset, scalar), value) in scalars.iter().zip(values.unwrap_or_default()) {
                let encoded = encode(value, scalar);
                // A small picture can have fewer elements than can be named.
                if let Some(place) = bytes.get_mut(offset..offset + encoded.len()) {
                    place.copy_from_slice(&encoded);
                }
            }
        }
        Ok(bytes)
    }

    /// The overrides that are given, and zero for each that has no default.
    pub fn overrides(&mut self) -> Result<Vec<(String, f64)>, Error> {
        let mut constants = Vec::new();
        for (_, naga::Override { name, id, init, .. }) in self.module.overrides.iter() {
            let Some(name) = name else { continue };
            let given = self.values_of(name, 1)?.map(|values| values[0]);
            self.zeroed.extend((given.is_none() && init.is_none()).then(|| name.clone()));
            let key = id.map_or_else(|| name.clone(), |id| id.to_string());
            constants.extend(given.or(init.is_none().then_some(0.0)).map(|value| (key, value)));
        }
        Ok(constants)
    }

    /// Fails if a uniform has named nothing.
    pub fn check_all_used(&self) -> Result<(), Error> {
        let Some(unused) =
            self.options.uniforms.iter().find(|one| !self.used.contains(&&*one.name))
        else {
            return Ok(());
        };
        let reason = match self.known.is_empty() {
            true => "is not in the shader, which uses no buffer and no override".into(),
            false => format!("is not in the shader, which has {}", abbreviated(&self.known)),
        };
        Err(Error::Uniform(unused.name.clone(), reason))
    }

    fn values_of(&mut self, path: &str, count: usize) -> Result<Option<Vec<f64>>, Error> {
        self.known.push(path.into());
        let names_it = |one: &&Uniform| {
            path.strip_suffix(&one.name)
                .is_some_and(|start| start.is_empty() || start.ends_with('.'))
        };
        let matching = self.options.uniforms.iter().filter(names_it);
        self.used.extend(matching.clone().map(|one| &*one.name));
        let Some(Uniform { name, values }) = { matching }.next_back() else { return Ok(None) };
        match values.len() {
            1 => Ok(Some(vec![values[0]; count])),
            given if given == count => Ok(Some(values.clone())),
            given => Err(Error::Uniform(
                name.clone(),
                format!("has {given} numbers, but {path} takes {count}"),
            )),
        }
    }

    fn byte_size(&self, ty: Handle<Type>, pixels: usize) -> Result<usize, Error> {
        /// WebGPU's default limit for a storage binding.
        const MAX_BYTES: usize = 128 << 20;

        let inner = &self.module.types[ty].inner;
        let size = match inner {
            TypeInner::Array { size: ArraySize::Dynamic, stride, .. } => {
                pixels.min(MAX_BYTES / 2 / *stride as usize).max(1) * *stride as usize
            }
            TypeInner::Struct { members, span } => match members.last() {
                Some(last) => {
                    (last.offset as usize + self.byte_size(last.ty, pixels)?).max(*span as usize)
                }
                None => *span as usize,
            },
            _ => inner.size(self.module.to_ctx()) as usize,
        };
        if size > MAX_BYTES { Err(clipspace_gpu::Error::OutOfMemory.into()) } else { Ok(size) }
    }

    /// A scalar, a vector, a matrix and an array of those are each one field. A structure has its members'.
    fn collect_leaves(
        &self,
        path: String,
        ty: Handle<Type>,
        offset: usize,
        leaves: &mut Vec<Field>,
    ) {
        let row = |offset: usize, count: usize, scalar: Scalar| {
            (0..count).map(move |index| (offset + index * usize::from(scalar.width), scalar))
        };
        let scalars = match self.module.types[ty].inner {
            TypeInner::Scalar(scalar) | TypeInner::Atomic(scalar) => {
                row(offset, 1, scalar).collect()
            }
            TypeInner::Vector { size, scalar } => row(offset, size as usize, scalar).collect(),
            TypeInner::Matrix { columns, rows, scalar } => {
                let stride = (rows as usize).next_power_of_two() * usize::from(scalar.width);
                (0..columns as usize)
                    .flat_map(|at| row(offset + at * stride, rows as usize, scalar))
                    .collect()
            }
            TypeInner::Struct { ref members, .. } => {
                for member in members {
                    let path = format!("{path}.{}", member.name.as_deref().unwrap_or_default());
                    self.collect_leaves(path, member.ty, offset + member.offset as usize, leaves);
                }
                return;
            }
            TypeInner::Array { base, size, stride } => {
                let length = if let ArraySize::Constant(length) = size { length.get() } else { 1 };
                let mut elements = Vec::new();
                for index in 0..length.min(MAX_NAMED_ELEMENTS) as usize {
                    self.collect_leaves(
                        format!("{path}[{index}]"),
                        base,
                        offset + index * stride as usize,
                        &mut elements,
                    );
                }
                if matches!(self.module.types[base].inner, TypeInner::Struct { .. }) {
                    return leaves.extend(elements);
                }
                elements.into_iter().flat_map(|element| element.scalars).collect()
            }
            _ => return,
        };
        leaves.push(Field { path, scalars });
    }
}

fn encode(value: f64, scalar: Scalar) -> Vec<u8> {
    match (scalar.kind, scalar.width) {
        (ScalarKind::Float, 2) => half::f16::from_f64(value).to_le_bytes().into(),
        (ScalarKind::Float, 4) => (value as f32).to_le_bytes().into(),
        (ScalarKind::Float, _) => value.to_le_bytes().into(),
        (_, width) => (value as i64).to_le_bytes()[..width.into()].into(),
    }
}

/// A list of names, cut short if it is long.
pub(crate) fn abbreviated(names: &[String]) -> String {
    const MAX_SHOWN: usize = 8;

    match names.split_at_checked(MAX_SHOWN) {
        Some((shown, rest @ [_, ..])) => format!("{} and {} more", shown.join(", "), rest.len()),
        _ => names.join(", "),
    }
}
