//! Someone's program, and how it is told which adapter to use.

use std::{
    ffi::{OsStr, OsString},
    fmt,
    path::Path,
    process::Command,
};

use clap_lex::OsStrExt;
use clipspace_compare::Adapter;

/// A command line, which is started without a shell.
///
/// In its arguments `{}` stands for a fresh folder for its pictures, and `{backend}` and `{adapter}`
/// for the names that it also finds in `WGPU_BACKEND` and `WGPU_ADAPTER_NAME`. `{{}}` gives it a plain `{}`.
#[derive(Clone, Debug)]
pub struct Program {
    pub(crate) name: OsString,
    arguments: Vec<OsString>,
    variables: Vec<(OsString, Option<OsString>)>,
}

/// What a run is told to draw on.
pub(crate) struct Target<'a> {
    pub adapter: &'a Adapter,
    /// Whether its backend has others, so that only its name can select it.
    pub has_siblings: bool,
}

impl Program {
    /// The program, and its arguments.
    pub fn new(
        name: impl Into<OsString>,
        arguments: impl IntoIterator<Item: Into<OsString>>,
    ) -> Self {
        let arguments = arguments.into_iter().map(Into::into).collect();
        Self { name: name.into(), arguments, variables: Vec::new() }
    }

    /// Sets a variable of its environment, or with `None` removes it. The rest are this process's.
    #[must_use]
    pub fn with_variable(mut self, name: impl Into<OsString>, value: Option<OsString>) -> Self {
        self.variables.push((name.into(), value));
        self
    }

    pub(crate) fn command(&self, folder: &Path, target: &Target<'_>) -> Command {
        let Adapter { backend, name, .. } = target.adapter;
        let values = [
            ("{}", folder.as_os_str()),
            ("{{}}", "{}".as_ref()),
            ("{backend}", backend.as_ref()),
            ("{adapter}", name.as_ref()),
        ];
        let mut command = Command::new(&self.name);
        command.args(self.arguments.iter().map(|argument| filled(argument, &values)));

        let ours =
            [("WGPU_BACKEND", Some(backend.clone())), ("WGPU_ADAPTER_NAME", Some(name.clone()))];
        let ours = ours.into_iter().chain(for_python(target));
        let ours = ours.map(|(name, value)| (name.into(), value.map(Into::into)));
        for (name, value) in self.variables.iter().cloned().chain(ours) {
            match value {
                Some(value) => command.env(name, value),
                None => command.env_remove(name),
            };
        }
        command
    }
}

/// Python's `wgpu` package has variables of its own. The one for the adapter overrides the one for
/// the backend, and Mesa's Vulkan and GL adapters have one name. So it is set only where it is needed,
/// and then to the whole summary that the package searches, which ends in the backend.
fn for_python(target: &Target<'_>) -> [(&'static str, Option<String>); 2] {
    let Adapter { backend, name, kind, .. } = target.adapter;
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
    let summary = target.has_siblings.then(|| format!("{name} ({kind}) via {backend}"));
    [("WGPU_BACKEND_TYPE", Some(backend.to_owned())), ("WGPUPY_WGPU_ADAPTER_NAME", summary)]
}

/// In one pass, so that a value may itself hold a key.
fn filled(argument: &OsStr, values: &[(&str, &OsStr)]) -> OsString {
    let (mut rest, mut filled) = (argument, OsString::new());
    let first_key = |rest: &OsStr| {
        let place = |&(key, value)| Some((rest.find(key)?, key, value));
        values.iter().filter_map(place).min()
    };
    while let Some((before, after, value)) =
        first_key(rest).and_then(|(_, key, value)| rest.split_once(key).map(|(a, b)| (a, b, value)))
    {
        filled.extend([before, value]);
        rest = after;
    }
    filled.push(rest);
    filled
}

/// For people: an argument with a space or a quote in it is quoted.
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
