//! A scratch folder in which to run the command.

use std::{fs, path::PathBuf, process::Command};

use clipspace_testkit::available;
use image::RgbaImage;
use serde_json::Value;
use tempfile::TempDir;

pub struct Folder(TempDir);

#[derive(Debug)]
pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(TempDir::new().unwrap());
        files.iter().for_each(|(name, text)| fs::write(folder.path(name), text).unwrap());
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Each space in `line` starts another argument.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_clipspace"));
        // With these the Vulkan layer validates the shaders too, and reports on standard output.
        command.env("WGPU_VALIDATION", "1").env("WGPU_DEBUG", "0");
        command.current_dir(self.0.path()).args(line.split(' '));
        command
    }

    pub fn run(&self, line: &str) -> Run {
        Run::of(&mut self.command(line))
    }

    /// The answer of a run that must succeed.
    #[track_caller]
    pub fn json(&self, line: &str) -> Value {
        Run::of(self.command(line).arg("--json")).json()
    }

    /// Checks that a run fails with status 2 and names the cause.
    #[track_caller]
    pub fn refuses(&self, line: &str, cause: &str) {
        let run = self.run(line);
        assert!(
            run.status == 2 && run.stderr.contains(cause) && run.stdout.is_empty(),
            "{line}: {run:#?}"
        );
    }

    pub fn picture(&self, name: &str) -> RgbaImage {
        image::open(self.path(name)).unwrap().into_rgba8()
    }

    /// The backends of this machine.
    pub fn backends(&self) -> Vec<&'static str> {
        let listed = self.json("adapters");
        let has = |name: &str| {
            listed["adapters"].as_array().unwrap().iter().any(|one| one["backend"] == name)
        };
        ["vulkan", "metal", "dx12", "gl"].into_iter().filter(|name| has(name)).collect()
    }
}

impl Run {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert!(!stdout.contains("Validation Error"), "{stdout}");
        Self { status: output.status.code().unwrap(), stdout, stderr }
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        assert_eq!(self.status, 0, "{self:#?}");
        serde_json::from_str(&self.stdout).unwrap()
    }
}

/// The manifest of a Vulkan driver that shares no code with Mesa.
pub fn swiftshader() -> Option<PathBuf> {
    let manifest = PathBuf::from("/usr/lib/chromium/vk_swiftshader_icd.json");
    available("swiftshader", manifest.exists()).then_some(manifest)
}

/// Whether the drivers can be hidden from the command, as on Linux their loaders allow.
pub fn can_hide_drivers() -> bool {
    available("linux", cfg!(target_os = "linux"))
}
