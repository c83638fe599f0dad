#![doc = include_str!("../README.md")]
#![allow(clippy::missing_const_for_thread_local, reason = "it misses `const` on MinGW targets")]

use std::{
    borrow::Cow,
    cell::RefCell,
    env, fs, mem,
    panic::Location,
    path::Path,
    process,
    sync::atomic::{AtomicUsize, Ordering},
};

/// The environment variable that names the folder of [the protocol](crate#the-protocol).
pub const FOLDER_VARIABLE: &str = "CLIPSPACE_SHADERS";

/// Returns the WGSL to compile in place of `source`. That is `source` itself, unless clipspace is
/// checking this program's shaders.
#[track_caller]
pub fn wgsl<'a>(source: impl Into<Cow<'a, str>>) -> Cow<'a, str> {
    labeled_wgsl(&format!("<shader created at {}>", Location::caller()), source)
}

/// Like [`wgsl`], with the name that findings give the shader if no file has its text.
pub fn labeled_wgsl<'a>(label: &str, source: impl Into<Cow<'a, str>>) -> Cow<'a, str> {
    let source = source.into();
    let rewritten = INTERCEPTION.with_borrow_mut(|interception| match interception {
        Some(interception) => interception.exchange(label, &source),
        None => exchange_in_folder(Path::new(&env::var_os(FOLDER_VARIABLE)?), label, &source),
    });
    rewritten.map_or(source, Cow::Owned)
}

/// Like wgpu's `include_wgsl!`, with the file's text passed through [`wgsl`]. It expands to the
/// `wgpu::ShaderModuleDescriptor` of the caller's own version of wgpu.
#[macro_export]
macro_rules! include_wgsl {
    ($path:literal) => {
        wgpu::ShaderModuleDescriptor {
            label: Some($path),
            source: wgpu::ShaderSource::Wgsl($crate::labeled_wgsl($path, include_str!($path))),
        }
    };
}

/// Records the shader in the folder, and returns its replacement if there is one. A file that cannot
/// be written must not stop the program; clipspace then reports that it saw no shader.
fn exchange_in_folder(folder: &Path, label: &str, source: &str) -> Option<String> {
    static COUNT: AtomicUsize = AtomicUsize::new(0);

    let name = format!("{}-{:06}.seen", process::id(), COUNT.fetch_add(1, Ordering::Relaxed));
    let _ = fs::write(folder.join(name), format!("{}\n{source}", label.replace('\n', " ")));
    let read =
        |index: usize, suffix: &str| fs::read_to_string(folder.join(format!("{index}.{suffix}")));
    let mut originals = (0..).map_while(|index| read(index, "original").ok());
    read(originals.position(|original| original == source)?, "rewritten").ok()
}

/// A shader that was passed to [`wgsl`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Seen {
    /// Its label, or the place of the call.
    pub label: String,
    /// Its WGSL.
    pub source: String,
}

struct Interception {
    replacements: Vec<(String, String)>,
    seen: Vec<Seen>,
}

impl Interception {
    fn exchange(&mut self, label: &str, source: &str) -> Option<String> {
        self.seen.push(Seen { label: label.into(), source: source.into() });
        let found = self.replacements.iter().find(|(original, _)| original == source);
        found.map(|(_, rewritten)| rewritten.clone())
    }
}

thread_local! {
    static INTERCEPTION: RefCell<Option<Interception>> = const { RefCell::new(None) };
}

/// Runs `work`, during which [`wgsl`] on this thread replaces the first text of each pair by the
/// second. Returns the result of `work`, and the shaders that it created.
pub fn intercept<T>(
    replacements: Vec<(String, String)>,
    work: impl FnOnce() -> T,
) -> (T, Vec<Seen>) {
    /// Restores the outer interception, also if `work` panics.
    struct Restore(Option<Interception>);

    impl Drop for Restore {
        fn drop(&mut self) {
            INTERCEPTION.with_borrow_mut(|current| mem::swap(current, &mut self.0));
        }
    }

    let _restore =
        Restore(INTERCEPTION.replace(Some(Interception { replacements, seen: Vec::new() })));
    let result = work();
    (result, INTERCEPTION.take().map(|interception| interception.seen).unwrap_or_default())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_interception_replaces_its_shaders_and_ends_even_with_a_panic() {
        let pairs = || vec![("a".to_owned(), "A".to_owned())];
        let (texts, seen) = intercept(pairs(), || [wgsl("a"), labeled_wgsl("second", "b")]);
        assert_eq!(texts, ["A", "b"]);
        assert!(seen[0].label.contains("lib.rs:") && seen[0].source == "a");
        assert_eq!(seen[1], Seen { label: "second".into(), source: "b".into() });

        assert!(std::panic::catch_unwind(|| intercept(pairs(), || panic!())).is_err());
        assert_eq!(wgsl("a"), "a");
    }
}
