//! Numbers as people paste them: from source code, a debugger, a console or a spreadsheet.

mod lattice;
mod tokens;

use std::sync::LazyLock;

use anyhow::{Result, bail};
use convention::Precision;
use regex_lite::Regex;

pub(crate) use self::tokens::regex;
use self::tokens::{Entry, entries, without_noise};
use crate::{Error, Layout};

/// The numbers of a text, and what their spelling tells.
#[derive(Clone, Debug)]
pub(crate) struct Numbers {
    pub values: Vec<f64>,
    /// The order that the text names: by a type that lists columns, or as our own output does.
    pub layout: Option<Layout>,
    pub precision: Precision,
}

static COLUMN_TYPES: LazyLock<Regex> = LazyLock::new(|| {
    let names = r"\b([dfh]?mat4(x4[fh]?)?\s*[(<]|glm::|x_axis|from_cols|elements\b|Float(32|64)Array|simd_|ColMajor|in columns)";
    // Godot's columns, and the rows of Unreal, which has row vectors.
    regex(&format!(
        r"{names}|\bZ: \([^()]*\), W: \(|(^|[^\[])(\[[-+.\de ]+\] ){{3}}\[[-+.\de ]+\]($|[^\]])"
    ))
});
static DECIMAL_COMMA: LazyLock<Regex> = LazyLock::new(|| regex(r"(\d),(\d)"));
static QUOTED_DECIMAL: LazyLock<Regex> =
    LazyLock::new(|| regex(r#""([-+]?\d+),(\d+([eE][-+]?\d+)?)""#));
static COMMA_LIST: LazyLock<Regex> = LazyLock::new(|| regex(r"\d\.\d|,[-+\d]+,[-+\d]"));
static LATEX: LazyLock<Regex> = LazyLock::new(|| regex(r"(-?)\s*\\frac\{([\d.]+)\}\{([\d.]+)\}"));
static INDEX: LazyLock<Regex> =
    LazyLock::new(|| regex(r#"(?:\[(\d)\])?\[(\d\d?)\]\s*=|"(\d\d?)"\s*:"#));
/// MATLAB, Octave and libtorch take a power of ten out of all entries, and print a wide matrix in parts.
static FACTOR: LazyLock<Regex> = LazyLock::new(|| {
    regex(r"(?m)^\s*1(?:\.0*)?e([-+]?\d+)\s*\*\s*$|scale factor is 1(?:\.0*)?e([-+]?\d+)")
});
static PART: LazyLock<Regex> = LazyLock::new(|| regex(r"(?m)^\s*Columns? \d+( [a-z]+ \d+)?:?\s*$"));

/// Reads a text in which `is_whole` tells the right count of numbers, which `wanted` puts in words.
pub(crate) fn read(
    text: &str,
    wanted: &str,
    is_whole: fn(usize) -> bool,
) -> Result<Numbers, Error> {
    parse(text, wanted, is_whole).map_err(|error| Error::Numbers(error.to_string()))
}

fn parse(text: &str, wanted: &str, is_whole: fn(usize) -> bool) -> Result<Numbers> {
    // The command's own JSON.
    if let Ok(serde_json::Value::Object(fields)) = serde_json::from_str(text)
        && let Some(rows) = fields.get("rows")
    {
        return Ok(Numbers {
            layout: Some(Layout::Rows),
            ..parse(&rows.to_string(), wanted, is_whole)?
        });
    }
    let layout = (COLUMN_TYPES.is_match(text).then_some(Layout::Columns))
        .or(text.contains(", in rows").then_some(Layout::Rows));
    let text = text.replace(['\u{2212}', '\u{2013}'], "-").replace('\u{a0}', " ");
    // A spreadsheet's CSV quotes the cells that have a decimal comma.
    let text = QUOTED_DECIMAL.replace_all(&text, "$1.$2");
    let text = LATEX.replace_all(&text, " $1$2/$3");
    let indices = indices(&text);
    let power: Option<i32> = FACTOR
        .captures(&text)
        .and_then(|found| found.get(1).or(found.get(2))?.as_str().parse().ok());
    let text = without_noise(side_by_side(&FACTOR.replace(&text, "")));

    let mut entries = whole_entries(&text, wanted, is_whole)?;
    if let Some(indices) = indices.filter(|_| entries.len() == 16) {
        let mut indexed: Vec<_> = indices.into_iter().zip(entries).collect();
        indexed.sort_by_key(|(index, _)| *index);
        entries = indexed.into_iter().map(|(_, entry)| entry).collect();
    }
    for entry in &mut entries {
        entry.value *= 10_f64.powi(power.unwrap_or(0));
        entry.decimals = entry.decimals.saturating_sub(power.unwrap_or(0).into());
        if let Some(fault) = &entry.fault {
            bail!("{fault}");
        }
    }
    let values = entries.iter().map(|entry| entry.value).collect();
    Ok(Numbers { values, layout, precision: precision(&entries, power.is_some()) })
}

/// The indices of 16 entries that each have one, as `m[2][3] =`, `m[11] =` or `"11":`, in whatever order.
fn indices(text: &str) -> Option<Vec<usize>> {
    let index = |found: regex_lite::Captures<'_>| {
        let [row, rest] = [found.get(1), found.get(2).or(found.get(3))]
            .map(|part| part.map_or(Ok(0), |one| one.as_str().parse::<usize>()));
        Some(4 * row.ok()? + rest.ok()?)
    };
    let indices: Vec<usize> =
        INDEX.captures_iter(text).take(17).map(index).collect::<Option<_>>()?;
    (indices.len() == 16 && (0..16).all(|index| indices.contains(&index))).then_some(indices)
}

/// The parts of a wide matrix, joined line by line.
fn side_by_side(text: &str) -> String {
    if !PART.is_match(text) {
        return text.to_owned();
    }
    let mut rows = vec![String::new(); 4];
    for part in PART.split(text).skip(1) {
        let lines = part.lines().filter(|line| !line.trim().is_empty());
        rows.iter_mut().zip(lines).for_each(|(row, line)| row.extend([" ", line]));
    }
    rows.join("\n")
}

fn whole_entries(text: &str, wanted: &str, is_whole: fn(usize) -> bool) -> Result<Vec<Entry>> {
    // Many numbers may be many poses, so only where one matrix is wanted are they searched for one.
    let whole = |all: &[Entry]| match all.len() {
        count @ 17.. if count < 32 || !is_whole(32) => {
            lattice::find(all).or(is_whole(count).then(|| all.to_vec()))
        }
        count => is_whole(count).then(|| all.to_vec()),
    };
    // A comma between digits parts two numbers, or is the point of one.
    let listed = entries(text);
    let has_commas = DECIMAL_COMMA.is_match(text);
    let with_points = (has_commas && !COMMA_LIST.is_match(text))
        .then(|| entries(&DECIMAL_COMMA.replace_all(text, "$1.$2")));
    if let Some(found) = whole(with_points.as_ref().unwrap_or(&listed)) {
        return Ok(found);
    }
    let count = listed.len();
    match (listed.iter().rev().find_map(|entry| entry.fault.as_ref()), with_points) {
        (Some(fault), _) => bail!("{fault}"),
        (_, Some(with_points)) => bail!(
            "it is not clear whether the commas part numbers or are decimal commas: that makes {count} \
             numbers or {}, and {wanted}; put spaces or semicolons between the numbers",
            with_points.len()
        ),
        _ if count > 16 && has_commas && !text.contains('.') => bail!(
            "there are {count} numbers, and {wanted}; if some commas are decimal commas there is no \
             telling which, so put spaces or semicolons between the numbers"
        ),
        _ => bail!("there are {count} numbers, and {wanted}"),
    }
}

/// The longest entries show how the rest were printed.
fn precision(entries: &[Entry], is_printed: bool) -> Precision {
    let decimals = entries.iter().map(|entry| entry.decimals.clamp(0, 99) as u8).max().unwrap_or(0);
    let digits = entries.iter().map(|entry| entry.digits.min(99) as u8).max().unwrap_or(0);
    // JavaScript prints 16 digits of an `f32`, which are one too few to give it back exactly.
    let is_f32 = entries.iter().all(|entry| {
        (f64::from(entry.value as f32) - entry.value).abs() <= 1e-14 * entry.value.abs()
    });
    match digits {
        // Such short numbers were typed, and are meant exactly.
        _ if (digits <= 2 || decimals <= 1) && !is_printed => Precision::F32,
        12.. if !is_f32 => Precision::F64.printed_to_decimals(decimals).printed_to_digits(digits),
        _ => Precision::F32.printed_to_decimals(decimals).printed_to_digits(digits),
    }
}

#[cfg(test)]
mod tests;
