//! Searches in the background, at most one for each project, whose plans are saved as they improve.

use std::collections::HashMap;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use volery_engine::air::{Effort, Progress};
use volery_engine::{Bits, Budget, RunOptions, Snapshot};
use volery_families::air::explore::Totals;
use volery_families::air::{Case, requirements};

use crate::app::App;
use crate::fault::Fault;
use crate::limits::{MAX_SEARCHES, MAX_SECONDS};
use crate::memo::lock;
use crate::review;
use crate::scenario::AUTO;
use crate::store::{Found, Id, Plan, State, Timetable};

/// How often the pages get the latest plan, and the disk.
const SHOW: Duration = Duration::from_millis(100);
const SAVE: Duration = Duration::from_secs(1);

#[derive(Default)]
struct Running {
    stop: AtomicBool,
    /// Its number and the plan, once it has begun.
    plan: Mutex<Option<(u32, Plan)>>,
}

pub(crate) struct Searches {
    threads: usize,
    running: Mutex<HashMap<Id, Arc<Running>>>,
    ended: Condvar,
}

impl Searches {
    pub fn new(threads: usize) -> Self {
        Self {
            threads,
            running: Mutex::default(),
            ended: Condvar::new(),
        }
    }

    pub fn plan(&self, id: &Id, number: u32) -> Option<Plan> {
        let running = lock(&self.running).get(id).cloned()?;
        lock(&running.plan)
            .clone()
            .filter(|it| it.0 == number)
            .map(|it| it.1)
    }

    /// Returns once the chosen searches have ended and been saved.
    fn stop_where(&self, chosen: impl Fn(&Id, &Running) -> bool) {
        let goes_on = |all: &mut HashMap<Id, Arc<Running>>| {
            let chosen = all.iter().filter(|it| chosen(it.0, it.1));
            chosen
                .map(|it| it.1.stop.store(true, Ordering::Relaxed))
                .count()
                > 0
        };
        drop(
            self.ended
                .wait_while(lock(&self.running), goes_on)
                .unwrap_or_else(PoisonError::into_inner),
        );
    }

    /// Stops the project's search, if it is of this plan or `number` is none.
    pub fn stop(&self, id: &Id, number: Option<u32>) {
        let is_of = |running: &Running| lock(&running.plan).as_ref().map(|it| it.0) == number;
        self.stop_where(|other, running| other == id && (number.is_none() || is_of(running)));
    }

    pub fn stop_all(&self) {
        self.stop_where(|_, _| true);
    }
}

/// The right to search for a project.
pub(crate) struct Turn {
    app: Arc<App>,
    id: Id,
    running: Arc<Running>,
}

impl Drop for Turn {
    fn drop(&mut self) {
        lock(&self.app.searches.running).remove(&self.id);
        self.app.searches.ended.notify_all();
    }
}

/// What the searching threads have found since the last look.
#[derive(Default)]
struct News {
    decisions: Mutex<Option<Bits>>,
    bound: Mutex<f64>,
}

impl Turn {
    /// Stops the project's earlier search, whose plan stays.
    pub fn take(app: &Arc<App>, id: &Id) -> Result<Self, Fault> {
        loop {
            app.searches.stop(id, None);
            let mut all = lock(&app.searches.running);
            if all.contains_key(id) {
                continue;
            } else if all.len() >= MAX_SEARCHES {
                return Err(Fault::busy(MAX_SEARCHES, "searches"));
            }
            let running = Arc::clone(all.entry(id.clone()).or_default());
            return Ok(Self {
                app: Arc::clone(app),
                id: id.clone(),
                running,
            });
        }
    }

    /// Improves a saved plan in the background. `start` has a bit for each connection.
    pub fn search(
        self,
        number: u32,
        mut plan: Plan,
        case: Arc<Case>,
        start: Option<Bits>,
    ) -> Result<(), Fault> {
        plan.state = State::Searching;
        plan.breaks.clear();
        *lock(&self.running.plan) = Some((number, plan.clone()));
        let spawned =
            thread::Builder::new().spawn(move || self.follow(number, plan, &case, start.as_ref()));
        spawned
            .map(drop)
            .map_err(|cause| Fault::server(format!("The server cannot start a search: {cause}.")))
    }

    fn follow(&self, number: u32, mut plan: Plan, case: &Case, start: Option<&Bits>) {
        let (asked, spent, started) = (plan.clone(), plan.seconds, Instant::now());
        let (news, (sender, ending)) = (&News::default(), mpsc::channel());
        thread::scope(|scope| {
            let work = move || sender.send(self.work(&asked, case, start, news));
            // Without the thread, the channel closes at once.
            let _ = thread::Builder::new().spawn_scoped(scope, work);
            let mut saved: Option<Instant> = None;
            while plan.state == State::Searching {
                let ended = ending.recv_timeout(SHOW);
                let had_none = plan.best.is_none();
                news.pass_on(case, &mut plan);
                plan.seconds = spent + started.elapsed().as_secs_f64();
                match ended {
                    Err(RecvTimeoutError::Timeout) => {}
                    Err(RecvTimeoutError::Disconnected) => plan.state = State::Interrupted,
                    Ok(last) => self.conclude(case, last, news, &mut plan),
                }
                // No page shows a first plan that a crash could lose.
                let is_first = had_none && plan.best.is_some();
                if is_first
                    || plan.state != State::Searching
                    || saved.is_none_or(|it| it.elapsed() >= SAVE)
                {
                    if self.app.store.replace(&self.id, number, &plan).is_err() {
                        self.running.stop.store(true, Ordering::Relaxed);
                    }
                    saved = Some(Instant::now());
                }
                *lock(&self.running.plan) = Some((number, plan.clone()));
            }
        });
    }

    /// `last` is the search's best timetable, feasible or not.
    fn conclude(&self, case: &Case, last: Result<Bits, String>, news: &News, plan: &mut Plan) {
        plan.state = match self.running.stop.load(Ordering::Relaxed) {
            _ if lock(&news.bound).is_infinite() => State::Impossible,
            true => State::Stopped,
            false => State::Finished,
        };
        if plan.best.is_none() {
            plan.breaks = match last {
                Ok(timetable) => (requirements(&case.scenario, &case.problem.evaluate(&timetable))
                    .iter())
                .filter(|it| !it.met)
                .map(|it| format!("{}: {}, not {}", it.subject, it.achieved, it.demand))
                .collect(),
                Err(fault) => vec![review::sentence(&fault)],
            };
        }
    }

    fn work(
        &self,
        plan: &Plan,
        case: &Case,
        start: Option<&Bits>,
        news: &News,
    ) -> Result<Bits, String> {
        // Pages go before searches. Only Linux sets this for a thread and those that it starts.
        #[cfg(target_os = "linux")]
        let _ = rustix::process::nice(5);
        let (settings, searches) = (&plan.scenario.settings, &self.app.searches);
        // A proof starts afresh, so it gets further only with more time than it has had.
        let seconds = settings
            .seconds
            .max(2.0 * plan.seconds)
            .clamp(0.0, MAX_SECONDS);
        let threads = (searches.threads / lock(&searches.running).len().max(1)).max(1);
        let found = |decisions: &Bits| *lock(&news.decisions) = Some(decisions.clone());
        let watch = |progress: Progress| news.prove(progress.bound);
        let mut effort = Effort::timed(Duration::from_secs_f64(seconds), threads);
        effort.cancel = Some(&self.running.stop);
        effort.watch = Some(&watch);
        effort.seed += (1e3 * plan.seconds) as u64;
        let propose = |effort: &Effort<'_>| {
            let proposal = case.problem.propose(effort);
            news.prove(proposal.bound.unwrap_or(0.0));
            proposal.timetable
        };
        if settings.algorithm == AUTO {
            effort.start = start;
            effort.found = Some(&found);
            return Ok(propose(&effort));
        }

        // The plan is the algorithm's alone. Our own search runs beside it for the bound.
        let (algorithm, parameters) =
            review::algorithm(&self.app.registry, &settings.algorithm, case)?;
        let starts: Vec<Bits> = start.iter().map(|it| case.problem.decide(it).0).collect();
        let mut options = RunOptions::new(effort.seed, Budget::Seconds(seconds));
        (options.cancel, options.keep_if_cancelled, options.starts) =
            (effort.cancel, true, &starts);
        effort.threads = (threads - 1).max(1);
        let mut least = f64::INFINITY;
        let show = |now: Snapshot<'_>| {
            if now.best.is_feasible() && now.best.value < least {
                least = now.best.value;
                found(now.bits);
            }
            ControlFlow::Continue(())
        };
        thread::scope(|scope| {
            let _ = thread::Builder::new().spawn_scoped(scope, || propose(&effort));
            let outcome =
                volery_engine::run_watched(&case.problem, algorithm, &parameters, &options, show);
            let decisions = outcome.map_err(|error| error.to_string())?.bits;
            found(&decisions);
            Ok(case.problem.timetable(&decisions))
        })
    }
}

impl News {
    fn prove(&self, bound: f64) {
        let mut known = lock(&self.bound);
        *known = known.max(bound);
    }

    fn pass_on(&self, case: &Case, plan: &mut Plan) {
        let decisions = lock(&self.decisions).take();
        if let Some(found) = decisions.and_then(|it| Found::new(case, it))
            && plan
                .best
                .as_ref()
                .is_none_or(|best| found.totals.fitness < best.totals.fitness)
        {
            plan.best = Some(found);
            plan.improvements = plan.improvements.wrapping_add(1);
        }
        let bound = *lock(&self.bound);
        if bound.is_finite() {
            plan.bound = plan.bound.max(bound);
        }
    }
}

impl Found {
    /// The timetable of a search's bits, scored afresh, if it meets every rule.
    pub fn new(case: &Case, mut decisions: Bits) -> Option<Self> {
        use volery_engine::Problem;
        (decisions.len() == case.problem.bits()).then_some(())?;
        case.problem.normalise(&mut decisions);
        let timetable = case.problem.timetable(&decisions);
        case.problem.evaluate(&timetable).feasible().then(|| Self {
            totals: Totals::new(case, &timetable),
            timetable: Timetable(timetable),
        })
    }
}
