//! Runs whole processes, and takes their time and peak memory from the system.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use wait4::Wait4;

pub(crate) const CFPN: &str = env!("CARGO_BIN_EXE_cfpn");

const MOST_RUNS: usize = 20;

#[derive(Clone, Copy)]
pub(crate) struct Cost {
    pub(crate) wall: f64,
    pub(crate) megabytes: f64,
    pub(crate) code: i32,
}

impl Cost {
    /// The answer to a question of cfpn.
    pub(crate) fn verdict(self) -> &'static str {
        match self.code {
            0 => "yes",
            1 => "no",
            3 => "unknown",
            other => panic!("cfpn exited with {other}"),
        }
    }

    /// The lower time, since a busy machine only ever adds to it.
    pub(crate) fn or_better(self, other: Self) -> Self {
        Self { wall: self.wall.min(other.wall), ..self }
    }
}

/// A scratch folder, in which every command runs.
pub(crate) struct Bench(tempfile::TempDir);

impl Bench {
    pub(crate) fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Streams the text, since a child's peak memory starts at that of this process.
    pub(crate) fn write(&self, name: &str, pieces: impl IntoIterator<Item = String>) {
        let mut file = BufWriter::new(File::create(self.path(name)).unwrap());
        pieces.into_iter().for_each(|piece| file.write_all(piece.as_bytes()).unwrap());
        file.flush().unwrap();
    }

    pub(crate) fn rename(&self, from: &str, to: &str) {
        std::fs::rename(self.path(from), self.path(to)).unwrap();
    }

    /// What the last command printed.
    pub(crate) fn output(&self) -> String {
        std::fs::read_to_string(self.path("output")).unwrap()
    }

    pub(crate) fn keep_output(&self, name: &str) {
        self.rename("output", name);
    }

    /// `None` if the program is not installed.
    pub(crate) fn once(&self, program: &str, words: &str) -> Option<Cost> {
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).args(shlex::split(words).unwrap());
        command.stdin(Stdio::null()).stderr(Stdio::null());
        command.stdout(File::create(self.path("output")).unwrap());
        let start = Instant::now();
        let used = command.spawn().ok()?.wait4().unwrap();
        Some(Cost {
            wall: start.elapsed().as_secs_f64(),
            megabytes: used.rusage.maxrss as f64 / 1e6,
            code: used.status.code().unwrap_or(-1),
        })
    }

    /// The best cost of each command. They take turns, so that a slow spell of the machine hits
    /// them alike, and stop once they have taken `seconds`.
    pub(crate) fn race<const N: usize>(
        &self,
        commands: [(&str, &str); N],
        seconds: f64,
    ) -> [Option<Cost>; N] {
        let start = Instant::now();
        let round = || commands.map(|(program, words)| self.once(program, words));
        let mut best = round();
        for _ in (1..MOST_RUNS).take_while(|_| start.elapsed().as_secs_f64() < seconds) {
            for (best, new) in best.iter_mut().zip(round()) {
                *best = best.zip(new).map(|(best, new)| best.or_better(new));
            }
        }
        best
    }

    pub(crate) fn best(&self, program: &str, words: &str, seconds: f64) -> Option<Cost> {
        self.race([(program, words)], seconds)[0]
    }

    pub(crate) fn cfpn(&self, words: &str) -> Cost {
        let cost = self.best(CFPN, words, 0.4).unwrap();
        assert!(matches!(cost.code, 0 | 1 | 3), "`cfpn {words}` exited with {}", cost.code);
        cost
    }
}

/// A real input that an environment variable points to.
pub(crate) fn given(variable: &str) -> Option<PathBuf> {
    let path = std::env::var_os(variable).and_then(|path| Path::new(&path).canonicalize().ok());
    if path.is_none() {
        eprintln!("skipped: {variable} names no file or folder");
    }
    path
}

/// A path as one word of a command.
pub(crate) fn word(path: &Path) -> String {
    shlex::try_quote(path.to_str().unwrap()).unwrap().into()
}

/// A question such as `live --level 2`, with the file in its place.
pub(crate) fn about(question: &str, file: &str) -> String {
    let (name, arguments) = question.split_once(' ').unwrap_or((question, ""));
    format!("{name} {file} {arguments}")
}
