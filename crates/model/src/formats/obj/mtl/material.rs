//! Converts an MTL definition to a [`Material`]: loads its textures, and corrects values that
//! exporters are known to write wrongly.

use std::sync::Arc;

use glam::Vec3;

use super::{definition::Definition, map::MapStatement};
use crate::{
    Material, NoteKind, TextureMap,
    import::{Diagnostics, ImageReference, Resolver, TextureCache},
};

impl Definition {
    /// The image files of the maps that are drawn.
    pub fn image_references(&self) -> impl Iterator<Item = ImageReference<'_>> {
        let maps = [&self.color_map, &self.normal_map, &self.alpha_map, &self.emission_map];
        maps.into_iter()
            .flatten()
            .chain(self.pbr.maps.values())
            .map(|map| self.image_reference(map))
    }

    pub fn image_reference<'a>(&'a self, map: &'a MapStatement) -> ImageReference<'a> {
        ImageReference {
            name: &map.file,
            code_page: self.code_page,
            file: &self.file,
            line: Some(map.line),
        }
    }

    /// Builds the material. A texture that cannot be loaded is left out with a warning.
    pub fn to_material(
        &self,
        textures: &mut TextureCache,
        resolver: &mut Resolver,
        diagnostics: &mut Diagnostics,
    ) -> Material {
        let mut load_map = |map: Option<&MapStatement>, is_color: bool| {
            let map @ &MapStatement { scale, offset, clamp, .. } = map?;
            let image = textures.load(self.image_reference(map), resolver, diagnostics)?;
            let plain = TextureMap::new(if is_color { image.srgb.clone() } else { image.data });
            Some((TextureMap { scale, offset, clamp, nearest: self.nearest, ..plain }, image.srgb))
        };
        let (color, normal) =
            (load_map(self.color_map.as_ref(), true), load_map(self.normal_map.as_ref(), false));
        let (mut alpha, emission) =
            (load_map(self.alpha_map.as_ref(), false), load_map(self.emission_map.as_ref(), true));
        let pbr_maps = (self.pbr.maps.iter())
            .filter_map(|(&kind, map)| Some((kind, load_map(Some(map), kind.is_color())?.0)));
        let pbr = self.pbr.to_pbr(&self.material, pbr_maps.collect());
        let mut report =
            |kind, message: &str| diagnostics.for_file(&self.file).add(kind, self.line, message);

        // A `map_d` without an alpha channel is sampled by brightness. Exporters name the colour
        // map there even if it has no alpha, which would make its dark parts transparent.
        if let (Some((_, colors)), Some((_, mask))) = (&color, &alpha)
            && [255, 0].iter().any(|&all| mask.pixels().all(|texel| texel[3] == all))
            && colors == mask
        {
            report(
                NoteKind::MaterialValue,
                "`map_d` was ignored, as it is the colour map and has no alpha",
            );
            alpha = None;
        }
        if self.material.opacity == 0.0 {
            report(NoteKind::Invisible, "the material has `d 0`, so its faces cannot be seen");
        }
        let plain = if color.is_some() { Vec3::ONE } else { self.material.diffuse };
        // Maya and 3ds Max write black for a colour that a texture replaces.
        let diffuse = match self.diffuse {
            Some(Vec3::ZERO) if self.color_map.is_some() => {
                report(
                    NoteKind::MaterialValue,
                    "`Kd 0 0 0` was ignored, as it would black out the colour map",
                );
                plain
            }
            written => written.unwrap_or(plain),
        };
        let emission_color = match (self.emission, &emission) {
            // `Ke` is only a factor of its map. If the map fails to load, `Ke` alone would make the
            // whole surface emissive.
            (_, None) if self.emission_map.is_some() => Vec3::ZERO,
            (written, None) => written.unwrap_or(Vec3::ZERO),
            (Some(Vec3::ZERO), Some(_)) => {
                report(
                    NoteKind::MaterialValue,
                    "`Ke 0 0 0` was ignored, as it would black out the emission map",
                );
                Vec3::ONE
            }
            (written, Some(_)) => written.unwrap_or(Vec3::ONE),
        };
        let [color_map, normal_map, alpha_map, emission_map] =
            [color, normal, alpha, emission].map(|loaded| Some(loaded?.0));
        let plain = self.material.clone();
        Material {
            diffuse,
            emission: emission_color,
            color_map,
            normal_map,
            alpha_map,
            emission_map,
            prefers_blinn_phong: pbr.is_some(),
            pbr: pbr.map(Arc::new),
            ..plain
        }
    }
}
