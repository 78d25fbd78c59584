//! Pairing each input with its output.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

pub(super) struct Job {
    pub input: PathBuf,
    pub output: PathBuf,
}

pub(super) fn plan(files: &[PathBuf], out_dir: Option<&Path>) -> Result<Vec<Job>> {
    match (files, out_dir) {
        (_, Some(folder)) => into_folder(files, folder),
        ([input, output], None) => Ok(vec![Job {
            input: input.clone(),
            output: output.clone(),
        }]),
        ([input], None) => bail!(
            "name the output too: auricle render {} OUT.wav",
            input.display()
        ),
        (_, None) => bail!(
            "{} files were given; give IN and OUT, or several inputs and --out-dir DIR",
            files.len()
        ),
    }
}

fn into_folder(inputs: &[PathBuf], folder: &Path) -> Result<Vec<Job>> {
    let mut taken = HashMap::new();
    let mut jobs = Vec::new();
    for input in inputs {
        let name = (input.file_name()).with_context(|| {
            format!(
                "{} is a folder; name the audio files in it",
                input.display()
            )
        })?;
        let output = folder.join(name).with_extension("wav");
        // Most desktop file systems ignore letter case.
        if let Some(other) = taken.insert(output.as_os_str().to_ascii_lowercase(), input) {
            bail!(
                "{} and {} would both be written to {}; rename one, or render them apart",
                other.display(),
                input.display(),
                output.display()
            );
        }
        jobs.push(Job {
            input: input.clone(),
            output,
        });
    }
    Ok(jobs)
}
