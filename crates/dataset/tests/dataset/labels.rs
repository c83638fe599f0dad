//! Maps of labels and of triangle indices.

use clipspace_dataset::Outputs;
use clipspace_model::Loader;

use crate::support::*;

fn ply(vertices: &[String], faces: &[String]) -> String {
    format!(
        "ply\nformat ascii 1.0\nelement vertex {}\nproperty double x\nproperty double y\nproperty double z\nproperty int near\n\
         element face {}\nproperty list uchar int vertex_indices\nproperty int part\nend_header\n{}{}",
        vertices.len(),
        faces.len(),
        vertices.concat(),
        faces.concat()
    )
}

fn outputs(folder: &Folder) -> Outputs {
    Outputs::default()
        .with_labels(folder.path("labels.npy"))
        .with_triangles(folder.path("triangles.npy"))
}

#[test]
fn each_pixel_has_the_index_and_the_label_of_its_own_triangle() {
    // First 70,000 triangles without area, so that the indices need more than 16 bits and several draws. Then a
    // small triangle around the centre of each pixel of the top 40 rows.
    let (mut vertices, mut faces) = (Vec::new(), vec!["3 0 0 0 -5\n".to_owned(); 70_000]);
    for pixel in 0..64 * 40 {
        let (x, y) = (f64::from(pixel % 64), f64::from(pixel / 64));
        vertices
            .extend([(0.1, 0.2), (0.9, 0.2), (0.5, 0.9)].map(|(right, down)| {
                format!("{} {} 1 0\n", (x + right) / 10.0, (y + down) / 10.0)
            }));
        faces.push(format!("3 {} {} {} {}\n", 3 * pixel, 3 * pixel + 1, 3 * pixel + 2, pixel % 7));
    }
    let mut folder = Folder::with(&[("grid.ply", &ply(&vertices, &faces))]);
    folder.loader = || Loader::new().label_property("part".to_owned());
    let expected = |value: fn(i32) -> i32| {
        Vec::from_iter((0..64 * 48).map(|pixel| if pixel < 64 * 40 { value(pixel) } else { -1 }))
    };
    on_every_adapter_and_swiftshader(|renderer| {
        folder.render(renderer, &corner_camera(), &outputs(&folder)).unwrap();
        assert_eq!(folder.array::<i32>("triangles.npy"), expected(|pixel| 70_000 + pixel));
        assert_eq!(folder.array::<i32>("labels.npy"), expected(|pixel| pixel % 7));

        let as_png = Outputs::default().with_triangles(folder.path("triangles.png"));
        let error = folder.render(renderer, &corner_camera(), &as_png).unwrap_err();
        assert!(error.to_string().contains("not 70000; use .npy"), "{error}");
    });
}

#[test]
fn vertex_labels_are_those_of_the_nearest_vertex_in_space_and_never_a_blend() {
    // The triangle recedes, so weights that were linear on the screen would differ.
    let corners = [[0.0, 0.0, 1.0], [19.2, 0.0, 3.0], [0.0, 4.8, 1.0]];
    let vertices = Vec::from_iter(
        corners
            .iter()
            .zip([0, 500, 1000])
            .map(|([x, y, z], label)| format!("{x} {y} {z} {label}\n")),
    );
    let mut folder =
        Folder::with(&[("triangle.ply", &ply(&vertices, &["3 0 1 2 0\n".to_owned()]))]);
    folder.loader = || Loader::new().label_property("near".to_owned());
    on_every_adapter_and_swiftshader(|renderer| {
        folder.render(renderer, &corner_camera(), &outputs(&folder)).unwrap();
        let mut checked = 0;
        for (pixel, label) in (0..).zip(folder.array::<i32>("labels.npy")) {
            // The ray through the pixel meets the plane z = 1 + x / 9.6.
            let [u, v] = [pixel % 64, pixel / 64].map(|index| (f64::from(index) + 0.5) / 10.0);
            let depth = 1.0 / (1.0 - u / 9.6);
            let [b, c] = [u * depth / 19.2, v * depth / 4.8];
            let mut weights = [(1.0 - b - c, 0), (b, 500), (c, 1000)];
            weights.sort_by(|a, b| a.0.total_cmp(&b.0));
            if weights[0].0.abs() > 1e-3 && weights[2].0 - weights[1].0 > 1e-3 {
                assert_eq!(
                    label,
                    if weights[0].0 < 0.0 { -1 } else { weights[2].1 },
                    "pixel {pixel}"
                );
                checked += 1;
            }
        }
        assert!(checked > 3000);
    });
}

#[test]
fn the_points_of_a_cloud_have_labels_and_are_no_triangles() {
    let vertices = ["1.05 1.05 1 3\n", "4.05 2.05 1 0\n"].map(str::to_owned);
    let mut folder = Folder::with(&[("cloud.ply", &ply(&vertices, &[]))]);
    folder.loader = || Loader::new().label_property("near".to_owned());
    on_every_adapter(|renderer| {
        let outputs = outputs(&folder).with_labels(folder.path("labels.png"));
        folder.render(renderer, &corner_camera(), &outputs).unwrap();
        let labels = image::open(folder.path("labels.png")).unwrap().into_luma16();
        assert_eq!([(10, 10), (40, 20), (0, 0)].map(|at| labels[at][0]), [3, 0, 65535]);
        assert!(folder.array::<i32>("triangles.npy").iter().all(|&index| index == -1));
    });
}
