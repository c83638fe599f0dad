//! Printing. A command's result goes to standard output; errors, warnings and progress go to standard
//! error.

use std::{
    fmt::Display,
    io::{self, Write},
    process::ExitCode,
    sync::atomic::{AtomicBool, Ordering},
};

use clipspace_text::printable;
use serde_json::{Value, json};

/// Whether `--json` was given. It is global for the sake of the allocator and the signal handler, which print an
/// error and exit without returning to [`finish`].
pub static JSON_OUTPUT: AtomicBool = AtomicBool::new(false);

/// Whether [`print_list_item`] has begun the JSON object.
static IS_LIST_OPEN: AtomicBool = AtomicBool::new(false);

/// A command's result, as text and as JSON. Only one of the two is printed.
#[derive(Debug)]
pub struct Answer {
    pub text: String,
    pub json: Value,
    /// The exit status: 0 for success, 1 if pictures differ, and 2 for an error.
    pub status: u8,
}

impl Answer {
    pub fn new(text: impl Display, json: Value) -> Self {
        Self { text: text.to_string(), json, status: 0 }
    }
}

/// With `--json`, prints one item of the list that is the object's first field, so that a list of any length takes no
/// memory. [`finish`] prints the other fields.
pub fn print_list_item(field: &str, item: &Value) {
    if JSON_OUTPUT.load(Ordering::Relaxed) {
        let is_open = IS_LIST_OPEN.swap(true, Ordering::Relaxed);
        let text = if is_open { format!(",{item}") } else { format!(r#"{{"{field}":[{item}"#) };
        // If this fails, so does `finish`, which reports it.
        let _ = io::stdout().write_all(text.as_bytes());
    }
}

/// What is printed before the remaining fields of the JSON object.
pub fn json_opening() -> &'static str {
    if IS_LIST_OPEN.load(Ordering::Relaxed) { "]," } else { "{" }
}

/// Prints a result or an error, and returns the exit status.
pub fn finish(result: anyhow::Result<Answer>, as_json: bool) -> ExitCode {
    let (text, json, status) = match result {
        Ok(Answer { text, json, status }) => (text, json, status),
        Err(error) => {
            let message = crate::advice::describe(&error);
            say("error", &message);
            (String::new(), json!({ "error": message }), 2)
        }
    };
    let text = if as_json { json.to_string().replacen('{', json_opening(), 1) } else { text };
    let mut stdout = io::stdout().lock();
    let written = text.lines().try_for_each(|line| match as_json {
        true => writeln!(stdout, "{line}"),
        false => writeln!(stdout, "{}", printable_lines(line).trim_end()),
    });
    match written.and_then(|()| stdout.flush()) {
        // It is not an error if the reader closes the pipe early, as `head` does.
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            say("error", format_args!("standard output cannot be written: {error}"));
            ExitCode::from(2)
        }
        _ => ExitCode::from(status),
    }
}

pub fn warn(message: impl Display) {
    say("warning", message);
}

/// Prints `label: message` on standard error.
pub fn say(label: &str, message: impl Display) {
    // If standard error cannot be written, there is nowhere to report that.
    let _ = writeln!(io::stderr(), "{label}: {}", printable_lines(&message.to_string()));
}

/// A message may quote a file's name, whose control characters must not reach the terminal.
fn printable_lines(text: &str) -> String {
    let parts =
        text.split_inclusive(['\n', '\t']).map(|part| match part.strip_suffix(['\n', '\t']) {
            Some(start) => printable(start) + &part[start.len()..],
            None => printable(part),
        });
    parts.collect()
}
