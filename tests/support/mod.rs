//! What the test crates share: above all, the `cfpn` binary in a folder of its own.

#![allow(dead_code, reason = "each crate uses a part")]

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

/// More than any question in the tests takes that has an answer.
pub(crate) const AMPLE_STEPS: u64 = 1_000_000_000;

pub(crate) struct Folder(tempfile::TempDir);

pub(crate) struct Outcome {
    pub(crate) code: i32,
    pub(crate) out: String,
    pub(crate) err: String,
}

impl Folder {
    /// A new folder with these files, each a name and its text.
    pub(crate) fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    pub(crate) fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: impl AsRef<Path>, content: impl AsRef<[u8]>) {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
    }

    /// The words are split as a shell would.
    pub(crate) fn command(&self, words: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_cfpn"));
        command
            .current_dir(self.0.path())
            .args(shlex::split(words).unwrap())
            .env_remove("NO_COLOR");
        command
    }

    pub(crate) fn run(&self, words: &str) -> Outcome {
        let output = self.command(words).output().unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        let code = output.status.code().filter(|code| (0..=3).contains(code));
        Outcome { code: code.unwrap_or_else(|| panic!("`cfpn {words}` crashed: {err}")), out, err }
    }

    pub(crate) fn json(&self, words: &str) -> Value {
        let Outcome { code, out, err } = self.run(&format!("{words} --format json"));
        serde_json::from_str(&out)
            .unwrap_or_else(|_| panic!("`cfpn {words}` gave {code} and no JSON: {err}"))
    }
}

/// So many random cases, times `CFPN_SCALE` if that is set.
pub(crate) fn scaled(usual: usize) -> usize {
    usual * std::env::var("CFPN_SCALE").map_or(1, |scale| scale.parse().unwrap())
}

/// The noes and the yeses of each kind of case, which shows little unless it has `LEAST` of both.
#[derive(Default)]
pub(crate) struct Tally<const LEAST: usize>(BTreeMap<String, [usize; 2]>);

impl<const LEAST: usize> Tally<LEAST> {
    pub(crate) fn count(&mut self, kind: &str, holds: bool) {
        self.0.entry(kind.into()).or_default()[usize::from(holds)] += 1;
    }

    pub(crate) fn assert_mixed(&self, kinds: usize) {
        assert_eq!(self.0.len(), kinds, "{:?}", self.0);
        assert!(self.0.values().flatten().all(|&count| count >= LEAST), "{:?}", self.0);
    }
}

/// The JSON pointer of a value, and of each that it holds.
pub(crate) fn pointers(value: &Value, own: String) -> Vec<String> {
    let items = value.as_array().into_iter().flatten().enumerate();
    let items = items.map(|(index, item)| (index.to_string(), item));
    let fields = value.as_object().into_iter().flatten();
    let fields = fields.map(|(key, field)| (key.replace('~', "~0").replace('/', "~1"), field));
    let inner =
        items.chain(fields).flat_map(|(key, inner)| pointers(inner, format!("{own}/{key}")));
    inner.chain([own.clone()]).collect()
}
