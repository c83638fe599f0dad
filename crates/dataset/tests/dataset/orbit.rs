//! Cameras that are placed by azimuth and elevation.

use clipspace_dataset::{CameraSetup, CameraSource};
use clipspace_renderer::{Framing, ViewDirection};
use convention::{Angle, EyeSpace};
use glam::{DVec3, dvec3};

use crate::support::*;

fn orbit(
    directions: impl IntoIterator<Item = ViewDirection>,
    distance: Option<f64>,
) -> CameraSetup {
    let directions = directions.into_iter().collect();
    CameraSetup::new(dialect("webgpu")).with_source(CameraSource::Orbit { directions, distance })
}

#[test]
fn azimuth_turns_from_the_front_to_the_right_and_elevation_reaches_the_pole() {
    let (folder, center) = (Folder::with(&[WALL]), dvec3(0.0, -0.4, 2.0));
    for (up, degrees, toward, top) in [
        (DVec3::Y, [0.0, 0.0], DVec3::Z, DVec3::Y),
        (DVec3::Y, [90.0, 0.0], DVec3::X, DVec3::Y),
        (DVec3::Y, [0.0, 90.0], DVec3::Y, DVec3::NEG_Z),
        (DVec3::Z, [0.0, 0.0], DVec3::NEG_Y, DVec3::Z),
        (
            DVec3::Z,
            [90.0, -30.0],
            dvec3(0.75_f64.sqrt(), 0.0, -0.5),
            dvec3(0.5, 0.0, 0.75_f64.sqrt()),
        ),
    ] {
        let [azimuth, elevation] = degrees.map(Angle::degrees);
        let setup = orbit([ViewDirection { azimuth, elevation }], Some(5.0))
            .with_framing(Framing::default().with_up(up));
        let pose = folder.shots(&setup).all[0].camera.view.pose_f64(EyeSpace::RightHanded);
        let found = [pose.z_axis, pose.y_axis, pose.w_axis].map(|axis| axis.truncate());
        assert!(
            found
                .iter()
                .zip([toward, top, center + 5.0 * toward])
                .all(|(a, b)| a.abs_diff_eq(b, 1e-7)),
            "{degrees:?}: {pose}"
        );
        assert!((pose.determinant() - 1.0).abs() < 1e-12);
    }
}

#[test]
fn views_over_a_sphere_are_even_and_each_shows_the_whole_model() {
    let folder = Folder::with(&[]);
    let (model, shots) =
        (folder.load().model, folder.shots(&orbit(ViewDirection::over_sphere(100), None)));
    let center = model.bounds().unwrap().center();
    let offsets = Vec::from_iter(shots.all.iter().map(|shot| shot.camera.view.position() - center));
    let mut fullest = 0.0_f64;
    for (shot, offset) in shots.all.iter().zip(&offsets) {
        assert!((offset.length() - offsets[0].length()).abs() < 1e-9);
        // A hexagonal packing of 100 points on a sphere has 21.8° between neighbours. Random points have pairs within 2°.
        let nearest = offsets
            .iter()
            .filter(|other| *other != offset)
            .map(|other| other.angle_between(*offset))
            .fold(9.0, f64::min);
        assert!((17.0..22.0).contains(&nearest.to_degrees()), "{}", nearest.to_degrees());
        let clip_from_world = shot.camera.projection.matrix_f64() * shot.camera.view_matrix_f64();
        let reach = model
            .positions()
            .map(|point| clip_from_world.project_point3(point).truncate().abs().max_element());
        fullest = reach.fold(fullest, f64::max);
    }
    assert!((0.85..1.0).contains(&fullest), "{fullest}");
}

#[test]
fn a_grid_has_every_azimuth_at_every_elevation() {
    let ([azimuths, elevations], steps) =
        ([[10.0, 20.0], [0.0, 45.0]].map(|both| both.map(Angle::degrees)), 2);
    let degrees = |one: ViewDirection| {
        [one.azimuth, one.elevation].map(|angle| angle.to_degrees().round() as i32)
    };
    let found = Vec::from_iter(ViewDirection::grid(&azimuths, &elevations, steps).map(degrees));
    assert_eq!(
        found,
        [[10, 0], [190, 0], [20, 0], [200, 0], [10, 45], [190, 45], [20, 45], [200, 45]]
    );
}
