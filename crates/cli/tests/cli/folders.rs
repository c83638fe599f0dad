//! `compare` on plain folders, and what it writes for CI.

use std::fs;

use image::{ImageBuffer, Luma, Rgba, Rgba32FImage, RgbaImage, imageops::flip_vertical};

use crate::support::*;

fn with_pictures(pictures: &[(&str, &RgbaImage)]) -> Folder {
    let folder = Folder::with(&[]);
    for (name, picture) in pictures {
        fs::create_dir_all(folder.path(name).parent().unwrap()).unwrap();
        picture.save(folder.path(name)).unwrap();
    }
    folder
}

#[test]
fn pictures_are_matched_by_path_and_one_that_differs_or_is_missing_is_status_1() {
    let (right, flat) = (&ramp(40, 30), &RgbaImage::from_pixel(8, 8, Rgba([9, 9, 9, 255])));
    let folder = with_pictures(&[
        ("a/ui/frame 10.png", right),
        ("b/ui/frame 10.tga", right),
        ("a/ui/frame 2.png", right),
        ("b/ui/frame 2.png", right),
        ("a/v1.2.png", flat),
        ("b/v1.2.png", flat),
        ("a/.cache/other.png", right),
        ("a/._v1.2.png", right),
    ]);
    fs::write(folder.path("a/manifest.json"), r#"{"name": "a web app"}"#).unwrap();
    for _twice in 0..2 {
        let answer = folder.json("compare a b -o a/report");
        assert_eq!(rows(&answer), ["ui/frame 2: ok ok", "ui/frame 10: ok ok", "v1.2: ok ok"]);
        assert!(answer["warnings"][0].as_str().unwrap().contains("\"v1.2\" is all one colour"));
    }

    right.save(folder.path("b/new.png")).unwrap();
    assert_eq!(rows(&folder.differs("compare a b"))[0], "new: missing ?");
    ramp(20, 15).save(folder.path("a/new.png")).unwrap();
    assert_eq!(rows(&folder.differs("compare a b"))[0], "new: other-size other-size");
    right.save(folder.path("a/new.png")).unwrap();
    right.save(folder.path("a/new.bmp")).unwrap();
    assert_eq!(rows(&folder.differs("compare a b"))[..2], ["new: ok ok", "new.bmp: ? missing"]);

    // One file that cannot be read is an error, and costs the others nothing. It stays one when it is saved.
    fs::write(folder.path("b/new.png"), "cut sho").unwrap();
    for line in ["compare a b -o saved --json", "compare saved --json"] {
        let run = folder.run(line);
        assert!(run.status == 2 && run.stderr.contains("png cannot be read"), "{run:#?}");
        assert_eq!(rows(&run.answer())[0], "new: ? unreadable");
        assert_eq!(rows(&run.answer())[2], "ui/frame 2: ok ok");
    }
    folder.refuses("compare a", "takes a second folder");
    folder.refuses("compare a nowhere", "does not exist");
}

#[test]
fn two_that_differ_are_both_unblamed_and_among_more_the_odd_one_is_named() {
    let right = &ramp(40, 30);
    let mut bright = right.clone();
    let levels = bright.pixels_mut().flat_map(|pixel| &mut pixel.0[..3]);
    levels.for_each(|level| *level = encode(f64::from(*level) / 255.0).round() as u8);
    let flipped = &flip_vertical(right);
    let folder = with_pictures(&[
        ("a/x.png", right),
        ("b/x.png", right),
        ("c/x.png", &bright),
        ("d/x.png", flipped),
    ]);
    for (folders, row, blame) in [
        ("a c", "srgb-not-encoded srgb-encoded-twice", "a and c differ. It takes a third"),
        ("c a b", "srgb-encoded-twice! ok ok", "c is the odd one out: a and b agree."),
        ("a c b", "ok srgb-encoded-twice! ok", "c is the odd one out: a and b agree."),
        ("a d b c", "ok flipped-y! ok srgb-encoded-twice!", "d and c are the odd ones out"),
        ("a a d d", "flipped-y flipped-y flipped-y flipped-y", "no majority"),
    ] {
        assert_eq!(rows(&folder.differs(&format!("compare {folders}"))), [format!("x: {row}")]);
        assert!(folder.run(&format!("compare {folders}")).stdout.contains(blame), "{folders}");
        assert!(folder.text("clipspace-report/index.html").contains(blame));
    }
}

#[test]
fn depth_joins_the_picture_of_its_stem_and_light_above_white_counts() {
    let folder = with_pictures(&[("a/cube.png", &ramp(40, 30)), ("b/cube.png", &ramp(40, 30))]);
    let slope = || (0..1200).map(|i| 0.2 + (i % 40) as f32 / 100.0 + (i / 40) as f32 / 200.0);
    folder.write_array("a/cube.npy", &[30, 40], slope());
    assert_eq!(rows(&folder.differs("compare a b")), ["cube: ok missing"]);
    folder.write_array("b/cube.npy", &[30, 40], slope());
    assert_eq!(rows(&folder.json("compare a b")), ["cube: ok ok"]);

    folder.write_array("b/cube.npy", &[30, 40], slope().map(|depth| 1.0 - depth));
    for (side, far, light) in [("a", 0, 2.0), ("b", 100, 3.0)] {
        folder.write_array(&format!("{side}/alone.npy"), &[30, 40], slope());
        // A tenth of a metre, in millimetres, is less than half a level of colour.
        let millimetres =
            ImageBuffer::from_fn(40, 30, |x, y| Luma([(2000 + far + x * x + y) as u16]));
        millimetres.save(folder.path(&format!("{side}/scan.png"))).unwrap();
        let sun = Rgba32FImage::from_fn(40, 30, |x, _| Rgba([light, x as f32 / 40.0, 0.5, 1.0]));
        let pixel = |x, y| <(f32, f32, f32, f32)>::from(sun[(x as u32, y as u32)].0);
        exr::prelude::write_rgba_file(folder.path(&format!("{side}/sun.exr")), 40, 30, pixel)
            .unwrap();
    }
    for line in ["compare a b -o saved", "compare saved"] {
        let found = rows(&folder.differs(line));
        assert_eq!(found[..2], ["alone: ok ok", "cube: reversed-depth reversed-depth"]);
        assert!(found[2].starts_with("scan: ") && !found[2].contains("ok"), "{found:?}");
        assert_eq!(found[3], "sun: different different");
    }
    assert_eq!(folder.differs("diff a/scan.png b/scan.png")["judged"][0], "depth");
    assert!(folder.run("diff a/scan.png b/scan.png --strict").stdout.contains("give --depth"));
}

#[test]
fn an_array_of_three_channels_is_a_picture_and_a_scene_of_its_own() {
    let picture = ramp(40, 30);
    let folder = with_pictures(&[("a/cube.png", &picture), ("b/cube.png", &picture)]);
    let normals =
        |sign: f32| (0..1200).flat_map(move |i| [sign * (i % 40) as f32 / 50.0, 0.1, 0.6]);
    folder.write_array("a/cube.npy", &[30, 40, 3], normals(1.0));
    folder.write_array("b/cube.npy", &[30, 40, 3], normals(1.0));
    assert_eq!(rows(&folder.json("compare a b")), ["cube: ok ok", "cube.npy: ok ok"]);
    folder.write_array("b/cube.npy", &[30, 40, 3], normals(-1.0));
    assert_eq!(
        rows(&folder.differs("compare a b")),
        ["cube: ok ok", "cube.npy: different different"]
    );
    folder.refuses("diff a/cube.npy b/cube.npy --depth", "its shape is [30, 40, 3]");

    folder.write_array("bytes.npy", &[30, 40, 4], picture.iter().copied());
    assert_eq!(folder.json("diff a/cube.png bytes.npy")["verdict"], "identical");
}

#[cfg(unix)]
#[test]
fn any_name_stays_text_in_the_page_the_xml_and_the_markdown() {
    use std::{ffi::OsStr, os::unix::ffi::OsStrExt};

    use pulldown_cmark::{Event, Options, Parser, Tag};

    let names = [
        "<img src=x onerror=document.title=1>&amp;\"'",
        "]]> | `code` *bold* _em_ ~~no~~ [link](x) ![i](y) \\| $x$ www.example.com",
        "影 CON",
        "two\nlines\u{1b}[31m\u{ffff}",
    ];
    let (right, flipped) = (ramp(40, 30), flip_vertical(&ramp(40, 30)));
    let folder = with_pictures(&[("<b>a|/x.png", &right), ("b/x.png", &right)]);
    for (side, picture) in [("<b>a|", &right), ("b", &flipped)] {
        names
            .iter()
            .for_each(|name| picture.save(folder.path(&format!("{side}/{name}.png"))).unwrap());
        // Not every file system takes a name that is not UTF-8.
        let _ = right.save(folder.path(side).join(OsStr::from_bytes(b"\xff.png")));
    }
    folder.differs("compare <b>a| b -o saved");
    let is_safe = |name: &str| {
        name.bytes().all(|byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'-' | b'.'))
    };
    assert!(
        fs::read_dir(folder.path("saved"))
            .unwrap()
            .all(|file| is_safe(file.unwrap().file_name().to_str().unwrap()))
    );

    let line = "compare saved -o page --junit junit.xml --markdown summary.md";
    let found = rows(&folder.differs(line));
    assert!(
        names.iter().all(|name| found.contains(&format!("{name}: flipped-y flipped-y"))),
        "{found:?}"
    );
    assert!(!folder.run(line).stdout.contains('\u{1b}'));

    let xml = folder.text("junit.xml");
    let xml = roxmltree::Document::parse(&xml).unwrap();
    let failures = xml.descendants().filter(|node| node.has_tag_name("failure"));
    let failed: Vec<&str> =
        failures.clone().map(|node| node.parent().unwrap().attribute("name").unwrap()).collect();
    assert_eq!((failed.len(), xml.root_element().attribute("failures")), (8, Some("8")));
    assert!(names[..3].iter().all(|name| failed.contains(name)), "{failed:?}");
    assert!(failures.clone().all(|node| node.text().unwrap().contains("negate the projection")));

    let (markdown, mut text, mut cells) = (folder.text("summary.md"), String::new(), 0);
    for event in Parser::new_ext(&markdown, Options::all() - Options::ENABLE_SMART_PUNCTUATION) {
        match event {
            Event::Text(part) => text += &part,
            Event::Start(Tag::TableCell) => cells += 1,
            Event::Html(tag) | Event::InlineHtml(tag) => {
                assert!(["<code>", "</code>"].contains(&&*tag), "{tag}");
            }
            Event::Start(Tag::Link { .. } | Tag::Image { .. } | Tag::Emphasis) => {
                panic!("{markdown}")
            }
            _ => {}
        }
    }
    assert!(cells == 5 * 4 && names[..3].iter().all(|name| text.contains(name)), "{markdown}");

    let script = r#"<script>onload = () => document.title = [
        document.querySelectorAll("b, [onerror]").length,
        [...document.querySelectorAll("tbody th")].some(cell => cell.firstChild.data.endsWith("=1>&amp;\"'")),
    ]</script>"#;
    folder.browse("page/index.html", script).inspect(|title| assert_eq!(title, "0,true"));

    folder.refuses("compare saved --junit x --markdown ./x", "name one file");
    folder.refuses("compare saved --junit b/x.png", "choose another");
}

/// Finds a scene far down the page, whose pictures are files, and inspects it.
const FIND: &str = r#"<script>onload = async () => {
  const shown = () => [...document.querySelectorAll("tbody tr:not([hidden])")];
  const found = [shown().length, shown()[0].cells[0].firstChild.data];
  more.click();
  found.push(shown().length);
  filter.value = "FRAME-998";
  filter.oninput();
  await inspect(shown()[0].querySelector(".tile"));
  found.push(shown().length, inspector.open, pictures()[0].naturalWidth, pictures()[0].src.split("/").pop());
  document.title = found.join("|");
};</script>"#;

#[test]
fn a_thousand_pictures_take_little_memory_and_the_page_starts_with_what_fails() {
    if !is_linux() {
        return;
    }
    let right = ramp(320, 240);
    let folder = with_pictures(&[("a/frame-0.png", &right), ("b/frame-0.png", &right)]);
    for (number, side) in (1..1000).flat_map(|number| [(number, "a"), (number, "b")]) {
        fs::copy(folder.path("a/frame-0.png"), folder.path(&format!("{side}/frame-{number}.png")))
            .unwrap();
    }
    flip_vertical(&right).save(folder.path("b/frame-900.png")).unwrap();

    // Their pixels are 614 MB, and their maps 154 MB.
    let run = Run::of(&mut folder.after("ulimit -d 100000", "compare a b"));
    assert!(run.status == 1 && run.stdout.lines().count() < 40, "{run:#?}");
    assert!(run.stdout.contains("frame-900") && run.stdout.contains("1 of 1000"), "{run:#?}");
    assert!(folder.text("clipspace-report/index.html").len() < 4_000_000);
    let title = folder.browse("clipspace-report/index.html", FIND);
    title.inspect(|title| assert_eq!(title, "100|frame-900|200|1|true|320|frame-998.b.png"));
}

#[test]
fn folders_are_named_by_the_part_in_which_their_paths_differ() {
    let picture = &RgbaImage::from_fn(8, 8, |x, _| Rgba([30 * x as u8, 0, 0, 255]));
    let folder = with_pictures(&[("vulkan/color/a.png", picture), ("gl/color/a.png", picture)]);
    let adapters = &folder.json("compare vulkan/color gl/color")["adapters"];
    assert_eq!([&adapters[0]["id"], &adapters[1]["id"]], ["vulkan", "gl"]);
}
