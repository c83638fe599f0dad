//! Loads a file that was dropped on the window, on a thread of its own.

use std::{path::PathBuf, thread::JoinHandle};

use clipspace_model::{Assembly, Environment, Loaded, Loader};

#[derive(Debug)]
pub(super) enum Contents {
    Model(Box<Loaded<Assembly>>),
    Environment(Environment),
}

#[derive(Debug)]
pub(super) struct DroppedFile {
    pub name: String,
    thread: JoinHandle<Result<Contents, clipspace_model::Error>>,
}

impl DroppedFile {
    /// `confined` is that of [`Loader::confined`].
    pub fn load(path: PathBuf, confined: bool) -> Self {
        let name = path.display().to_string();
        let thread = std::thread::spawn(move || match Environment::has_extension(&path) {
            true => Environment::load(path).map(Contents::Environment),
            false => Loader::new()
                .confined(confined)
                .time(0.0)
                .assemble([path])
                .map(Box::new)
                .map(Contents::Model),
        });
        Self { name, thread }
    }

    pub fn is_loaded(&self) -> bool {
        self.thread.is_finished()
    }

    /// Waits for the contents. The error is a message for the user.
    pub fn contents(self) -> Result<Contents, String> {
        let loaded =
            self.thread.join().map_err(|_| format!("{} could not be loaded", self.name))?;
        loaded.map_err(|error| error.to_string())
    }
}
