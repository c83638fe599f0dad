//! Reads glTF 2 and GLB files.
//!
//! Reading parses the JSON, loads and decompresses the buffers, and converts the materials. The resulting
//! [`Scene`] is then posed, which builds the meshes. If the file has animations, it is kept for other poses.

mod accessor;
mod animation;
mod budget;
mod buffers;
mod cameras;
mod deformation;
mod document;
#[cfg(feature = "draco")]
mod draco;
mod extensions;
mod lights;
mod material_variants;
mod materials;
mod meshes;
#[cfg(feature = "meshopt")]
mod meshopt;
mod names;
mod nodes;
mod pbr;
mod scene;
mod textures;

use std::{collections::BTreeSet, sync::Arc};

use self::{
    animation::{Clip, Sampled},
    buffers::Buffers,
    document::Document,
    materials::Materials,
    scene::Scene,
};
use crate::{
    NoteKind,
    import::{Contents, LoadContext, ReadError, Source, find_by_name_or_number},
};

pub(crate) fn read(
    source: Source<'_>,
    context: &mut LoadContext<'_, '_>,
) -> Result<Contents, ReadError> {
    let (options, bytes) = (context.options, source.into_bytes()?);
    let mut document = Document::read(&bytes, context)?;
    let material_variants = material_variants::names(&document);
    if let Some(wanted) = &options.material_variant
        && let Some(index) = find_by_name_or_number(&material_variants, wanted)
    {
        material_variants::select(&mut document, index);
    }
    let nodes =
        nodes::scene_nodes(&document, &Sampled::default(), &mut context.file_diagnostics())?;
    let visible = nodes.iter().filter(|node| node.is_visible);
    let meshes: BTreeSet<usize> =
        visible.filter_map(|node| Some(document.root.nodes[node.index].mesh?.value())).collect();

    let mut buffers = Buffers::load(&mut document, bytes, context);
    #[cfg(feature = "meshopt")]
    meshopt::decompress(&document, &mut buffers)?;
    #[cfg(feature = "draco")]
    draco::decompress(&mut document, &meshes, &mut buffers)?;
    let materials = Materials::load(&document, &buffers, &meshes, context)?;

    let clips = Clip::read_all(&document, &buffers, &mut context.file_diagnostics());
    let animations = Vec::from_iter(clips.iter().map(|clip| clip.animation.clone()));
    let playing = options.playing(&Vec::from_iter(animations.iter().map(|one| one.name.clone())));
    if playing.is_empty() && !animations.is_empty() {
        let message = "it is drawn in its rest pose, as none of its animations is chosen";
        context.report(NoteKind::AtRest, None, message);
    }

    let (path, models) = (context.path.to_owned(), Default::default());
    let scene =
        Scene { path, document, buffers, materials, clips, options: options.clone(), models };
    let seconds = options.time.unwrap_or(0.0);
    let contents = scene.contents(&playing, seconds, &mut context.file_diagnostics())?;
    let posable = (!animations.is_empty()).then(|| Arc::new(scene) as _);
    Ok(Contents { material_variants, animations, playing, posable, ..contents })
}
