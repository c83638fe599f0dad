//! Translates a canvas's DOM events into egui's.

use std::{cell::RefCell, rc::Rc};

use egui::{Event, Key, Modifiers, MouseWheelUnit, PointerButton, TouchPhase};
use wasm_bindgen::{JsCast, JsValue, closure::Closure};
use web_sys::{
    AbortController, AddEventListenerOptions, HtmlCanvasElement, KeyboardEvent, MouseEvent,
    PointerEvent, WheelEvent,
};

use crate::Error;

const EVENT_TYPES: [&str; 8] = [
    "pointerdown",
    "pointermove",
    "pointerup",
    "pointercancel",
    "pointerleave",
    "wheel",
    "keydown",
    "contextmenu",
];

/// The queue of events since the last frame. Dropping it removes the listeners.
pub(super) struct Events {
    queue: Rc<RefCell<Vec<Event>>>,
    stop: AbortController,
    _listener: Closure<dyn Fn(web_sys::Event)>,
}

impl Events {
    pub fn listen(canvas: &HtmlCanvasElement, wake: impl Fn() + 'static) -> Result<Self, Error> {
        let refused = |cause: JsValue| Error::window(format!("{cause:?}"));
        let events = Rc::<RefCell<Vec<Event>>>::default();
        let (queue, element) = (events.clone(), canvas.clone());
        let listener = Closure::<dyn Fn(_)>::new(move |event: web_sys::Event| {
            let translated = match event.type_().as_str() {
                "keydown" => key(event.unchecked_ref()),
                "wheel" => wheel(event.unchecked_ref(), &element),
                // The right button pans, so it must not open the context menu.
                "contextmenu" => return event.prevent_default(),
                kind => pointer(kind, event.unchecked_ref(), &element),
            };
            queue.borrow_mut().extend(translated);
            wake();
        });
        let (stop, options) =
            (AbortController::new().map_err(refused)?, AddEventListenerOptions::new());
        options.set_signal(&stop.signal());
        options.set_passive(false);
        for kind in EVENT_TYPES {
            let callback = listener.as_ref().unchecked_ref();
            canvas
                .add_event_listener_with_callback_and_add_event_listener_options(
                    kind, callback, &options,
                )
                .map_err(refused)?;
        }
        Ok(Self { queue: events, stop, _listener: listener })
    }

    pub fn take(&self) -> Vec<Event> {
        self.queue.take()
    }
}

impl Drop for Events {
    fn drop(&mut self) {
        self.stop.abort();
    }
}

fn position_and_modifiers(
    event: &MouseEvent,
    canvas: &HtmlCanvasElement,
) -> (egui::Pos2, Modifiers) {
    let area = canvas.get_bounding_client_rect();
    let (x, y) = (f64::from(event.client_x()) - area.x(), f64::from(event.client_y()) - area.y());
    let modifiers =
        Modifiers { shift: event.shift_key(), ctrl: event.ctrl_key(), ..Modifiers::NONE };
    (egui::pos2(x as f32, y as f32), modifiers)
}

fn pointer(kind: &str, event: &PointerEvent, canvas: &HtmlCanvasElement) -> Vec<Event> {
    let (pos, modifiers) = position_and_modifiers(event, canvas);
    let is_finger = event.pointer_type() == "touch";
    let button =
        if event.button() == 0 { PointerButton::Primary } else { PointerButton::Secondary };
    let change = |pressed| Event::PointerButton { pos, button, pressed, modifiers };
    let (phase, as_pointer) = match kind {
        "pointerdown" => {
            // Capturing lets a drag continue outside the canvas. It fails harmlessly for a pointer that is
            // already gone.
            let _ = canvas.set_pointer_capture(event.pointer_id());
            (TouchPhase::Start, change(true))
        }
        "pointermove" => (TouchPhase::Move, Event::PointerMoved(pos)),
        // The pointer stays where a tap was, as a finger cannot hover.
        "pointerleave" if is_finger => return Vec::new(),
        "pointerleave" => (TouchPhase::End, Event::PointerGone),
        _ => (TouchPhase::End, change(false)),
    };
    let (device_id, id) = (egui::TouchDeviceId(0), event.pointer_id().into());
    let touch = is_finger.then_some(Event::Touch { device_id, id, phase, pos, force: None });
    let as_pointer = (event.is_primary() || !is_finger).then_some(as_pointer);
    [Some(Event::ModifiersChanged(modifiers)), touch, as_pointer].into_iter().flatten().collect()
}

fn wheel(event: &WheelEvent, canvas: &HtmlCanvasElement) -> Vec<Event> {
    event.prevent_default();
    let (pos, modifiers) = position_and_modifiers(event, canvas);
    // One step of the wheel is about 100 pixels or 3 lines in the DOM, and 40 points or one line in egui.
    let (unit, scale) = match event.delta_mode() {
        WheelEvent::DOM_DELTA_PIXEL => (MouseWheelUnit::Point, 0.4),
        _ => (MouseWheelUnit::Line, 1.0 / 3.0),
    };
    let (delta, phase) = (egui::vec2(0.0, (-scale * event.delta_y()) as f32), TouchPhase::Move);
    vec![
        Event::PointerMoved(pos),
        Event::MouseWheel {
            unit,
            delta,
            phase,
            modifiers,
            source: egui::MouseWheelSource::Unknown,
        },
    ]
}

fn key(event: &KeyboardEvent) -> Vec<Event> {
    use Key::{ArrowDown, ArrowLeft, ArrowRight, ArrowUp, PageDown, PageUp, Space};

    let is_shortcut = event.ctrl_key() || event.meta_key() || event.alt_key();
    let key = Key::from_name(&event.key()).filter(|&key| key != Key::Tab && !is_shortcut);
    let Some(key) = key else { return Vec::new() };
    if matches!(key, ArrowDown | ArrowLeft | ArrowRight | ArrowUp | PageDown | PageUp | Space) {
        event.prevent_default();
    }
    let modifiers = Modifiers { shift: event.shift_key(), ..Modifiers::NONE };
    let stroke =
        |pressed| Event::Key { key, physical_key: None, pressed, repeat: false, modifiers };
    vec![Event::ModifiersChanged(modifiers), stroke(true), stroke(false)]
}
