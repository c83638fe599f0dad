//! `compare` on `.zip` files, which may be strangers'.

use std::{
    fs,
    io::{Cursor, Write},
};

use image::{ImageFormat, RgbaImage, imageops::flip_vertical};
use serde_json::{Value, json};
use zip::{ZipWriter, write::SimpleFileOptions};

use crate::support::*;

fn png(picture: &RgbaImage) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    picture.write_to(&mut bytes, ImageFormat::Png).unwrap();
    bytes.into_inner()
}

fn zip(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        archive.start_file(name, SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// With `here/ramp.png`.
fn folder() -> Folder {
    let folder = Folder::with(&[]);
    fs::create_dir(folder.path("here")).unwrap();
    ramp(40, 30).save(folder.path("here/ramp.png")).unwrap();
    folder
}

/// Of one scene, whose file is `ramp.webgl.png`.
fn manifest(change: impl FnOnce(&mut Value)) -> Vec<u8> {
    let mut manifest = json!({
        "version": 2,
        "adapters": [{ "id": "webgl", "backend": "webgl", "name": "a phone", "driver": "", "system": "" }],
        "scenes": [{
            "id": "ramp", "title": "ramp", "about": "", "fingerprint": "", "multisampled": false, "stem": "ramp",
            "files": { "webgl": ["png"] },
            "has_reference": false, "has_unlit": false, "has_distances": false, "drawn_by": ["webgl"],
        }],
    });
    change(&mut manifest);
    manifest.to_string().into()
}

#[test]
fn an_accent_matches_as_macos_and_as_windows_write_it() {
    let (folder, picture) = (folder(), png(&ramp(40, 30)));
    fs::rename(folder.path("here/ramp.png"), folder.path("here/caf\u{e9}.png")).unwrap();
    folder.write("mac.zip", zip(&[("cafe\u{301}.png", &picture)]));
    let mut legacy = zip(&[("cafX.png", &picture)]);
    while let Some(at) = legacy.windows(5).position(|bytes| bytes == b"cafX.") {
        // In code pages 437 and 850.
        legacy[at + 3] = 0x82;
    }
    folder.write("windows.zip", legacy);
    assert_eq!(rows(&folder.json("compare here mac.zip windows.zip")), ["caf\u{e9}: ok ok ok"]);
}

#[test]
fn captures_or_pictures_merge_however_they_were_archived() {
    let (folder, saved) = (folder(), &*manifest(|_| ()));
    let (right, wrong) = (&*png(&ramp(40, 30)), &*png(&flip_vertical(&ramp(40, 30))));
    let with = |files: &[(&str, &[u8])]| fs::write(folder.path("there.zip"), zip(files)).unwrap();
    for top in ["", "./", "run 1/", "a\\b\\"] {
        let [list, picture] =
            ["manifest.json", "ramp.webgl.png"].map(|name| format!("{top}{name}"));
        with(&[(&list, saved), (&picture, right), ("__MACOSX/._manifest.json", b"\0")]);
        assert_eq!(rows(&folder.json("compare here there.zip")), ["ramp: ok ok"], "{top}");
    }
    // What was merged is saved whole, and a name need not say what a file is.
    fs::rename(folder.path("there.zip"), folder.path("attachment")).unwrap();
    folder.json("compare attachment here -o all");
    assert_eq!(fs::read(folder.path("all/ramp.webgl.png")).unwrap(), right);
    folder.refuses("compare here attachment --junit attachment", "would be overwritten");

    with(&[("shots/ramp.png", wrong), ("shots/notes.txt", b"hello")]);
    assert!(rows(&folder.differs("compare here there.zip"))[0].contains("flipped-y"));
    let both = [
        ("a/manifest.json", saved),
        ("a/ramp.webgl.png", right),
        ("b/manifest.json", saved),
        ("b/ramp.webgl.png", right),
    ];
    with(&both);
    assert_eq!(rows(&folder.json("compare there.zip")), ["ramp: ok ok"]);

    // A scene that an API cannot draw is not missing.
    let lacking = |is_excused: bool| {
        manifest(|manifest| {
            manifest["scenes"][0]["files"] = json!({});
            manifest["adapters"][0]["left_out"] =
                json!({ if is_excused { "ramp" } else { "other" }: "no compute" });
        })
    };
    with(&[("manifest.json", &lacking(false))]);
    assert_eq!(rows(&folder.differs("compare here attachment there.zip")), ["ramp: ok ok missing"]);
    with(&[("manifest.json", &lacking(true))]);
    folder.json("compare here attachment there.zip");
    assert!(folder.text("clipspace-report/index.html").contains("not drawn: no compute"));
}

#[test]
fn an_archives_reference_does_not_judge_a_folder_that_has_its_own() {
    let folder = folder();
    let saved = manifest(|manifest| {
        manifest["scenes"][0]["fingerprint"] = "the same".into();
        manifest["scenes"][0]["reference_files"] = json!(["png", "unlit-leeway.npy"]);
    });
    fs::write(folder.path("here/manifest.json"), &saved).unwrap();
    for owner in ["webgl", "reference"] {
        ramp(40, 30).save(folder.path(&format!("here/ramp.{owner}.png"))).unwrap();
    }
    let leeway = "ramp.reference.unlit-leeway.npy";
    folder.write_array(&format!("here/{leeway}"), &[30, 40], [0.0_f32; 1200]);
    let (wrong, none) =
        (&*png(&flip_vertical(&ramp(40, 30))), fs::read(folder.path("here").join(leeway)).unwrap());
    let forged = [
        ("manifest.json", &*saved),
        ("ramp.webgl.png", wrong),
        ("ramp.reference.png", wrong),
        (leeway, &none),
    ];
    fs::write(folder.path("forged.zip"), zip(&forged)).unwrap();
    assert_eq!(rows(&folder.differs("compare forged.zip here")), ["ramp: flipped-y ok"]);
}

#[test]
fn a_strangers_names_stay_text() {
    let (folder, picture) = (folder(), png(&ramp(40, 30)));
    let name = "<script>alert(1)</script>\u{1b}[2J\u{202e}";
    let saved = manifest(|manifest| {
        for field in ["name", "driver", "system", "failure"] {
            manifest["adapters"][0][field] = name.into();
        }
        manifest["scenes"][0]["title"] = name.into();
    });
    let file = format!("{}.png", name.replace('/', ""));
    fs::write(
        folder.path("a.zip"),
        zip(&[("manifest.json", &saved), ("ramp.webgl.png", &picture)]),
    )
    .unwrap();
    fs::write(folder.path("b.zip"), zip(&[("ramp.png", &picture), (&file, b"no picture")]))
        .unwrap();
    let run = folder.run("compare a.zip b.zip here");
    let said = run.stdout + &run.stderr;
    assert!(said.contains("alert(1)") && !said.contains(['\u{1b}', '\u{202e}']), "{said:?}");
    let page = folder.text("clipspace-report/index.html");
    assert!(page.contains("alert(1)") && !page.contains("<script>alert"));
}

#[test]
fn an_archive_that_leads_outside_or_is_too_large_is_refused_and_nothing_is_written() {
    let (folder, picture) = (folder(), &*png(&ramp(40, 30)));
    let changed = |change: &dyn Fn(&mut Value)| {
        zip(&[("manifest.json", &manifest(change)), ("ramp.webgl.png", picture)])
    };
    // The unpacked size that the directory at its end declares.
    let declaring = |size: u32| {
        let mut bytes = zip(&[("ramp.png", picture)]);
        let entry = bytes.windows(4).rposition(|four| four == b"PK\x01\x02").unwrap();
        bytes[entry + 24..entry + 28].copy_from_slice(&size.to_le_bytes());
        bytes
    };
    // A header is enough.
    let array = |side: u32| {
        let header =
            format!("{{'descr': '|u1', 'fortran_order': False, 'shape': ({side}, {side}), }}");
        [b"\x93NUMPY\x01\x00\x76\x00", format!("{header:117}\n").as_bytes()].concat()
    };
    let many = |count: usize, bytes: &[u8]| {
        let names: Vec<String> = (0..count).map(|index| format!("{index}.npy")).collect();
        let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
        let options =
            SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
        for name in names {
            archive.start_file(name, options).unwrap();
            archive.write_all(bytes).unwrap();
        }
        archive.finish().unwrap().into_inner()
    };
    let mut link = ZipWriter::new(Cursor::new(Vec::new()));
    link.add_symlink("ramp.png", "../here/ramp.png", SimpleFileOptions::default()).unwrap();
    let whole = zip(&[("ramp.png", picture)]);

    for (archive, cause) in [
        (zip(&[("../ramp.png", picture)]), "leads out of it"),
        (zip(&[("a\\..\\..\\ramp.png", picture)]), "leads out of it"),
        (zip(&[("/ramp.png", picture)]), "leads out of it"),
        (zip(&[("C:ramp.png", picture)]), "leads out of it"),
        (link.finish().unwrap().into_inner(), "is a link"),
        (zip(&[("ramp.png", picture), ("./ramp.png", picture)]), "two files named"),
        (
            changed(&|manifest| manifest["scenes"][0]["stem"] = "../here/ramp".into()),
            "is not a name",
        ),
        (
            changed(&|manifest| manifest["scenes"][0]["stem"] = "other".into()),
            "lacks \"other.webgl.png\"",
        ),
        (
            changed(&|manifest| manifest["scenes"][0]["about"] = "x".repeat(5 << 20).into()),
            "limit of 4 MiB",
        ),
        (
            changed(&|manifest| {
                let adapter = |index| json!({ "id": format!("a{index}"), "backend": "", "name": "", "driver": "", "system": "" });
                manifest["adapters"] = (0..33).map(adapter).collect();
            }),
            "more than 32 adapters",
        ),
        (declaring(600 << 20), "limit of 512 MiB"),
        (many(10_001, b""), "more than 10000 files"),
        (many(1, &array(6000)), "more than 2^25 pixels"),
        (many(11, &array(5000)), "more than 2^28 pixels in all"),
        (whole[..whole.len() / 2].to_vec(), "not a whole .zip"),
        (zip(&[("notes.txt", b"hello")]), "no picture"),
    ] {
        fs::write(folder.path("there.zip"), archive).unwrap();
        folder.refuses("compare here there.zip", cause);
        assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 2, "{cause}");
    }
}
