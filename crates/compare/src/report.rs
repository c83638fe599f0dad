//! The page that shows a comparison. It is one file, with its pictures inside.

use std::io::Cursor;

use askama::Template;
use base64::{Engine, prelude::BASE64_STANDARD};
use image::{ImageBuffer, ImageFormat, PixelWithColorType, RgbaImage};

use crate::{Error, Judgement, Tolerance, Verdict, judge};

/// What became of a scene on one adapter.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Outcome {
    /// The first picture, by which the others are judged.
    Reference(RgbaImage),
    /// A later picture.
    Judged(RgbaImage, Judgement),
    /// Why there is no picture.
    Failed(String),
}

/// One adapter's part in a [`Report`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Row {
    /// A word or two, such as the backend.
    pub title: String,
    /// The adapter and its driver.
    pub details: String,
    /// What it drew.
    pub outcome: Outcome,
}

impl Row {
    /// The picture, if there is one.
    #[must_use]
    pub const fn picture(&self) -> Option<&RgbaImage> {
        match &self.outcome {
            Outcome::Reference(picture) | Outcome::Judged(picture, _) => Some(picture),
            Outcome::Failed(_) => None,
        }
    }

    /// How the picture relates to the reference; `None` if it is the reference, or is missing.
    #[must_use]
    pub const fn judgement(&self) -> Option<&Judgement> {
        match &self.outcome {
            Outcome::Judged(_, judgement) => Some(judgement),
            _ => None,
        }
    }

    /// The outcome in a word, and in a sentence.
    #[must_use]
    pub fn summary(&self) -> (String, String) {
        match &self.outcome {
            Outcome::Reference(_) => {
                ("reference".into(), "the others are judged by this one".into())
            }
            Outcome::Judged(_, judgement) => (judgement.verdict.to_string(), judgement.to_string()),
            Outcome::Failed(reason) => ("failed".into(), reason.clone()),
        }
    }
}

/// One scene as several adapters drew it.
#[derive(Clone, Debug)]
pub struct Report {
    scene: String,
    tolerance: Tolerance,
    rows: Vec<Row>,
}

#[derive(Template)]
#[template(path = "report.html")]
struct Page<'a> {
    report: &'a Report,
    verdict: String,
    /// Each row, with its picture and its map as `data:` addresses.
    cards: Vec<(&'a Row, Option<String>, Option<String>)>,
}

impl Report {
    /// A report with no rows yet.
    #[must_use]
    pub fn new(scene: impl Into<String>, tolerance: Tolerance) -> Self {
        Self { scene: scene.into(), tolerance, rows: Vec::new() }
    }

    /// Adds a picture and judges it by the first, or adds the reason why there is none.
    pub fn add(&mut self, title: String, details: String, picture: Result<RgbaImage, String>) {
        let outcome = match (picture, self.rows.iter().find_map(Row::picture)) {
            (Err(reason), _) => Outcome::Failed(reason),
            (Ok(picture), None) => Outcome::Reference(picture),
            (Ok(picture), Some(reference)) => match judge(reference, &picture, self.tolerance) {
                Ok(judgement) => Outcome::Judged(picture, judgement),
                Err(error) => Outcome::Failed(error.to_string()),
            },
        };
        self.rows.push(Row { title, details, outcome });
    }

    /// The rows, in the order in which they were added.
    #[must_use]
    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// The worst verdict; `None` until there are two pictures.
    #[must_use]
    pub fn verdict(&self) -> Option<Verdict> {
        self.rows.iter().filter_map(Row::judgement).map(|judgement| judgement.verdict).max()
    }

    /// The report as an HTML page.
    ///
    /// # Errors
    /// If a picture cannot be encoded as PNG.
    pub fn to_html(&self) -> Result<String, Error> {
        let cards = self.rows.iter().map(|row| {
            let map = row.judgement().filter(|judgement| judgement.most_levels > 0);
            let map = map.map(|judgement| data_address(&judgement.map)).transpose()?;
            Ok((row, row.picture().map(data_address).transpose()?, map))
        });
        let verdict = self.verdict().map_or("no verdict".into(), |verdict| verdict.to_string());
        let page = Page { report: self, verdict, cards: cards.collect::<Result<_, Error>>()? };
        page.render().map_err(|error| Error::Report(error.to_string()))
    }
}

fn data_address<P: PixelWithColorType<Subpixel = u8>>(
    image: &ImageBuffer<P, Vec<u8>>,
) -> Result<String, Error> {
    let mut png = Cursor::new(Vec::new());
    image.write_to(&mut png, ImageFormat::Png).map_err(|error| Error::Report(error.to_string()))?;
    Ok(format!("data:image/png;base64,{}", BASE64_STANDARD.encode(png.get_ref())))
}

#[cfg(test)]
mod tests {
    use image::Rgba;

    use super::*;

    fn ramp(start: u32) -> Result<RgbaImage, String> {
        Ok(RgbaImage::from_fn(16, 4, |x, _| Rgba([(start + x) as u8, 0, 0, 255])))
    }

    #[test]
    fn the_verdict_is_the_worst_and_a_failure_leaves_the_others_to_be_judged() {
        let mut report = Report::new("ramp", Tolerance::default());
        let mut add = |picture| {
            report.add(String::new(), String::new(), picture);
            report.verdict()
        };
        assert_eq!(add(Err("no device".into())), None);
        assert_eq!(add(ramp(0)), None);
        assert_eq!(add(ramp(1)), Some(Verdict::Equivalent));
        assert_eq!(add(ramp(90)), Some(Verdict::Different));
        assert_eq!(add(ramp(0)), Some(Verdict::Different));
    }

    #[test]
    fn names_stay_text() {
        let name = "\"><script>alert(1)</script>";
        let mut report = Report::new(name, Tolerance::default());
        report.add(name.into(), name.into(), ramp(0));
        report.add(name.into(), name.into(), Err(name.into()));
        let page = report.to_html().unwrap();
        assert!(page.contains("alert(1)") && !page.contains("<script>"));
    }
}
