//! The folder in which a program records its shaders and finds their replacements.
//!
//! `clipspace-hook` has the protocol, and its Rust side. `sitecustomize.py` is the same for Python's `wgpu`
//! package. A page cannot reach the folder, so `hook.js` is given the replacements, and reports to the runner.

use std::{
    env, fs, io,
    path::{Path, PathBuf},
    process::Command,
};

use clipspace_wgsl::Rewrite;

use crate::Error;

#[derive(Clone, Debug)]
pub(crate) struct Exchange {
    folder: PathBuf,
    /// The folder of `sitecustomize.py`.
    python: PathBuf,
}

impl Exchange {
    pub fn create(parent: &Path) -> Result<Self, Error> {
        let [folder, python] = ["shaders", "python"].map(|name| parent.join(name));
        [&folder, &python].into_iter().try_for_each(fs::create_dir).map_err(Error::Scratch)?;
        fs::write(python.join("sitecustomize.py"), include_str!("sitecustomize.py"))
            .map_err(Error::Scratch)?;
        Ok(Self { folder, python })
    }

    /// Sets the variables that make a program use this folder.
    pub fn attach(&self, command: &mut Command) {
        const PYTHON_PATH: &str = "PYTHONPATH";

        let own = command.get_envs().find(|(name, _)| *name == PYTHON_PATH);
        let others =
            own.map_or_else(|| env::var_os(PYTHON_PATH), |(_, value)| value.map(Into::into));
        let others = others.iter().filter(|paths| !paths.is_empty()).flat_map(env::split_paths);
        if let Ok(paths) = env::join_paths([self.python.clone()].into_iter().chain(others)) {
            command.env(PYTHON_PATH, paths);
        }
        command.env(clipspace_hook::FOLDER_VARIABLE, &self.folder);
    }

    /// The script that hooks a page's `createShaderModule`.
    pub fn page_script(&self) -> String {
        let pair = |index| {
            let read =
                |suffix| fs::read_to_string(self.folder.join(format!("{index}.{suffix}"))).ok();
            read("original").zip(read("rewritten"))
        };
        let replacements = Vec::from_iter((0..).map_while(pair));
        format!("({}\n)({});", include_str!("hook.js"), serde_json::json!(replacements))
    }

    /// Records the shaders that a page has reported, each with its label.
    pub fn record(&self, shaders: &[(String, String)]) -> Result<(), Error> {
        let write = |(index, (label, source)): (usize, &(String, String))| {
            fs::write(
                self.folder.join(format!("{index:06}.seen")),
                format!("{}\n{source}", label.replace('\n', " ")),
            )
        };
        shaders.iter().enumerate().try_for_each(write).map_err(Error::Scratch)
    }

    /// The label and the source of each shader that has been recorded.
    pub fn seen(&self) -> Vec<(String, String)> {
        let paths =
            fs::read_dir(&self.folder).into_iter().flatten().flatten().map(|entry| entry.path());
        let mut paths =
            Vec::from_iter(paths.filter(|path| path.extension() == Some("seen".as_ref())));
        paths.sort_unstable();
        let read = |path| {
            let text = fs::read_to_string(path).ok()?;
            text.split_once('\n').map(|(label, source)| (label.into(), source.into()))
        };
        paths.into_iter().filter_map(read).collect()
    }

    /// Empties the folder, and offers the shaders of a rewrite to the next run.
    pub fn offer(&self, rewrite: &Rewrite<'_>) -> io::Result<()> {
        fs::remove_dir_all(&self.folder)?;
        fs::create_dir(&self.folder)?;
        rewrite.replacements().enumerate().try_for_each(|(index, (shader, rewritten))| {
            fs::write(self.folder.join(format!("{index}.original")), shader.source())?;
            fs::write(self.folder.join(format!("{index}.rewritten")), rewritten)
        })
    }
}
