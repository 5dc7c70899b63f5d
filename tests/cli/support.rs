//! Runs the binary in a folder of its own, away from the user's settings, cache and variables.

#![allow(dead_code, reason = "each test binary uses a part of it")]

use std::collections::BTreeMap;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::time::{Duration, Instant};

pub const VOLERY: &str = env!("CARGO_BIN_EXE_volery");
pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// A temporary working folder.
pub struct Sandbox(tempfile::TempDir);

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    /// The rows of a CSV file, by column name.
    pub fn table(&self, name: &str) -> Vec<BTreeMap<String, String>> {
        csv::Reader::from_path(self.path(name))
            .unwrap()
            .deserialize()
            .map(Result::unwrap)
            .collect()
    }

    /// The `runs.csv` of a result folder, without its `seconds`.
    pub fn runs(&self, dir: &str) -> String {
        let rows = self.read(&format!("{dir}/runs.csv"));
        rows.lines()
            .map(|row| format!("{}\n", row.rsplit_once(',').unwrap().0))
            .collect()
    }

    /// A command for any program, with no `VOLERY_*` variable but a cache in the sandbox.
    pub fn program(&self, program: impl AsRef<std::ffi::OsStr>, arguments: &[&str]) -> Command {
        let mut command = Command::new(program);
        for (variable, _) in
            std::env::vars_os().filter(|(name, _)| name.to_string_lossy().starts_with("VOLERY_"))
        {
            command.env_remove(variable);
        }
        command
            .args(arguments)
            .current_dir(self.0.path())
            .stdin(Stdio::null());
        command
            .env("XDG_CONFIG_HOME", self.path("config"))
            .env("VOLERY_CACHE", self.path("cache"));
        command
    }

    /// A command for `volery`.
    pub fn command(&self, arguments: &[&str]) -> Command {
        self.program(VOLERY, arguments)
    }

    /// Runs `volery` to its end.
    pub fn volery(&self, arguments: &[&str]) -> Ended {
        self.command(arguments).end()
    }

    /// Writes `campaign.toml` and runs it into `dir`.
    pub fn run(&self, campaign: &str, dir: &str) -> Ended {
        self.write("campaign.toml", campaign)
            .volery(&["run", "campaign.toml", "--out", dir])
    }
}

pub trait CommandExt {
    /// Runs to the end.
    fn end(&mut self) -> Ended;
    /// Starts in the background.
    fn start(&mut self) -> Running;
}

impl CommandExt for Command {
    fn end(&mut self) -> Ended {
        self.output().unwrap().into()
    }

    fn start(&mut self) -> Running {
        Running(Some(
            self.stdout(Stdio::piped())
                .stderr(Stdio::piped())
                .spawn()
                .unwrap(),
        ))
    }
}

/// A process that is killed if the test ends first.
pub struct Running(Option<Child>);

impl Running {
    /// Sends a signal by its name, such as `INT`.
    pub fn signal(&self, name: &str) {
        let script = format!("kill -{name} {}", self.0.as_ref().unwrap().id());
        Command::new("sh").args(["-c", &script]).end().success();
    }

    pub fn wait(mut self) -> Ended {
        self.0.take().unwrap().wait_with_output().unwrap().into()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        if let Some(child) = &mut self.0 {
            let _ = child.kill();
            let _ = child.wait();
        }
    }
}

/// How a process ended.
#[derive(Debug)]
pub struct Ended {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Ended {
    fn from(output: Output) -> Self {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self {
            status: output.status.code(),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }
}

impl Ended {
    /// Asserts the exit status, and that standard error has each of `phrases`.
    #[track_caller]
    pub fn exits(self, status: i32, phrases: &[&str]) -> Self {
        assert_eq!(self.status, Some(status), "{}{}", self.stdout, self.stderr);
        for phrase in phrases {
            assert!(
                self.stderr.contains(phrase),
                "no {phrase:?} in:\n{}",
                self.stderr
            );
        }
        self
    }

    #[track_caller]
    pub fn success(self) -> Self {
        self.exits(0, &[])
    }

    /// Asserts that the input was refused with each of `phrases`.
    #[track_caller]
    pub fn refused(self, phrases: &[&str]) -> Self {
        self.exits(2, phrases)
    }

    /// Asserts that standard output has each of `phrases`.
    #[track_caller]
    pub fn prints(self, phrases: &[&str]) -> Self {
        for phrase in phrases {
            assert!(
                self.stdout.contains(phrase),
                "no {phrase:?} in:\n{}",
                self.stdout
            );
        }
        self
    }
}

/// The public data. Without it, says that `test` is skipped.
#[allow(
    clippy::explicit_write,
    reason = "the test harness would hide an `eprintln!`"
)]
pub fn data_folder(test: &str) -> Option<PathBuf> {
    let folder = std::env::var_os("VOLERY_DATA").filter(|folder| !folder.is_empty());
    if folder.is_none() {
        writeln!(std::io::stderr(), "SKIPPED: {test} needs VOLERY_DATA").unwrap();
    }
    folder.map(|folder| std::path::absolute(folder).unwrap())
}

/// The binary of one of `examples/`. `cargo test` builds them unless it is given a target.
pub fn example(name: &str) -> PathBuf {
    let path = Path::new(VOLERY)
        .with_file_name("examples")
        .join(name)
        .with_extension(std::env::consts::EXE_EXTENSION);
    assert!(
        path.exists(),
        "{} is missing; run `cargo build --workspace --examples`",
        path.display()
    );
    path
}

/// Overwrites some bytes of a file in place, as a failing disk does.
pub fn scribble(file: &Path, offset: u64) {
    use std::io::{Seek, SeekFrom};
    let mut file = std::fs::File::options().write(true).open(file).unwrap();
    assert!(offset + 16 < file.metadata().unwrap().len());
    file.seek(SeekFrom::Start(offset)).unwrap();
    file.write_all(&[0xaa; 16]).unwrap();
}

/// Waits for a condition, for longer than the slowest machine needs.
#[track_caller]
pub fn wait_until(what: &str, mut condition: impl FnMut() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(
            start.elapsed() < Duration::from_secs(300),
            "gave up waiting until {what}"
        );
        std::thread::sleep(Duration::from_millis(10));
    }
}

/// A set covering in the layout of `examples/set_cover.rs`.
pub const COVER: &str = "8 10\n7 3 4 9 2 6 5 8 3 11\n3 1 2 10\n3 1 3 4\n3 4 5 10\n3 2 6 8\n\
    3 3 7 10\n3 4 8 9\n3 1 5 7\n3 6 9 10\n";

/// Copies a folder and all that is in it.
pub fn copy(from: &Path, to: &Path) {
    std::fs::create_dir_all(to).unwrap();
    for entry in from.read_dir().unwrap().map(Result::unwrap) {
        match entry.path().is_dir() {
            true => copy(&entry.path(), &to.join(entry.file_name())),
            false => drop(std::fs::copy(entry.path(), to.join(entry.file_name())).unwrap()),
        }
    }
}
