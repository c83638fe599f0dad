//! The module that answers: `explain`, `convert`, `diff`, `doctor` and `compare`. It runs in a worker, and
//! has no GPU.

#![cfg(target_family = "wasm")]

#[path = "../src/page.rs"]
mod page;

use std::{io::Cursor, path::Path};

use clipspace_compare::{Calibration, Captures, Criteria, Diff, Examination, image::ImageFormat};
use clipspace_notation::{Dialect, Language, Layout, Pasted};
use convention::{Engine, Size};
use wasm_bindgen::prelude::*;

use crate::page::{Upload, thrown};

/// What the command would say.
#[wasm_bindgen(getter_with_clone)]
#[derive(Debug, Default)]
pub struct Answer {
    /// Its standard output.
    pub text: String,
    /// Its warnings.
    pub warnings: Vec<String>,
    /// The outcome in one word, if there is one.
    pub verdict: Option<String>,
    /// The file that it would write.
    pub file: Option<Vec<u8>>,
}

/// `layout` and `size` are as their flags, or empty.
fn pasted(text: &str, layout: &str, size: &str) -> Result<Pasted, JsError> {
    let layout = [Layout::Rows, Layout::Columns].into_iter().find(|one| one.to_string() == layout);
    let sides = size.split_once(['x', 'X', '×']).and_then(|(width, height)| {
        Size::new(width.trim().parse().ok()?, height.trim().parse().ok()?).ok()
    });
    if sides.is_none() && !size.trim().is_empty() {
        return Err(JsError::new("the size must be whole pixels, as in 1280x720"));
    }
    Ok(Pasted::parse(text, layout)?.with_size(sides))
}

/// `clipspace explain`
///
/// # Errors
/// If the text holds no projection.
#[wasm_bindgen]
pub fn explain(text: &str, layout: &str, size: &str) -> Result<Answer, JsError> {
    Ok(Answer { text: pasted(text, layout, size)?.explain()?.to_string(), ..Answer::default() })
}

/// `clipspace convert`
///
/// # Errors
/// If the text holds no matrix, or a convention is not known.
#[wasm_bindgen]
pub fn convert(
    text: &str,
    layout: &str,
    size: &str,
    from: &str,
    to: &str,
    code: &str,
) -> Result<Answer, JsError> {
    let mut converted =
        pasted(text, layout, size)?.convert(from.parse::<Dialect>()?, to.parse::<Dialect>()?)?;
    converted.printout.language = Language::all().find(|one| one.name() == code);
    Ok(Answer {
        text: converted.printout.to_string(),
        warnings: converted.warnings,
        ..Answer::default()
    })
}

/// The names of the engines and of the languages that [`convert`] takes, a line of them each.
#[wasm_bindgen]
#[must_use]
pub fn names() -> Answer {
    let engines = Vec::from_iter(Engine::all().map(Engine::name));
    let languages = Vec::from_iter(Language::all().map(Language::name));
    Answer { text: format!("{}\n{}", engines.join(" "), languages.join(" ")), ..Answer::default() }
}

/// `clipspace diff`, with its heat map.
///
/// # Errors
/// If either file cannot be read, or they do not go together.
#[wasm_bindgen]
pub fn diff(a: &Upload, b: &Upload, strict: bool, depth: bool) -> Result<Answer, JsError> {
    let criteria = if strict { Criteria::strict(Default::default()) } else { Criteria::default() };
    let difference = Diff::default()
        .with_criteria(criteria)
        .with_depth_only(depth)
        .files(a.to_file(), b.to_file())?;
    let mut png = Cursor::new(Vec::new());
    difference.heat_map().write_to(&mut png, ImageFormat::Png)?;
    Ok(Answer {
        text: difference.to_string(),
        verdict: Some(difference.judgement.verdict.to_string()),
        file: Some(png.into_inner()),
        warnings: difference.warnings,
    })
}

/// `clipspace doctor`
///
/// # Errors
/// If the file cannot be read.
#[wasm_bindgen]
pub fn doctor(picture: &Upload) -> Result<Answer, JsError> {
    let found = Examination::of_file(picture.to_file())?;
    let verdict = found.diagnosis.as_ref().map(|one| if one.is_well() { "well" } else { "wrong" });
    let (text, verdict) = (found.to_string(), verdict.map(Into::into));
    Ok(Answer { text, verdict, warnings: Vec::from_iter(found.warning), file: None })
}

/// `clipspace doctor --export`, as a `.zip`.
///
/// # Errors
/// If that cannot be made.
#[wasm_bindgen]
pub fn calibration() -> Result<Answer, JsError> {
    let files = Calibration::files().into_iter().map(|(name, bytes)| (name.to_owned(), bytes));
    Ok(Answer { file: Some(clipspace_files::zip(files).map_err(thrown)?), ..Answer::default() })
}

/// `clipspace compare` of some `.zip` files, with its page.
///
/// # Errors
/// If one holds no captures, or they are of other scenes.
#[wasm_bindgen]
pub fn compare(archives: Vec<Upload>) -> Result<Answer, JsError> {
    let opened =
        archives.into_iter().map(|one| Ok((one.name(), Captures::from_zip(one.to_file())?)));
    let all = opened.collect::<Result<Vec<_>, clipspace_compare::Error>>()?;
    let report = Captures::join(all)?.judge(&Criteria::default())?;
    Ok(Answer {
        text: report.to_text(Path::new("report.html")),
        warnings: report.all_warnings(),
        verdict: report.verdict().map(|verdict| verdict.to_string()),
        file: Some(report.to_html()?.into_bytes()),
    })
}
