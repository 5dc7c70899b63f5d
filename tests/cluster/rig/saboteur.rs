//! Volery with an algorithm that misbehaves on demand, for the cluster's tests.
//!
//! Its results never depend on the demand, so a local run without one is the reference. Every run
//! logs its start in the file `starts`. About one in eight is *marked*, and does what `SABOTAGE`
//! says. With `nap`, every run just sleeps, so that a benchmark can fit a large cluster on few cores.
//!
//! `REVISIONS` has three numbers, for a later version of the program: the revisions of `saboteur`,
//! of knapsacks, and of `auto` on them. With 3 for the second, knapsacks are worth twice as much.

use std::fs::File;
use std::io::Write;
use std::path::Path;
use std::process::{Command, ExitCode};
use std::time::Duration;

use volery::engine::{Algorithm, Bits, Description, Registry, Search, Settings, Stop};
use volery::engine::{KNAPSACKS, KnapsackData, Revisions};

struct Saboteur(u32);

impl Algorithm for Saboteur {
    fn describe(&self) -> Description {
        Description::new("saboteur", "Random search that misbehaves on demand").revision(self.0)
    }

    fn run(&self, _: &Settings, search: &mut Search<'_>) -> Result<(), Stop> {
        let draw = search.rng().next_u64();
        let demand = std::env::var("SABOTAGE").unwrap_or_default();
        if demand == "nap" {
            std::thread::sleep(Duration::from_millis(100));
        } else if !demand.is_empty() {
            let is_marked = draw.is_multiple_of(8);
            let line = format!("{} {draw}\n", if is_marked { "marked" } else { "plain" });
            let starts = File::options().create(true).append(true).open("starts");
            starts.unwrap().write_all(line.as_bytes()).unwrap();
            if is_marked {
                misbehave(&demand);
            }
        }
        loop {
            let mut candidate = Bits::random(search.bits(), search.rng());
            search.evaluate(&mut candidate)?;
            search.next_iteration()?;
        }
    }
}

fn misbehave(demand: &str) {
    let is_held = || !Path::new("gate").exists();
    match demand {
        "wait" => {
            while is_held() {
                std::thread::sleep(Duration::from_millis(10));
            }
        }
        "spin" => while is_held() {},
        "panic" => panic!("<b>on demand</b>"),
        "abort" => {
            println!("chatter on standard output");
            eprintln!("last words");
            std::process::abort();
        }
        // As when the system runs out of memory.
        "kill-self" => {
            let script = format!("kill -KILL {}", std::process::id());
            Command::new("sh").args(["-c", &script]).status().unwrap();
        }
        // As when the system kills a whole container: a child process is no shield.
        "kill-worker" => {
            #[cfg(unix)]
            if std::env::args().any(|argument| argument == "isolated-task") {
                let script = format!("kill -KILL {}", std::os::unix::process::parent_id());
                Command::new("sh").args(["-c", &script]).status().unwrap();
            }
            std::process::abort();
        }
        _ => {}
    }
}

fn main() -> ExitCode {
    let mut registry = Registry::builtin();
    let revisions = std::env::var("REVISIONS").unwrap_or("1 1 1".to_owned());
    let revision = |at| revisions.split(' ').nth(at).unwrap().parse().unwrap();
    registry.add_algorithm(Saboteur(revision(0)));
    let (problem, auto) = (revision(1), Some(revision(2)));
    registry.add_kind("knapsack", Revisions { problem, auto }, None, move |spec| {
        let mut data: KnapsackData = spec.decode()?;
        if problem == 3 {
            data.profits.iter_mut().for_each(|profit| *profit *= 2);
        }
        (KNAPSACKS.build)(&data.spec())
    });
    let mut arguments: Vec<_> = std::env::args_os().collect();
    // As under an interpreter, whose executable is no Volery until it is told what to run.
    if std::env::var_os("HOSTED").is_none() {
        volery::main(registry)
    } else if arguments[1] == "--module" {
        let launcher = arguments[..2].to_vec();
        arguments.remove(1);
        volery::run_command(registry, arguments, launcher).into()
    } else {
        ExitCode::FAILURE
    }
}
