//! Reads Wavefront OBJ files.
//!
//! ```text
//! statements ─► Canonicalizer ─► tobj ─► Geometry
//!                     └── Structure ────────┘
//! ```
//!
//! The [`Canonicalizer`] validates the file and streams it to tobj in a subset of OBJ that tobj
//! parses correctly. What tobj would drop goes into a [`Structure`]. tobj parses the numbers and
//! looks up the attributes of each vertex. For a large file, tobj and texture decoding each run on
//! a thread of their own.

mod canonicalize;
mod colors;
mod indices;
mod mtl;
mod objects;
mod parse;
mod vertices;

use glam::{DVec2, DVec3};

use self::{
    canonicalize::{Canonicalizer, Structure},
    mtl::MaterialReferences,
};
use crate::{
    ErrorKind,
    import::{
        Contents, FileDiagnostics, LoadContext, ReadError, Source, TextureCache,
        geometry::Geometry, text::Statements,
    },
};

pub(crate) fn read(
    source: Source<'_>,
    context: &mut LoadContext<'_, '_>,
) -> Result<Contents, ReadError> {
    /// A smaller file is read in about a millisecond, so threads would not speed it up.
    const MIN_THREADED_LEN: u64 = 128 << 10;

    let (statements, is_large) = (Statements::new(source.reader)?, source.len > MIN_THREADED_LEN);
    let parse = |references| {
        parse(statements, is_large, references, context.diagnostics.for_file(context.path))
    };
    let (structure, textures) = match is_large {
        true => mtl::with_texture_prefetch(context.path, context.resolver.clone(), parse, |all| {
            &mut all.materials
        })?,
        false => (parse(MaterialReferences::default())?, TextureCache::default()),
    };
    context.textures = textures;
    let Structure { mut geometry, colors, objects, materials: references } = structure;

    let materials = mtl::resolve(&references, context)?;
    for element in &mut geometry.elements {
        let index =
            element.material.map_or(materials.fallback, |used| materials.by_usemtl[used as usize]);
        element.material = index.map(|index| index as u32);
    }
    (geometry.materials, geometry.objects) =
        (materials.defined, objects.into_names(references.code_page));
    let diagnostics = &mut context.diagnostics.for_file(context.path);
    let colors = colors.finish(diagnostics);
    if !colors.is_empty() {
        geometry.colors =
            geometry.position_indices.iter().map(|&source| *colors.get(source as usize)?).collect();
        geometry.ignore_placeholder_grey(diagnostics);
    }
    Ok(Contents::single(geometry.into_model(context.options, &mut context.file_diagnostics())))
}

/// Runs the canonicalizer and tobj, concurrently if the file `is_large`, and merges their results.
fn parse(
    statements: Statements<'_>,
    is_large: bool,
    references: MaterialReferences,
    diagnostics: FileDiagnostics<'_>,
) -> Result<Structure, ReadError> {
    let mut canonicalizer = Canonicalizer::new(statements, references, diagnostics);
    let parsed = parse::parse_with_tobj(&mut canonicalizer, is_large);
    // The canonicalizer's error comes first, because only it knows the line number.
    let mut structure = canonicalizer.finish()?;
    let Geometry { positions, normals, uvs, .. } = &mut structure.geometry;
    for batch in parsed.map_err(|error| ErrorKind::Io(std::io::Error::other(error)))? {
        positions.extend(batch.positions.chunks_exact(3).map(DVec3::from_slice));
        let written = batch.normals.chunks_exact(3).map(DVec3::from_slice);
        normals.extend(written.map(|normal| normal.normalize_or_zero().as_vec3()));
        uvs.extend(batch.texcoords.chunks_exact(2).map(|uv| DVec2::from_slice(uv).as_vec2()));
    }
    Ok(structure)
}
