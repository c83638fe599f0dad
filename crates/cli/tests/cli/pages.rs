//! `compare --page`, on a page that draws one rectangle with either API.

use std::{fs, process::Command};

use clipspace_testkit::available;
use image::{Rgba, RgbaImage};

use crate::support::*;

/// A folder with the page, or `None` if this machine has no Chromium.
pub fn with_page() -> Option<Folder> {
    let has_browser = Command::new("chromium").arg("--version").output().is_ok();
    available("browser", has_browser)
        .then(|| Folder::with(&[("square.html", include_str!("square.html"))]))
}

/// The page's canvas, with the rectangle's left edge in this column.
fn canvas(left: u32) -> RgbaImage {
    RgbaImage::from_fn(160, 120, |x, y| {
        let is_inside = (left..left + 40).contains(&x) && (10..40).contains(&y);
        Rgba(if is_inside { [255, 255, 0, 255] } else { [0, 0, 0, 255] })
    })
}

#[test]
fn a_page_is_captured_with_each_api_and_its_console_is_the_log() {
    let Some(folder) = with_page() else { return };
    let answer = folder
        .json("compare --page square.html?api={backend} --size 300x200 --reference refs --update");
    assert!(rows(&answer) == ["page: ok ok"] && answer["warnings"][0].is_null(), "{answer}");
    let mut viewport = RgbaImage::from_pixel(300, 200, Rgba([0x22, 0x44, 0x66, 255]));
    image::imageops::replace(&mut viewport, &canvas(20), 30, 20);
    assert!(folder.picture("refs/page.png") == viewport);
    for (adapter, api) in answer["adapters"].as_array().unwrap().iter().zip(["webgpu", "webgl"]) {
        assert!(adapter["backend"] == api && adapter["name"].as_str().unwrap().len() > 5);
        let log = folder.text(&format!("clipspace-report/{}", adapter["log"].as_str().unwrap()));
        assert!(log.contains(&format!("log: asked for {api}\n")), "{log}");
    }

    canvas(20).save(folder.path("refs/square.png")).unwrap();
    let answer = folder.differs(
        "compare --page square.html?flip --element canvas --scene square --reference refs",
    );
    assert_eq!(rows(&answer), ["square: ok flipped-y!"]);
    let own_lines = answer["adapters"][1]["own_lines"].to_string();
    assert!(own_lines.contains("warning: the scissor's origin is wrong"), "{own_lines}");
}

#[test]
fn a_page_is_captured_on_its_signal_and_one_that_never_settles_gets_advice() {
    let Some(folder) = with_page() else { return };
    let line =
        "compare --backend webgl --element canvas --reference refs --update --page square.html";
    folder.json(&format!("{line}?late --ready window.isFinished"));
    assert!(folder.picture("refs/page.png") == canvas(100));

    let moves = folder.run(&format!("{line}?moves --timeout 6"));
    assert!(moves.status == 2 && moves.stderr.contains("never settled"), "{moves:#?}");
    assert!(
        moves.stderr.contains("--capture-after") && folder.picture("refs/page.png") == canvas(100)
    );
    folder.json(&format!("{line}?moves --scene moving --capture-after 0.5"));
}

#[test]
fn a_page_whose_script_does_not_load_fails_with_the_reason_and_stores_nothing() {
    let Some(folder) = with_page() else { return };
    folder.write("broken.html", "<script src=absent.js></script>");
    let run = folder.run("compare --backend webgl --page broken.html --reference refs --update");
    assert!(
        run.status == 2
            && run.stderr.contains("absent.js")
            && !folder.path("refs/page.png").exists(),
        "{run:#?}"
    );
}

#[test]
fn a_page_or_a_browser_that_is_absent_is_an_error() {
    let folder = Folder::with(&[("index.html", "")]);
    folder.refuses("compare --page absent.html", "there is no such file");
    folder.refuses("compare --page file:///etc", "must start with http://");
    folder.refuses("compare --page . --backend vulkan", "takes webgpu and webgl");
    folder.refuses("compare --page . --browser ./absent", "cannot be started as a browser");
    Run::of(folder.command("compare --page .").env("PATH", "")).is_refusal("CLIPSPACE_BROWSER");
}

#[test]
fn the_browser_requests_nothing_but_the_page() {
    let Some(folder) = with_page() else { return };
    // Whatever the browser tries, it can resolve no name.
    let browser = r#"#!/bin/sh
        exec chromium "$@" --log-net-log=$$.net '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'"#;
    folder.write("browser", browser);
    assert_eq!(Run::of(Command::new("chmod").arg("+x").arg(folder.path("browser"))).status, 0);
    folder.json("compare --page square.html --browser ./browser");

    let paths = fs::read_dir(folder.path("")).unwrap().map(|entry| entry.unwrap().path());
    let logs = paths.filter(|path| path.extension().is_some_and(|one| one == "net"));
    let log: String = logs.map(|path| fs::read_to_string(path).unwrap()).collect();
    let urls = log.split(r#""url":"http"#).skip(1).filter_map(|rest| rest.split('"').next());
    let (own, others): (Vec<&str>, Vec<&str>) = urls.partition(|url| url.contains("://127.0.0.1:"));
    assert!(own.iter().any(|url| url.ends_with("square.html")) && others.is_empty(), "{others:?}");
}
