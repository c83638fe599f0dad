//! A user's program, and the placeholders and environment variables that tell it which adapter to use.

use std::{
    ffi::{OsStr, OsString},
    fmt, io,
    process::Command,
};

use clap_lex::OsStrExt;
use clipspace_compare::Adapter;

use crate::{Error, Screenshot, Variant, launch::Request};

/// Lists the ids of the wanted scenes, one on each line. It is unset if all are wanted.
const SCENES_VARIABLE: &str = "CLIPSPACE_SCENES";
/// Windows limits a variable to 32,767 characters.
const MAX_SCENES_BYTES: usize = 30_000;

/// A command line, which is started without a shell.
///
/// In its arguments, `{}` is replaced by an empty folder for its pictures. `{backend}` and `{adapter}` are
/// replaced by the values that it also gets in `WGPU_BACKEND` and `WGPU_ADAPTER_NAME`. `{{}}` is a literal `{}`.
/// If only some scenes are wanted, their ids are the lines of `CLIPSPACE_SCENES`, which it may ignore.
#[derive(Clone, Debug)]
pub struct Program {
    name: OsString,
    arguments: Vec<OsString>,
    variables: Vec<(OsString, Option<OsString>)>,
    pub(crate) variant: Option<Variant>,
    pub(crate) window: Option<Screenshot>,
}

impl Program {
    /// The executable `name`, with these arguments.
    pub fn new(
        name: impl Into<OsString>,
        arguments: impl IntoIterator<Item: Into<OsString>>,
    ) -> Self {
        let arguments = arguments.into_iter().map(Into::into).collect();
        Self { name: name.into(), arguments, variables: Vec::new(), variant: None, window: None }
    }

    /// Sets an environment variable, or removes it if `value` is `None`. All others are inherited.
    #[must_use]
    pub fn with_variable(mut self, name: impl Into<OsString>, value: Option<OsString>) -> Self {
        self.variables.push((name.into(), value));
        self
    }

    /// Runs it once for each value of a variant, in place of once for each adapter. It is then told no
    /// adapter.
    #[must_use]
    pub fn with_variant(self, variant: impl Into<Option<Variant>>) -> Self {
        Self { variant: variant.into(), ..self }
    }

    /// Makes its window the only scene. It runs on a virtual X server, and is killed once the window has
    /// been captured. This needs Linux and Xvfb.
    #[must_use]
    pub fn with_window(self, screenshot: impl Into<Option<Screenshot>>) -> Self {
        Self { window: screenshot.into(), ..self }
    }

    pub(crate) fn start_error(&self, cause: io::Error) -> Error {
        Error::Program(self.name.clone(), cause)
    }

    pub(crate) fn command(&self, request: &Request<'_>) -> Command {
        let Adapter { backend, name, .. } = request.adapter;
        let of_variant = self.variant.as_ref().map(|variant| format!("{{{}}}", variant.name));
        let mut placeholders = vec![("{}", request.folder.as_os_str()), ("{{}}", "{}".as_ref())];
        let scenes = Some(request.scenes.join("\n")).filter(|text| {
            (1..=MAX_SCENES_BYTES).contains(&text.len())
                && text.lines().eq(request.scenes.iter().copied())
        });
        let mut selection = vec![(SCENES_VARIABLE, scenes)];
        match self.variant.as_ref().zip(of_variant.as_ref()) {
            Some((variant, placeholder)) => {
                placeholders.push((placeholder, name.as_ref()));
                selection.push((&variant.name, Some(name.clone())));
            }
            None => {
                placeholders
                    .extend([("{backend}", backend.as_ref()), ("{adapter}", name.as_ref())]);
                selection.push(("WGPU_BACKEND", Some(backend.clone())));
                selection.push(("WGPU_ADAPTER_NAME", Some(name.clone())));
                selection.extend(python_variables(request));
            }
        }
        let mut command = Command::new(&self.name);
        command.args(self.arguments.iter().map(|argument| substitute(argument, &placeholders)));

        let selection =
            selection.into_iter().map(|(name, value)| (name.into(), value.map(Into::into)));
        for (name, value) in self.variables.iter().cloned().chain(selection) {
            match value {
                Some(value) => command.env(name, value),
                None => command.env_remove(name),
            };
        }
        request.shaders.inspect(|exchange| exchange.attach(&mut command));
        command
    }
}

/// Python's `wgpu` package has variables of its own. Its adapter variable overrides its backend variable, and
/// Mesa's Vulkan and GL adapters have the same name. So the adapter variable is set only if the backend has
/// several adapters, and then to the whole summary that the package searches, which ends in the backend.
fn python_variables(request: &Request<'_>) -> [(&'static str, Option<String>); 2] {
    let Adapter { backend, name, kind, .. } = request.adapter;
    let backend = match &**backend {
        "vulkan" => "Vulkan",
        "metal" => "Metal",
        "dx12" => "D3D12",
        _ => "OpenGL",
    };
    let kind = match &**kind {
        "discrete" => "DiscreteGPU",
        "integrated" => "IntegratedGPU",
        "software" => "CPU",
        _ => "Unknown",
    };
    let summary = request.shares_backend.then(|| format!("{name} ({kind}) via {backend}"));
    [("WGPU_BACKEND_TYPE", Some(backend.to_owned())), ("WGPUPY_WGPU_ADAPTER_NAME", summary)]
}

/// Replaces placeholders in a single pass, so that a value that contains a placeholder stays as it is.
fn substitute(argument: &OsStr, placeholders: &[(&str, &OsStr)]) -> OsString {
    let (mut rest, mut result) = (argument, OsString::new());
    let find_first = |rest: &OsStr| {
        let find = |&(key, value)| Some((rest.find(key)?, key, value));
        placeholders.iter().filter_map(find).min()
    };
    while let Some((_, key, value)) = find_first(rest)
        && let Some((before, after)) = rest.split_once(key)
    {
        result.extend([before, value]);
        rest = after;
    }
    result.push(rest);
    result
}

/// The command line for a reader. An argument is quoted if it is empty or contains a space or a quote.
impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.name.display())?;
        self.arguments.iter().map(|argument| argument.to_string_lossy()).try_for_each(|argument| {
            match argument.is_empty() || argument.contains([' ', '\n', '"', '\'']) {
                true => write!(f, " {argument:?}"),
                false => write!(f, " {argument}"),
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn command(program: &Program, shares_backend: bool) -> Command {
        let adapter = Adapter::from("vulkan").with_name("card {}").with_kind("discrete");
        program.command(&Request {
            folder: "out".as_ref(),
            adapter: &adapter,
            shares_backend,
            scenes: &[],
            shaders: None,
        })
    }

    #[test]
    fn placeholders_are_replaced_once() {
        let program =
            Program::new("{}", ["{}/a.png", "{backend}/{adapter}", "{other}{{backend}}{{}}", ""]);
        let command = command(&program, false);
        assert_eq!(command.get_program(), "{}");
        assert!(command.get_args().eq(["out/a.png", "vulkan/card {}", "{other}{vulkan}{}", ""]));
    }

    #[test]
    fn the_adapters_variables_override_the_callers() {
        let program = Program::new("a", ["b"])
            .with_variable("WGPU_BACKEND", Some("gl".into()))
            .with_variable("REMOVED", None);
        for (shares_backend, summary) in
            [(false, None), (true, Some("card {} (DiscreteGPU) via Vulkan"))]
        {
            let command = command(&program, shares_backend);
            for (name, value) in [
                ("REMOVED", None),
                ("WGPU_BACKEND", Some("vulkan")),
                ("WGPU_ADAPTER_NAME", Some("card {}")),
                ("WGPU_BACKEND_TYPE", Some("Vulkan")),
                ("WGPUPY_WGPU_ADAPTER_NAME", summary),
            ] {
                assert!(
                    command.get_envs().any(|set| set == (name.as_ref(), value.map(OsStr::new))),
                    "{name}"
                );
            }
        }
    }
}
