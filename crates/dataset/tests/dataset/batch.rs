//! Many models, each to its own files.

use std::{
    fs,
    path::Path,
    sync::atomic::{AtomicUsize, Ordering},
};

use clipspace_dataset::{Batch, Error, ModelList, Outputs, Shard, Status};
use clipspace_model::Loader;
use clipspace_renderer::{Renderer, Settings};

use crate::support::*;

/// A triangle at this depth that fills the picture of [`corner_camera`].
fn wall(depth: u32) -> String {
    format!("v -1 -1 {depth}\nv 9999 -1 {depth}\nv -1 9999 {depth}\nf 1 2 3\n")
}

fn batch(folder: &Folder, pattern: &str) -> Batch {
    let outputs = Outputs::default().with_depth(folder.path(pattern));
    Batch::new(ModelList::new([folder.path("in")]), corner_camera(), outputs)
}

/// For each model its file's name and what became of it; and how many were loaded.
fn run(renderer: &mut Renderer, batch: &Batch) -> (Vec<String>, usize) {
    let (mut lines, loads) = (Vec::new(), AtomicUsize::new(0));
    let load = |path: &Path| {
        loads.fetch_add(1, Ordering::Relaxed);
        Loader::new().assemble([path])
    };
    let result = batch.run(
        renderer,
        load,
        |_| Settings::default(),
        |outcome| {
            let status = match outcome.status {
                Status::Rendered(_) => "rendered",
                Status::Failed(Error::SameModelName(_)) => "has the same name",
                Status::Failed(_) => "failed",
                _ => "skipped",
            };
            lines.push(format!("{} {status}", outcome.path.file_name().unwrap().display()));
            assert!(outcome.done == lines.len() && outcome.done <= outcome.total);
        },
    );
    result.map(|()| (lines, loads.into_inner())).unwrap()
}

#[track_caller]
fn assert_depth(folder: &Folder, name: &str, depth: f32) {
    assert!(folder.array::<f32>(name).iter().all(|found| (found - depth).abs() < 1e-3), "{name}");
}

#[test]
fn a_model_that_fails_is_reported_and_the_others_go_on() {
    let folder = Folder::with(&[
        ("in/a.obj", &wall(1)),
        ("in/b.glb", "glTF"),
        ("in/c/{name}.OBJ", &wall(2)),
        ("in/d.obj", "o empty"),
    ]);
    for name in ["in/._a.obj", "in/.git/e.obj", "in/notes.txt"] {
        folder.write(name, "not a model");
    }
    on_every_adapter(|renderer| {
        let (lines, _) = run(renderer, &batch(&folder, "out/{model}.npy"));
        assert_eq!(
            lines,
            ["a.obj rendered", "b.glb failed", "{name}.OBJ rendered", "d.obj failed"]
        );
        assert_depth(&folder, "out/a.npy", 1.0);
        assert_depth(&folder, "out/{name}.npy", 2.0);
        assert_eq!(fs::read_dir(folder.path("out")).unwrap().count(), 2);
    });
}

#[test]
fn shards_divide_the_models_and_a_second_run_loads_only_what_is_missing() {
    on_every_adapter(|renderer| {
        let folder = Folder::with(&[]);
        (10..30).for_each(|depth| folder.write(&format!("in/{depth}.obj"), wall(depth)));
        let all = batch(&folder, "out/{model}.npy").with_skips_existing(true);
        let counts = [0, 2]
            .map(|index| run(renderer, &all.clone().with_shard(Shard::new(index, 3).unwrap())).1);
        let (lines, loads) = run(renderer, &all);
        assert_eq!((counts, loads), ([7, 6], 7));
        assert_eq!(lines[..3], ["10.obj skipped", "11.obj rendered", "12.obj skipped"]);
        (10..30_u8)
            .for_each(|depth| assert_depth(&folder, &format!("out/{depth}.npy"), depth.into()));
    });
    assert!(["3/3", "1", "0/0", "-1/2"].iter().all(|text| text.parse::<Shard>().is_err()));
}

#[test]
fn models_of_one_name_do_not_overwrite_each_other_even_from_another_shard() {
    let folder = Folder::with(&[("in/a/model.obj", &wall(1)), ("in/b/model.obj", &wall(2))]);
    on_every_adapter(|renderer| {
        let by_stem = batch(&folder, "out/{model}.npy");
        assert_eq!(
            run(renderer, &by_stem).0,
            ["model.obj rendered", "model.obj has the same name"]
        );
        assert_eq!(
            run(renderer, &by_stem.with_shard(Shard::new(1, 2).unwrap())).0,
            ["model.obj has the same name"]
        );
        assert_depth(&folder, "out/model.npy", 1.0);
        run(renderer, &batch(&folder, "out/{path}.npy"));
        assert_depth(&folder, "out/b/model.npy", 2.0);
    });
    assert!(
        batch(&folder, "out/{}.npy").check().unwrap_err().to_string().contains("put {model} in it")
    );
}

#[test]
fn a_picture_among_the_models_is_replaced_only_if_it_is_an_earlier_output() {
    let folder = Folder::with(&[
        ("in/a.obj", &wall(1)),
        ("in/b.obj", &wall(2)),
        ("in/maps/b.png", "another model's texture"),
    ]);
    on_every_adapter(|renderer| {
        for _ in 0..2 {
            assert_eq!(
                run(renderer, &batch(&folder, "in/maps/{model}.png")).0,
                ["a.obj rendered", "b.obj failed"]
            );
        }
        let skipping = batch(&folder, "in/maps/{model}.png").with_skips_existing(true);
        assert_eq!(run(renderer, &skipping).0, ["a.obj skipped", "b.obj failed"]);
    });
    assert_eq!(fs::read(folder.path("in/maps/b.png")).unwrap(), b"another model's texture");
}

#[test]
fn a_list_file_names_models_and_the_path_and_the_extension_tell_them_apart() {
    let stl = "solid\nfacet normal 0 0 1\nouter loop\nvertex -1 -1 3\nvertex 999 -1 3\nvertex -1 999 3\nendloop\nendfacet\nendsolid\n";
    let folder = Folder::with(&[
        ("in/a/m.obj", &wall(1)),
        ("in/b/m.obj", &wall(2)),
        ("in/b/m.stl", stl),
        ("in/c/m.obj", "unlisted"),
    ]);
    let list = ["in/a", "in/b", "in/missing.obj"]
        .map(|name| format!("{}\r\n\r\n", folder.path(name).display()));
    folder.write("list.txt", list.concat());
    let mut batch = batch(&folder, "out/{path}.{extension}.npy");
    batch.models = ModelList::new([""; 0]).with_list_file(folder.path("list.txt"));
    on_every_adapter(|renderer| {
        assert_eq!(
            run(renderer, &batch).0,
            ["m.obj rendered", "m.obj rendered", "m.stl rendered", "missing.obj failed"]
        );
    });
}
