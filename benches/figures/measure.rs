//! Runs whole processes, and takes their time and peak memory from the system.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use wait4::Wait4;

pub(crate) const CFPN: &str = env!("CARGO_BIN_EXE_cfpn");

#[derive(Clone, Copy)]
pub(crate) struct Cost {
    pub(crate) wall: f64,
    pub(crate) processor: f64,
    pub(crate) megabytes: f64,
    pub(crate) code: i32,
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

    /// What the last command printed.
    pub(crate) fn output(&self) -> String {
        std::fs::read_to_string(self.path("output")).unwrap()
    }

    pub(crate) fn keep_output(&self, name: &str) {
        std::fs::rename(self.path("output"), self.path(name)).unwrap();
    }

    /// `None` if the program is not installed.
    pub(crate) fn once(&self, program: &str, words: &str) -> Option<Cost> {
        let mut command = Command::new(program);
        command
            .current_dir(self.0.path())
            .args(shlex::split(words).unwrap())
            .stdin(Stdio::null())
            .stderr(Stdio::null());
        command.stdout(File::create(self.path("output")).unwrap());
        let start = Instant::now();
        let used = command.spawn().ok()?.wait4().unwrap();
        let (wall, processor) =
            (start.elapsed().as_secs_f64(), (used.rusage.utime + used.rusage.stime).as_secs_f64());
        Some(Cost {
            wall,
            processor,
            megabytes: used.rusage.maxrss as f64 / 1e6,
            code: used.status.code().unwrap_or(-1),
        })
    }

    /// The fastest of up to 20 runs, which stop once they have taken `seconds`.
    pub(crate) fn best(&self, program: &str, words: &str, seconds: f64) -> Option<Cost> {
        let start = Instant::now();
        let runs = (0..20).map_while(|run| {
            (run == 0 || start.elapsed().as_secs_f64() < seconds)
                .then(|| self.once(program, words))?
        });
        runs.min_by(|one, other| one.wall.total_cmp(&other.wall))
    }

    pub(crate) fn cfpn(&self, words: &str) -> Cost {
        let cost = self.best(CFPN, words, 0.4).unwrap();
        assert!(matches!(cost.code, 0 | 1 | 3), "`cfpn {words}` exited with {}", cost.code);
        cost
    }
}

/// A real input that an environment variable points to, quoted as one word.
pub(crate) fn given(variable: &str) -> Option<String> {
    let path = std::env::var_os(variable).and_then(|path| Path::new(&path).canonicalize().ok());
    if path.is_none() {
        eprintln!("skipped: {variable} names no file or folder");
    }
    Some(shlex::try_quote(path?.to_str()?).ok()?.into())
}

pub(crate) fn time(seconds: f64) -> String {
    match seconds {
        ..0.01 => format!("{:.1} ms", seconds * 1e3),
        ..1.0 => format!("{:.0} ms", seconds * 1e3),
        _ => format!("{seconds:.2} s"),
    }
}

pub(crate) fn heading(columns: &[&str]) {
    row(columns);
    println!("|{}", "---|".repeat(columns.len()));
}

pub(crate) fn row(cells: &[&str]) {
    println!("| {} |", cells.join(" | "));
}
