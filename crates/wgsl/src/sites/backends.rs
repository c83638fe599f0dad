//! Finds the declarations that one backend is known to get wrong.

use naga::{AddressSpace, Handle, Type, TypeInner, VectorSize};

use super::Site;
use crate::{Module, rules::backends::TWO_ROW_MATRIX};

/// The uniform buffers that an entry point uses, and that hold a matrix with two rows.
pub(super) fn two_row_matrices(Module { ir, info }: &Module) -> Vec<Site> {
    let site = |(handle, variable): (Handle<naga::GlobalVariable>, &naga::GlobalVariable)| {
        let mut entry_points = (0..ir.entry_points.len()).map(|index| info.get_entry_point(index));
        let is_used = entry_points.any(|entry_point| !entry_point[handle].is_empty());
        let applies = is_used && variable.space == AddressSpace::Uniform;
        let span = ir.global_variables.get_span(handle).to_range()?;
        (applies && has_two_row_matrix(ir, variable.ty)).then_some(Site {
            rule: &TWO_ROW_MATRIX,
            span,
            discontinuity: None,
            edit: None,
        })
    };
    ir.global_variables.iter().filter_map(site).collect()
}

fn has_two_row_matrix(module: &naga::Module, ty: Handle<Type>) -> bool {
    match &module.types[ty].inner {
        TypeInner::Matrix { rows, .. } => *rows == VectorSize::Bi,
        TypeInner::Array { base, .. } => has_two_row_matrix(module, *base),
        TypeInner::Struct { members, .. } => {
            members.iter().any(|member| has_two_row_matrix(module, member.ty))
        }
        _ => false,
    }
}
