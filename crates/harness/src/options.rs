//! What a shader is drawn with.

use std::{str::FromStr, time::Duration};

use serde::{Deserialize, Serialize};

use crate::Error;

/// The size, the entry point, the uniforms and the limits of a [`Harness`](crate::Harness).
#[derive(Clone, Debug, Serialize, Deserialize, derive_setters::Setters)]
#[setters(prefix = "with_")]
#[non_exhaustive]
pub struct Options {
    /// The picture's width and height. The default is 128×128.
    pub size: (u32, u32),
    /// The entry point. By default it is the first fragment shader, or else the first compute shader that
    /// writes a 2D storage texture.
    #[setters(into)]
    pub entry_point: Option<String>,
    /// The values that are not zero. A vector whose name ends in `resolution` holds the size by default.
    pub uniforms: Vec<Uniform>,
    /// The most loop iterations for one pixel. The default is 50,000, because Mesa's software drivers
    /// silently end an invocation's loops after 65,535.
    pub max_iterations: u32,
    /// After this time no further draw is started. By default there is no limit.
    #[setters(into)]
    pub time_limit: Option<Duration>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            size: (128, 128),
            entry_point: None,
            uniforms: Vec::new(),
            max_iterations: 50_000,
            time_limit: None,
        }
    }
}

/// A value for a buffer, a member of one, or an override. It is parsed from `NAME=1,2,3`.
///
/// The name is a path such as `params.light.color`, or any end of one. The numbers are its components in
/// order, with a matrix by columns. One number alone sets them all.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Uniform {
    pub(crate) name: String,
    pub(crate) values: Vec<f64>,
}

impl FromStr for Uniform {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let invalid = |reason: &str| Error::Uniform(text.into(), reason.into());
        let (name, values) =
            text.split_once('=').ok_or_else(|| invalid("must be NAME=NUMBER,NUMBER…"))?;
        let number = |text: &str| match text.trim() {
            "true" => Some(1.0),
            "false" => Some(0.0),
            text => text.parse().ok().filter(|value: &f64| value.is_finite()),
        };
        let values = values.split(',').map(number).collect::<Option<_>>();
        let values =
            values.ok_or_else(|| invalid("must have finite numbers, separated by commas"))?;
        Ok(Self { name: name.trim().into(), values })
    }
}
