//! `draw`, on this machine's adapters.

use std::{process::Command, thread};

use clipspace_snapshot::{
    Snapshot,
    image::{Rgba, RgbaImage, imageops::flip_vertical},
    wgpu::{self, Backend, Features, TextureFormat},
};
use clipspace_testkit::available;

use crate::{
    Stored, assert_says, by_geometry,
    triangle::{draw_triangle, draw_with_shader},
};

#[test]
fn a_backend_that_is_flipped_is_named_with_the_cause_until_it_is_known() {
    let stored = Stored::new(Some(&by_geometry(256, 256)));
    let mut backends = Vec::new();
    stored.snapshot().draw(|device, queue, target| {
        backends.push(device.adapter_info().backend);
        draw_triangle(device, queue, target, 1.0);
    });
    for backend in [Backend::Vulkan, Backend::Gl] {
        available(backend.to_str(), backends.contains(&backend));
    }
    let wrong = *backends.last().unwrap();
    let draw = |device: &wgpu::Device, queue: &wgpu::Queue, target: &wgpu::TextureView| {
        draw_triangle(
            device,
            queue,
            target,
            if device.adapter_info().backend == wrong { -1.0 } else { 1.0 },
        );
    };
    assert_says(stored.snapshot().try_draw(draw), &[&format!("pass on {wrong}"), "flipped-y"]);
    stored.snapshot().with_known_difference(wrong, "on purpose").draw(draw);
}

#[test]
fn every_format_and_an_odd_size_give_the_same_picture_on_many_threads_at_once() {
    use TextureFormat::*;
    thread::scope(|scope| {
        for format in [Rgba8UnormSrgb, Bgra8UnormSrgb, Rgba8Unorm, Bgra8Unorm].repeat(2) {
            scope.spawn(move || {
                let mut expected = by_geometry(101, 67);
                if format == format.remove_srgb_suffix() {
                    expected
                        .pixels_mut()
                        .filter(|pixel| pixel[1] > 0)
                        .for_each(|pixel| pixel[1] = 128);
                }
                let stored = Stored::new(Some(&expected));
                let snapshot = stored.snapshot().with_size(101, 67).with_format(format);
                snapshot.draw(|device, queue, target| draw_triangle(device, queue, target, 1.0));
            });
        }
    });
}

#[test]
fn an_error_of_wgpu_or_a_panic_fails_though_the_picture_is_right() {
    let stored = Stored::new(Some(&by_geometry(256, 256)));
    let result = stored.snapshot().try_draw(|device, queue, target| {
        draw_triangle(device, queue, target, 1.0);
        let (label, usage) = (Some("unusable"), wgpu::BufferUsages::empty());
        let descriptor =
            wgpu::BufferDescriptor { label, size: 4, usage, mapped_at_creation: false };
        thread::scope(|scope| drop(scope.spawn(|| device.create_buffer(&descriptor))));
    });
    assert_says(result, &["Validation Error", "unusable"]);
    // The shader's error is reported, and not the pipeline's error that follows from it.
    let broken = stored
        .snapshot()
        .try_draw(|device, queue, target| draw_triangle(device, queue, target, f32::NAN));
    assert_says(broken, &["create_shader_module"]);

    let result = stored.snapshot().try_draw(|device, queue, target| {
        draw_triangle(device, queue, target, 1.0);
        panic!("no such asset");
    });
    assert_says(result, &["it panicked: no such asset"]);
    assert_says(stored.snapshot().try_draw(|_, _, _| ()), &["blank"]);
}

#[test]
fn a_target_or_a_device_that_cannot_be_had_fails() {
    let stored = Stored::new(Some(&RgbaImage::from_pixel(1, 1, Rgba([0; 4]))));
    let attempt = |snapshot: Snapshot| snapshot.try_draw(|_, _, _| ());
    assert_says(
        attempt(stored.snapshot().with_known_difference("vulcan", "")),
        &["is not a backend"],
    );
    assert_says(attempt(stored.snapshot().with_size(0, 1)), &["Dimension X is zero"]);
    assert_says(
        attempt(stored.snapshot().with_format(TextureFormat::Rgba16Float)),
        &["cannot hold"],
    );
    assert_says(
        attempt(stored.snapshot().with_features(Features::all())),
        &["no adapter has the features"],
    );
}

/// Runs the manual's example test in a child process, with its own package folder and environment
/// variables.
#[test]
fn the_variables_choose_the_adapters_and_what_is_updated() {
    let package = tempfile::tempdir().unwrap();
    let run = |variable: &str, value: &str| {
        let mut command = Command::new(std::env::current_exe().unwrap());
        command.args(["--exact", "triangle::triangle"]).env("CARGO_MANIFEST_DIR", package.path());
        let output = command.env_remove("UPDATE_SNAPSHOTS").env(variable, value).output().unwrap();
        let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        if output.status.success() { Ok(()) } else { Err(text) }
    };
    assert_says(run("UPDATE_SNAPSHOTS", "false"), &["triangle.png yet", "triangle.rs:5"]);
    assert_says(run("UPDATE_SNAPSHOTS", "please"), &["may be true, force or false"]);
    assert_says(run("UPDATE_SNAPSHOTS", "true"), &["it passed"]);
    assert_says(run("WGPU_ADAPTER_NAME", "glide"), &["no adapter has \"glide\""]);
    assert_says(
        run("WGPU_BACKEND", if cfg!(windows) { "metal" } else { "dx12" }),
        &["no graphics adapter"],
    );

    let path = package.path().join("tests/snapshots/triangle.png");
    flip_vertical(&by_geometry(256, 256)).save(&path).unwrap();
    assert_says(run("UPDATE_SNAPSHOTS", ""), &["flipped-y", "UPDATE_SNAPSHOTS=true"]);
    assert_says(run("UPDATE_SNAPSHOTS", "force"), &["it passed"]);
    assert_says(run("UPDATE_SNAPSHOTS", ""), &["it passed"]);

    // The stored picture also passes on a rasteriser that shares no code with the one that drew it.
    let swiftshader = "/usr/lib/chromium/vk_swiftshader_icd.json";
    if available("swiftshader", std::path::Path::new(swiftshader).exists()) {
        assert_says(run("VK_ADD_DRIVER_FILES", swiftshader), &["it passed"]);
    }
}

#[test]
fn a_shader_check_fails_on_a_line_that_every_adapter_here_draws_alike() {
    let stored = Stored::new(Some(&by_geometry(256, 256)));
    let with_blue = |blue: &str| {
        let source = format!(
            "@vertex fn vertex(@builtin(vertex_index) i: u32) -> @builtin(position) vec4f {{
                return vec4f(array(vec2f(-0.8, -0.6), vec2f(0.7, -0.2), vec2f(-0.3, 0.8))[i], 0, 1);
            }}
            @fragment fn fragment(@builtin(position) p: vec4f) -> @location(0) vec4f {{
                return vec4f(1, 0.5, {blue}, 1);
            }}"
        );
        stored.snapshot().with_shader_check().try_draw(|device, queue, target| {
            draw_with_shader(device, queue, target, clipspace_snapshot::wgsl(&source));
        })
    };
    let failure = with_blue("f32(sqrt(p.x - 128) > 20)");
    assert_says(failure, &["`sqrt` of a negative number", "drawing.rs:", "a.diff.shaders.html"]);
    assert_eq!(stored.names(), "a.diff.shaders.html a.png");
    with_blue("f32(sqrt(abs(p.x - 128)) > 20)").unwrap();
    assert_eq!(stored.names(), "a.png");

    let unhooked = stored.snapshot().with_shader_check();
    let result =
        unhooked.try_draw(|device, queue, target| draw_triangle(device, queue, target, 1.0));
    assert_says(result, &["no shader was seen"]);
}
