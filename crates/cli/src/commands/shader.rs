//! `clipspace shader`: finds the lines of a lone WGSL shader that can look different on another GPU.

use std::{
    fs::{self, File},
    path::PathBuf,
};

use anyhow::{Context, Result, ensure};
use clipspace_files::{OutputFile, create_folder, read_text};
use clipspace_harness::{Options, Uniform};
use clipspace_runner::Runner;
use clipspace_wgsl::Findings;
use convention::Size;
use serde_json::json;

use crate::{
    advice,
    flags::{AdapterFlags, values},
    output::{Answer, say, warn},
};

#[derive(Debug, clap::Args)]
pub struct Shader {
    /// A fragment shader, or a compute shader that writes a 2D storage texture
    #[arg(value_name = "FILE.wgsl")]
    file: PathBuf,
    /// The size of the picture
    #[arg(long, value_name = "WxH", default_value = "128x128", value_parser = values::size)]
    size: Size,
    /// The entry point [default: the first fragment shader, or else the first compute shader]
    #[arg(long, value_name = "NAME")]
    entry_point: Option<String>,
    /// Set a buffer's member or an override, as in time=2.5 or params.mouse=40,30. All others are zero, but a
    /// vector whose name ends in "resolution" holds the size
    #[arg(long, value_name = "NAME=X,Y")]
    uniform: Vec<Uniform>,
    /// The folder for the report, shader.html
    #[arg(short, long, value_name = "DIR", default_value = "clipspace-report")]
    output: PathBuf,
    /// The time limit for the whole search
    #[arg(long, value_name = "SECONDS", default_value = "120", value_parser = values::positive)]
    timeout: f64,
    /// Stop a shader whose loops make more iterations than this for one pixel
    #[arg(long, value_name = "N", default_value_t = Options::default().max_iterations, value_parser = values::whole)]
    max_iterations: u32,
    #[command(flatten)]
    adapter: AdapterFlags,
}

impl Shader {
    pub fn run(self) -> Result<Answer> {
        let name = self.file.display().to_string();
        let source = File::open(&self.file).and_then(read_text);
        let source = source.with_context(|| format!("{name} cannot be read"))?;
        let page = self.output.join("shader.html");
        ensure!(
            !page.exists()
                || fs::read_to_string(&page).is_ok_and(|text| Findings::is_own_page(&text)),
            "{} is not from an earlier report; choose another folder with -o",
            page.display()
        );
        let options = Options::default()
            .with_size((self.size.width(), self.size.height()))
            .with_entry_point(self.entry_point)
            .with_uniforms(self.uniform)
            .with_max_iterations(self.max_iterations);
        let findings = Runner::default()
            .with_selection(self.adapter.selection()?)
            .with_wording(advice::processes::WORDING)
            .with_time_limit(values::duration(self.timeout))
            .check_shader(&name, &source, &options)?;

        create_folder(&self.output)?;
        OutputFile::reserve(&page, &[])?.write_bytes(findings.to_html().as_bytes())?.persist()?;
        let json = json!({ "report": page.to_string_lossy(), "warnings": findings.warnings });
        let mut answer = Answer::new(format_args!("{findings}\nreport: {}", page.display()), json);
        add_findings(&mut answer, &findings);
        Ok(answer)
    }
}

/// Puts the findings into an answer's JSON, and raises its exit status. A search that is
/// incomplete and has found nothing is an error, because it does not show that all is well.
pub(super) fn add_findings(answer: &mut Answer, findings: &Findings) {
    findings.warnings.iter().for_each(warn);
    for (key, value) in findings.to_json().as_object().into_iter().flatten() {
        answer.json[key] = value.clone();
    }
    let is_error = findings.is_clean() && !findings.unchecked.is_empty();
    for reason in &findings.unchecked {
        say(if is_error { "error" } else { "warning" }, format_args!("not checked: {reason}"));
    }
    if is_error {
        answer.json["error"] = findings.unchecked.join("; ").into();
    }
    answer.status = answer.status.max(if is_error { 2 } else { (!findings.is_clean()).into() });
}
