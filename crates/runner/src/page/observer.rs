//! What is learnt about a page from the browser's events: its console, its downloads, and its use of
//! the graphics APIs, which `observer.js` reports.

use std::collections::HashSet;

use clipspace_browser::{Browser, Error, Event};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::{log::Log, screenshot::Activity};

/// An adapter as the page sees it.
#[derive(Clone, Debug, Deserialize)]
pub(super) struct SeenAdapter {
    /// `webgpu` or `webgl`.
    pub backend: String,
    pub name: String,
}

/// A message from `observer.js`.
#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Report {
    Opened(SeenAdapter),
    Drew(SeenAdapter),
    /// A change in the number of pipelines that are being compiled.
    Pending(i64),
    /// The label and the source of a shader module.
    Shader(String, String),
}

#[derive(Default)]
pub(super) struct Observer {
    pub log: Log,
    /// The adapters of which it has opened a device or a context, and those that it has drawn with.
    pub opened: Vec<SeenAdapter>,
    pub drew: Vec<SeenAdapter>,
    /// The label and the source of each shader module, if those are checked.
    pub shaders: Vec<(String, String)>,
    pending_pipelines: i64,
    pending_requests: HashSet<String>,
}

impl Observer {
    /// Subscribes to the events, and installs the script for the pages that are opened later.
    pub fn install(browser: &mut Browser, hides_webgpu: bool) -> Result<(), Error> {
        for method in ["Runtime.enable", "Log.enable", "Network.enable"] {
            browser.call_everywhere(method, json!({}))?;
        }
        browser.call_everywhere("Runtime.addBinding", json!({ "name": "clipspaceReport" }))?;
        browser.add_script(&format!("({}\n)({hides_webgpu});", include_str!("observer.js")))
    }

    /// Takes the events that the browser has received.
    pub fn update(&mut self, browser: &mut Browser) {
        browser.take_events().iter().for_each(|event| self.observe(event));
    }

    fn observe(&mut self, Event { method, parameters, .. }: &Event) {
        let line = match &**method {
            "Runtime.consoleAPICalled" => {
                let arguments = parameters["args"].as_array().map_or(&[][..], Vec::as_slice);
                format!("{}: {}", text(&parameters["type"]), console_text(arguments))
            }
            "Runtime.exceptionThrown" => {
                let details = &parameters["exceptionDetails"];
                format!("error: {} {}", text(&details["text"]), value_text(&details["exception"]))
            }
            // WebGPU's and WebGL's validation messages, and failed requests.
            "Log.entryAdded" => {
                let entry = &parameters["entry"];
                let url = Some(text(&entry["url"])).filter(|_| entry["source"] == "network");
                format!(
                    "{}: {} {}",
                    text(&entry["level"]),
                    text(&entry["text"]),
                    url.unwrap_or_default()
                )
            }
            _ => return self.track(method, parameters),
        };
        self.log.push(format!("{line}\n").as_bytes());
    }

    fn track(&mut self, method: &str, parameters: &Value) {
        let request = text(&parameters["requestId"]);
        match method {
            // A stream of events or of media is never finished.
            "Network.requestWillBeSent"
                if !["EventSource", "Media"].contains(&text(&parameters["type"])) =>
            {
                self.pending_requests.insert(request.into());
            }
            "Network.loadingFinished" | "Network.loadingFailed" => {
                self.pending_requests.remove(request);
            }
            "Runtime.bindingCalled" => match serde_json::from_str(text(&parameters["payload"])) {
                Ok(Report::Opened(adapter)) => self.opened.push(adapter),
                Ok(Report::Drew(adapter)) => self.drew.push(adapter),
                Ok(Report::Shader(label, source)) => self.shaders.push((label, source)),
                Ok(Report::Pending(change)) => {
                    self.pending_pipelines = self.pending_pipelines.saturating_add(change);
                }
                Err(_) => {}
            },
            _ => {}
        }
    }

    pub fn activity(&self) -> Activity {
        if self.pending_pipelines > 0 || !self.pending_requests.is_empty() {
            Activity::Loading
        } else if self.drew.is_empty() {
            Activity::NotDrawnYet
        } else {
            Activity::Idle
        }
    }
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

/// A JavaScript value as the protocol describes it. An error's description has its stack.
fn value_text(object: &Value) -> String {
    match (&object["value"], object["description"].as_str()) {
        (Value::String(text), _) => text.clone(),
        (_, Some(description)) => description.into(),
        (Value::Null, None) if object["type"] != "object" => text(&object["type"]).into(),
        (value, None) => value.to_string(),
    }
}

/// The arguments of a call such as `console.log`, with the format specifiers of the first applied.
/// `%c` takes a style, which is dropped.
fn console_text(arguments: &[Value]) -> String {
    let mut values = arguments.iter().map(value_text);
    let format = values.next().unwrap_or_default();
    let mut parts = format.split('%');
    let mut line = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let has_specifier = part.starts_with(['c', 's', 'd', 'i', 'f', 'o', 'O']);
        line += &match has_specifier.then(|| values.next()).flatten() {
            Some(_) if part.starts_with('c') => part[1..].to_owned(),
            Some(value) => value + &part[1..],
            None => format!("%{part}"),
        };
    }
    values.fold(line, |line, value| format!("{line} {value}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn console_arguments_are_formatted_as_the_console_standard_says() {
        let string = |text: &str| json!({ "type": "string", "value": text });
        let arguments = [
            string("%cWARN%c 50% of %s"),
            string("color: red"),
            string(""),
            string("it"),
            json!({ "type": "number", "value": 2, "description": "2" }),
            json!({ "type": "undefined" }),
            json!({ "type": "object", "subtype": "null", "value": null }),
        ];
        assert_eq!(console_text(&arguments), "WARN 50% of it 2 undefined null");
    }
}
