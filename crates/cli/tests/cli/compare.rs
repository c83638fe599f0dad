//! `compare`.

use std::fs;

use crate::{render::CARD, support::*};

#[test]
fn every_adapter_draws_the_teapot_alike() {
    let folder = Folder::with(&[]);
    let answer = folder.json("compare -o new/report --size 320x240");
    assert!(answer["verdict"] == "identical" || answer["verdict"] == "equivalent");
    assert_eq!(answer["adapters"], folder.json("adapters")["adapters"]);
    let page = fs::read_to_string(folder.path("new/report/index.html")).unwrap();
    for backend in folder.backends() {
        assert_eq!(folder.picture(&format!("new/report/{backend}.png")).dimensions(), (320, 240));
        assert!(page.contains(&format!("The scene as {backend} drew it")));
    }
}

#[test]
fn one_backend_is_enough_for_a_verdict() {
    let folder = Folder::with(&CARD);
    for backend in folder.backends() {
        let run = Run::of(
            folder.command("compare card.obj --size 64x48 --json").env("WGPU_BACKEND", backend),
        );
        assert_eq!(run.json()["adapters"][0]["backend"], backend);
        assert_ne!(run.json()["verdict"], "different");
    }
}

#[test]
fn a_backend_that_is_named_must_be_there() {
    let folder = Folder::with(&[]);
    let (present, absent) = (folder.backends()[0], if cfg!(windows) { "metal" } else { "dx12" });
    folder.refuses(
        &format!("compare --backend {present},{absent}"),
        &format!("no graphics adapter for {absent}"),
    );
}

#[test]
fn a_camera_that_sees_nothing_does_not_pass() {
    let run = Folder::with(&CARD).run("compare card.obj --size 64x48 --eye 0,0,0 --target 0,0,1");
    assert!(
        run.status == 1
            && run.stdout.contains("blank")
            && run.stderr.contains("outside the camera's view"),
        "{run:#?}"
    );
}
