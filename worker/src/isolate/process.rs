//! A running child, as its worker sees it.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::Builder;
use std::time::Duration;

use volery_engine::ProblemSpec;
use volery_proto::queue::{IsolatedTask, Problem, Report, Task};

use super::lines::{GREETING, format, parse};

const LAST_WORDS_BYTES: usize = 400;
/// A process that the child started may keep its pipes open after its death.
pub(super) const PIPE_PATIENCE: Duration = Duration::from_secs(1);

/// Dropping it kills the child.
pub(super) struct Process {
    pub child: Child,
    pub answers: Receiver<Report>,
    input: Sender<String>,
    /// The hash of the problem that the child has built.
    problem: Option<String>,
    has_greeted: Arc<AtomicBool>,
    errors: Arc<Mutex<Vec<u8>>>,
    /// Closes when the child's standard error does.
    errors_end: Receiver<()>,
}

impl Process {
    pub fn start(mut command: Command) -> io::Result<Self> {
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        let mut child = command.spawn()?;
        let (Some(mut stdin), Some(stdout), Some(mut stderr)) =
            (child.stdin.take(), child.stdout.take(), child.stderr.take())
        else {
            return Err(io::Error::other("the child has no pipes"));
        };
        let ((input, lines), (answer, answers)) = (mpsc::channel(), mpsc::channel());
        let (is_open, errors_end) = mpsc::channel();
        let process = Self {
            child,
            answers,
            input,
            problem: None,
            has_greeted: Arc::default(),
            errors: Arc::default(),
            errors_end,
        };
        let (has_greeted, errors) = (
            Arc::clone(&process.has_greeted),
            Arc::clone(&process.errors),
        );
        Builder::new().spawn(move || {
            lines
                .iter()
                .try_for_each(|line| stdin.write_all(line.as_bytes()))
        })?;
        Builder::new().spawn(move || {
            let lines = BufReader::new(stdout).split(b'\n').map_while(Result::ok);
            lines
                .inspect(|line| {
                    has_greeted
                        .fetch_or(line.trim_ascii() == GREETING.as_bytes(), Ordering::Relaxed);
                })
                .filter_map(|line| parse(&line))
                .all(|report| answer.send(report).is_ok())
        })?;
        Builder::new().spawn(move || {
            let (_is_open, mut buffer) = (is_open, [0; 4096]);
            while let Ok(count @ 1..) = stderr.read(&mut buffer) {
                let mut kept = errors.lock().unwrap_or_else(PoisonError::into_inner);
                kept.extend(&buffer[..count]);
                let excess = kept.len().saturating_sub(LAST_WORDS_BYTES);
                kept.drain(..excess);
            }
        })?;
        Ok(process)
    }

    pub fn is_alive(&mut self) -> bool {
        matches!(self.child.try_wait(), Ok(None))
    }

    pub fn has_greeted(&self) -> bool {
        self.has_greeted.load(Ordering::Relaxed)
    }

    pub fn give(&mut self, task: &Task, spec: &ProblemSpec) {
        let last = self.problem.replace(task.problem.clone());
        if last.is_some() {
            // What earlier tasks printed says nothing about a death in this one.
            self.errors
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .clear();
        }
        let problem = (last != self.problem).then(|| Problem {
            kind: spec.kind.clone(),
            payload: spec.payload.clone(),
        });
        let task = Some(task.clone());
        // If nothing listens, the child is dead, which its output shows.
        let _ = self.input.send(format(&IsolatedTask { task, problem }));
    }

    /// The end of a dead child's standard error, on one line.
    pub fn last_words(&self) -> String {
        let _ = self.errors_end.recv_timeout(PIPE_PATIENCE);
        let kept = self.errors.lock().unwrap_or_else(PoisonError::into_inner);
        let text = String::from_utf8_lossy(&kept);
        text.split_whitespace().collect::<Vec<_>>().join(" ")
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
