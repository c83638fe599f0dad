//! Finds the declarations that one backend is known to get wrong.

use std::ops::Range;

use naga::{AddressSpace, Handle, Type, TypeInner, VectorSize};

use super::Site;
use crate::{Module, rules::backends::TWO_ROW_MATRIX, tokens::Tokens};

/// The matrices with two rows in the uniform buffers that an entry point uses.
pub(super) fn two_row_matrices(
    source: &str,
    Module { ir, info }: &Module,
    tokens: &Tokens,
) -> Vec<Site> {
    let mut spans = Vec::new();
    for (handle, variable) in ir.global_variables.iter() {
        let mut entry_points = (0..ir.entry_points.len()).map(|index| info.get_entry_point(index));
        if variable.space == AddressSpace::Uniform
            && entry_points.any(|entry_point| !entry_point[handle].is_empty())
        {
            let declaration = ir.global_variables.get_span(handle).to_range();
            collect(ir, tokens, variable.ty, declaration, &mut spans);
        }
    }
    spans.sort_by_key(|span| span.start);
    spans.dedup();
    let site = |span| Site::new(source, &TWO_ROW_MATRIX, span, None);
    spans.into_iter().map(site).collect()
}

/// Adds the innermost declaration of each such matrix in a type.
fn collect(
    module: &naga::Module,
    tokens: &Tokens,
    ty: Handle<Type>,
    declaration: Option<Range<usize>>,
    spans: &mut Vec<Range<usize>>,
) {
    let Type { name, inner } = &module.types[ty];
    match inner {
        TypeInner::Matrix { rows: VectorSize::Bi, .. } => spans.extend(declaration),
        TypeInner::Array { base, .. } => collect(module, tokens, *base, declaration, spans),
        TypeInner::Struct { members, .. } => {
            let declarations =
                name.as_ref().and_then(|name| tokens.struct_members(name)).unwrap_or_default();
            for (index, member) in members.iter().enumerate() {
                collect(
                    module,
                    tokens,
                    member.ty,
                    declarations.get(index).or(declaration.as_ref()).cloned(),
                    spans,
                );
            }
        }
        _ => {}
    }
}
