//! The order of a trajectory's seven columns, as its header names them.

use std::{array::from_fn, sync::LazyLock};

use regex_lite::Regex;

use crate::numbers::regex;

/// A unit, as in `x [m]`.
static UNIT: LazyLock<Regex> = LazyLock::new(|| regex(r"[\[(](m|[cm]m|ns|s|)[\])]"));
static NUMBERED: LazyLock<Regex> = LazyLock::new(|| regex(r"\bq(uat(ernion)?)?[_.\[ ]?0\b"));

/// Where x, y and z stand among them, and then the quaternion's x, y, z and w.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Columns(pub [usize; 7]);

impl Columns {
    pub const TUM: Self = Self([0, 1, 2, 3, 4, 5, 6]);

    /// `None` unless a header in lower case names those of the quaternion.
    pub fn of(header: &str) -> Option<Self> {
        let header = UNIT.replace_all(header, " ");
        let words = header.split(|c: char| !c.is_alphanumeric() && !"_.".contains(c));
        let names: Vec<(String, usize)> = words.filter_map(stem_and_axis).collect();
        // The last, as `x y z w x y z` is a position and then a quaternion.
        let (start, turn) =
            (0..names.len()).rev().find_map(|at| Some((at, group::<4>(&names, at)?)))?;
        let before = start.checked_sub(3).and_then(|at| group::<3>(&names, at));
        let (place, [place_at, turn_at]) = match (before, group::<3>(&names, start + 4)) {
            (None, Some(after)) => (after, [4, 0]),
            _ => (before.unwrap_or([0, 1, 2]), [0, 3]),
        };
        Some(Self(from_fn(|i| if i < 3 { place_at + place[i] } else { turn_at + turn[i - 3] })))
    }

    /// Whether a header counts the quaternion's parts from `q0`, which to some is w and to others x.
    pub fn are_numbered(header: &str) -> bool {
        NUMBERED.is_match(header)
    }

    /// Whether the quaternion stands before the position.
    pub const fn turn_first(self) -> bool {
        self.0[3] < self.0[0]
    }
}

/// The axis, from 0 for x to 3 for w, is a letter by itself, as in `x_pos`; or else the last, as in `qw`.
fn stem_and_axis(name: &str) -> Option<(String, usize)> {
    let mut parts: Vec<&str> = name.split(['_', '.']).filter(|part| !part.is_empty()).collect();
    let alone = parts.iter().rposition(|part| matches!(*part, "x" | "y" | "z" | "w"));
    let at =
        alone.or_else(|| parts.iter().rposition(|part| part.ends_with(['x', 'y', 'z', 'w'])))?;
    let (rest, letter) = parts[at].split_at(parts[at].len() - 1);
    parts[at] = rest;
    Some((parts.concat(), "xyzw".find(letter)?))
}

/// Where each axis stands among the `N` names from `start`, if they are those of one vector.
fn group<const N: usize>(names: &[(String, usize)], start: usize) -> Option<[usize; N]> {
    let names = names.get(start..start + N)?;
    let place = |axis| names.iter().position(|name| name.1 == axis && name.0 == names[0].0);
    (0..N).map(place).collect::<Option<Vec<_>>>()?.try_into().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_header_is_understood_however_it_spells_its_axes() {
        let w_first = Some(Columns([0, 1, 2, 4, 5, 6, 3]));
        for (header, expected) in [
            ("# timestamp tx ty tz qx qy qz qw", Some(Columns::TUM)),
            ("index,x,y,z,x,y,z,w,quality", Some(Columns::TUM)),
            ("time,x,y,z,w,x,y,z", w_first),
            (
                "t,position.x,position.y,position.z,orientation.w,orientation.x,orientation.y,orientation.z",
                w_first,
            ),
            (
                "time;position x;position y;position z;rotation w;rotation x;rotation y;rotation z",
                w_first,
            ),
            (
                "#timestamp [ns],p_rs_r_x [m],p_rs_r_y [m],p_rs_r_z [m],q_rs_w [],q_rs_x [],q_rs_y [],q_rs_z []",
                w_first,
            ),
            ("t x_m y_m z_m w_quat x_quat y_quat z_quat", w_first),
            ("t east north up rotationw rotationx rotationy rotationz", w_first),
            ("t z x y qx qy qz qw", Some(Columns([1, 2, 0, 3, 4, 5, 6]))),
            ("# image_id, qw, qx, qy, qz, tx, ty, tz", Some(Columns([4, 5, 6, 1, 2, 3, 0]))),
            ("# a trajectory of x y z and yaw", None),
        ] {
            assert_eq!(Columns::of(header), expected, "{header}");
        }
    }
}
