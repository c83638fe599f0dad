//! Parsers for the values of flags.

use std::time::Duration;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser, ValueParser};
use clipspace_notation::{Language, Layout};
use convention::{Bounds, Size};
use glam::{DVec3, Vec3};

/// A number, which may be `inf` but not NaN.
pub fn number(text: &str) -> Result<f64, String> {
    let value = text.trim().replace('\u{2212}', "-").parse::<f64>().ok();
    value
        .filter(|value| !value.is_nan())
        .ok_or_else(|| format!("{:?} is not a number", text.trim()))
}

pub fn finite(text: &str) -> Result<f64, String> {
    let value = number(text)?;
    if value.is_finite() { Ok(value) } else { Err(format!("{:?} is not finite", text.trim())) }
}

/// A whole number, which may be written as `1e6`.
pub fn whole(text: &str) -> Result<u32, String> {
    // The cast saturates, so a value that is out of range stays so, and the library reports the
    // valid range.
    let value = Some(finite(text)?).filter(|value| value.fract() == 0.0);
    value.map(|value| value as u32).ok_or_else(|| "it must be a whole number".to_owned())
}

pub fn pixels(text: &str) -> Result<f32, String> {
    let pixels = Some(finite(text)? as f32).filter(|&pixels| pixels > 0.0 && pixels <= 1024.0);
    pixels.ok_or_else(|| "it must be more than 0 and at most 1024".to_owned())
}

/// `N` finite numbers with commas between them.
pub fn numbers<const N: usize>(text: &str) -> Result<[f64; N], String> {
    let values: Vec<f64> = text.split(',').map(finite).collect::<Result<_, _>>()?;
    let count = values.len();
    values
        .try_into()
        .map_err(|_| format!("it takes {N} numbers with commas between them, not {count}"))
}

pub fn vector(text: &str) -> Result<DVec3, String> {
    numbers(text).map(DVec3::from)
}

/// A vector, or an axis such as `z` or `-y`.
pub fn direction(text: &str) -> Result<DVec3, String> {
    let (sign, axis) = text.strip_prefix('-').map_or((1.0, text), |axis| (-1.0, axis));
    match &*axis.trim_start_matches('+').to_lowercase() {
        "x" => Ok(DVec3::X * sign),
        "y" => Ok(DVec3::Y * sign),
        "z" => Ok(DVec3::Z * sign),
        _ => vector(text),
    }
}

/// Like [`direction`], but normalised.
pub fn unit_direction(text: &str) -> Result<DVec3, String> {
    direction(text)?.try_normalize().ok_or_else(|| "a direction must not be zero".to_owned())
}

pub fn linear_color(text: &str) -> Result<Vec3, String> {
    let color =
        Some(vector(text)?).filter(|rgb| rgb.min_element() >= 0.0 && rgb.max_element() <= 1e6);
    color.map(DVec3::as_vec3).ok_or_else(|| "each channel must be from 0 to 1e6".to_owned())
}

pub fn stops(text: &str) -> Result<f32, String> {
    let stops = Some(finite(text)? as f32).filter(|stops| stops.abs() <= 40.0);
    stops.ok_or_else(|| "it must be from -40 to 40".to_owned())
}

pub fn bounds(text: &str) -> Result<Bounds, String> {
    numbers(text).map(|[left, right, bottom, top]| Bounds::new(left, right, bottom, top))
}

/// A number, or a ratio such as `16:9` or `16/9`.
pub fn ratio(text: &str) -> Result<f64, String> {
    match text.split_once([':', '/']) {
        Some((width, height)) => Ok(finite(width)? / finite(height)?),
        None => finite(text),
    }
}

pub fn size(text: &str) -> Result<Size, String> {
    let sides = text.split_once(['x', 'X', '×']).and_then(|(width, height)| {
        Some((width.trim().parse().ok()?, height.trim().parse().ok()?))
    });
    let (width, height) = sides.ok_or("a size is WIDTHxHEIGHT in whole pixels, as in 1280x720")?;
    Size::new(width, height).map_err(|error| error.to_string())
}

/// An 8-bit sRGB colour with alpha.
pub fn color(text: &str) -> Result<[u8; 4], String> {
    let digits = text.strip_prefix('#').unwrap_or(text);
    let is_hex = digits.bytes().all(|digit| digit.is_ascii_hexdigit());
    match (u32::from_str_radix(digits, 16), digits.len()) {
        (Ok(rgb), 6) if is_hex => Ok((rgb << 8 | 0xff).to_be_bytes()),
        (Ok(rgba), 8) if is_hex => Ok(rgba.to_be_bytes()),
        _ if text.eq_ignore_ascii_case("transparent") => Ok([0; 4]),
        _ => Err("a colour is #RRGGBB, #RRGGBBAA or transparent".to_owned()),
    }
}

/// An sRGB colour without alpha, as linear RGB (IEC 61966-2-1).
pub fn opaque_color(text: &str) -> Result<[f32; 3], String> {
    let Ok([red, green, blue, 255]) = color(text) else {
        return Err("this colour is #RRGGBB".to_owned());
    };
    Ok([red, green, blue].map(|value| clipspace_gpu::srgb_decode(f32::from(value) / 255.0)))
}

pub fn elevation(text: &str) -> Result<f64, String> {
    Some(finite(text)?)
        .filter(|degrees| degrees.abs() <= 90.0)
        .ok_or_else(|| "it must be from -90 to 90".to_owned())
}

/// A parser for one of a few names. The libraries do not depend on clap, so the names of their
/// enums are given here.
pub fn choice<T: Copy + Send + Sync + 'static>(
    choices: &[(impl Into<PossibleValue> + Clone, T)],
) -> ValueParser {
    let choices: Vec<(PossibleValue, T)> =
        choices.iter().map(|(name, value)| (name.clone().into(), *value)).collect();
    let names = PossibleValuesParser::new(choices.iter().map(|(name, _)| name.clone()));
    ValueParser::new(names.try_map(move |text| {
        let found = choices.iter().find(|(name, _)| name.matches(&text, true));
        found.map(|&(_, value)| value).ok_or("it is none of the possible values")
    }))
}

pub fn layout() -> ValueParser {
    let rows = "Row by row, as a textbook prints a matrix for column vectors";
    let columns = "Column by column: the memory order of GLM, glam, three.js and DirectXMath";
    choice(&[
        (PossibleValue::new("rows").help(rows), Layout::Rows),
        (PossibleValue::new("columns").help(columns), Layout::Columns),
    ])
}

pub fn language() -> ValueParser {
    let aliases = |language| match language {
        Language::Cpp => &["c++", "c"][..],
        Language::Msl => &["metal"],
        _ => &[],
    };
    let named = |one: Language| (PossibleValue::new(one.name()).aliases(aliases(one)), one);
    choice(&Vec::from_iter(Language::all().map(named)))
}

/// One number for all three axes, or a vector.
pub fn factors(text: &str) -> Result<DVec3, String> {
    if text.contains(',') { vector(text) } else { finite(text).map(DVec3::splat) }
}

pub fn positive(text: &str) -> Result<f64, String> {
    Some(finite(text)?)
        .filter(|&value| value > 0.0)
        .ok_or_else(|| "it must be more than 0".to_owned())
}

/// A flag's number of seconds. One that is too large for a `Duration` means no limit.
pub fn duration(seconds: f64) -> Duration {
    Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)
}

pub fn not_negative(text: &str) -> Result<f64, String> {
    Some(finite(text)?)
        .filter(|&value| value >= 0.0)
        .ok_or_else(|| "it must be 0 or more".to_owned())
}
