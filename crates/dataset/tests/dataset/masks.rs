//! Amodal masks, of rectangles whose edges lie between pixels.

use clipspace_dataset::Outputs;
use serde_json::json;

use crate::support::*;

/// An object at this depth that covers these columns and rows under [`corner_camera`].
fn rectangle(name: &str, depth: f64, [left, right, top, bottom]: [i32; 4]) -> String {
    let vertex = |(x, y): (i32, i32)| {
        format!("v {} {} {depth}\n", f64::from(x) * depth / 10.0, f64::from(y) * depth / 10.0)
    };
    let vertices =
        [(left, top), (right, top), (right, bottom), (left, bottom)].map(vertex).concat();
    format!("o {name}\n{vertices}f -4 -3 -2 -1\n")
}

#[test]
fn a_mask_has_what_is_hidden_and_the_counts_have_what_is_beyond_the_picture() {
    let objects = [
        ("half hidden", 2.0, [10, 30, 10, 20], [10, 10, 10, 10], 0.5),
        ("in front", 1.0, [20, 40, 5, 25], [20, 5, 20, 20], 1.0),
        ("all hidden", 3.0, [22, 26, 6, 8], [-1; 4], 0.0),
        ("alone", 1.0, [50, 60, 30, 40], [50, 30, 10, 10], 1.0),
        ("cut off", 1.0, [-15, 5, 40, 56], [0, 40, 5, 8], 0.125),
        ("outside", 1.0, [70, 80, -9, -2], [-1; 4], 0.0),
    ];
    let obj = objects.map(|(name, depth, edges, ..)| rectangle(name, depth, edges)).concat();
    let folder = Folder::with(&[("scene.obj", &(obj + &rectangle("behind", -1.0, [0, 9, 0, 9])))]);
    on_every_adapter_and_swiftshader(|renderer| {
        let outputs = Outputs::default()
            .with_masks(folder.path("{object}.png"))
            .with_visible_masks(folder.path("v{index}.png"));
        let frames = folder.render(renderer, &corner_camera(), &outputs).unwrap();
        for (index, (name, _, [left, right, top, bottom], visible, fraction)) in
            objects.into_iter().enumerate()
        {
            let (object, area) = (&frames[0]["objects"][index], (right - left) * (bottom - top));
            assert_eq!(
                json!([
                    object["name"],
                    object["bbox_obj"],
                    object["bbox_visib"],
                    object["px_count_all"],
                    object["visib_fract"]
                ]),
                json!([name, [left, top, right - left, bottom - top], visible, area, fraction])
            );
            let seen = folder
                .picture(&format!("v{index:06}.png"))
                .pixels()
                .filter(|pixel| pixel[0] == 255)
                .count();
            assert_eq!(seen as f64, fraction * f64::from(area));
            for (x, y, pixel) in folder.picture(&format!("{}.png", index + 1)).enumerate_pixels() {
                let is_inside =
                    (left..right).contains(&(x as i32)) && (top..bottom).contains(&(y as i32));
                assert_eq!(pixel[0], if is_inside { 255 } else { 0 }, "{name} at {x}, {y}");
            }
        }
        assert_eq!(
            json!([frames[0]["objects"][6]["px_count_all"], frames[0]["picture"]]),
            json!([0, null])
        );
    });
}

#[test]
fn a_floor_that_reaches_behind_the_camera_has_a_mask() {
    // The floor is 1 below the eye and ends at z = 1, which is between rows 9 and 10.
    let floor = "o floor\nv -99 1 -1\nv 99 1 -1\nv 99 1 1\nv -99 1 1\nf 1 2 3 4\n";
    let folder = Folder::with(&[(
        "scene.obj",
        &(floor.to_owned() + &rectangle("box", 0.25, [20, 40, 5, 25])),
    )]);
    on_every_adapter(|renderer| {
        folder
            .render(
                renderer,
                &corner_camera(),
                &Outputs::default().with_masks(folder.path("m.png")),
            )
            .unwrap();
        assert!(
            folder
                .picture("m-1.png")
                .enumerate_pixels()
                .all(|(_, y, pixel)| (pixel[0] == 255) == (y >= 10))
        );
    });
}
