//! `clipspace info`: prints a model's statistics, and what the loader left out or repaired.

use anyhow::Result;
use clipspace_dataset::normalization_json;
use clipspace_model::{Animator, Loaded, Loader, Note};
use clipspace_text::{list, rounded, table};
use serde_json::json;

use crate::{flags::ModelFlags, output::Answer};

#[derive(Debug, clap::Args)]
pub struct Info {
    #[command(flatten)]
    model: ModelFlags,
}

impl Info {
    pub fn run(&self) -> Result<Answer> {
        /// Enough significant digits for millimetres in the coordinates of a map projection.
        const DIGITS: usize = 11;

        let Loaded {
            model,
            summary,
            warnings,
            repairs,
            cameras,
            material_variants,
            label_properties,
            animator,
            normalization,
            ..
        } = self.model.load(Loader::new())?;
        let animations = animator.as_ref().map_or(&[][..], Animator::animations);
        let (min, max) = summary.bounds.map(|all| (all.min.to_array(), all.max.to_array())).unzip();
        let corner =
            |corner: Option<[f64; 3]>| corner.map_or("none".into(), |xyz| list(&xyz, DIGITS));
        let all_materials = summary.materials.iter().chain(&summary.line_materials);
        let names: Vec<String> = all_materials.map(|name| format!("{name:?}")).collect();
        let mut rows = vec![
            ("triangles", summary.triangles.to_string()),
            ("lines", summary.lines.to_string()),
            ("points", summary.points.to_string()),
            ("area", rounded(summary.area, 7)),
            ("min", corner(min)),
            ("max", corner(max)),
            ("materials", if names.is_empty() { "none".into() } else { names.join(", ") }),
            ("textures", summary.textures.to_string()),
            ("objects", model.objects().count().to_string()),
            ("warnings", warnings.len().to_string()),
        ];
        rows.extend(
            (0..)
                .zip(&cameras)
                .map(|(number, camera)| ("camera", format!("{number} {:?}", camera.name))),
        );
        if !model.lights().is_empty() {
            rows.push(("lights", model.lights().len().to_string()));
        }
        rows.extend(
            (0..)
                .zip(&material_variants)
                .map(|(number, name)| ("variant", format!("{number} {name:?}"))),
        );
        rows.extend((0..).zip(animations).map(|(number, animation)| {
            (
                "animation",
                format!("{number} {:?}, {} s", animation.name, rounded(animation.duration, 4)),
            )
        }));
        rows.extend(label_properties.iter().map(|name| ("label", format!("{name:?}"))));
        rows.extend(normalization.map(|own| {
            (
                "normalized",
                format!(
                    "from the centre {}, by a scale of {}",
                    list(&own.center.to_array(), DIGITS),
                    rounded(own.scale, DIGITS)
                ),
            )
        }));
        rows.extend(repairs.iter().map(|repair| ("repaired", repair.to_string())));

        let lines = |notes: &[Note]| notes.iter().map(Note::to_string).collect::<Vec<_>>();
        let json = json!({
            "triangles": summary.triangles,
            "lines": summary.lines,
            "points": summary.points,
            "area": summary.area,
            "min": min,
            "max": max,
            "materials": summary.materials,
            "line_materials": summary.line_materials,
            "textures": summary.textures,
            "objects": model.objects().count(),
            "cameras": cameras.iter().map(|camera| &camera.name).collect::<Vec<_>>(),
            "lights": model.lights().len(),
            "material_variants": material_variants,
            "animations": Vec::from_iter(animations.iter().map(|one| json!({ "name": one.name, "duration": one.duration }))),
            "label_properties": label_properties,
            "normalization": normalization.map(normalization_json),
            "warnings": lines(&warnings),
            "repairs": lines(&repairs),
        });
        Ok(Answer::new(table(rows.into_iter().map(|(name, value)| [name.into(), value])), json))
    }
}
