//! A running browser with one tab.

use std::{
    fs,
    path::Path,
    process::Child,
    thread,
    time::{Duration, Instant},
};

use base64::{Engine, prelude::BASE64_STANDARD};
use clipspace_files::ScratchFolder;
use serde_json::{Value, json};

use crate::{
    Error, Event, Graphics,
    connection::{Connection, Message},
    launch,
};

/// The most events that are kept until they are taken. A page may log on every frame.
const MAX_EVENTS: usize = 100_000;

/// A headless Chromium with one tab and a profile of its own. Dropping it closes the browser.
#[derive(Debug)]
pub struct Browser {
    process: Child,
    connection: Connection,
    /// The tab's session.
    session: Option<String>,
    deadline: Instant,
    events: Vec<Event>,
    /// The requests that each new worker and frame gets before it runs.
    setup: Vec<(&'static str, Value)>,
    _profile: ScratchFolder,
}

impl Browser {
    /// Starts the browser on an empty tab. Requests fail once the [time limit](Self::set_time_limit)
    /// has passed.
    ///
    /// # Errors
    /// If the executable cannot be started, or does not answer as Chromium does.
    pub fn launch(executable: &Path, graphics: Graphics, limit: Duration) -> Result<Self, Error> {
        let failure = |cause: &dyn ToString| Error::Launch(executable.into(), cause.to_string());
        let profile = ScratchFolder::new().map_err(|cause| failure(&cause))?;
        let log = profile.path().join("browser.log");
        let start = || {
            let (process, requests, answers) =
                launch::spawn(executable, graphics, profile.path(), fs::File::create(&log)?)?;
            std::io::Result::Ok((process, Connection::new(requests, answers)?))
        };
        let (process, connection) = start().map_err(|cause| failure(&cause))?;
        let (session, events, setup) = Default::default();
        let deadline = Instant::now();
        let mut browser =
            Self { process, connection, session, deadline, events, setup, _profile: profile };
        browser.set_time_limit(limit);
        match browser.open_tab() {
            Ok(()) => Ok(browser),
            Err(Error::Crashed) => {
                let log = fs::read_to_string(log).unwrap_or_default();
                let last = log.lines().rfind(|line| !line.trim().is_empty());
                Err(failure(&last.unwrap_or("it exited at once")))
            }
            Err(error) => Err(failure(&error)),
        }
    }

    fn open_tab(&mut self) -> Result<(), Error> {
        self.call("Browser.setDownloadBehavior", &json!({ "behavior": "deny" }))?;
        let mut target = self.call("Target.createTarget", &json!({ "url": "about:blank" }))?;
        target["flatten"] = true.into();
        let attached = self.call("Target.attachToTarget", &target)?;
        self.session = attached["sessionId"].as_str().map(String::from);
        self.call("Page.enable", &json!({}))?;
        let attach = json!({ "autoAttach": true, "waitForDebuggerOnStart": true, "flatten": true });
        self.call_everywhere("Target.setAutoAttach", attach)
    }

    /// Makes requests fail with [`Error::TimedOut`] once this much time has passed from now.
    pub fn set_time_limit(&mut self, limit: Duration) {
        // Adding `Duration::MAX` to the current time would overflow.
        self.deadline = Instant::now() + limit.min(Duration::from_secs(1_000_000));
    }

    /// Sends a request of the DevTools protocol to the tab, and waits for its result.
    ///
    /// # Errors
    /// If the browser refuses it, crashes, or does not answer in time.
    pub fn call(&mut self, method: &str, parameters: &Value) -> Result<Value, Error> {
        let id = self.connection.send(self.session.as_deref(), method, parameters)?;
        loop {
            match self.connection.receive(self.deadline)? {
                Message::Answer(answered, result) if answered == id => return result,
                Message::Answer(..) => {}
                Message::Event(session, event) => self.handle(session.as_deref(), event)?,
            }
        }
    }

    /// Sends a request to the tab, and later to each of its workers and cross-origin frames before
    /// that starts to run.
    ///
    /// # Errors
    /// The errors of [`call`](Self::call).
    pub fn call_everywhere(
        &mut self,
        method: &'static str,
        parameters: Value,
    ) -> Result<(), Error> {
        self.call(method, &parameters)?;
        self.setup.push((method, parameters));
        Ok(())
    }

    /// Runs a script in every later document, frame and worker of the tab, before their own scripts.
    /// In a worker it may run a second time, once WebGPU's interfaces are there.
    ///
    /// # Errors
    /// The errors of [`call`](Self::call).
    pub fn add_script(&mut self, source: &str) -> Result<(), Error> {
        self.call_everywhere("Page.enable", json!({}))?;
        self.call_everywhere("Page.addScriptToEvaluateOnNewDocument", json!({ "source": source }))?;
        // A worker has no document, so the request above does not apply to it.
        let in_worker = format!("({}\n)(() => {{ {source} }});", include_str!("worker.js"));
        self.setup.push(("Runtime.evaluate", json!({ "expression": in_worker })));
        Ok(())
    }

    fn handle(&mut self, session: Option<&str>, event: Event) -> Result<(), Error> {
        match &*event.method {
            "Inspector.targetCrashed" if session == self.session.as_deref() => {
                return Err(Error::Crashed);
            }
            // An `alert` would block the page for ever.
            "Page.javascriptDialogOpening" => {
                let accept = json!({ "accept": true });
                self.connection.send(session, "Page.handleJavaScriptDialog", &accept)?;
            }
            "Target.attachedToTarget" if session.is_some() => {
                let (child, resume) = (event.parameters["sessionId"].as_str(), json!({}));
                let setup = self.setup.iter().map(|(method, parameters)| (*method, parameters));
                for (method, parameters) in
                    setup.chain([("Runtime.runIfWaitingForDebugger", &resume)])
                {
                    self.connection.send(child, method, parameters)?;
                }
            }
            _ => {}
        }
        if self.events.len() < MAX_EVENTS {
            self.events.push(event);
        }
        Ok(())
    }

    /// The events that have arrived since the last call, from the tab and from its workers and frames.
    /// They arrive only while a request is waited for.
    pub fn take_events(&mut self) -> Vec<Event> {
        std::mem::take(&mut self.events)
    }

    /// Opens a URL in the tab, and waits for its `load` event.
    ///
    /// # Errors
    /// If there is no answer at that URL or its HTTP status is an error; and the errors of
    /// [`call`](Self::call).
    pub fn navigate(&mut self, url: &str) -> Result<(), Error> {
        let started = self.call("Page.navigate", &json!({ "url": url }))?;
        if let Some(error) = started["errorText"].as_str() {
            return Err(Error::Navigation(error.into()));
        }
        let state = "document.readyState == 'complete' && location.href != 'about:blank'
            && (performance.getEntriesByType('navigation')[0]?.responseStatus ?? 0)";
        loop {
            match self.evaluate(state).map(|status| status.as_u64()) {
                Ok(Some(status @ 400..)) => {
                    return Err(Error::Navigation(format!("its HTTP status is {status}")));
                }
                Ok(Some(_)) => return Ok(()),
                // A redirection destroys the context in which the expression is evaluated.
                Ok(None) | Err(Error::Protocol(_)) => thread::sleep(Duration::from_millis(20)),
                Err(error) => return Err(error),
            }
        }
    }

    /// Evaluates an expression in the tab, awaits it if it is a promise, and returns its value as JSON.
    ///
    /// # Errors
    /// If it throws; and the errors of [`call`](Self::call).
    pub fn evaluate(&mut self, expression: &str) -> Result<Value, Error> {
        let request =
            json!({ "expression": expression, "awaitPromise": true, "returnByValue": true });
        let mut answer = self.call("Runtime.evaluate", &request)?;
        match &answer["exceptionDetails"]["exception"] {
            Value::Null => Ok(answer["result"]["value"].take()),
            thrown => Err(Error::Exception(match thrown["description"].as_str() {
                Some(description) => description.lines().next().unwrap_or_default().into(),
                None => thrown["value"].to_string(),
            })),
        }
    }

    /// A PNG of the viewport, or of an area of the document: x, y, width and height in CSS pixels.
    ///
    /// # Errors
    /// The errors of [`call`](Self::call).
    pub fn screenshot(&mut self, area: Option<[f64; 4]>) -> Result<Vec<u8>, Error> {
        let mut request = json!({ "format": "png", "optimizeForSpeed": true });
        if let Some([x, y, width, height]) = area {
            request["clip"] =
                json!({ "x": x, "y": y, "width": width, "height": height, "scale": 1 });
            // Capturing beyond the viewport sends the page a `resize` event, so it is done only if needed.
            let is_beyond = format!(
                "{x} < scrollX || {y} < scrollY || {x} + {width} > scrollX + innerWidth || {y} + {height} > scrollY + innerHeight"
            );
            request["captureBeyondViewport"] = self.evaluate(&is_beyond)?;
        }
        let answer = self.call("Page.captureScreenshot", &request)?;
        let data = answer["data"].as_str().unwrap_or_default();
        BASE64_STANDARD.decode(data).map_err(|error| Error::Protocol(error.to_string()))
    }
}

/// Waits until the browser has exited, because it writes to its profile until then.
impl Drop for Browser {
    fn drop(&mut self) {
        let _ = self.connection.send(None, "Browser.close", &json!({}));
        let has_exited = |_| {
            thread::sleep(Duration::from_millis(20));
            !matches!(self.process.try_wait(), Ok(None))
        };
        if !(0..500).any(has_exited) {
            let _ = (self.process.kill(), self.process.wait());
        }
    }
}
