//! A server whose log can be read while it runs.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command};
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;

use crate::support::wait_until;

/// It is killed when dropped. Its log is shown if the test fails.
pub struct Process {
    child: Child,
    log: Arc<Mutex<String>>,
    reader: JoinHandle<()>,
}

impl Process {
    pub fn start(mut command: Command) -> Self {
        let (output, input) = std::io::pipe().unwrap();
        command.stdout(input.try_clone().unwrap()).stderr(input);
        let child = command
            .spawn()
            .unwrap_or_else(|error| panic!("{command:?}: {error}"));
        let log = Arc::<Mutex<String>>::default();
        let written = Arc::clone(&log);
        let reader = std::thread::spawn(move || {
            for line in BufReader::new(output).lines().map_while(Result::ok) {
                *written.lock().unwrap() += &format!("{line}\n");
            }
        });
        Self { child, log, reader }
    }

    pub fn id(&self) -> u32 {
        self.child.id()
    }

    pub fn log(&self) -> String {
        self.log.lock().unwrap().clone()
    }

    /// Whether the process says `phrase` before it ends.
    pub fn will_say(&self, phrase: &str) -> bool {
        wait_until(phrase, || {
            self.reader.is_finished() || self.log().contains(phrase)
        });
        self.log().contains(phrase)
    }

    #[track_caller]
    pub fn says(&self, phrase: &str) {
        assert!(self.will_say(phrase), "it ended without saying {phrase:?}");
    }

    /// The URL that it says it listens on.
    #[track_caller]
    pub fn url(&self) -> String {
        self.says("listening on ");
        let log = self.log();
        let rest = log.split("listening on ").nth(1).unwrap();
        rest.split(['"', '\n']).next().unwrap().to_owned()
    }

    #[track_caller]
    pub fn port(&self) -> u16 {
        self.url().rsplit(':').next().unwrap().parse().unwrap()
    }

    /// Sends a signal by its name, such as `STOP`.
    pub fn signal(&self, name: &str) {
        let script = format!("kill -{name} {}", self.id());
        assert!(
            Command::new("sh")
                .args(["-c", &script])
                .status()
                .unwrap()
                .success()
        );
    }

    pub fn has_ended(&mut self) -> bool {
        self.child.try_wait().unwrap().is_some()
    }

    /// The exit status, or `None` after a signal.
    pub fn wait(&mut self) -> Option<i32> {
        wait_until("the process ends", || {
            self.has_ended() && self.reader.is_finished()
        });
        self.child.wait().unwrap().code()
    }

    pub fn kill(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.kill();
        if std::thread::panicking() {
            eprintln!("--- process {}\n{}", self.id(), self.log());
        }
    }
}
