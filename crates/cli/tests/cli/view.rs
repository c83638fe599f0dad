//! Tests of `view` and the other windows, on a real display and on each backend.

use std::{
    fs,
    io::{BufRead, BufReader},
    path::{Path, PathBuf},
    process::{Child, Command, Stdio},
    thread::sleep,
    time::Duration,
};

use clipspace_compare::{Criteria, Picture, Verdict};
use clipspace_testkit::{Display, available};
use image::{DynamicImage, RgbImage};

use crate::{render::CARD, support::*, x11::*};

const RED: [u8; 3] = [255, 0, 0];
/// The sRGB-encoded value of `Kd 0.25`. It shows that the window encodes exactly once.
const GREY: [u8; 3] = [137; 3];
const PANEL: u32 = 280;

/// A child process that is killed on drop, in case the test fails before it has ended.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

impl Running {
    /// The processor time that it has used, in the kernel's ticks.
    fn ticks(&self) -> u64 {
        let status = fs::read_to_string(format!("/proc/{}/stat", self.0.id())).unwrap();
        status.split(' ').skip(13).take(2).map(|field| field.parse::<u64>().unwrap()).sum()
    }

    /// Waits until the process has been idle for half a second.
    #[track_caller]
    fn wait_until_idle(&self) {
        let work = || {
            let before = self.ticks();
            sleep(Duration::from_millis(500));
            self.ticks() - before
        };
        eventually(work, |&ticks| ticks == 0);
    }
}

/// The left, top, right and bottom of the pixels of a colour.
fn bounding_box(picture: &RgbImage, color: [u8; 3], from_column: u32) -> Option<[u32; 4]> {
    let pixels =
        picture.enumerate_pixels().filter(|(x, _, pixel)| *x >= from_column && pixel.0 == color);
    let boxes = pixels.map(|(x, y, _)| [x - from_column, y, x - from_column + 1, y + 1]);
    boxes.reduce(|a, b| [a[0].min(b[0]), a[1].min(b[1]), a[2].max(b[2]), a[3].max(b[3])])
}

#[test]
fn the_window_shows_the_model_and_responds_to_each_input() {
    let grey_card = CARD[0].1.replace("card.mtl", "grey.mtl");
    let folder = Folder::with(&[
        CARD[0],
        CARD[1],
        ("grey.obj", &grey_card),
        ("grey.mtl", "newmtl red\nKd 0.25"),
        ("bad.obj", "<html>"),
    ]);
    let backends = folder.backends();
    for (turn, backend) in backends.iter().enumerate() {
        let Some(display) = Display::start() else { return };
        let user = User::at(&display.name);
        let mut command = folder.command(&format!(
            "view card.obj --backend {backend} --size 300x200 --fovy 90 --eye 0,0,0 --target 0,0,-2 --view unlit --background #0000ff --json"
        ));
        let mut running =
            Running(display.give_to(&mut command).stdout(Stdio::piped()).spawn().unwrap());
        let window = user.window(&format!("card.obj · {backend}"));
        let card = || bounding_box(&user.capture(window), RED, PANEL);

        // The card is 0.1..0.9 by 0.2..0.6 at distance 2, where the picture is 4 high.
        eventually(card, |card| *card == Some([155, 70, 195, 90]));
        assert_eq!(user.capture(window).get_pixel(PANEL + 2, 2).0, [0, 0, 255]);
        running.wait_until_idle();
        user.resize(window, 1, 1);
        running.wait_until_idle();
        user.resize(window, PANEL + 400, 400);
        eventually(card, |card| *card == Some([210, 140, 290, 180]));

        // The panel shows a distance only while the cursor is over the card.
        let panel_at = |place| {
            user.point_at(place);
            running.wait_until_idle();
            image::imageops::crop_imm(&user.capture(window), 0, 0, PANEL, 400).to_image()
        };
        let beside = panel_at((400, 300));
        assert!(panel_at((530, 160)) != beside && panel_at((420, 320)) == beside);

        user.button(3, true);
        running.wait_until_idle();
        user.point_at((450, 340));
        eventually(card, |card| *card == Some([240, 160, 320, 200]));
        user.button(3, false);

        user.key('s');
        let name = format!("clipspace-{}.png", turn + 1);
        let saved = eventually(|| image::open(folder.path(&name)).ok(), Option::is_some);
        assert_eq!(bounding_box(&saved.unwrap().into_rgb8(), RED, 0), Some([240, 160, 320, 200]));

        let width = |card: &Option<[u32; 4]>| card.map_or(0, |card| card[2] - card[0]);
        user.click(4);
        eventually(card, |card| width(card) > 85);
        user.click(5);
        running.wait_until_idle();
        assert!(width(&card()).abs_diff(80) <= 2);

        // 100 pixels are 45°, so the card is seen at a slant.
        user.button(1, true);
        running.wait_until_idle();
        user.point_at((550, 340));
        eventually(card, |card| (30..70).contains(&width(card)));
        user.button(1, false);

        // Open the panel's first combo box, and choose its third entry: the normals.
        for place in [(180, 22), (150, 88)] {
            user.point_at(place);
            user.click(1);
            running.wait_until_idle();
        }
        eventually(card, Option::is_none);
        user.key('2');

        user.drop_file(window, &folder.path("bad.obj"));
        running.wait_until_idle();
        assert!(card().is_some());
        user.drop_file(window, &folder.path("grey.obj"));
        eventually(|| bounding_box(&user.capture(window), GREY, PANEL), |card| width(card) > 250);

        // The panel's width is in points, so the picture now starts twice as far in.
        user.set_dpi(192);
        eventually(
            || bounding_box(&user.capture(window), [0, 0, 255], 0),
            |area| *area == Some([2 * PANEL, 0, 2 * PANEL + 800, 800]),
        );
        user.key('h');
        eventually(
            || bounding_box(&user.capture(window), [0, 0, 255], 0),
            |area| area.is_some_and(|area| area[0] == 0),
        );

        if let Some(other) = backends.iter().find(|&other| other != backend) {
            user.key('b');
            let window = user.window(&format!("grey.obj · {other}"));
            eventually(|| bounding_box(&user.capture(window), GREY, 0), |card| width(card) > 500);
        }
        user.key('q');
        assert!(eventually(|| running.0.try_wait().unwrap(), Option::is_some).unwrap().success());
        // Vulkan's validation layer would report here.
        assert_eq!(std::io::read_to_string(running.0.stdout.take().unwrap()).unwrap(), "{}\n");
    }
}

#[test]
fn the_window_refines_to_the_picture_that_render_draws_from_its_printed_camera_and_a_dropped_environment()
 {
    let Some(display) = Display::start() else { return };
    let (folder, user) = (Folder::with(&[]), User::at(&display.name));
    folder.write("sky.hdr", crate::lighting::SKY);
    let light = "--ground --samples 4 --background environment";
    let mut command = folder.command(&format!("view --size 120x90 {light}"));
    let mut running =
        Running(display.give_to(&mut command).stdout(Stdio::piped()).spawn().unwrap());
    let window = user.window("teapot");
    running.wait_until_idle();
    user.point_at((PANEL as i16 + 60, 40));
    user.click(4);
    user.drop_file(window, &folder.path("sky.hdr"));
    running.wait_until_idle();
    user.key('c');
    let camera = BufReader::new(running.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();

    folder.json(&format!("render {camera} {light} --environment sky.hdr -o out.png"));
    let rendered = DynamicImage::from(folder.picture("out.png")).into_rgb8();
    let differing = || {
        let shown = user.capture(window);
        let differs = |(x, y, pixel): &(u32, u32, &image::Rgb<u8>)| {
            (0..3).any(|channel| shown[(PANEL + x, *y)][channel].abs_diff(pixel[channel]) > 2)
        };
        rendered.enumerate_pixels().filter(differs).count()
    };
    // The printed camera is rounded, which can move a sample across an edge.
    eventually(differing, |&count| count < 10);
}

#[test]
fn with_no_display_it_points_to_render() {
    let folder = Folder::with(&[]);
    let run = Run::of(
        folder
            .command("view")
            .env_remove("DISPLAY")
            .env_remove("WAYLAND_DISPLAY")
            .env_remove("WAYLAND_SOCKET"),
    );
    assert!(
        run.status == 2
            && run.stderr.contains("no display")
            && run.stderr.contains("clipspace render"),
        "{run:#?}"
    );
}

#[test]
fn the_mandelbrot_window_zooms_about_the_cursor_and_prints_its_view() {
    for backend in Folder::with(&[]).backends() {
        // A new folder for each backend, so that each run's screenshot is `clipspace-1.png`.
        let folder = Folder::with(&[]);
        let Some(display) = Display::start() else { return };
        let user = User::at(&display.name);
        let line = format!(
            "mandelbrot --center 0,1 --span 4e-60 --size 400x200 --samples 1 --backend {backend}"
        );
        let mut running = Running(
            display.give_to(&mut folder.command(&line)).stdout(Stdio::piped()).spawn().unwrap(),
        );
        let mut lines = BufReader::new(running.0.stdout.take().unwrap()).lines();
        let window = user.window(&format!("Mandelbrot · {backend}"));
        let mut printed = || {
            running.wait_until_idle();
            user.key('c');
            let command = lines.next().unwrap().unwrap();
            let words: Vec<&str> = command.split([' ', ',']).collect();
            let [real, span] = [3, 6].map(|word| words[word].parse::<f64>().unwrap() * 1e60);
            (real, words[4].to_owned(), span, command)
        };

        // The cursor is 100 pixels to the right of the centre, on 1e-60 + i.
        user.point_at((300, 100));
        (0..3).for_each(|_| user.click(4));
        let (real, imaginary, span, _) = printed();
        assert!(
            span < 2.0 && (real + span / 4.0 - 1.0).abs() < 1e-4 && imaginary == "1",
            "{real} {imaginary} {span}"
        );
        // Dragging to the left and down brings what is to the right and above.
        user.button(1, true);
        running.wait_until_idle();
        user.point_at((200, 150));
        running.wait_until_idle();
        user.button(1, false);
        let (real, imaginary, _, command) = printed();
        let above = imaginary.replacen("1.", "0.", 1).parse::<f64>().unwrap() * 1e60;
        assert!((real - 1.0).abs() < 1e-4 && (above - span / 8.0).abs() < 1e-4, "{command}");

        user.key('h');
        user.key('s');
        folder.json(&format!(
            "{} -o same.png --backend {backend}",
            command.replace("clipspace ", "")
        ));
        // The window has kept the reference orbit of an earlier view, so its `f32` results are rounded
        // differently.
        let same = Picture::from(&folder.picture("same.png"));
        let strict = Criteria::strict(Default::default());
        let verdict = |picture: RgbImage| {
            same.compare(&DynamicImage::from(picture).into(), &strict).unwrap().verdict
        };
        eventually(|| verdict(user.capture(window)), |&verdict| verdict != Verdict::Different);
        let mut moved = user.capture(window);
        moved.rotate_left(3);
        assert_eq!(verdict(moved), Verdict::Different, "a pixel to the side passes too");
        user.key('q');
        assert!(running.0.wait().unwrap().success());
        assert_eq!(crate::mandelbrot::command_of(&folder, "clipspace-1.png"), command);
    }
}

fn shadows() -> PathBuf {
    Path::new(env!("CARGO_BIN_EXE_clipspace")).with_file_name("examples/shadows")
}

#[test]
fn in_the_shadows_example_a_key_switches_the_convention_and_the_picture_stays() {
    let example = shadows();
    for backend in Folder::with(&[]).backends() {
        let Some(display) = available("command", example.exists()).then(Display::start).flatten()
        else {
            return;
        };
        let user = User::at(&display.name);
        let running = Running(
            display
                .give_to(&mut Command::new(&example))
                .env("WGPU_BACKEND", backend)
                .spawn()
                .unwrap(),
        );
        let look = |convention: &str| {
            let window = user.window(&format!("shadows in {convention} "));
            running.wait_until_idle();
            Picture::from(DynamicImage::from(user.capture(window)))
        };
        let first = look("webgpu,rh");
        assert!(!first.is_blank());
        for next in ["webgpu,rh,reversed", "opengl,rh", "vulkan,rh"] {
            user.key(' ');
            assert_ne!(
                first.compare(&look(next), &Criteria::default()).unwrap().verdict,
                Verdict::Different
            );
        }
    }
}

#[test]
fn a_window_fits_a_small_screen_and_q_ends_it_at_any_size() {
    let folder = Folder::with(&CARD);
    let view = |size| folder.command(&format!("view card.obj --background #0000ff --size {size}"));
    // Nine tenths of the screen have room for the panel and half of the picture. The small one's panel is 0.7 as wide.
    let mut cases = vec![
        ((1600, 1000), view("2320x1000"), "card.obj", (PANEL + 1160, 500), Some(PANEL)),
        ((800, 600), view("1048x800"), "card.obj", (196 + 524, 400), Some(196)),
    ];
    if available("command", shadows().exists()) {
        cases.push(((800, 600), Command::new(shadows()), "shadows", (720, 405), None));
    }
    for ((width, height), mut command, title, size, panel) in cases {
        let Some(display) = Display::of_size(width, height) else { return };
        let user = User::at(&display.name);
        let mut running = Running(display.give_to(&mut command).spawn().unwrap());
        let window = user.window(title);
        assert_eq!(user.capture(window).dimensions(), size);
        eventually(
            || bounding_box(&user.capture(window), [0, 0, 255], 0),
            |area| area.map(|area| area[0]) == panel,
        );
        user.resize(window, 50, 50);
        running.wait_until_idle();
        user.key('q');
        eventually(|| running.0.try_wait().unwrap(), |end| end.is_some_and(|end| end.success()));
    }
}

#[test]
fn on_wayland_each_backend_shows_the_model_or_says_what_will() {
    let mut shown = 0;
    for backend in Folder::with(&[]).backends() {
        let mut folder = Folder::with(&CARD);
        folder.variables =
            vec![("XDG_RUNTIME_DIR", folder.path("").into()), ("WAYLAND_DISPLAY", "own".into())];
        let weston = |program: &str| {
            let mut command = Command::new(program);
            command
                .envs(folder.variables.clone())
                .current_dir(folder.path(""))
                .stderr(Stdio::null());
            command
        };
        // With pixman in place of GL, Weston 10 crashes in about one run in ten.
        let flags = "--backend=headless-backend.so --use-gl --debug --no-config --socket=own";
        let server = weston("weston").args(flags.split(' ')).spawn().map(Running);
        if !available("weston", server.is_ok()) {
            return;
        }
        eventually(|| folder.path("own").exists(), |&is_ready| is_ready);

        let mut command = folder.command(&format!(
            "view card.obj --backend {backend} --size 300x200 --fovy 90 --eye 0,0,0 --target 0,0,-2 --view unlit"
        ));
        let mut running =
            Running(command.env_remove("DISPLAY").stderr(Stdio::piped()).spawn().unwrap());
        let card = || {
            weston("weston-screenshooter").status().ok()?;
            let mut paths = folder.path("").read_dir().ok()?.map(|entry| entry.unwrap().path());
            let path = paths.find(|path| path.extension().is_some_and(|one| one == "png"))?;
            let (screen, ()) = (image::open(&path).unwrap(), fs::remove_file(path).unwrap());
            bounding_box(&screen.into_rgb8(), RED, 0)
                .map(|[left, top, right, bottom]| [right - left, bottom - top])
        };
        // The card is 0.8 by 0.4 at distance 2, where the picture is 4 high.
        let look = || (card() == Some([40, 20]), running.0.try_wait().unwrap());
        match eventually(look, |(is_shown, end)| *is_shown || end.is_some()) {
            (true, _) => shown += 1,
            (_, end) => {
                let stderr = std::io::read_to_string(running.0.stderr.take().unwrap()).unwrap();
                assert!(
                    backend == "gl" && stderr.contains("unset WAYLAND_DISPLAY"),
                    "{backend}: {stderr}"
                );
                assert_eq!(end.unwrap().code(), Some(2));
            }
        }
    }
    assert!(shown > 0 || !available("vulkan", false));
}
