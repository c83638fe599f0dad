//! What an entry point needs and what it draws, as read from the shader.

use clipspace_gpu::wgpu::{
    BindingType, BufferBindingType, SamplerBindingType, ShaderStages, StorageTextureAccess,
    TextureFormat, TextureSampleType, TextureViewDimension,
};
use clipspace_wgsl::Module;
use naga::{
    AddressSpace, Binding, BuiltIn, ImageClass, ImageDimension, ScalarKind, ShaderStage,
    StorageAccess, TypeInner,
};

use crate::{
    Error, Options,
    buffers::{UniformEncoder, abbreviated},
    vertex,
};

/// A variable that the entry point uses.
#[derive(Clone, Debug)]
pub(crate) struct Resource {
    pub name: String,
    pub group: u32,
    pub binding: u32,
    pub ty: BindingType,
    /// The contents of a buffer.
    pub contents: Vec<u8>,
}

impl Resource {
    /// Whether it is a 2D storage texture that is written, and so a picture.
    pub fn is_output(&self) -> bool {
        matches!(self.ty, BindingType::StorageTexture { access, view_dimension: TextureViewDimension::D2, .. }
            if access != StorageTextureAccess::ReadOnly)
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Stage {
    Fragment {
        /// The source of a vertex shader that has the inputs.
        vertex: String,
        /// The format of each location.
        colors: Vec<Option<TextureFormat>>,
        writes_depth: bool,
    },
    Compute {
        workgroup_size: [u32; 3],
    },
}

#[derive(Clone, Debug)]
pub(crate) struct Interface {
    pub entry_point: String,
    pub stage: Stage,
    pub resources: Vec<Resource>,
    pub overrides: Vec<(String, f64)>,
}

impl Interface {
    /// Adds to `warnings` what a user may not expect of the way that the shader is drawn.
    pub fn new(
        module: &Module,
        options: &Options,
        warnings: &mut Vec<String>,
    ) -> Result<Self, Error> {
        let index = choose_entry_point(module, options, warnings)?;
        let entry_point = &module.ir.entry_points[index];

        let mut encoder = UniformEncoder::new(&module.ir, options);
        // A depth texture cannot be filtered, and which sampler goes with it is not known here.
        let can_filter = !used_variables(module, index).any(|variable| {
            matches!(
                module.ir.types[variable.ty].inner,
                TypeInner::Image { class: ImageClass::Depth { .. }, .. }
            )
        });
        let mut resources = Vec::new();
        for variable in used_variables(module, index) {
            let name = variable.name.clone().unwrap_or_default();
            let ty = binding_type(&module.ir, variable, can_filter);
            let (binding, ty) =
                variable.binding.zip(ty).ok_or_else(|| Error::Unsupported(name.clone()))?;
            let is_buffer = matches!(ty, BindingType::Buffer { .. });
            let contents = if is_buffer { encoder.contents(variable)? } else { Vec::new() };
            resources.push(Resource {
                name,
                group: binding.group,
                binding: binding.binding,
                ty,
                contents,
            });
        }
        let overrides = encoder.overrides()?;
        encoder.check_all_used()?;
        if !encoder.zeroed.is_empty() {
            warnings.push(format!("these uniforms are zero: {}", abbreviated(&encoder.zeroed)));
        }
        if module.ir.entry_points.iter().any(|other| other.stage == ShaderStage::Vertex) {
            warnings.push("the shader's own vertex stage is not run, and so not checked".into());
        }

        Ok(Self {
            entry_point: entry_point.name.clone(),
            stage: match entry_point.stage {
                ShaderStage::Fragment => fragment_stage(&module.ir, &entry_point.function),
                _ => Stage::Compute {
                    workgroup_size: entry_point.workgroup_size.map(|side| side.max(1)),
                },
            },
            resources,
            overrides,
        })
    }

    pub const fn visibility(&self) -> ShaderStages {
        match self.stage {
            Stage::Fragment { .. } => ShaderStages::FRAGMENT,
            Stage::Compute { .. } => ShaderStages::COMPUTE,
        }
    }
}

/// The variables outside the invocation and the workgroup that an entry point uses.
fn used_variables(
    module: &Module,
    entry_point: usize,
) -> impl Iterator<Item = &naga::GlobalVariable> {
    let uses = module.info.get_entry_point(entry_point);
    let used = module.ir.global_variables.iter().filter(|&(handle, _)| !uses[handle].is_empty());
    used.map(|(_, variable)| variable).filter(|variable| {
        !matches!(variable.space, AddressSpace::Private | AddressSpace::WorkGroup)
    })
}

fn choose_entry_point(
    module: &Module,
    options: &Options,
    warnings: &mut Vec<String>,
) -> Result<usize, Error> {
    let all = &module.ir.entry_points;
    let writes_texture = |variable: &naga::GlobalVariable| {
        matches!(module.ir.types[variable.ty].inner, TypeInner::Image {
            dim: ImageDimension::D2, arrayed: false, class: ImageClass::Storage { access, .. }
        } if access.contains(StorageAccess::STORE))
    };
    let draws = |&index: &usize| match all[index].stage {
        ShaderStage::Fragment => all[index].function.result.is_some(),
        ShaderStage::Compute => used_variables(module, index).any(writes_texture),
        _ => false,
    };
    let mut candidates = Vec::from_iter((0..all.len()).filter(draws));
    candidates.sort_by_key(|&index| all[index].stage != ShaderStage::Fragment);
    let names = Vec::from_iter(candidates.iter().map(|&index| all[index].name.clone()));
    match (&options.entry_point, &names[..]) {
        (_, []) => Err(Error::NoEntryPoint),
        (Some(wanted), _) => match names.iter().position(|name| name == wanted) {
            Some(position) => Ok(candidates[position]),
            None => Err(Error::UnknownEntryPoint(wanted.clone(), names)),
        },
        (None, [first, others @ ..]) => {
            let warning =
                format!("only the entry point {first} is checked, and not {}", others.join(", "));
            warnings.extend((!others.is_empty()).then_some(warning));
            Ok(candidates[0])
        }
    }
}

/// A parameter or a result with its binding, or the members of a structure with theirs.
pub(crate) fn flatten<'a>(
    module: &'a naga::Module,
    ty: naga::Handle<naga::Type>,
    binding: Option<&'a Binding>,
) -> Vec<(&'a Binding, &'a TypeInner)> {
    match (binding, &module.types[ty].inner) {
        (Some(binding), inner) => vec![(binding, inner)],
        (None, TypeInner::Struct { members, .. }) => members
            .iter()
            .flat_map(|member| flatten(module, member.ty, member.binding.as_ref()))
            .collect(),
        _ => Vec::new(),
    }
}

fn fragment_stage(module: &naga::Module, function: &naga::Function) -> Stage {
    use TextureFormat as F;

    /// More than any adapter has.
    const MAX_LOCATIONS: u32 = 32;

    let (mut colors, mut writes_depth) = (Vec::new(), false);
    let outputs =
        function.result.iter().flat_map(|one| flatten(module, one.ty, one.binding.as_ref()));
    for (binding, ty) in outputs {
        writes_depth |= *binding == Binding::BuiltIn(BuiltIn::FragDepth);
        let (&Binding::Location { location: location @ ..MAX_LOCATIONS, .. }, Some((size, scalar))) =
            (binding, ty.vector_size_and_scalar())
        else {
            continue;
        };
        let formats = match scalar.kind {
            ScalarKind::Uint => [F::R32Uint, F::Rg32Uint, F::Rgba32Uint],
            ScalarKind::Sint => [F::R32Sint, F::Rg32Sint, F::Rgba32Sint],
            _ => [F::R8Unorm, F::Rg8Unorm, F::Rgba8Unorm],
        };
        colors.resize(colors.len().max(location as usize + 1), None);
        // A target may not have more components than the output, and none has three.
        colors[location as usize] = Some(formats[size.map_or(0, |size| size as usize / 2)]);
    }
    Stage::Fragment { vertex: vertex::source(module, function), colors, writes_depth }
}

fn binding_type(
    module: &naga::Module,
    variable: &naga::GlobalVariable,
    can_filter: bool,
) -> Option<BindingType> {
    let buffer = |ty| BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None };
    Some(match (variable.space, &module.types[variable.ty].inner) {
        (_, TypeInner::BindingArray { .. }) => return None,
        (AddressSpace::Uniform, _) => buffer(BufferBindingType::Uniform),
        (AddressSpace::Storage { access }, _) => {
            buffer(BufferBindingType::Storage { read_only: !access.contains(StorageAccess::STORE) })
        }
        (_, TypeInner::Sampler { comparison }) => {
            BindingType::Sampler(match (comparison, can_filter) {
                (true, _) => SamplerBindingType::Comparison,
                (false, true) => SamplerBindingType::Filtering,
                (false, false) => SamplerBindingType::NonFiltering,
            })
        }
        (_, &TypeInner::Image { dim, arrayed, class }) => texture_type(dim, arrayed, class)?,
        _ => return None,
    })
}

fn texture_type(
    dimension: ImageDimension,
    is_arrayed: bool,
    class: ImageClass,
) -> Option<BindingType> {
    let view_dimension = match (dimension, is_arrayed) {
        (ImageDimension::D1, _) => TextureViewDimension::D1,
        (ImageDimension::D2, false) => TextureViewDimension::D2,
        (ImageDimension::D2, true) => TextureViewDimension::D2Array,
        (ImageDimension::D3, _) => TextureViewDimension::D3,
        (ImageDimension::Cube, false) => TextureViewDimension::Cube,
        (ImageDimension::Cube, true) => TextureViewDimension::CubeArray,
    };
    let (sample_type, multisampled) = match class {
        ImageClass::Sampled { kind: ScalarKind::Uint, multi } => (TextureSampleType::Uint, multi),
        ImageClass::Sampled { kind: ScalarKind::Sint, multi } => (TextureSampleType::Sint, multi),
        ImageClass::Sampled { multi, .. } => {
            (TextureSampleType::Float { filterable: !multi }, multi)
        }
        ImageClass::Depth { multi } => (TextureSampleType::Depth, multi),
        ImageClass::Storage { format, access } => {
            let access =
                match (access.contains(StorageAccess::LOAD), access.contains(StorageAccess::STORE))
                {
                    _ if access.contains(StorageAccess::ATOMIC) => StorageTextureAccess::Atomic,
                    (true, true) => StorageTextureAccess::ReadWrite,
                    (true, false) => StorageTextureAccess::ReadOnly,
                    (false, _) => StorageTextureAccess::WriteOnly,
                };
            let format = wgpu_naga_bridge::map_storage_format_from_naga(format);
            return Some(BindingType::StorageTexture { access, format, view_dimension });
        }
        ImageClass::External => return None,
    };
    Some(BindingType::Texture { sample_type, view_dimension, multisampled })
}
