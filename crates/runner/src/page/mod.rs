//! Captures a web page in a headless Chromium: once with WebGPU, and once with `navigator.gpu` hidden,
//! so that an engine falls back to WebGL 2.

mod location;
mod observer;

use std::{
    env::consts::{ARCH, OS},
    fmt,
    path::PathBuf,
    time::{Duration, Instant},
};

use clipspace_browser::{Browser, Error as BrowserError, Graphics, Server, find_executable};
use clipspace_compare::{Adapter, Criteria};
use clipspace_files::{InputFile, ScratchFolder, read_picture};
use serde_json::{Value, json};

use self::{location::Location, observer::Observer};
use crate::{
    Error, Screenshot,
    launch::{Ending, Launched, Request},
    screenshot::{Sample, is_uniform},
};

const DEFAULT_VIEWPORT: [u32; 2] = [800, 600];

/// A web page, and how it is captured.
#[derive(Clone, Debug, derive_setters::Setters)]
#[setters(prefix = "with_")]
#[non_exhaustive]
pub struct Page {
    /// An HTTP URL; or the path of a file, whose folder is served on loopback, with an optional query
    /// or fragment. `{backend}` in it is replaced by `webgpu` or `webgl`.
    #[setters(skip)]
    pub location: String,
    /// Its scene's id, which is `page` by default, its size, and the moment of the capture.
    pub screenshot: Screenshot,
    /// A CSS selector for the element to capture. By default the viewport is captured.
    #[setters(into)]
    pub element: Option<String>,
    /// A JavaScript expression that becomes true, or resolves to true, when the picture is finished.
    /// The capture then does not wait for the picture to be stable.
    #[setters(into)]
    pub ready: Option<String>,
    /// The executable of Chromium or Chrome. By default it is looked for on the path.
    #[setters(into)]
    pub browser: Option<PathBuf>,
    /// The APIs to load it with. The default is both.
    pub backends: Vec<WebBackend>,
    /// Whether the browser draws with its SwiftShader even if the machine has a GPU.
    pub forces_software: bool,
}

/// A browser's graphics API.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum WebBackend {
    /// WebGPU is available to the page.
    WebGpu,
    /// `navigator.gpu` is hidden from the page.
    WebGl,
}

/// Writes `webgpu` or `webgl`.
impl fmt::Display for WebBackend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["webgpu", "webgl"][*self as usize])
    }
}

impl Page {
    /// The page at this [location](Self::location).
    pub fn new(location: impl Into<String>) -> Self {
        Self {
            location: location.into(),
            screenshot: Screenshot::new("page"),
            element: None,
            ready: None,
            browser: None,
            backends: vec![WebBackend::WebGpu, WebBackend::WebGl],
            forces_software: false,
        }
    }

    fn location_for(&self, backend: &str) -> Result<Location, Error> {
        Location::parse(&self.location.replace("{backend}", backend))
    }
}

/// A page, with the browser that loads it.
pub(crate) struct Visitor<'a> {
    page: &'a Page,
    executable: PathBuf,
    graphics: Graphics,
    limit: Duration,
    /// The adapter that the browser offers on each of the page's backends.
    pub adapters: Vec<Adapter>,
}

impl<'a> Visitor<'a> {
    /// Finds the browser, and asks it for its adapters. It draws in software unless WebGPU has a GPU.
    pub fn new(page: &'a Page, limit: Duration) -> Result<Self, Error> {
        page.backends.iter().try_for_each(|one| page.location_for(&one.to_string()).map(drop))?;
        let executable = page.browser.clone().map_or_else(find_executable, Ok)?;
        let mut visitor =
            Self { page, executable, graphics: Graphics::Hardware, limit, adapters: Vec::new() };
        let on_gpu = (!page.forces_software).then(|| visitor.list_adapters()).transpose()?;
        let (facts, driver) = match on_gpu.filter(|(facts, _)| facts["has_gpu"] == true) {
            Some(on_gpu) => on_gpu,
            None => {
                visitor.graphics = Graphics::Software;
                visitor.list_adapters()?
            }
        };
        let adapter = |backend: &WebBackend| {
            let name = facts[backend.to_string()].as_str();
            Adapter::from(&*backend.to_string())
                .with_name(name.unwrap_or_default())
                .with_kind(if visitor.graphics == Graphics::Software { "software" } else { "" })
                .with_driver(&driver)
                .with_system(format!("{OS} {ARCH}"))
                .with_failure(
                    name.is_none().then(|| format!("the browser has no {backend} adapter")),
                )
        };
        visitor.adapters = page.backends.iter().map(adapter).collect();
        Ok(visitor)
    }

    /// The result of `adapters.js`, and the browser's name and version.
    fn list_adapters(&self) -> Result<(Value, String), Error> {
        let folder = ScratchFolder::new().map_err(Error::Scratch)?;
        std::fs::write(folder.path().join("index.html"), "<!doctype html>")
            .map_err(Error::Scratch)?;
        let (server, mut browser) = (Server::start(folder.path())?, self.launch()?);
        browser.navigate(&server.url(""))?;
        let version = browser.call("Browser.getVersion", &json!({}))?;
        let driver = version["product"].as_str().unwrap_or_default().replace('/', " ");
        Ok((browser.evaluate(include_str!("adapters.js"))?, driver))
    }

    /// The time limit is for the page. A short one must not fail the start of the browser.
    fn launch(&self) -> Result<Browser, Error> {
        Ok(Browser::launch(
            &self.executable,
            self.graphics,
            self.limit.max(Duration::from_secs(60)),
        )?)
    }

    /// Loads the page in a new browser, and saves its picture.
    pub fn capture(&self, request: &Request<'_>, criteria: &Criteria) -> Result<Launched, Error> {
        let backend = &*request.adapter.backend;
        let (url, _server) = self.page.location_for(backend)?.serve()?;
        let (mut browser, mut observer) = (self.launch()?, Observer::default());
        let size = self.page.screenshot.size.map(|size| [size.width(), size.height()]);
        let [width, height] = size.unwrap_or(DEFAULT_VIEWPORT);
        let metrics =
            json!({ "width": width, "height": height, "deviceScaleFactor": 1, "mobile": false });
        browser.call("Emulation.setDeviceMetricsOverride", &metrics)?;
        Observer::install(&mut browser, backend == "webgl")?;
        if let Some(exchange) = request.shaders {
            browser.add_script(&exchange.page_script())?;
        }

        let start = Instant::now();
        // The loop that samples the page ends at the limit and can say what it was waiting for. The
        // browser's own limit is later, and is for a page that has hung.
        browser.set_time_limit(self.limit.saturating_add(Duration::from_secs(5)));
        let mut screenshot = self.page.screenshot.clone();
        screenshot.after = screenshot.after.or(self.page.ready.as_ref().map(|_| Duration::ZERO));
        let mut ending = match browser.navigate(&url) {
            Err(error) => ending_on(error, "it had loaded"),
            Ok(()) => {
                let left = self.limit.saturating_sub(start.elapsed());
                screenshot.take(request.folder, criteria, left, || {
                    self.sample(&mut browser, &mut observer)
                })
            }
        };
        observer.update(&mut browser);
        request.shaders.map(|exchange| exchange.record(&observer.shaders)).transpose()?;

        let mut seen = observer.drew.iter().chain(&observer.opened);
        let seen = seen.find(|seen| seen.backend == backend);
        let other = observer.drew.iter().find(|other| other.backend != backend);
        // A script that did not load or that threw is the usual reason for drawing nothing.
        let log = observer.log.to_text();
        let error = log.lines().find(|line| line.starts_with("error:"));
        let error = error.map(|line| format!("; its console has {line:?}")).unwrap_or_default();
        let is_empty = || {
            let path = request.folder.join(&screenshot.scene).with_added_extension("png");
            read_picture(path).is_ok_and(|picture| is_uniform(&picture.into_rgba8()))
        };
        if ending == Ending::Succeeded && observer.drew.is_empty() && is_empty() {
            ending = Ending::Failed(format!("the page is empty and drew nothing{error}"), None);
        }
        let warning = match (observer.drew.iter().any(|one| one.backend == backend), other) {
            _ if ending != Ending::Succeeded => None,
            (true, _) => None,
            (false, Some(other)) => {
                Some(format!("the page drew with {} in the column for {backend}", other.backend))
            }
            (false, None) => Some(format!("the page drew nothing with {backend}{error}")),
        };
        let adapter = seen.map(|seen| request.adapter.clone().with_name(&seen.name));
        Ok(Launched { ending, log, adapter, warning })
    }

    fn sample(&self, browser: &mut Browser, observer: &mut Observer) -> Result<Sample, Ending> {
        let sample = self.try_sample(browser, observer);
        observer.update(browser);
        match sample {
            // The page may be going to another address.
            Err(BrowserError::Protocol(refusal)) => {
                Ok(Sample::Absent(format!("it could be captured ({refusal})")))
            }
            sample => sample.map_err(|error| ending_on(error, "it answered")),
        }
    }

    fn try_sample(
        &self,
        browser: &mut Browser,
        observer: &mut Observer,
    ) -> Result<Sample, BrowserError> {
        if let Some(ready) = &self.page.ready {
            // A promise is awaited only briefly, so that the time limit is noticed. The two animation
            // frames let a frame that has just been submitted reach the screen.
            let script = format!(
                "(async () => {{
                    const frame = () => new Promise(requestAnimationFrame);
                    const pause = new Promise(done => setTimeout(done, 500));
                    if (!await Promise.race([({ready}\n), pause])) return false;
                    return await frame(), await frame(), true;
                }})()"
            );
            match browser.evaluate(&script) {
                Ok(Value::Bool(true)) => {}
                Ok(_) => return Ok(Sample::Absent(format!("`{ready}` was true"))),
                Err(BrowserError::Exception(thrown)) if thrown.starts_with("SyntaxError") => {
                    return Err(BrowserError::Exception(format!(
                        "`{ready}` is not a JavaScript expression"
                    )));
                }
                // The variable that it reads may not exist yet.
                Err(BrowserError::Exception(thrown)) => {
                    return Ok(Sample::Absent(format!("`{ready}` was true ({thrown})")));
                }
                Err(error) => return Err(error),
            }
        }
        let area = match &self.page.element {
            None => None,
            Some(selector) => {
                let script = format!("({}\n)({})", include_str!("area.js"), json!(selector));
                let Ok(area) = serde_json::from_value(browser.evaluate(&script)?) else {
                    return Ok(Sample::Absent(format!("a visible element matched `{selector}`")));
                };
                Some(area)
            }
        };
        let png = InputFile::in_memory("screenshot.png", browser.screenshot(area)?);
        let picture =
            read_picture(png).map_err(|error| BrowserError::Protocol(error.to_string()))?;
        observer.update(browser);
        Ok(Sample::Picture(picture.into_rgba8(), observer.activity()))
    }
}

/// How a visit ends on an error. `awaited` is what had not happened if the error is a timeout.
fn ending_on(error: BrowserError, awaited: &str) -> Ending {
    match error {
        BrowserError::TimedOut => Ending::TimedOut(Some(awaited.into())),
        error => Ending::Failed(error.to_string(), None),
    }
}
