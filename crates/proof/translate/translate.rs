//! Every entry point, with every value of each override, in MSL, HLSL, SPIR-V and GLSL.

use naga::{
    Module, Scalar, TypeInner,
    back::{PipelineConstants, glsl, hlsl, msl, pipeline_constants::process_overrides, spv},
    valid::{Capabilities, ModuleInfo, ValidationFlags, Validator},
};

type Outcome = Result<(), Box<dyn std::error::Error>>;

/// The values of `MODE` in modes.wgsl. Every other override is a `bool`.
const MODES: u32 = 6;

fn validate(module: &Module) -> ModuleInfo {
    let capabilities = Capabilities::MULTISAMPLED_SHADING;
    Validator::new(ValidationFlags::all(), capabilities).validate(module).unwrap()
}

/// Each value of each override, with all the others off and with all of them on. naga folds none of them
/// into the code around it, so further combinations would be translated alike.
fn sets_of_constants(module: &Module) -> Vec<PipelineConstants> {
    let overrides = || module.overrides.iter().map(|(_, one)| (one.name.clone().unwrap(), one.ty));
    let mut sets = Vec::new();
    for others in [0.0, 1.0] {
        let usual: PipelineConstants = overrides().map(|(name, _)| (name, others)).collect();
        sets.extend((!sets.contains(&usual)).then(|| usual.clone()));
        for (name, ty) in overrides() {
            let count = match module.types[ty].inner {
                TypeInner::Scalar(Scalar::BOOL) => 2,
                _ if name == "MODE" => MODES,
                _ => panic!("the values of {name} are not known"),
            };
            for value in 0..count {
                let mut set = usual.clone();
                set.insert(name.clone(), value.into());
                sets.extend((!sets.contains(&set)).then_some(set));
            }
        }
    }
    sets
}

/// Into the oldest version of each language that wgpu uses for it.
fn translate(module: &Module, info: &ModuleInfo, constants: &PipelineConstants) -> Outcome {
    let (stage, name) = (module.entry_points[0].stage, &module.entry_points[0].name);
    let (module, info) = process_overrides(module, info, Some((stage, name)), constants)?;

    let options = msl::Options { lang_version: (2, 0), ..Default::default() };
    let (_, written) = msl::write_string(&module, &info, &options, &Default::default())?;
    written.entry_point_names[0].clone()?;

    let options = hlsl::Options { shader_model: hlsl::ShaderModel::V5_1, ..Default::default() };
    let (mut text, pipeline) = (String::new(), Default::default());
    let written = hlsl::Writer::new(&mut text, &options, &pipeline).write(&module, &info, None)?;
    written.entry_point_names[0].clone()?;

    spv::write_vec(&module, &info, &Default::default(), None)?;

    // Interpolation for each sample is used only where the driver has it, which takes ES 3.2.
    let is_per_sample = format!("{:?}", module.types).contains("Some(Sample)");
    let oldest = match stage {
        naga::ShaderStage::Compute => 310,
        _ if is_per_sample => 320,
        _ => 300,
    };
    let options = glsl::Options { version: glsl::Version::new_gles(oldest), ..Default::default() };
    let pipeline =
        glsl::PipelineOptions { shader_stage: stage, entry_point: name.clone(), multiview: None };
    glsl::Writer::new(String::new(), &module, &info, &options, &pipeline, Default::default())?
        .write()?;
    Ok(())
}

/// Returns how many pipelines' stages that was.
fn check(source: &str) -> usize {
    let whole = naga::front::wgsl::parse_str(source).unwrap();
    let mut count = 0;
    for entry in &whole.entry_points {
        // Without the overrides that this entry point does not read.
        let mut module = Module { entry_points: vec![entry.clone()], ..whole.clone() };
        naga::compact::compact(&mut module, naga::compact::KeepUnused::No);
        let info = validate(&module);
        for constants in sets_of_constants(&module) {
            if let Err(error) = translate(&module, &info, &constants) {
                panic!("{} with {constants:?}: {error}", entry.name);
            }
            count += 1;
        }
    }
    count
}

#[test]
fn the_scene() {
    for shader in clipspace_shaders::SceneShader::all() {
        // Three vertex stages, and a fragment stage with three switches or more.
        assert!(check(&shader.source()) >= 3 + 8, "{shader:?}");
    }
}

#[test]
fn the_rest() {
    use clipspace_shaders::*;
    let sources = [FINISH, GUI, MANDELBROT_DIRECT, MANDELBROT_PERTURBED, MANDELBROT_PLAIN];
    assert_eq!(sources.map(check), [1 + 4, 1 + 2, 2 * 2, 2 * 4, 1]);
}
