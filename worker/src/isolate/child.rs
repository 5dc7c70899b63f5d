//! The child's side: a task for each line of its input, and a line of output for each run.

use std::io::{self, Write};
use std::sync::atomic::AtomicBool;
use std::sync::mpsc;
use std::thread;

use volery_engine::{ProblemSpec, Registry};
use volery_proto::queue::{IsolatedTask, Problem, Report};

use super::lines::{GREETING, format, parse};
use crate::runs;

/// The whole life of the child process that a worker starts with its
/// [`isolation_arguments`](crate::WorkerSettings::isolation_arguments).
pub fn run_isolated_task(registry: &Registry) -> io::Result<()> {
    let first =
        read_task().ok_or_else(|| io::Error::other("this command is only for a worker to call"))?;
    writeln!(io::stdout(), "\n{GREETING}")?;
    let (sender, later) = mpsc::channel();
    thread::spawn(move || {
        while read_task().is_some_and(|input| sender.send(input).is_ok()) {}
        // The input closes when the worker dies, and nobody wants the result then.
        std::process::exit(1);
    });
    let say = |report: Report| write!(io::stdout(), "\n{}", format(&report));
    let (mut kind, mut built) = (String::new(), Err("the task has no problem".to_owned()));
    for IsolatedTask { task, problem } in [first].into_iter().chain(later) {
        let task = task.unwrap_or_default();
        if let Some(Problem { kind: new, payload }) = problem {
            let spec = ProblemSpec { kind: new, payload };
            (built, kind) = (runs::build(registry, &task, &spec), spec.kind);
        }
        let emit = |record| {
            let _ = say(Report {
                records: vec![record],
                ..Report::default()
            });
        };
        let never = AtomicBool::new(false);
        let ended =
            (built.clone()).and_then(|it| runs::run(registry, &task, &kind, &*it, &never, emit));
        // A report without a record is a task's last.
        say(Report {
            refusal: ended.err(),
            ..Report::default()
        })?;
    }
    Ok(())
}

fn read_task() -> Option<IsolatedTask> {
    let mut line = String::new();
    io::stdin().read_line(&mut line).ok()?;
    parse(line.as_bytes())
}
