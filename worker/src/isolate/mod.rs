//! Runs a task in a child process, to learn which run kills it and why.

mod child;
mod lines;
mod process;

use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::RecvTimeoutError;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use volery_campaign::{Job, RunRecord};
use volery_engine::ProblemSpec;
use volery_proto::queue::{Report, Task};

pub use self::child::run_isolated_task;
use self::process::{PIPE_PATIENCE, Process};
use crate::memory::Container;

const POLL: Duration = Duration::from_millis(20);
/// Whoever kills a whole group of processes may reach the child first. By then we are dead too.
const SURVIVAL: Duration = Duration::from_millis(500);

/// How to start a child.
#[derive(Default)]
pub(crate) struct Launcher {
    /// Absent for the running executable.
    program: Option<PathBuf>,
    arguments: Vec<OsString>,
    /// If so, children are kept for the next task, since an interpreter is slow to start.
    takes_every_task: bool,
    idle: Mutex<Vec<Process>>,
}

impl Launcher {
    pub(crate) fn new(
        program: Option<PathBuf>,
        arguments: Vec<OsString>,
        takes_every_task: bool,
    ) -> Self {
        Self {
            program,
            arguments,
            takes_every_task,
            ..Self::default()
        }
    }

    pub(crate) fn takes(&self, task: &Task) -> bool {
        self.takes_every_task || task.isolate
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Process>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn child(&self) -> io::Result<Process> {
        let mut idle = self.idle();
        idle.retain_mut(Process::is_alive);
        if let Some(process) = idle.pop() {
            return Ok(process);
        }
        drop(idle);
        // Linux keeps our own program there even after an upgrade has replaced its file.
        let mut command = match (&self.program, Path::new("/proc/self/exe")) {
            (Some(program), _) => Command::new(program),
            (None, own) if own.exists() => Command::new(own),
            _ => Command::new(std::env::current_exe()?),
        };
        command.args(&self.arguments).env("RUST_BACKTRACE", "0");
        Process::start(command)
    }
}

/// Fills in `report`. An error means that no child could be started.
pub(crate) fn run(
    launcher: &Launcher,
    task: &Task,
    spec: &ProblemSpec,
    cancel: &AtomicBool,
    report: &mut Report,
) -> io::Result<()> {
    let mut process = launcher.child()?;
    process.give(task, spec);
    let (container, mut is_too_large, mut died) = (Container::find(), false, None);
    loop {
        match process.answers.recv_timeout(POLL) {
            Ok(answer) if answer.records.is_empty() => {
                report.refusal = answer.refusal;
                if launcher.takes_every_task {
                    launcher.idle().push(process);
                }
                return Ok(());
            }
            Ok(answer) => report.records.extend(answer.records),
            Err(RecvTimeoutError::Timeout) if process.is_alive() => {}
            Err(RecvTimeoutError::Timeout)
                if died.get_or_insert_with(Instant::now).elapsed() < PIPE_PATIENCE => {}
            Err(_) => break,
        }
        if cancel.load(Ordering::Relaxed) {
            return Ok(());
        }
        if (container.as_ref()).is_some_and(|container| container.is_filled_by(process.child.id()))
        {
            is_too_large = process.child.kill().is_ok();
        }
    }
    let Ok(status) = process.child.wait() else {
        return Ok(());
    };
    let last_words = process.last_words();
    if status.code().is_some() && !process.has_greeted() {
        return Err(io::Error::other(format!(
            "it ended without taking its task ({status}) {last_words}"
        )));
    }
    if !was_asked_to_stop(status)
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
            ..Launcher::default()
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
