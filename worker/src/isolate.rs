//! Runs a suspect task in a child process, to learn which run kills it and why.
//!
//! The child reads the task from its standard input, and answers each run with a line on its
//! standard output. The lines are marked, because a user's algorithm may print there too.

use std::ffi::OsString;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use prost::Message;
use volery_campaign::{Job, RunRecord};
use volery_engine::{ProblemSpec, Registry};
use volery_proto::queue::{IsolatedTask, Problem, Report, Task};

use crate::memory::Container;
use crate::runs;

const MARK: &str = "volery-report:";
/// A child's first line. One that never says it is some other program, and no run is to blame.
const GREETING: &str = "volery-isolated-task";
const POLL: Duration = Duration::from_millis(20);
/// Whoever kills a whole group of processes may reach the child first. By then we are dead too.
const SURVIVAL: Duration = Duration::from_millis(500);
const LAST_WORDS_BYTES: usize = 400;

/// How to start a child.
pub(crate) struct Launcher {
    /// Absent for the running executable.
    pub(crate) program: Option<PathBuf>,
    pub(crate) arguments: Vec<OsString>,
}

/// The whole life of the child process that a worker starts with its
/// [`isolation_arguments`](crate::WorkerSettings::isolation_arguments).
pub fn run_isolated_task(registry: &Registry) -> io::Result<()> {
    let mut line = String::new();
    io::stdin().read_line(&mut line)?;
    let input: IsolatedTask = parse(line.as_bytes())
        .ok_or_else(|| io::Error::other("this command is only for a worker to call"))?;
    writeln!(io::stdout(), "\n{GREETING}")?;
    // The input closes when the worker dies, and nobody wants the result then.
    thread::spawn(|| {
        let _ = io::copy(&mut io::stdin(), &mut io::sink());
        std::process::exit(1);
    });
    let (task, problem) = (
        input.task.unwrap_or_default(),
        input.problem.unwrap_or_default(),
    );
    let spec = ProblemSpec {
        kind: problem.kind,
        payload: problem.payload,
    };
    let say = |report: Report| write!(io::stdout(), "\n{}", format(&report));
    let ended = runs::build(registry, &task, &spec).and_then(|problem| {
        runs::run(
            registry,
            &task,
            &spec.kind,
            &*problem,
            &AtomicBool::new(false),
            |record| {
                let _ = say(Report {
                    records: vec![record],
                    ..Report::default()
                });
            },
        )
    });
    // A report without a record is the last.
    say(Report {
        refusal: ended.err(),
        ..Report::default()
    })
}

/// Fills in `report`. An error means that no child could be started.
pub(crate) fn run(
    launcher: &Launcher,
    task: &Task,
    spec: &ProblemSpec,
    cancel: &AtomicBool,
    report: &mut Report,
) -> io::Result<()> {
    let input = format(&IsolatedTask {
        task: Some(task.clone()),
        problem: Some(Problem {
            kind: spec.kind.clone(),
            payload: spec.payload.clone(),
        }),
    });
    let mut child = spawn(launcher)?;
    let (Some(stdin), Some(stdout), Some(stderr)) =
        (child.stdin.take(), child.stdout.take(), child.stderr.take())
    else {
        return Err(io::Error::other("the child has no pipes"));
    };
    let (sender, answers) = mpsc::channel::<Report>();
    let (container, mut is_too_large) = (Container::find(), false);
    let has_greeted = &AtomicBool::new(false);
    let (has_ended, status, last_words) = thread::scope(|scope| {
        scope.spawn(|| (&stdin).write_all(input.as_bytes()));
        scope.spawn(move || {
            let lines = BufReader::new(stdout).split(b'\n').map_while(Result::ok);
            lines
                .inspect(|line| {
                    _ = has_greeted
                        .fetch_or(line.trim_ascii() == GREETING.as_bytes(), Ordering::Relaxed)
                })
                .filter_map(|line| parse(&line))
                .try_for_each(|answer| sender.send(answer))
        });
        let last_words = scope.spawn(|| tail(stderr));
        let has_ended = loop {
            match answers.recv_timeout(POLL) {
                Ok(answer) if answer.records.is_empty() => {
                    report.refusal = answer.refusal;
                    break true;
                }
                Ok(answer) => report.records.extend(answer.records),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => break false,
            }
            if cancel.load(Ordering::Relaxed) {
                break true;
            }
            if (container.as_ref()).is_some_and(|container| container.is_filled_by(child.id())) {
                is_too_large = child.kill().is_ok();
            }
        };
        if has_ended {
            let _ = child.kill();
        }
        (
            has_ended,
            child.wait(),
            last_words.join().unwrap_or_default(),
        )
    });
    if let (false, Ok(status)) = (has_ended, &status)
        && status.code().is_some()
        && !has_greeted.load(Ordering::Relaxed)
    {
        return Err(io::Error::other(format!(
            "it ended without taking its task ({status}) {last_words}"
        )));
    }
    if let (false, Ok(status)) = (has_ended, status)
        && !was_asked_to_stop(status)
        && let (Some(&run), Ok(job)) = (task.runs.get(report.records.len()), Job::decode(&task.job))
    {
        if was_killed(status) && !is_too_large {
            thread::sleep(SURVIVAL);
        }
        report.crashed = true;
        // A crash would happen again. A kill may have had to do with what else was running.
        report.killed = task.may_be_killed && was_killed(status);
        let reason = if is_too_large {
            "it used up the memory of its worker's container".to_owned()
        } else if was_killed(status) {
            format!("its process was killed ({status}), perhaps for lack of memory {last_words}")
        } else {
            format!("it killed its process ({status}) {last_words}")
        };
        if !report.killed {
            (report.records).push(RunRecord::failure(job.key(), run, reason.trim()).encode());
        }
    }
    Ok(())
}

fn spawn(launcher: &Launcher) -> io::Result<Child> {
    // Linux keeps our own program there even after an upgrade has replaced its file.
    let mut command = match (&launcher.program, Path::new("/proc/self/exe")) {
        (Some(program), _) => Command::new(program),
        (None, own) if own.exists() => Command::new(own),
        _ => Command::new(std::env::current_exe()?),
    };
    command.args(&launcher.arguments).env("RUST_BACKTRACE", "0");
    command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    command.spawn()
}

/// A terminal or a service manager signals the child along with the worker. That is no crash.
fn was_asked_to_stop(status: ExitStatus) -> bool {
    #[cfg(unix)]
    {
        const HANG_UP: i32 = 1;
        const INTERRUPT: i32 = 2;
        const TERMINATE: i32 = 15;
        let signal = std::os::unix::process::ExitStatusExt::signal(&status);
        matches!(signal, Some(HANG_UP | INTERRUPT | TERMINATE))
    }
    #[cfg(not(unix))]
    {
        const CONTROL_C_EXIT: i32 = 0xC000_013A_u32 as i32;
        status.code() == Some(CONTROL_C_EXIT)
    }
}

fn was_killed(status: ExitStatus) -> bool {
    #[cfg(unix)]
    {
        const KILL: i32 = 9;
        std::os::unix::process::ExitStatusExt::signal(&status) == Some(KILL)
    }
    #[cfg(not(unix))]
    {
        let _ = status;
        false
    }
}

/// The end of what a stream says, on one line.
fn tail(mut stream: impl Read) -> String {
    let (mut kept, mut buffer) = (Vec::new(), [0; 4096]);
    while let Ok(count @ 1..) = stream.read(&mut buffer) {
        kept.extend(&buffer[..count]);
        kept.drain(..kept.len().saturating_sub(LAST_WORDS_BYTES));
    }
    let text = String::from_utf8_lossy(&kept);
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn format(message: &impl Message) -> String {
    format!(
        "{MARK}{}\n",
        BASE64_STANDARD.encode(message.encode_to_vec())
    )
}

fn parse<T: Message + Default>(line: &[u8]) -> Option<T> {
    let text = line.trim_ascii().strip_prefix(MARK.as_bytes())?;
    T::decode(BASE64_STANDARD.decode(text).ok()?.as_slice()).ok()
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_program_that_does_not_take_the_task_is_no_fault_of_the_run() {
        let launcher = Launcher {
            program: Some("sh".into()),
            arguments: ["-c", "echo no such script >&2; exit 2"]
                .map(OsString::from)
                .into(),
        };
        let task = Task {
            runs: vec![1],
            ..Task::default()
        };
        let (spec, mut report) = (ProblemSpec::new("any", &()), Report::default());
        let error = run(
            &launcher,
            &task,
            &spec,
            &AtomicBool::new(false),
            &mut report,
        )
        .unwrap_err();
        assert!(error.to_string().contains("no such script"), "{error}");
        assert_eq!(report, Report::default());
    }
}
