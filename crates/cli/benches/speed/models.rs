//! Generates model files of any size.

use std::{
    f64::consts::{PI, TAU},
    fs::{self, File},
    io::{self, BufWriter, Write},
    path::Path,
};

use glam::DVec3;

/// Writes a model with the given number of triangles, objects, materials or vertices.
pub type Generator = fn(&Path, u32) -> io::Result<()>;

/// A UV sphere of about this many triangles: each vertex's position and texture coordinates, and each
/// triangle's indices.
fn sphere_of(
    triangles: u32,
) -> (impl Iterator<Item = [f64; 5]> + Clone, impl Iterator<Item = [u32; 3]> + Clone) {
    let steps = (f64::from(triangles) / 2.0).sqrt().ceil() as u32;
    let grid = |side: u32| (0..side).flat_map(move |row| (0..side).map(move |one| [row, one]));
    let vertices = grid(steps + 1).map(move |place| {
        let [v, u] = place.map(|step| f64::from(step) / f64::from(steps));
        let (radius, y) = (PI * v).sin_cos();
        [radius * (TAU * u).sin(), y, radius * (TAU * u).cos(), u, v]
    });
    let faces = grid(steps).flat_map(move |[row, column]| {
        let a = row * (steps + 1) + column;
        [[a, a + steps + 1, a + steps + 2], [a, a + steps + 2, a + 1]]
    });
    (vertices, faces)
}

/// A sphere as OBJ, with positions, texture coordinates and normals.
pub fn sphere(path: &Path, triangles: u32) -> io::Result<()> {
    let (mut obj, (vertices, faces)) = (BufWriter::new(File::create(path)?), sphere_of(triangles));
    for [x, y, z, u, v] in vertices {
        writeln!(obj, "v {x:.6} {y:.6} {z:.6}\nvt {u:.6} {v:.6}\nvn {x:.6} {y:.6} {z:.6}")?;
    }
    for [a, b, c] in faces.map(|face| face.map(|index| index + 1)) {
        writeln!(obj, "f {a}/{a}/{a} {b}/{b}/{b} {c}/{c}/{c}")?;
    }
    obj.flush()
}

/// A sphere as OBJ, with a texture of 1024×1024.
pub fn textured_sphere(path: &Path, triangles: u32) -> io::Result<()> {
    let texel = |x: u32, y: u32| image::Rgb([x / 4, y / 4, x ^ y].map(|value| value as u8));
    let picture = image::RgbImage::from_fn(1024, 1024, texel);
    picture.save(path.with_file_name("skin.png")).map_err(io::Error::other)?;
    fs::write(path.with_file_name("skin.mtl"), "newmtl skin\nKd 1 1 1\nmap_Kd skin.png\n")?;
    sphere(path, triangles)?;
    fs::write(path, "mtllib skin.mtl\nusemtl skin\n".to_owned() + &fs::read_to_string(path)?)
}

/// A sphere as binary PLY, with normals.
pub fn ply_sphere(path: &Path, triangles: u32) -> io::Result<()> {
    ply(path, triangles, &["x", "y", "z", "nx", "ny", "nz"])
}

/// A sphere as binary PLY with positions alone, like a scanner's output.
pub fn bare_ply_sphere(path: &Path, triangles: u32) -> io::Result<()> {
    ply(path, triangles, &["x", "y", "z"])
}

fn ply(path: &Path, triangles: u32, properties: &[&str]) -> io::Result<()> {
    let (mut ply, (vertices, faces)) = (BufWriter::new(File::create(path)?), sphere_of(triangles));
    writeln!(
        ply,
        "ply\nformat binary_little_endian 1.0\nelement vertex {}",
        vertices.clone().count()
    )?;
    properties.iter().try_for_each(|name| writeln!(ply, "property float {name}"))?;
    writeln!(
        ply,
        "element face {}\nproperty list uchar int vertex_indices\nend_header",
        faces.clone().count()
    )?;
    for vertex in vertices {
        (0..properties.len())
            .try_for_each(|k| ply.write_all(&(vertex[k % 3] as f32).to_le_bytes()))?;
    }
    for face in faces {
        ply.write_all(&[&[3], face.map(u32::to_le_bytes).as_flattened()].concat())?;
    }
    ply.flush()
}

/// An ellipsoid as ASCII PLY with normals and vertex colours, as BOP's models are.
pub fn colored_ellipsoid(path: &Path, triangles: u32, radii: [f64; 3]) -> io::Result<()> {
    let (mut ply, (vertices, faces)) = (BufWriter::new(File::create(path)?), sphere_of(triangles));
    writeln!(ply, "ply\nformat ascii 1.0\nelement vertex {}", vertices.clone().count())?;
    ["x", "y", "z", "nx", "ny", "nz"]
        .iter()
        .try_for_each(|name| writeln!(ply, "property float {name}"))?;
    ["red", "green", "blue"].iter().try_for_each(|name| writeln!(ply, "property uchar {name}"))?;
    writeln!(
        ply,
        "element face {}\nproperty list uchar int vertex_indices\nend_header",
        faces.clone().count()
    )?;
    for [x, y, z, u, v] in vertices {
        let (unit, radii) = (DVec3::new(x, y, z), DVec3::from(radii));
        let ([x, y, z], [nx, ny, nz]) =
            ((unit * radii).to_array(), (unit / radii).normalize().to_array());
        writeln!(
            ply,
            "{x:.4} {y:.4} {z:.4} {nx:.4} {ny:.4} {nz:.4} {:.0} {:.0} 128",
            255.0 * u,
            255.0 * v
        )?;
    }
    for [a, b, c] in faces {
        writeln!(ply, "3 {a} {b} {c}")?;
    }
    ply.flush()
}

/// A grid of squares, each an object.
pub fn objects(path: &Path, count: u32) -> io::Result<()> {
    squares(path, count, "o")
}

/// A grid of squares, each of another material.
pub fn materials(path: &Path, count: u32) -> io::Result<()> {
    let mut library = BufWriter::new(File::create(path.with_extension("mtl"))?);
    for index in 0..count {
        let red = f64::from(index) / f64::from(count);
        writeln!(library, "newmtl n{index}\nKd {red:.6} 0.5 0.2")?;
    }
    library.flush()?;
    squares(path, count, "usemtl")
}

fn squares(path: &Path, count: u32, keyword: &str) -> io::Result<()> {
    let mut obj = BufWriter::new(File::create(path)?);
    if keyword == "usemtl" {
        writeln!(obj, "mtllib {}", path.with_extension("mtl").display())?;
    }
    for index in 0..count {
        let (x, y) = (index % count.isqrt(), index / count.isqrt());
        writeln!(obj, "{keyword} n{index}\nv {x} {y} 0\nv {x}.8 {y} 0")?;
        writeln!(obj, "v {x}.8 {y}.8 0\nv {x} {y}.8 0\nf -4 -3 -2 -1")?;
    }
    obj.flush()
}

/// One convex face.
pub fn disc(path: &Path, corners: u32) -> io::Result<()> {
    face(path, corners, |_| 1.0)
}

/// One concave face, in which every other vertex is a reflex one.
pub fn gear(path: &Path, corners: u32) -> io::Result<()> {
    face(path, corners, |corner| if corner % 2 == 0 { 1.0 } else { 0.9 })
}

fn face(path: &Path, corners: u32, radius: fn(u32) -> f64) -> io::Result<()> {
    let mut obj = BufWriter::new(File::create(path)?);
    for corner in 0..corners {
        let (y, x) = (TAU * f64::from(corner) / f64::from(corners)).sin_cos();
        writeln!(obj, "v {} {} 0", x * radius(corner), y * radius(corner))?;
    }
    write!(obj, "f")?;
    (1..=corners).try_for_each(|corner| write!(obj, " {corner}"))?;
    obj.flush()
}
