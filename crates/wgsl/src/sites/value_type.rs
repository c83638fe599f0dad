//! Scalar and vector types, and the values of constants.

use std::fmt;

use naga::{Expression, Handle, Literal, Scalar, ScalarKind, TypeInner};

/// A scalar or a vector type. `Display` writes it as WGSL.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ValueType {
    pub scalar: Scalar,
    /// 1 for a scalar.
    pub components: u8,
}

impl ValueType {
    pub const fn scalar(scalar: Scalar) -> Self {
        Self { scalar, components: 1 }
    }

    /// `None` for any other type, and for the 64-bit types, which are not in WGSL's specification.
    pub fn of(inner: &TypeInner) -> Option<Self> {
        let (size, scalar) = inner.vector_size_and_scalar()?;
        (scalar.width <= 4).then(|| Self { scalar, components: size.map_or(1, |size| size as u8) })
    }

    pub const fn with_scalar(self, scalar: Scalar) -> Self {
        Self { scalar, ..self }
    }

    pub fn is_float(self) -> bool {
        self.scalar.kind == ScalarKind::Float
    }

    pub const fn is_integer(self) -> bool {
        matches!(self.scalar.kind, ScalarKind::Sint | ScalarKind::Uint)
    }
}

impl fmt::Display for ValueType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bits = 8 * self.scalar.width;
        let scalar = match self.scalar.kind {
            ScalarKind::Bool => "bool".into(),
            ScalarKind::Sint => format!("i{bits}"),
            ScalarKind::Uint => format!("u{bits}"),
            _ => format!("f{bits}"),
        };
        match self.components {
            1 => f.write_str(&scalar),
            size => write!(f, "vec{size}<{scalar}>"),
        }
    }
}

/// The components of an expression of `arena`, or `None` if it is not a constant.
pub(crate) fn constant_values(
    module: &naga::Module,
    arena: &naga::Arena<Expression>,
    expression: Handle<Expression>,
) -> Option<Vec<f64>> {
    match &arena[expression] {
        Expression::Literal(literal) => Some(vec![match *literal {
            Literal::F32(value) => value.into(),
            Literal::F16(value) => value.into(),
            Literal::I32(value) => value.into(),
            Literal::U32(value) => value.into(),
            _ => return None,
        }]),
        Expression::ZeroValue(_) => Some(vec![0.0]),
        Expression::Constant(constant) => {
            constant_values(module, &module.global_expressions, module.constants[*constant].init)
        }
        Expression::Splat { value, .. } => constant_values(module, arena, *value),
        Expression::Compose { components, .. } => {
            let parts = components.iter().map(|&one| constant_values(module, arena, one));
            Some(parts.collect::<Option<Vec<_>>>()?.concat())
        }
        _ => None,
    }
}
