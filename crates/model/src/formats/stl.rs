//! Reads STL files, binary or ASCII.
//!
//! Facets are flat-shaded. Their normals are computed from the winding of their vertices, and those
//! in the file are ignored.

use glam::{DVec3, Vec3};

use crate::{
    ErrorKind, NoteKind, Primitive,
    escape::quoted,
    import::{
        Contents, LoadContext, ReadError, Source,
        geometry::{Element, Geometry, Smoothing},
        text::{Statement, Statements, number, words},
    },
};

/// The size of a binary facet: a normal and three vertices as `f32`, and a 16-bit attribute.
const FACET_LEN: usize = 50;

pub(crate) fn read_binary(
    source: Source<'_>,
    context: &mut LoadContext<'_, '_>,
) -> Result<Contents, ReadError> {
    let bytes = source.into_bytes()?;
    let Some(([header @ .., a, b, c, d], body)) = bytes.split_first_chunk::<84>() else {
        return Err(ErrorKind::malformed("it ends within the header of a binary STL file").into());
    };
    let declared = u32::from_le_bytes([*a, *b, *c, *d]) as usize;
    let (facets, left) = body.as_chunks::<FACET_LEN>();
    let present = facets.len();
    let count = match declared {
        // An exporter that streams its output may leave the count at 0.
        0 if left.is_empty() => present,
        _ if declared > present => {
            let cause = format!(
                "it is cut short: its header counts {declared} triangles, and it holds {present}"
            );
            return Err(ErrorKind::malformed(cause).into());
        }
        _ => declared,
    };
    if count < present {
        let message = format!("what follows the {count} triangles of its header is skipped");
        context.report(NoteKind::Unused, None, &message);
    }
    let facets = &facets[..count];
    let vertices = |facet: &[u8; FACET_LEN]| {
        let (floats, _) = facet[12..].as_chunks::<4>();
        [0, 3, 6].map(|at| Vec3::from([0, 1, 2].map(|axis| f32::from_le_bytes(floats[at + axis]))))
    };
    let geometry = Geometry {
        positions: facets.iter().flat_map(vertices).map(DVec3::from).collect(),
        colors: facet_colors(header, facets, context)
            .into_iter()
            .flat_map(|color| [color; 3])
            .collect(),
        ..Geometry::default()
    };
    drop(bytes);
    into_contents(geometry, context)
}

/// The colour of each facet, from the five bits per channel in its attribute. It is empty if the
/// file has no colours.
///
/// There are two conventions. Materialise Magics puts `COLOR=` and a default colour in the header, has
/// red in the low bits, and sets the top bit for a facet of the default colour. VisCAM and SolidView
/// have blue in the low bits, and set the top bit for a facet that has a colour.
fn facet_colors(
    header: &[u8],
    facets: &[[u8; FACET_LEN]],
    context: &mut LoadContext<'_, '_>,
) -> Vec<Option<[u8; 4]>> {
    let attributes = facets.iter().map(|&[.., low, high]| u16::from_le_bytes([low, high]));
    let has_top_bit = |attribute: u16| attribute >> 15 == 1;
    let color = |attribute: u16, shifts: [u16; 3]| {
        let [r, g, b] = shifts.map(|shift| (((attribute >> shift & 31) * 255 + 15) / 31) as u8);
        [r, g, b, 255]
    };
    // Exporters without colours fill every attribute with one byte: zero, a space or uninitialised
    // memory.
    let is_padding = facets.iter().all(|facet| facet[48..] == [facets[0][48]; 2]);
    let default =
        memchr::memmem::find(header, b"COLOR=").and_then(|at| header[at + 6..].first_chunk());
    match default {
        Some(&[r, g, b]) => {
            let own_color = |attribute| {
                (!is_padding && !has_top_bit(attribute)).then(|| color(attribute, [0, 5, 10]))
            };
            attributes.map(|attribute| own_color(attribute).or(Some([r, g, b, 255]))).collect()
        }
        None if is_padding || !attributes.clone().any(has_top_bit) => Vec::new(),
        None => {
            let message = "its facets' attributes were read as colours, as VisCAM writes them";
            context.report(NoteKind::VertexColors, None, message);
            attributes
                .map(|attribute| has_top_bit(attribute).then(|| color(attribute, [10, 5, 0])))
                .collect()
        }
    }
}

/// Reads an ASCII file, merging all its solids. Coordinates keep the precision of `f64`.
pub(crate) fn read_text(
    source: Source<'_>,
    context: &mut LoadContext<'_, '_>,
) -> Result<Contents, ReadError> {
    let mut statements = Statements::new(source.reader)?;
    let (mut geometry, mut vertices, mut has_ended) = (Geometry::default(), Vec::new(), false);
    while let Some(Statement { line, keyword, rest }) = statements.next()? {
        match keyword {
            b"vertex" => {
                vertices.push(parse_vertex(rest, line, context).map_err(|kind| kind.at(line))?);
            }
            b"endloop" | b"endfacet" => {
                if matches!(vertices.len(), 1 | 2) {
                    context.report(
                        NoteKind::DroppedElement,
                        line,
                        "a face with fewer than 3 vertices is dropped",
                    );
                }
                for pair in vertices.get(1..).unwrap_or_default().windows(2) {
                    geometry.positions.extend([vertices[0], pair[0], pair[1]]);
                }
                vertices.clear();
            }
            b"facet" | b"outer" | b"outerloop" | [b'#', ..] => {}
            _ if keyword.starts_with(b"solid") => has_ended = false,
            _ if keyword.starts_with(b"end") => has_ended = true,
            _ => {
                let message = format!("the unknown statement {} is skipped", quoted(keyword));
                context.report(NoteKind::UnknownStatement, line, &message);
            }
        }
    }
    if !has_ended {
        context.report(
            NoteKind::DroppedElement,
            None,
            "it has no `endsolid`, so it may be cut short",
        );
    }
    into_contents(geometry, context)
}

/// Parses the position on a `vertex` line.
fn parse_vertex(
    rest: &[u8],
    line: u64,
    context: &mut LoadContext<'_, '_>,
) -> Result<DVec3, ErrorKind> {
    let (mut position, mut found) = (DVec3::ZERO, 0);
    for word in words(rest).take(3) {
        let number = number(word).ok_or_else(|| ErrorKind::NotANumber(quoted(word)))?;
        number.repair.iter().for_each(|repair| context.report(NoteKind::Number, line, repair));
        position[found] = number.value;
        found += 1;
    }
    if found < 3 {
        return Err(ErrorKind::TooFewNumbers { statement: "vertex", needed: 3, found });
    }
    Ok(position)
}

/// Makes a flat-shaded triangle of every three positions.
fn into_contents(
    mut geometry: Geometry,
    context: &mut LoadContext<'_, '_>,
) -> Result<Contents, ReadError> {
    let kind = Element { smoothing: Smoothing::Flat, ..Element::new(Primitive::Triangles) };
    let count =
        i32::try_from(geometry.positions.len()).or(Err(ErrorKind::TOO_MANY_VERTICES))? as u32;
    for first in (0..count).step_by(3) {
        geometry.add(&kind, first..first + 3, &mut context.diagnostics.for_file(context.path))?;
    }
    Ok(Contents::single(geometry.into_model(context.options, &mut context.file_diagnostics())))
}
