//! The report on several scenes and adapters: a table with a row for each scene, a column for each
//! adapter, and a verdict in each cell.
//!
//! [`row`] judges one scene, through the [`checker`]: by the ray caster's reference in
//! [`by_reference`], and without one in [`by_vote`]. [`known`], [`update`] and `repeat` then act on
//! the whole table. [`text`], [`page`] and [`ci`] write the report in its formats.

mod by_reference;
mod by_vote;
mod cell;
mod checker;
mod ci;
mod groups;
mod images;
mod json;
mod known;
mod logs;
mod messages;
mod page;
mod pixels;
#[cfg(feature = "files")]
mod repeat;
mod row;
mod text;
mod update;
mod warnings;

use std::collections::BTreeMap;

use clipspace_text::Wording;
use rayon::prelude::*;

pub use self::cell::{Cell, Check};
#[cfg(feature = "files")]
pub(crate) use self::images::PageFolder;
use self::{
    row::{Basis, Row},
    update::Updated,
};
use crate::{
    Adapter, Advice, CapturedScene, Captures, Cause, Criteria, Error, Expectations, Rule,
    Tolerance, Verdict,
};

/// The most scenes that are judged in parallel, which bounds the pixels in memory.
const MAX_SCENES_IN_MEMORY: usize = 8;

/// The verdict on each scene for each adapter.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// The adapters, one for each column.
    pub adapters: Vec<Adapter>,
    /// The scenes, one for each row.
    pub scenes: Vec<CapturedScene>,
    /// The cells, indexed by scene and then by adapter. A cell is `None` where an adapter did not
    /// draw a scene.
    pub cells: Vec<Vec<Option<Cell>>>,
    /// The tolerances that were applied.
    pub tolerance: Tolerance,
    /// The rule that was applied.
    pub rule: Rule,
    expectations: Expectations,
    /// What an update did, by the index of the scene.
    updates: BTreeMap<usize, Updated>,
    wording: Wording<Advice>,
    /// HTML for the page, above the table.
    section: String,
}

impl Report {
    /// Judges every capture.
    ///
    /// # Errors
    /// If a picture's size differs from that of the ray caster's reference, or every pixel is
    /// ignored; if a scene has more captures than there are adapters; or if a saved file of a scene
    /// with a fingerprint is damaged.
    pub fn compare(
        adapters: Vec<Adapter>,
        scenes: Vec<CapturedScene>,
        criteria: &Criteria,
    ) -> Result<Self, Error> {
        Captures { adapters, scenes }.judge(criteria)
    }

    pub(crate) fn judge(
        Captures { adapters, scenes }: Captures,
        expectations: Expectations,
        mut progress: impl FnMut(f64),
    ) -> Result<Self, Error> {
        let mut report = Self {
            adapters,
            scenes,
            cells: Vec::new(),
            tolerance: expectations.criteria.tolerance(),
            rule: expectations.criteria.rule(),
            expectations,
            updates: BTreeMap::new(),
            wording: Wording::default(),
            section: String::new(),
        };
        let indices = Vec::from_iter(0..report.scenes.len());
        for some in indices.chunks(rayon::current_num_threads().min(MAX_SCENES_IN_MEMORY)) {
            let rows = some.par_iter().map(|&index| report.judge_scene(index));
            report.cells.extend(rows.collect::<Result<Vec<_>, _>>()?);
            progress(report.cells.len() as f64 / indices.len() as f64);
        }
        report.fail_outdated_known_differences();
        report.expectations.update.map(|rewrite| report.update_references(rewrite)).transpose()?;
        Ok(report)
    }

    fn judge_scene(&self, index: usize) -> Result<Vec<Option<Cell>>, Error> {
        let (scene, basis) = (&self.scenes[index], self.basis());
        let judge = || {
            let mut row = Row::judge(scene, basis)?;
            row.locate_failures(basis)?;
            Ok(row.into_cells())
        };
        judge().map_err(|error| match error {
            Error::AllIgnored => Error::Mismatch(format!("{:?}: {error}", scene.title)),
            Error::Sizes(..) if scene.stored.is_some() => Error::Mismatch(format!(
                "{:?} has a file that is not of its reference's size: {error}",
                scene.title
            )),
            error => error,
        })
    }

    fn basis(&self) -> Basis<'_> {
        Basis::new(&self.adapters, &self.expectations)
    }

    /// Sets the words in which the [warnings](Self::warnings) and the [error](Self::error) give
    /// advice, in every format of the report.
    #[must_use]
    pub fn with_wording(self, wording: Wording<Advice>) -> Self {
        Self { wording, ..self }
    }

    /// Puts some HTML above the table of the report's page. It is inserted as it is, so any text of a user's
    /// in it must already be escaped.
    #[must_use]
    pub fn with_html_section(self, section: String) -> Self {
        Self { section, ..self }
    }

    /// The worst verdict of all cells, not counting known differences. It is `Equivalent` if nothing
    /// else was found, and `None` if nothing could be compared.
    #[must_use]
    pub fn verdict(&self) -> Option<Verdict> {
        let mut cells = self.cells.iter().flatten().flatten();
        let counted = cells.clone().filter(|cell| !cell.is_known && cell.is_judged());
        let worst = counted.map(|cell| cell.verdict).max();
        worst.or_else(|| cells.any(|cell| cell.is_known).then_some(Verdict::Equivalent))
    }

    /// Whether an adapter's picture of a scene fails by differing from another, and is not yet known
    /// to vary from run to run.
    fn is_suspect(&self, scene: usize, adapter: usize) -> bool {
        let disagrees = |cell: &Cell| {
            cell.causes.contains(&Cause::OtherSize)
                || cell.checks.iter().any(|(_, one)| one.verdict == Verdict::Different)
        };
        self.scenes[scene].unrepeatable_on.is_none()
            && self.cell(scene, adapter).is_some_and(|cell| cell.fails() && disagrees(cell))
    }

    fn cell(&self, scene: usize, adapter: usize) -> Option<&Cell> {
        self.cells.get(scene)?.get(adapter)?.as_ref()
    }

    /// The existing cells of a scene, each with its adapter's index.
    fn cells_of(&self, scene: usize) -> impl Iterator<Item = (usize, &Cell)> + Clone {
        (0..self.adapters.len()).filter_map(move |one| Some((one, self.cell(scene, one)?)))
    }

    fn fails(&self, scene: usize) -> bool {
        self.cells_of(scene).any(|(_, cell)| cell.fails())
    }

    /// Whether any adapter has a capture of a scene.
    fn is_drawn(&self, scene: usize) -> bool {
        self.cells_of(scene).any(|(_, cell)| cell.size.is_some())
    }
}
