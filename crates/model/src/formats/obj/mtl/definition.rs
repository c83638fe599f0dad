//! Parses an MTL file into material definitions.
//!
//! An invalid line is skipped with a warning. That is why tobj's MTL parser is not used: it
//! discards the whole library.

use std::{path::Path, rc::Rc};

use encoding_rs::Encoding;
use glam::Vec3;

use super::{
    map::MapStatement,
    pbr::{self, PbrStatements},
};
use crate::{
    Material, Nearest, NoteKind,
    escape::quoted,
    import::{
        Diagnostics, FileDiagnostics, ReadError,
        text::{Name, Number, Statement, Statements, number, words},
    },
};

/// One `newmtl` block of a library, before its textures are loaded.
pub(super) struct Definition {
    pub name: Name,
    pub file: Rc<Path>,
    pub line: u64,
    pub code_page: Option<&'static Encoding>,
    /// The scalar values and the specular colour. It has no maps, and the default diffuse colour.
    pub material: Material,
    pub diffuse: Option<Vec3>,
    pub emission: Option<Vec3>,
    pub color_map: Option<MapStatement>,
    pub normal_map: Option<MapStatement>,
    pub alpha_map: Option<MapStatement>,
    pub emission_map: Option<MapStatement>,
    pub pbr: PbrStatements,
    /// Every statement that names an image, including the maps that are not drawn.
    pub all_maps: Vec<MapStatement>,
    pub nearest: Nearest,
    has_dissolve: bool,
}

pub(super) fn read(
    mut statements: Statements<'_>,
    path: &Path,
    diagnostics: &mut Diagnostics,
) -> Result<Vec<Definition>, ReadError> {
    let file: Rc<Path> = path.into();
    let mut diagnostics = diagnostics.for_file(path);
    let mut definitions = Vec::new();
    while let Some(statement) = statements.next()? {
        let outcome = match (statement.keyword, definitions.last_mut()) {
            ([b'#', ..], _) => Ok(()),
            (b"newmtl", _) => {
                definitions.push(Definition::new(&statement, &file));
                Ok(())
            }
            (_, Some(definition)) => definition.set(&statement, &mut diagnostics),
            (_, None) => Err("it comes before any `newmtl`".to_owned()),
        };
        if let Err(reason) = outcome {
            // An unknown keyword is quoted only after a `newmtl`. Before that this may be any file
            // on the disk, whose text must not leak into a message.
            let message = match KEYWORDS
                .split(' ')
                .find(|known| known.as_bytes() == statement.keyword)
            {
                Some(keyword) => format!("a `{keyword}` line is skipped: {reason}"),
                None if definitions.is_empty() => format!("a line is skipped: {reason}"),
                None => format!("the unknown statement {} is skipped", quoted(statement.keyword)),
            };
            diagnostics.add(NoteKind::BadMaterialLine, statement.line, &message);
        }
    }

    let code_page = statements.code_page.guess();
    if statements.is_utf16 {
        diagnostics.add(NoteKind::Encoding, None, "the text was read as UTF-16");
    }
    for definition in &mut definitions {
        let name = definition.name.stripped();
        definition.code_page = code_page;
        definition.material.name = name.text(code_page);
        if let (Some(code_page), Err(_)) = (code_page, std::str::from_utf8(name.bytes())) {
            let message = format!("a name that is not UTF-8 was read as {}", code_page.name());
            diagnostics.add(NoteKind::Encoding, definition.line, &message);
        }
    }
    Ok(definitions)
}

/// The keywords of MTL and of its common extensions. Those that [`Definition::set`] does not read
/// mean nothing to either shading model, and are ignored without a warning unless they name an image.
const KEYWORDS: &str = "kd ks ke ns d tr map_kd map_d norm map_kn bump map_bump illum ka ni tf kt \
                        km sharpness disp decal refl pr pm ps pc pcr aniso anisor";

impl Definition {
    fn new(statement: &Statement<'_>, file: &Rc<Path>) -> Self {
        Self {
            name: Name::new(statement.rest),
            file: file.clone(),
            line: statement.line,
            code_page: None,
            material: Material::matte(Material::default().diffuse),
            diffuse: None,
            emission: None,
            color_map: None,
            normal_map: None,
            alpha_map: None,
            emission_map: None,
            pbr: PbrStatements::default(),
            all_maps: Vec::new(),
            nearest: Nearest::Never,
            has_dissolve: false,
        }
    }

    /// Applies a statement, or returns the reason that it is invalid.
    fn set(
        &mut self,
        statement: &Statement<'_>,
        diagnostics: &mut FileDiagnostics<'_>,
    ) -> Result<(), String> {
        let &Statement { line, keyword, rest } = statement;
        let mut values = Values { rest, line, diagnostics };
        let names_image = keyword.starts_with(b"map_")
            || matches!(keyword, b"bump" | b"norm" | b"disp" | b"decal" | b"refl");
        if names_image {
            self.all_maps.extend(MapStatement::parse(rest, line));
        }
        let material = &mut self.material;
        match keyword {
            b"kd" => self.diffuse = Some(values.reflectance()?),
            b"ks" => material.specular = values.reflectance()?,
            b"ke" => self.emission = Some(values.color()?),
            b"ns" => material.shininess = values.scalar()?.max(0.0),
            b"d" => {
                values.rest = rest.strip_prefix(b"-halo").unwrap_or(rest);
                material.opacity = values.scalar()?.clamp(0.0, 1.0);
                self.has_dissolve = true;
            }
            b"tr" => match values.scalar()?.clamp(0.0, 1.0) {
                _ if self.has_dissolve => {}
                // Some exporters write opacity in `Tr`, and an invisible surface is rarely meant.
                1.0 => diagnostics.add(NoteKind::MaterialValue, line, "`Tr 1` was read as opaque"),
                transparency => material.opacity = 1.0 - transparency,
            },
            b"map_kd" => self.color_map = Some(MapStatement::parse(rest, line)?),
            b"map_d" => self.alpha_map = Some(MapStatement::parse(rest, line)?),
            b"norm" | b"map_kn" => self.normal_map = Some(MapStatement::parse(rest, line)?),
            b"bump" | b"map_bump" => {
                self.normal_map.get_or_insert(MapStatement::parse(rest, line)?);
            }
            b"illum" => drop(values.scalar()?),
            b"ni" => self.pbr.ior = Some(values.scalar()?),
            // `Tf` may also name a spectrum, which is not read.
            b"tf" => self.pbr.transmission = values.color().ok(),
            b"map_ke" | b"map_emissive" => {
                self.emission_map = Some(MapStatement::parse(rest, line)?);
            }
            // An extension of G3D's, which Mineways writes with the value
            // NEAREST_MAGNIFICATION_TRILINEAR_MIPMAP_MINIFICATION.
            b"interpolatemode" => {
                let mode = rest.to_ascii_uppercase();
                self.nearest = match mode.strip_prefix(b"NEAREST") {
                    Some([] | b"_NO_MIPMAP") => Nearest::Always,
                    Some(_) => Nearest::Magnified,
                    None => Nearest::Never,
                };
            }
            _ if let Some(index) = pbr::SCALARS.iter().position(|known| *known == keyword) => {
                self.pbr.scalars[index] = Some(values.scalar()?);
            }
            _ if let Some(kind) = pbr::map_kind(keyword) => {
                self.pbr.maps.insert(kind, MapStatement::parse(rest, line)?);
            }
            // Exporters repeat the colour map as the ambient one.
            b"map_ka" => {}
            _ if names_image => {
                let message = format!("the texture of {} is not drawn", quoted(keyword));
                diagnostics.add(NoteKind::Unused, line, &message);
            }
            _ if KEYWORDS.split(' ').any(|known| known.as_bytes() == keyword) => {}
            _ => return Err("it is unknown".to_owned()),
        }
        Ok(())
    }
}

/// The arguments of one statement.
struct Values<'a, 'n> {
    rest: &'a [u8],
    line: u64,
    diagnostics: &'a mut FileDiagnostics<'n>,
}

impl Values<'_, '_> {
    fn numbers(&mut self) -> Result<Vec<f32>, String> {
        let read = |word| match number(word) {
            Some(Number { value, repair }) if (value as f32).is_finite() => {
                if let Some(repair) = repair {
                    self.diagnostics.add(NoteKind::Number, self.line, repair);
                }
                Ok(value as f32)
            }
            _ => Err(format!("{} is not a finite number", quoted(word))),
        };
        words(self.rest).map(read).collect()
    }

    fn scalar(&mut self) -> Result<f32, String> {
        self.numbers()?.first().copied().ok_or_else(|| "it has no number".to_owned())
    }

    fn color(&mut self) -> Result<Vec3, String> {
        match self.numbers()?[..] {
            [grey] => Ok(Vec3::splat(grey.max(0.0))),
            [r, g, b] | [r, g, b, _] => Ok(Vec3::new(r, g, b).max(Vec3::ZERO)),
            ref other => Err(format!("a colour has 1 or 3 numbers, not {}", other.len())),
        }
    }

    /// Reads a colour whose range is 0..1. Integers above 2 are taken to be in 0..255.
    fn reflectance(&mut self) -> Result<Vec3, String> {
        let color = self.color()?;
        if color.max_element() > 2.0 && color == color.round() {
            self.diagnostics.add(NoteKind::MaterialValue, self.line, "a colour was read as 0..255");
            return Ok(color / 255.0);
        }
        Ok(color)
    }
}
