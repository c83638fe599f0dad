//! The models that are built into clipspace. Their files are written by
//! `cargo run -p clipspace-assets --example generate`.

// This serves the `doctor` of clipspace-compare, and is not part of the public API.
#[doc(hidden)]
pub mod calibration;

use clipspace_model::{Assembly, Error, Loaded, Loader};

const TEAPOT: [(&str, &[u8]); 3] = [
    ("teapot.obj", include_bytes!("teapot/teapot.obj")),
    ("teapot.mtl", include_bytes!("teapot/teapot.mtl")),
    ("glaze.png", include_bytes!("teapot/glaze.png")),
];

/// A textured porcelain teapot, about 3 units long and 1.6 high. It stands on y = 0 with its spout
/// toward +X.
#[must_use]
pub fn teapot() -> Loaded {
    Loader::new().load_from_memory(TEAPOT[0].0, &TEAPOT).expect("the built-in teapot is a model")
}

/// The [`teapot`] as a scene of one instance named `teapot`, with the options of a loader. It lists no files.
///
/// # Errors
/// If the loader asks for something that the teapot lacks, such as an animation.
pub fn teapot_with(loader: Loader<'_>) -> Result<Loaded<Assembly>, Error> {
    let [(_, obj), others @ ..] = TEAPOT;
    let mut teapot =
        loader.assemble_from_memory(["teapot"], &[&[("teapot", obj)], &others[..]].concat())?;
    (teapot.files, teapot.paths) = Default::default();
    Ok(teapot)
}

/// A vase, a bowl, a canister, a glass ball and a pearl on a cushion, on a tray of radius 1.66 that stands on
/// y = 0. Their physically based materials have a clear coat, a normal map, anisotropy, a volume, iridescence and
/// sheen. It needs the feature `still-life`.
#[cfg(feature = "still-life")]
#[must_use]
pub fn still_life() -> Loaded {
    const FILE: (&str, &[u8]) = ("still_life.glb", include_bytes!("still_life.glb"));
    Loader::new().load_from_memory(FILE.0, &[FILE]).expect("the built-in still life is a model")
}

#[cfg(test)]
mod tests {
    use super::teapot;

    #[test]
    fn the_teapot_needs_no_repair() {
        let teapot = teapot();
        assert_eq!((teapot.warnings, teapot.repairs), (vec![], vec![]));
        assert_eq!(teapot.summary.textures, 1);
    }

    #[cfg(feature = "still-life")]
    #[test]
    fn the_still_life_needs_no_repair() {
        let still_life = super::still_life();
        assert_eq!((still_life.warnings, still_life.repairs), (vec![], vec![]));
        assert!(still_life.model.meshes().iter().all(|mesh| mesh.material().is_physically_based()));
    }

    #[test]
    fn the_teapots_normals_agree_with_its_winding_and_point_outward() {
        let mut volume = 0.0;
        for mesh in teapot().model.meshes() {
            for triangle in mesh.indices().as_chunks::<3>().0 {
                let [a, b, c] = triangle.map(|index| mesh.vertices()[index as usize]);
                let area = (b.position - a.position).cross(c.position - a.position);
                assert!(area.dot(a.normal + b.normal + c.normal) > 0.0, "at {}", a.position);
                volume += area.dot(a.position) / 6.0;
            }
        }
        // By the divergence theorem, a surface that is inside out has a negative volume.
        assert!(volume > 0.0);
    }
}
