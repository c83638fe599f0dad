//! Parses and validates WGSL with naga.

use std::ops::Range;

use naga::valid::{Capabilities, FunctionInfo, ModuleInfo, ValidationFlags, Validator};

use crate::{Error, report::describe_invalid};

/// A valid shader in naga's intermediate representation.
#[derive(Debug)]
pub struct Module {
    /// Its types, variables and functions.
    pub ir: naga::Module,
    /// The type of each expression, and the variables that each function uses.
    pub info: ModuleInfo,
}

impl Module {
    /// Parses and validates `source`, which an error calls `name`.
    ///
    /// # Errors
    /// If it is not valid WGSL.
    pub fn parse(name: &str, source: &str) -> Result<Self, Error> {
        let invalid = |message: &str, labels: Vec<(Range<usize>, &str)>, notes: Vec<String>| {
            Error::Invalid(describe_invalid(name, source, message, &labels, &notes))
        };
        let mut ir = naga::front::wgsl::parse_str(source).map_err(|error| {
            let labels = error.labels().filter_map(|(span, label)| Some((span.to_range()?, label)));
            invalid(error.message(), labels.collect(), error.notes().map(String::from).collect())
        })?;
        make_integer_varyings_flat(&mut ir);
        let mut validator = Validator::new(ValidationFlags::all(), Capabilities::all());
        let info = validator.validate(&ir).map_err(|error| {
            let outermost: &dyn std::error::Error = error.as_inner();
            let causes = std::iter::successors(Some(outermost), |cause| cause.source());
            let mut causes = Vec::from_iter(causes.map(ToString::to_string));
            let innermost = error.spans().filter_map(|(span, _)| span.to_range()).last();
            let message = causes.pop().unwrap_or_default();
            invalid(&message, Vec::from_iter(innermost.map(|span| (span, ""))), causes)
        })?;
        Ok(Self { ir, info })
    }

    /// A binding of group 0 that is above all those of the shader, and that has another after it.
    #[must_use]
    pub fn free_binding(&self) -> u32 {
        let bindings = self.ir.global_variables.iter().filter_map(|(_, variable)| variable.binding);
        let last = bindings.filter(|one| one.group == 0).map(|one| one.binding).max();
        last.map_or(0, |last| last.saturating_add(1).min(u32::MAX - 1))
    }

    /// Whether any function waits for its workgroup.
    #[must_use]
    pub fn has_barrier(&self) -> bool {
        use naga::Statement::{ControlBarrier, WorkGroupUniformLoad};

        let mut all =
            self.functions().into_iter().flat_map(|(function, _)| statements(&function.body));
        all.any(|statement| matches!(statement, ControlBarrier(_) | WorkGroupUniformLoad { .. }))
    }

    /// Whether a NaN or an infinity can come from somewhere other than arithmetic: from a `bitcast`, a
    /// storage buffer, a texel or a vertex attribute.
    pub(crate) fn has_non_finite_sources(&self) -> bool {
        use naga::Expression::{Bitcast, ImageLoad};

        let mut expressions =
            self.functions().into_iter().flat_map(|(one, _)| one.expressions.iter());
        let mut spaces = self.ir.global_variables.iter().map(|(_, variable)| variable.space);
        let is_float = |ty: naga::Handle<naga::Type>| {
            self.ir.types[ty].inner.scalar_kind() == Some(naga::ScalarKind::Float)
        };
        expressions.any(|(_, one)| {
            matches!(*one, ImageLoad { .. }) || matches!(*one, Bitcast { ty, .. } if is_float(ty))
        }) || spaces.any(|space| matches!(space, naga::AddressSpace::Storage { .. }))
            || self.ir.entry_points.iter().any(|one| one.stage == naga::ShaderStage::Vertex)
    }

    /// Each function after those that it calls, and then the entry points. The index of a function
    /// that can be called is that of its handle.
    pub(crate) fn functions(&self) -> Vec<(&naga::Function, &FunctionInfo)> {
        let called = self.ir.functions.iter().map(|(handle, one)| (one, &self.info[handle]));
        let entry_points = self.ir.entry_points.iter().enumerate();
        let entry_points =
            entry_points.map(|(index, one)| (&one.function, self.info.get_entry_point(index)));
        called.chain(entry_points).collect()
    }
}

/// Supplies the `@interpolate(flat)` that WGSL requires on an integer varying. wgpu 29 implies it, so
/// programs on that version leave it out.
fn make_integer_varyings_flat(module: &mut naga::Module) {
    use naga::{Binding, Interpolation, ScalarKind, TypeInner};

    let naga::Module { types, entry_points, .. } = module;
    let make_flat = |binding: &mut Option<Binding>, ty: &TypeInner| {
        if let Some(Binding::Location { interpolation, .. }) = binding
            && matches!(ty.scalar_kind(), Some(ScalarKind::Sint | ScalarKind::Uint))
        {
            interpolation.get_or_insert(Interpolation::Flat);
        }
    };
    for argument in entry_points.iter_mut().flat_map(|one| &mut one.function.arguments) {
        make_flat(&mut argument.binding, &types[argument.ty].inner);
    }
    for (handle, mut ty) in Vec::from_iter(types.iter().map(|(handle, ty)| (handle, ty.clone()))) {
        if let TypeInner::Struct { members, .. } = &mut ty.inner {
            members.iter_mut().for_each(|one| make_flat(&mut one.binding, &types[one.ty].inner));
        }
        if ty != types[handle] {
            types.replace(handle, ty);
        }
    }
}

/// The blocks that are directly inside a statement.
pub(crate) fn inner_blocks(statement: &naga::Statement) -> Vec<&naga::Block> {
    use naga::Statement::{Block, If, Loop, Switch};

    match statement {
        Block(block) => vec![block],
        If { accept, reject, .. } => vec![accept, reject],
        Loop { body, continuing, .. } => vec![body, continuing],
        Switch { cases, .. } => cases.iter().map(|case| &case.body).collect(),
        _ => Vec::new(),
    }
}

/// Every statement of a block at any depth, in the order of the source.
pub(crate) fn statements(block: &naga::Block) -> Vec<&naga::Statement> {
    let (mut all, mut pending) = (Vec::new(), Vec::from_iter(block.iter().rev()));
    while let Some(statement) = pending.pop() {
        all.push(statement);
        pending.extend(inner_blocks(statement).into_iter().flat_map(|inner| inner.iter()).rev());
    }
    all
}
