//! The library's only use of other programs. Where none can be started, running one is an error.

use std::io::{self, Read, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::time::Duration;

use crate::base::budget::{Budget, Stop};
use crate::base::parallel;

/// How long a program runs between looks at the budget, and the steps that this counts as.
const TURN: Duration = Duration::from_millis(20);
const STEPS_PER_TURN: usize = 1_000_000;

static RUNNING: Mutex<Vec<Weak<Mutex<Child>>>> = Mutex::new(Vec::new());

/// A program that is ended when this is dropped.
struct Running(Arc<Mutex<Child>>);

impl Running {
    fn new(child: Child) -> Self {
        let child = Arc::new(Mutex::new(child));
        let mut all = RUNNING.lock().unwrap_or_else(PoisonError::into_inner);
        all.retain(|other| other.strong_count() > 0);
        all.push(Arc::downgrade(&child));
        Self(child)
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let mut child = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        // Both fail only if it has ended already.
        let _ = child.kill();
        let _ = child.wait();
    }
}

/// Ends every program that [`run`] started.
pub(crate) fn end_all() {
    let all = RUNNING.lock().unwrap_or_else(PoisonError::into_inner);
    all.iter().filter_map(Weak::upgrade).map(Running).for_each(drop);
}

/// What a program on the PATH prints for this input. It is ended when the budget runs out.
pub(crate) fn run(
    program: &str,
    arguments: &[String],
    input: String,
    budget: &Budget,
) -> Result<String, Stop> {
    let (_running, output) = start(program, arguments, input)
        .map_err(|error| Stop::Beyond(format!("{program} could not be started: {error}")))?;
    loop {
        match output.recv_timeout(TURN) {
            Err(RecvTimeoutError::Timeout) => budget.spend(STEPS_PER_TURN)?,
            output => return Ok(output.unwrap_or_default()),
        }
    }
}

/// What a program on the PATH prints when it is run in a folder, or its complaint if it fails.
/// A variable of the `environment` that has no value is taken away.
pub(crate) fn output(
    program: &str,
    arguments: &[&str],
    folder: &Path,
    environment: &[(&str, Option<&str>)],
) -> io::Result<Result<Vec<u8>, String>> {
    let mut command = Command::new(program);
    for (name, value) in environment {
        match value {
            Some(value) => command.env(name, value),
            None => command.env_remove(name),
        };
    }
    let output = command.args(arguments).current_dir(folder).output()?;
    let complaint = String::from_utf8_lossy(&output.stderr).into_owned();
    Ok(if output.status.success() { Ok(output.stdout) } else { Err(complaint) })
}

fn start(
    program: &str,
    arguments: &[String],
    input: String,
) -> io::Result<(Running, Receiver<String>)> {
    let mut command = Command::new(program);
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
    let mut child = command.spawn()?;
    let (stdin, stdout) = (child.stdin.take(), child.stdout.take());
    let running = Running::new(child);
    let (sender, receiver) = mpsc::channel();
    // A broken pipe shows as output that makes no sense, so errors need no handling here.
    parallel::in_background(move || stdin.map(|mut stdin| stdin.write_all(input.as_bytes())))?;
    parallel::in_background(move || {
        let mut output = String::new();
        let _ = stdout.map(|mut stdout| stdout.read_to_string(&mut output));
        sender.send(output)
    })?;
    Ok((running, receiver))
}
