//! Explains a real difference between two adapters: finds the sites that, once they are portable, make the
//! two agree.

use super::{Host, Session, bisect::minimal_set, set_all};
use crate::{AdapterDifference, frame::Change, rewrite::SiteId, rules::Setting};

/// The most sites that a proof may need.
const MAX_SITES: usize = 24;

impl<H: Host> Session<'_, H> {
    pub(super) async fn prove(&mut self, adapter: usize, name: &str) -> Result<(), String> {
        // Adapters seldom differ, so the first adapter draws again only if its earlier picture differs.
        let frames = match self.draw(adapter, None, Vec::new()).await {
            Ok(frames) => frames,
            Err(reason) => {
                self.findings
                    .warnings
                    .push(format!("{name} cannot draw it, and is left out: {reason}"));
                return Ok(());
            }
        };
        if Change::between(&self.original, &frames, self.criteria).only_different().is_empty() {
            return Ok(());
        }
        let difference = self.difference(adapter, &[]).await?;
        if difference.is_empty() {
            return Ok(());
        }
        let entry = |scenes: &[&String], is_explained: bool| {
            let change = difference.of_scenes(scenes);
            AdapterDifference {
                adapter: name.into(),
                scenes: change.0.keys().cloned().collect(),
                pixels: change.pixel_count(),
                is_explained,
                highlight: change.highlight().filter(|_| !is_explained),
            }
        };
        let scenes = Vec::from_iter(difference.0.keys());
        // The difference is recorded before the proof, so that it is kept if a draw fails.
        self.findings.differences.push(entry(&scenes, false));

        // The predicted sites usually suffice. If they do not, they come first among all the sites.
        let mut candidates = Vec::from_iter(self.found.keys().copied());
        let mut remaining = match candidates.is_empty() {
            true => difference.clone(),
            false => self.difference(adapter, &candidates).await?,
        };
        if !remaining.is_empty() {
            let others = self.candidates().filter(|site| !self.found.contains_key(site));
            let all = Vec::from_iter(candidates.iter().copied().chain(others));
            let with_all = self.difference(adapter, &all).await?;
            if with_all.0.len() < remaining.0.len() {
                (candidates, remaining) = (all, with_all);
            }
        }
        let (unexplained, explained): (Vec<_>, Vec<_>) =
            scenes.iter().partition(|&&scene| remaining.0.contains_key(scene));
        if explained.is_empty() {
            return Ok(());
        }
        let mut agree = async |sites: &[SiteId]| {
            let remaining = self.difference(adapter, sites).await?;
            Ok::<_, String>(!explained.iter().any(|&scene| remaining.0.contains_key(scene)))
        };
        let Some(needed) = minimal_set(&candidates, &mut agree, MAX_SITES).await? else {
            return Err(format!("more than {MAX_SITES} expressions are needed to make them agree"));
        };
        for site in needed {
            let found = self.found.entry(site).or_default();
            found.proven_on.push(name.into());
            if found.change.is_empty() {
                found.change = difference.of_scenes(&explained);
            }
        }
        self.findings.differences.pop();
        self.findings.differences.push(entry(&explained, true));
        self.findings
            .differences
            .extend((!unexplained.is_empty()).then(|| entry(&unexplained, false)));
        Ok(())
    }

    /// The scenes in which an adapter is `different` from the first, with these sites portable on both.
    async fn difference(&mut self, adapter: usize, portable: &[SiteId]) -> Result<Change, String> {
        let settings = Vec::from_iter(set_all(portable, Setting::Portable));
        let first = self.draw(0, None, settings.clone()).await?;
        let other = self.draw(adapter, None, settings).await?;
        Ok(Change::between(&first, &other, self.criteria).only_different())
    }
}
