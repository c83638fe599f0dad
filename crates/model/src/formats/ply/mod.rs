//! Reads PLY (the Stanford polygon format), ASCII or binary.
//!
//! The header declares *elements*, such as `vertex` and `face`, each with a count and a list of typed
//! *properties*. The body then has that many records of each element. The elements `vertex`, `face`,
//! `tristrips` and `edge` are used, and a file that has only vertices is a point cloud.

mod builder;
mod colors;
mod header;
mod layout;
mod records;

use std::io::BufReader;

use glam::Vec3;

use self::{
    builder::GeometryBuilder,
    header::Header,
    layout::{ElementLayout, slot},
    records::{Record, RecordReader},
};
use crate::{
    ErrorKind, Material, NoteKind, TextureMap,
    import::{
        Contents, ImageReference, LoadContext, ReadError, Source, geometry::Geometry, text::Name,
    },
};

pub(crate) fn read(
    source: Source<'_>,
    context: &mut LoadContext<'_, '_>,
) -> Result<Contents, ReadError> {
    let mut reader = BufReader::with_capacity(64 << 10, source.reader);
    let Header { encoding, elements, textures, line_count } =
        Header::read(&mut reader, source.len, context)?;
    let vertices = elements.iter().find(|element| element.name == "vertex" && element.count > 0);
    if vertices.is_some_and(|element| !element.has(slot::POSITION, 2)) {
        return Err(ErrorKind::malformed("its vertices have no x and y").into());
    }
    let vertex_count = vertices.map_or(0, |element| element.count);
    let vertex_count = i32::try_from(vertex_count).or(Err(ErrorKind::TOO_MANY_VERTICES))? as u32;

    let mut builder =
        GeometryBuilder::new(vertex_count, context.diagnostics.for_file(context.path));
    let mut records = RecordReader::new(reader, encoding, line_count);
    for element in &elements {
        let add = match &*element.name {
            "vertex" => GeometryBuilder::add_vertex,
            "face" if element.has(slot::VERTEX_INDICES, 1) => GeometryBuilder::add_face,
            "tristrips" if element.has(slot::VERTEX_INDICES, 1) => GeometryBuilder::add_strips,
            "edge" if element.has(slot::EDGE_VERTICES, 2) => GeometryBuilder::add_edge,
            "face" if element.count > 0 => {
                return Err(ErrorKind::malformed("its faces have no list `vertex_indices`").into());
            }
            _ => |_: &mut GeometryBuilder<'_>, _: &ElementLayout, _: &Record, _| Ok(()),
        };
        let mut record = Record::default();
        for index in 0..element.count {
            records.read(element, index, &mut record, &mut builder.diagnostics)?;
            let line = records.line();
            add(&mut builder, element, &record, line).map_err(|kind| ReadError { line, kind })?;
        }
    }
    if records.has_more()? {
        let message = "the data after the last record that its header counts is skipped";
        builder.diagnostics.add(NoteKind::Unused, None, message);
    }
    let mut geometry = builder.finish()?;
    add_textures(&mut geometry, &textures, context)?;
    geometry.ignore_placeholder_grey(&mut context.diagnostics.for_file(context.path));
    let mut label_properties =
        Vec::from_iter(elements.into_iter().flat_map(|element| element.label_names));
    label_properties.dedup();
    let model = geometry.into_model(context.options, &mut context.file_diagnostics());
    Ok(Contents { label_properties, ..Contents::single(model) })
}

/// Makes a material of each texture that loads, and turns the faces' texture numbers into material indices.
fn add_textures(
    geometry: &mut Geometry,
    textures: &[(Name, u64)],
    context: &mut LoadContext<'_, '_>,
) -> Result<(), ErrorKind> {
    let (file, has_uvs) = (context.path, !geometry.uvs.is_empty());
    if let (Some((_, line)), false) = (textures.first(), has_uvs) {
        let message = "it has no texture coordinates, so its texture is not drawn";
        context.report(NoteKind::Texture, *line, message);
    }
    let named = textures.iter().map(|(name, line)| ImageReference {
        name,
        code_page: None,
        file,
        line: Some(*line),
    });
    context.record_image_files(named.clone());
    let drawn = named.filter(|_| has_uvs);
    context.apply_texture_budget(drawn.clone(), Vec::new())?;

    let mut material_of_texture = Vec::new();
    for reference in drawn {
        let image = context.textures.load(reference, &mut context.resolver, context.diagnostics);
        material_of_texture.push(image.map(|image| {
            let map = TextureMap::new(image.srgb);
            geometry.materials.push(Material::matte(Vec3::ONE).with_color_map(map));
            geometry.materials.len() as u32 - 1
        }));
    }
    for element in &mut geometry.elements {
        element.material =
            element.material.and_then(|number| *material_of_texture.get(number as usize)?);
    }
    Ok(())
}
