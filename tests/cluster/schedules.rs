//! Random faults: any mix of parts is killed, stopped, frozen and cut off during a campaign.
//!
//! A seed fixes the order of starts and every fault. Only what a fault has ended is started again:
//! a process that ends by itself fails the test. `scripts/test-faults` runs many seeds.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::rig::{Cable, Condition, Process, Redis, campaign};
use crate::support::{CommandExt, Sandbox, example};

/// How many faults begin, and within how many milliseconds: while the parts start, and then once
/// the campaign is under way. It takes longer than that, even if nothing holds it up.
const EARLY: (usize, u64) = (2, 1000);
const STORM: (usize, u64) = (10, 5000);
/// Past every timeout: a lease, a claim, a call to Redis, and a standby's patience.
const LONG_FAULT_MILLISECONDS: u64 = 13_000;
const PATIENCE: Duration = Duration::from_secs(240);

#[derive(Clone, Copy, Debug, PartialEq)]
enum Role {
    Redis,
    Coordinator,
    Worker,
    Client,
}

const ROLES: [Role; 7] = {
    use Role::*;
    [
        Redis,
        Coordinator,
        Coordinator,
        Worker,
        Worker,
        Worker,
        Client,
    ]
};
const REDIS: usize = 0;
const CLIENT: usize = 6;

#[derive(Clone, Copy, Debug)]
enum Step {
    Start,
    Kill,
    Terminate,
    Freeze,
    Thaw,
    /// The part's link to Redis, or all links to it if it is Redis.
    Queue(Condition),
    /// The client's link to the part, or all of its links if it is the client.
    Calls(Condition),
}

/// Milliseconds, the part, and what happens to it.
type Event = (u64, usize, Step);

fn schedule(seed: u64) -> [Vec<Event>; 2] {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut order: Vec<_> = (0..ROLES.len()).collect();
    order.shuffle(&mut rng);
    let starts = (0..).step_by(100).zip(order);
    let starts = starts.map(|(at, part)| (at, part, Step::Start)).collect();
    let early = add_faults(starts, EARLY, &[500, 2000], &mut rng);
    let storm = add_faults(
        Vec::new(),
        STORM,
        &[500, 4000, LONG_FAULT_MILLISECONDS],
        &mut rng,
    );
    [early, storm]
}

fn add_faults(
    mut events: Vec<Event>,
    (count, span): (usize, u64),
    lengths: &[u64],
    rng: &mut Xoshiro256PlusPlus,
) -> Vec<Event> {
    for _ in 0..count {
        let part = *[0, 0, 1, 1, 2, 2, 3, 4, 5, 6].choose(rng).unwrap();
        let cut = *[Condition::Stalled, Condition::Severed]
            .choose(rng)
            .unwrap();
        let is_call = part == CLIENT || (ROLES[part] == Role::Coordinator && rng.random());
        let link = if is_call { Step::Calls } else { Step::Queue };
        let (fault, remedy) = match rng.random_range(0..7) {
            0 | 1 => (Step::Kill, Step::Start),
            2 => (Step::Terminate, Step::Start),
            3 | 4 => (Step::Freeze, Step::Thaw),
            _ => (link(cut), link(Condition::Whole)),
        };
        let at = rng.random_range(0..span);
        let longest = *lengths.choose(rng).unwrap();
        let length = rng.random_range(longest / 2..longest);
        events.extend([(at, part, fault), (at + length, part, remedy)]);
    }
    events.sort_by_key(|&(at, ..)| at);
    events
}

/// Six seconds of naps for three threads, and quick runs that are batched.
fn text() -> String {
    campaign("stormy", "saboteur", 100, 5) + "[[algorithms]]\nname = \"bpso\"\nruns = 200\n"
}

struct Part {
    process: Option<Process>,
    to_redis: Cable,
    from_client: Cable,
}

struct World {
    parts: Vec<Part>,
    /// Those that were killed or told to stop, for their logs.
    past: Vec<Process>,
    sandbox: Sandbox,
}

impl World {
    fn new() -> Self {
        let part = |_| Part {
            process: None,
            to_redis: Cable::new(),
            from_client: Cable::new(),
        };
        let sandbox = Sandbox::new();
        sandbox.write("campaign.toml", text());
        Self {
            parts: ROLES.iter().map(part).collect(),
            past: Vec::new(),
            sandbox,
        }
    }

    fn volery(&self, index: usize, arguments: &str) -> std::process::Command {
        let arguments: Vec<_> = arguments.split(' ').collect();
        let url = |index: usize| format!("127.0.0.1:{}", self.parts[index].from_client.port);
        let redis = format!("redis://127.0.0.1:{}", self.parts[index].to_redis.port);
        let mut command = self.sandbox.program(example("saboteur"), &arguments);
        command.env("VOLERY_COORDINATOR", [1, 2].map(url).join(","));
        command.env("VOLERY_REDIS", redis).env("SABOTAGE", "nap");
        command
    }

    fn start(&self, index: usize) -> Process {
        let arguments = match ROLES[index] {
            Role::Redis => {
                let Redis { process, port } = Redis::start();
                (self.parts.iter()).for_each(|part| part.to_redis.lead_to(Some(port)));
                return process;
            }
            Role::Coordinator => {
                "coordinator --state state --standby --lease 2 --listen 127.0.0.1:0"
            }
            Role::Worker => "worker --threads 1",
            Role::Client => "submit campaign.toml --out cluster",
        };
        Process::start(self.volery(index, arguments))
    }

    fn apply(&mut self, index: usize, step: Step) {
        let reached = |whole| {
            (self.parts.iter().enumerate())
                .filter(move |&(other, _)| other == index || index == whole)
                .map(|(_, part)| part)
        };
        match (step, &self.parts[index].process) {
            (Step::Queue(state), _) => reached(REDIS).for_each(|part| part.to_redis.set(state)),
            (Step::Calls(state), _) => reached(CLIENT).for_each(|part| part.from_client.set(state)),
            (Step::Start, None) => self.parts[index].process = Some(self.start(index)),
            (Step::Freeze, Some(process)) => process.signal("STOP"),
            (Step::Thaw, Some(process)) => process.signal("CONT"),
            (Step::Kill | Step::Terminate, Some(_)) => self.end(index, step),
            _ => {}
        }
    }

    fn end(&mut self, index: usize, step: Step) {
        // Its port may go to another test's server.
        self.parts[index].from_client.lead_to(None);
        if index == REDIS {
            (self.parts.iter()).for_each(|part| part.to_redis.lead_to(None));
        }
        let mut process = self.parts[index].process.take().unwrap();
        match step {
            Step::Terminate if index != CLIENT => ["TERM", "CONT"]
                .iter()
                .for_each(|name| process.signal(name)),
            _ => process.kill(),
        }
        self.past.push(process);
    }

    /// Connects the coordinators that have started, and says whether the client is done.
    fn look(&mut self) -> bool {
        let mut is_done = false;
        for (part, role) in self.parts.iter_mut().zip(ROLES) {
            let Some(process) = &mut part.process else {
                continue;
            };
            if process.has_ended() {
                let status = process.wait();
                assert!(
                    role == Role::Client && status == Some(0),
                    "a {role:?} ended by itself"
                );
                is_done = true;
            } else if role == Role::Coordinator && process.log().contains("listening on") {
                part.from_client.lead_to(Some(process.port()));
            }
        }
        is_done
    }

    fn play(&mut self, events: Vec<Event>) {
        let start = Instant::now();
        for (at, part, step) in events {
            let mut is_done = self.look();
            while let Some(left) = Duration::from_millis(at).checked_sub(start.elapsed()) {
                std::thread::sleep(left.min(Duration::from_millis(50)));
                is_done = self.look();
            }
            if !(is_done && part == CLIENT) || matches!(step, Step::Calls(_)) {
                self.apply(part, step);
            }
        }
    }

    /// Waits until the client is done, or `is_enough` holds.
    fn wait(&mut self, is_enough: impl Fn(&Self) -> bool) {
        let start = Instant::now();
        while !self.look() && !is_enough(self) {
            assert!(start.elapsed() < PATIENCE, "the campaign is stuck");
            std::thread::sleep(Duration::from_millis(50));
        }
    }

    fn has_results(&self) -> bool {
        let journal = self.sandbox.path("cluster/store/journal").metadata();
        journal.is_ok_and(|journal| journal.len() > 100)
    }

    fn logs(&self) -> String {
        let present = self.parts.iter().flat_map(|part| &part.process);
        present.chain(&self.past).map(Process::log).collect()
    }
}

/// Returns what the logs tell of.
fn endure(seed: u64, local: &Sandbox) -> String {
    let (mut world, start) = (World::new(), Instant::now());
    let [early, storm] = schedule(seed);
    world.play(early);
    world.wait(World::has_results);
    world.play(storm);
    world.wait(|_| false);

    // The state folder must have it all too, whoever is in charge now.
    let again = world.volery(CLIENT, "results stormy --follow --out again");
    let client = world.parts[CLIENT].process.replace(Process::start(again));
    world.past.extend(client);
    world.wait(|_| false);
    for folder in ["cluster", "again"] {
        assert!(
            world.sandbox.runs(folder) == local.runs("local"),
            "{folder}/runs.csv differs"
        );
        let solutions = world.sandbox.read(&format!("{folder}/solutions.csv"));
        assert!(solutions == local.read("local/solutions.csv"));
    }
    // What was told to stop has stopped.
    for process in &mut world.past {
        process.wait();
    }
    let logs = world.logs();
    for phrase in ["panicked", "is damaged", "cannot load"] {
        assert!(!logs.contains(phrase), "a log says {phrase:?}");
    }
    let count = |phrase| logs.matches(phrase).count();
    format!(
        "{} takeovers ({} from a silent holder), {} leases lost, {:.0} s",
        count("taking over"),
        count("fallen silent"),
        count("a lease ran out"),
        start.elapsed().as_secs_f64()
    )
}

#[test]
fn a_campaign_outlives_random_faults() {
    let number = |name, usual| std::env::var(name).map_or(usual, |text| text.parse().unwrap());
    let seeds = Mutex::new(number("FIRST_SEED", 1)..=number("LAST_SEED", 4));
    let local = Sandbox::new();
    local.write("campaign.toml", text());
    let run = ["run", "campaign.toml", "--out", "local"];
    local.program(example("saboteur"), &run).end().success();

    let failed = Mutex::new(Vec::new());
    let work = || {
        while let Some(seed) = { seeds.lock().unwrap().next() } {
            match catch_unwind(AssertUnwindSafe(|| endure(seed, &local))) {
                Ok(story) => println!("seed {seed} passed: {story}"),
                Err(_) => {
                    println!("seed {seed} FAILED: {:?}", schedule(seed));
                    failed.lock().unwrap().push(seed);
                }
            }
        }
    };
    std::thread::scope(|scope| {
        (0..number("SEEDS_AT_ONCE", 4)).for_each(|_| drop(scope.spawn(work)))
    });
    let failed = failed.into_inner().unwrap();
    assert!(
        failed.is_empty(),
        "repeat these seeds with `scripts/test-faults SEED`: {failed:?}"
    );
}
