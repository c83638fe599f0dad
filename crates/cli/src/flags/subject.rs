//! The flags that name the user's program or page for `compare`, and say how it is captured.

use std::{ffi::OsString, path::PathBuf};

use anyhow::{Context, Result, bail, ensure};
use clipspace_runner::{Page, Program, Screenshot, Variant, WebBackend};
use convention::Size;

use super::{AdapterFlags, values};
use crate::{output::warn, quirks};

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Your own program or page")]
#[command(group = clap::ArgGroup::new("captured").args(["window", "page"]))]
pub struct SubjectFlags {
    /// Run the rest of the line on each adapter, with WGPU_BACKEND and WGPU_ADAPTER_NAME set, and
    /// compare the pictures that it writes. In its arguments {} is an empty output folder, {backend} and {adapter} are
    /// those two values, and {{}} is a literal {}
    #[arg(long, value_name = "PROGRAM", num_args = 1.., allow_hyphen_values = true)]
    run: Vec<OsString>,
    /// Run the program once for each value, in place of once for each adapter. It gets the value in
    /// the variable NAME, and for {NAME} in its arguments
    #[arg(long, value_name = "NAME=A,B", requires = "run")]
    variant: Option<Variant>,
    /// Capture the program's window once it is stable, on a virtual X server. Needs Linux and Xvfb.
    /// --size resizes the window
    #[arg(long, requires = "run")]
    window: bool,
    /// Capture a web page in Chromium with WebGPU, and again with navigator.gpu hidden. A file's folder
    /// is served on loopback. {backend} becomes webgpu or webgl, and --backend takes those. --size is the viewport's [default: 800x600]
    #[arg(long, value_name = "URL|FILE", conflicts_with_all = ["run", "variant"])]
    page: Option<String>,
    /// The name of the window's or the page's scene, and of its reference [default: window or page]
    #[arg(long, value_name = "NAME", requires = "captured")]
    scene: Option<String>,
    /// Capture this long after the picture appears, without waiting for it to be stable
    #[arg(long, value_name = "SECONDS", requires = "captured", value_parser = values::not_negative)]
    capture_after: Option<f64>,
    /// Capture the page's first visible element that matches this CSS selector [default: the viewport]
    #[arg(long, value_name = "SELECTOR", requires = "page", conflicts_with = "run")]
    element: Option<String>,
    /// Capture the page when this JavaScript expression is true, without waiting for it to be stable
    #[arg(long, value_name = "EXPRESSION", requires = "page", conflicts_with = "run")]
    ready: Option<String>,
    /// The executable of Chromium or Chrome [default: the first on the path]
    #[arg(long, value_name = "PATH", env = "CLIPSPACE_BROWSER", hide_env_values = true)]
    browser: Option<PathBuf>,
}

pub enum Subject {
    Program(Program),
    Page(Page),
}

impl SubjectFlags {
    /// Whether a window or a page is captured.
    pub const fn takes_screenshot(&self) -> bool {
        self.window || self.page.is_some()
    }

    /// The program or the page, if one is named. `size` is that of a screenshot.
    pub fn subject(&self, adapter: &AdapterFlags, size: Option<Size>) -> Result<Option<Subject>> {
        let screenshot = |name: &str| {
            let after = self.capture_after.map(values::duration);
            Screenshot::new(self.scene.as_deref().unwrap_or(name)).with_size(size).with_after(after)
        };
        Ok(match &self.page {
            Some(location) => Some(Subject::Page(
                self.page(location, adapter)?.with_screenshot(screenshot("page")),
            )),
            None if self.run.is_empty() => None,
            None => {
                let window = self.window.then(|| screenshot("window"));
                Some(Subject::Program(self.program(adapter)?.with_window(window)))
            }
        })
    }

    fn program(&self, adapter: &AdapterFlags) -> Result<Program> {
        let mut words = self.run.iter().skip_while(|word| *word == "--");
        let program = Program::new(words.next().context("--run takes a program")?, words);
        let is_own = |word: &&OsString| {
            ["--reference", "--update", "--known"].iter().any(|flag| word == flag)
        };
        if let Some(flag) = self.run.iter().find(is_own) {
            warn(format_args!(
                "{} follows --run, so it goes to the program; put clipspace's own flags before --run",
                flag.display()
            ));
        }
        // The runner chooses no adapter for a variant, so the flags' values are passed on.
        let selection =
            [("WGPU_BACKEND", &adapter.backend), ("WGPU_ADAPTER_NAME", &adapter.adapter)]
                .map(|(name, value)| (name, value.as_ref().map(OsString::from)));
        let variables = quirks::ORIGINAL_ENVIRONMENT.iter().cloned().chain(selection);
        let program =
            variables.fold(program, |program, (name, value)| program.with_variable(name, value));
        Ok(program.with_variant(self.variant.clone()))
    }

    fn page(&self, location: &str, adapter: &AdapterFlags) -> Result<Page> {
        let adapter_name = adapter.adapter.as_deref().unwrap_or_default();
        ensure!(
            adapter_name.is_empty() || adapter_name.eq_ignore_ascii_case("swiftshader"),
            "a browser chooses its own adapter, so with --page, --adapter or WGPU_ADAPTER_NAME can only be swiftshader"
        );
        let page = Page::new(location)
            .with_element(self.element.clone())
            .with_ready(self.ready.clone())
            .with_browser(self.browser.clone().filter(|path| !path.as_os_str().is_empty()))
            .with_forces_software(!adapter_name.is_empty());
        let backend = |name: &str| match &*name.trim().to_lowercase() {
            "webgpu" => Ok(WebBackend::WebGpu),
            "webgl" | "gl" => Ok(WebBackend::WebGl),
            _ => bail!(
                "with --page, --backend or WGPU_BACKEND takes webgpu and webgl, and not {name:?}"
            ),
        };
        Ok(match adapter.backend.as_deref().filter(|_| adapter.names_backends()) {
            Some(list) => page.with_backends(list.split(',').map(backend).collect::<Result<_>>()?),
            None => page,
        })
    }
}
