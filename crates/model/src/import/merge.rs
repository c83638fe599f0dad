//! Merges the [`Contents`] of several files into one scene, and applies the options that concern all of them.

use std::{path::PathBuf, sync::Arc};

use rayon::prelude::*;

use super::{
    area::AreaCalculator,
    contents::Contents,
    diagnostics::Diagnostics,
    flatten::flatten,
    options::{Options, find_by_name_or_number},
    read_error::ReadError,
};
use crate::{
    Aabb, Animation, Animator, Assembly, Error, ErrorKind, Instance, Loaded, Normalization,
    NoteKind, Summary,
};

/// The result lacks its list of files.
pub(crate) fn merge(
    mut files: Vec<(PathBuf, Contents)>,
    mut diagnostics: Diagnostics,
    options: &Options,
) -> Result<Loaded<Assembly>, Error> {
    if let (Err(kind), Some((first, _))) = (check_choices(&files, options), files.first()) {
        return Err(ReadError::from(kind).in_file(first));
    }
    let mut summaries = Vec::new();
    for (file, (path, contents)) in files.iter_mut().enumerate() {
        let mut calculator = AreaCalculator::default();
        summaries.extend(contents.world_summaries(&mut calculator));
        if calculator.is_estimate {
            let message = "its area is an estimate: too many instances each have a different non-uniform scale";
            diagnostics.add(NoteKind::Unused, path, None, message);
        }
        if contents.instances.iter().all(|instance| instance.model.meshes().is_empty()) {
            diagnostics.add(NoteKind::NoGeometry, path, None, "it has no geometry to draw");
        }
        if options.one_object_per_file {
            into_one_object(contents).map_err(|kind| ReadError::from(kind).in_file(path))?;
        }
        for instance in &mut contents.instances {
            instance.file = file;
            if instance.name.is_empty() {
                instance.name = path.file_name().unwrap_or_default().to_string_lossy().into();
            }
        }
    }

    let animator = animator(&files, options);
    let (mut instances, mut lights, mut cameras) = (Vec::new(), Vec::new(), Vec::new());
    let (mut paths, mut material_variants, mut label_properties) =
        (Vec::new(), Vec::new(), Vec::new());
    for (path, contents) in files {
        paths.push(path);
        label_properties.extend(contents.label_properties);
        instances.extend(contents.instances);
        lights.extend(contents.lights);
        cameras.extend(contents.cameras);
        material_variants.extend(contents.material_variants);
    }
    let bounds =
        options.normalize.then(|| bounds_to_normalize(&instances, animator.as_ref(), options));
    let normalization = bounds.transpose()?.flatten().map(Normalization::of);
    if let Some(normalization) = normalization {
        normalization.apply(&mut instances, &mut lights, &mut cameras);
        summaries.iter_mut().for_each(|summary| normalization.apply_to_summary(summary));
    }
    let model = Assembly::from_iter(instances).with_lights(lights);
    let (warnings, repairs) = diagnostics.finish();
    Ok(Loaded {
        summary: Summary::total(summaries, &model),
        model,
        warnings,
        repairs,
        files: Vec::new(),
        paths,
        cameras,
        material_variants,
        label_properties,
        animator: animator.map(|animator| Animator { normalization, ..animator }),
        normalization,
    })
}

/// The bounding box of the instances that are loaded, and of the later poses that are normalised with them.
fn bounds_to_normalize(
    instances: &[Instance],
    animator: Option<&Animator>,
    options: &Options,
) -> Result<Option<Aabb>, Error> {
    let mut boxes = vec![instances.iter().cloned().collect::<Assembly>().bounds()];
    if let Some(animator) = animator.filter(|animator| !animator.playing().is_empty()) {
        let times = options.normalized_times.times(animator).unwrap_or_default();
        let later =
            times.par_iter().skip(1).map(|&seconds| Ok(animator.pose(seconds)?.assembly.bounds()));
        boxes.extend(later.collect::<Result<Vec<_>, Error>>()?);
    }
    Ok(Aabb::around(boxes.into_iter().flatten().flat_map(|bounds| [bounds.min, bounds.max])))
}

/// Checks that some file has the material variant, the animation and the label property that are asked for.
fn check_choices(files: &[(PathBuf, Contents)], options: &Options) -> Result<(), ErrorKind> {
    let all = || files.iter().map(|(_, contents)| contents);
    if let Some(wanted) = options.material_variant.clone()
        && all().all(|file| find_by_name_or_number(&file.material_variants, &wanted).is_none())
    {
        let known = all().flat_map(|file| file.material_variants.clone()).collect();
        return Err(ErrorKind::NoSuchVariant { wanted, known });
    }
    if let Some(wanted) = options.animation.clone().filter(|wanted| wanted != "all")
        && all().all(|file| file.playing.is_empty())
    {
        let known = all().flat_map(|file| &file.animations).map(|one| one.name.clone()).collect();
        return Err(ErrorKind::NoSuchAnimation { wanted, known });
    }
    if let Some(wanted) = options.label_property.clone()
        && all().all(|file| !file.label_properties.contains(&wanted.to_lowercase()))
    {
        let known = all().flat_map(|file| file.label_properties.clone()).collect();
        return Err(ErrorKind::NoSuchLabel { wanted, known });
    }
    Ok(())
}

/// Bakes a file's instances, in their present pose, into a single instance with a single object id.
fn into_one_object(contents: &mut Contents) -> Result<(), ErrorKind> {
    (contents.summaries, contents.animations, contents.playing, contents.posable) =
        Default::default();
    let model = flatten(contents.instances.drain(..).collect());
    let mut model = model.ok_or(ErrorKind::TOO_MANY_VERTICES)?;
    model.objects.clear();
    model.meshes.iter_mut().for_each(|mesh| mesh.runs = vec![(0, 0)]);
    contents.instances.push(Instance::new(model));
    Ok(())
}

/// An animator for the files, unless none of them has an animation.
fn animator(files: &[(PathBuf, Contents)], options: &Options) -> Option<Animator> {
    let (mut animations, mut playing) = (Vec::new(), Vec::new());
    for (file, (_, contents)) in files.iter().enumerate() {
        playing.extend(contents.playing.iter().map(|index| animations.len() + index));
        animations.extend(contents.animations.iter().map(|one| Animation { file, ..one.clone() }));
    }
    let posable = |(_, contents): &(PathBuf, Contents)| {
        contents.posable.clone().unwrap_or_else(|| Arc::new(contents.to_pose()))
    };
    (!animations.is_empty()).then(|| Animator {
        files: files.iter().map(posable).collect(),
        animations: animations.into(),
        playing,
        time: options.time.unwrap_or(0.0),
        normalization: None,
    })
}
