//! Finds, on one adapter, the sites whose other allowed results change the picture.

use super::{
    Host, Session,
    bisect::{minimal_set, singles},
    set_all,
};
use crate::{
    Family, Frame,
    frame::Change,
    rewrite::SiteId,
    rules::{Setting, Stage},
};

/// The most sites that are reported for a change that none of them makes alone. A change that needs more
/// is the sum of many errors at their bounds and in one direction, which no GPU has.
const MAX_COMBINATION: usize = 2;

/// What the sites of one part of the search are drawn with, and compared with.
struct Experiment {
    family: Family,
    /// The findings of earlier stages, which are made portable.
    pinned: Vec<SiteId>,
    /// The picture with no other site changed.
    reference: Vec<Frame>,
}

const fn alternatives(family: Family) -> &'static [Setting] {
    match family {
        Family::Indeterminate => &[Setting::High, Setting::Low, Setting::NotANumber],
        Family::Accuracy => &[Setting::Low, Setting::High],
    }
}

impl<H: Host> Session<'_, H> {
    pub(super) async fn predict(&mut self, family: Family) -> Result<(), String> {
        let is_in_family = |id: &SiteId| self.site(*id).rule.stage.family() == family;
        let mut remaining = Vec::from_iter(self.candidates().filter(is_in_family));
        let mut experiment =
            Experiment { family, pinned: Vec::new(), reference: self.original.clone() };
        if family == Family::Accuracy && !remaining.is_empty() {
            experiment.reference = self.draw_with(&experiment, &[], Setting::Unchanged).await?;
        }
        // Most shaders have no finding, so all the stages that remain are first tried together.
        while let Some(stage) = remaining.iter().map(|&id| self.site(id).rule.stage).min() {
            if self.change(&experiment, &remaining).await?.is_empty() {
                break;
            }
            let sites;
            (sites, remaining) =
                remaining.into_iter().partition(|&id| self.site(id).rule.stage == stage);
            self.search_stage(&experiment, sites).await?;

            let found = Vec::from_iter(self.found.keys().copied());
            if stage < Stage::NonFiniteOperand && found != experiment.pinned {
                experiment.pinned = found;
                experiment.reference = self.draw_with(&experiment, &[], Setting::Unchanged).await?;
            }
        }
        Ok(())
    }

    async fn search_stage(
        &mut self,
        experiment: &Experiment,
        mut sites: Vec<SiteId>,
    ) -> Result<(), String> {
        for &setting in alternatives(experiment.family) {
            if sites.is_empty() || !self.matters(experiment, &sites, setting).await? {
                continue;
            }
            let mut suspects = Vec::new();
            let mut test = async |some: &[SiteId]| self.matters(experiment, some, setting).await;
            singles(&sites, &mut test, &mut suspects).await?;
            let before = sites.len();
            for suspect in suspects {
                self.confirm(experiment, &[suspect], &mut sites).await?;
            }
            // Two NaNs in the same pixels hide each other, and two errors can add up.
            if sites.len() == before {
                let mut test =
                    async |some: &[SiteId]| self.matters(experiment, some, setting).await;
                if let Some(set) = minimal_set(&sites, &mut test, MAX_COMBINATION).await? {
                    self.confirm(experiment, &set, &mut sites).await?;
                }
            }
        }
        Ok(())
    }

    /// If the suspects change the picture, records them and removes them from `sites`.
    async fn confirm(
        &mut self,
        experiment: &Experiment,
        suspects: &[SiteId],
        sites: &mut Vec<SiteId>,
    ) -> Result<(), String> {
        let change = self.change(experiment, suspects).await?;
        if !change.is_empty() {
            sites.retain(|site| !suspects.contains(site));
            for &suspect in suspects {
                self.found.entry(suspect).or_default().change = change.clone();
            }
        }
        Ok(())
    }

    /// The pixels that depend on some sites, over all their alternatives.
    ///
    /// Indeterminate values are compared with each other, and not with the reference. A rewrite can move a
    /// compiler's rounding elsewhere in the shader, but it does so alike for every value.
    async fn change(
        &mut self,
        experiment: &Experiment,
        sites: &[SiteId],
    ) -> Result<Change, String> {
        let (mut change, mut first) = (Change::default(), None::<Vec<Frame>>);
        for &setting in alternatives(experiment.family) {
            let frames = self.draw_with(experiment, sites, setting).await?;
            match (experiment.family, &first) {
                (Family::Accuracy, _) => change.merge(self.compare(experiment, &frames)),
                (Family::Indeterminate, Some(first)) => {
                    change.merge(Change::between(first, &frames, self.criteria));
                }
                (Family::Indeterminate, None) => first = Some(frames),
            }
        }
        Ok(change)
    }

    async fn matters(
        &mut self,
        experiment: &Experiment,
        sites: &[SiteId],
        setting: Setting,
    ) -> Result<bool, String> {
        let frames = self.draw_with(experiment, sites, setting).await?;
        Ok(!self.compare(experiment, &frames).is_empty())
    }

    fn compare(&self, experiment: &Experiment, frames: &[Frame]) -> Change {
        let change = Change::between(&experiment.reference, frames, self.criteria);
        match experiment.family {
            Family::Indeterminate => change,
            Family::Accuracy => change.only_different(),
        }
    }

    async fn draw_with(
        &mut self,
        experiment: &Experiment,
        sites: &[SiteId],
        setting: Setting,
    ) -> Result<Vec<Frame>, String> {
        let settings =
            set_all(&experiment.pinned, Setting::Portable).chain(set_all(sites, setting));
        self.draw(0, Some(experiment.family), settings.collect()).await
    }
}
