//! What the mouse, the fingers and the keys do to a picture. It is read from the events themselves: egui's
//! own figures lose a drag that falls within one frame, and spread a wheel's turn over many.

use convention::{Lens, Size};
use egui::{Event, Key, MouseWheelUnit, PointerButton, Pos2, Rect, TouchId, TouchPhase};
use glam::DVec2;

use crate::Orbit;

/// The points that an arrow key is worth.
const STEP: f64 = 24.0;

/// That of one frame, in pixels from the picture's top left.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Gesture {
    /// By the primary button, or one finger.
    drag: DVec2,
    /// By another button, with Shift, or by two fingers.
    slide: DVec2,
    /// By the arrow keys, and whether Shift was held with them.
    steps: DVec2,
    has_shift: bool,
    /// Of the wheel, or of the keys that stand for it.
    notches: f64,
    /// The logarithm of what a pinch magnifies by.
    pinch: f64,
    /// The centre of a zoom.
    pub about: DVec2,
    /// Where a pointer is on the picture with nothing held.
    pub rest: Option<DVec2>,
    /// Those that were pressed by themselves.
    pub keys: Vec<Key>,
}

impl Gesture {
    /// Moves an orbit. `lens` tells how large a pixel of a pane is.
    pub fn steer(&self, orbit: &mut Orbit, pane: Size, lens: Option<Lens>) {
        let [turn, pan] = match self.has_shift {
            true => [self.drag, self.slide + self.steps],
            false => [self.drag + self.steps, self.slide],
        }
        .map(|pixels| pixels / f64::from(pane.height()));
        if turn != DVec2::ZERO {
            orbit.turn(turn * std::f64::consts::PI);
        }
        if pan != DVec2::ZERO {
            let slice = lens.map(|lens| lens.bounds_at(orbit.distance()));
            orbit.pan(pan * slice.map_or(orbit.distance(), |one| (one.top - one.bottom).abs()));
        }
        if self.zoom(0.13) != 1.0 {
            orbit.zoom(self.zoom(0.13));
        }
    }

    /// How far a flat picture is moved. Keys move the eye, and not the picture.
    pub fn shift(&self) -> DVec2 {
        self.drag + self.slide - self.steps
    }

    /// What it magnifies by, at e^`rate` a notch.
    pub fn zoom(&self, rate: f64) -> f64 {
        (rate * self.notches + self.pinch).exp()
    }

    fn press(&mut self, key: Key, step: f64) {
        match key {
            Key::ArrowLeft => self.steps.x -= step,
            Key::ArrowRight => self.steps.x += step,
            Key::ArrowUp => self.steps.y -= step,
            Key::ArrowDown => self.steps.y += step,
            Key::I | Key::PageUp => self.notches += 1.0,
            Key::O | Key::PageDown => self.notches -= 1.0,
            _ => self.keys.push(key),
        }
    }
}

/// What lasts from frame to frame.
#[derive(Clone, Debug, Default)]
pub(crate) struct Hands {
    pointer: Option<Pos2>,
    /// A button that went down on the picture.
    held: Option<PointerButton>,
    fingers: Vec<(TouchId, DVec2)>,
    has_shift: bool,
}

impl Hands {
    /// The picture fills `area`, which has `scale` pixels to a point, wherever it `is_free` of menus.
    pub fn follow(
        &mut self,
        events: &[Event],
        area: Rect,
        scale: f32,
        is_free: impl Fn(Pos2) -> bool,
    ) -> Gesture {
        let is_on_picture = |place: Pos2| area.contains(place) && is_free(place);
        let pixel =
            |place: Pos2| glam::Vec2::from(<[f32; 2]>::from((place - area.min) * scale)).as_dvec2();
        let mut gesture = Gesture { about: pixel(area.center()), ..Gesture::default() };
        for event in events {
            let over = self.pointer.filter(|&place| is_on_picture(place)).map(pixel);
            match (event, over) {
                (&Event::PointerMoved(place), _) => {
                    let moved = pixel(place) - pixel(self.pointer.replace(place).unwrap_or(place));
                    // The first finger is the pointer too.
                    match self.held.filter(|_| self.fingers.len() < 2) {
                        Some(PointerButton::Primary) if !self.has_shift => gesture.drag += moved,
                        Some(_) => gesture.slide += moved,
                        None => {}
                    }
                }
                (&Event::PointerButton { pos, button, pressed, .. }, _) => {
                    self.pointer = Some(pos);
                    self.held = Some(button).filter(|_| pressed && is_on_picture(pos));
                }
                (Event::PointerGone, _) => self.pointer = None,
                (Event::ModifiersChanged(modifiers), _) => self.has_shift = modifiers.shift,
                (&Event::Touch { id, phase, pos, .. }, _) => match phase {
                    TouchPhase::Start if is_on_picture(pos) => self.fingers.push((id, pixel(pos))),
                    TouchPhase::Move => self.move_finger(id, pixel(pos), &mut gesture),
                    _ => self.fingers.retain(|finger| finger.0 != id),
                },
                (&Event::MouseWheel { unit, delta, modifiers, .. }, Some(place)) => {
                    let turn = f64::from(delta.y);
                    match unit {
                        // Browsers report a pinch on a touchpad so. A real wheel moves much farther.
                        MouseWheelUnit::Point if modifiers.ctrl => {
                            gesture.pinch += (turn / 40.0).clamp(-0.25, 0.25);
                        }
                        MouseWheelUnit::Point => gesture.notches += turn / 40.0,
                        _ => gesture.notches += turn,
                    }
                    gesture.about = place;
                }
                (&Event::Zoom(factor), Some(place)) if factor > 0.0 => {
                    (gesture.pinch, gesture.about) =
                        (gesture.pinch + f64::from(factor).ln(), place);
                }
                (&Event::Key { key, pressed: true, modifiers, .. }, _) if !modifiers.command => {
                    gesture.press(key, STEP * f64::from(scale));
                    gesture.has_shift = modifiers.shift;
                }
                _ => {}
            }
        }
        gesture.rest =
            self.pointer.filter(|&place| self.held.is_none() && is_on_picture(place)).map(pixel);
        gesture
    }

    fn move_finger(&mut self, id: TouchId, place: DVec2, gesture: &mut Gesture) {
        let before = self.center_and_spread();
        self.fingers.iter_mut().filter(|finger| finger.0 == id).for_each(|one| one.1 = place);
        if let Some((old, new)) = before.zip(self.center_and_spread()) {
            gesture.slide += new.0 - old.0;
            gesture.pinch += (new.1 / old.1).ln();
            gesture.about = new.0;
        }
    }

    fn center_and_spread(&self) -> Option<(DVec2, f64)> {
        let &[(_, a), (_, b)] = self.fingers.first_chunk()?;
        Some((a.midpoint(b), a.distance(b).max(1.0)))
    }
}

#[cfg(test)]
mod tests {
    use egui::{Modifiers, TouchDeviceId, pos2};
    use glam::dvec2;

    use super::*;

    fn button(x: f32, pressed: bool) -> Event {
        let (button, modifiers) = (PointerButton::Primary, Modifiers::NONE);
        Event::PointerButton { pos: pos2(x, 0.0), button, pressed, modifiers }
    }

    fn gesture(events: &[Event]) -> Gesture {
        Hands::default().follow(
            events,
            Rect::from_min_max(Pos2::ZERO, pos2(200.0, 9.0)),
            1.0,
            |_| true,
        )
    }

    #[test]
    fn a_drag_within_one_frame_counts_from_the_press_to_the_release_if_it_starts_on_the_picture() {
        let to = |x| Event::PointerMoved(pos2(x, 0.0));
        let from =
            |x| gesture(&[to(90.0), button(x, true), to(40.0), button(40.0, false), to(7.0)]);
        assert_eq!((from(10.0).drag, from(10.0).rest), (dvec2(30.0, 0.0), Some(dvec2(7.0, 0.0))));
        assert_eq!(from(-10.0).drag, DVec2::ZERO);
    }

    #[test]
    fn two_fingers_slide_by_their_middle_and_magnify_by_their_distance() {
        use TouchPhase::{Move, Start};
        let touch = |id, phase, x| Event::Touch {
            device_id: TouchDeviceId(0),
            id: TouchId(id),
            phase,
            pos: pos2(x, 0.0),
            force: None,
        };
        let both = gesture(&[
            touch(1, Start, 50.0),
            button(50.0, true),
            touch(2, Start, 70.0),
            touch(1, Move, 40.0),
            Event::PointerMoved(pos2(40.0, 0.0)),
            touch(2, Move, 100.0),
        ]);
        assert_eq!((both.drag, both.slide), (DVec2::ZERO, dvec2(10.0, 0.0)));
        assert!((both.pinch.exp() - 3.0).abs() < 1e-5 && both.about == dvec2(70.0, 0.0));
    }
}
