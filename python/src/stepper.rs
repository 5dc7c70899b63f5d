//! A run that pauses wherever it needs Python, for ask and tell and for batches across runs.
//!
//! It is a coroutine, so every algorithm pauses without being written for it. No Python code ever
//! runs on its stack.

use std::ptr::NonNull;

use corosensei::stack::DefaultStack;
use corosensei::{Coroutine, CoroutineResult, Yielder};
use pyo3::prelude::*;
use volery::engine::{Bits, Error, Problem, Score};

use crate::foreign::{Foreign, Shape, Source};
use crate::function::Calls;
use crate::lock::released_if;

/// As much as a thread gets. Only the pages that are used take memory.
const STACK_BYTES: usize = 2 << 20;

enum Need {
    Scores(Vec<Bits>),
    Repair(Bits),
    Signals,
}

enum Answer {
    Scores(Vec<Score>),
    Repaired(Bits),
    NoSignal,
    Nothing,
}

struct Pauses(NonNull<Yielder<Answer, Need>>);

// SAFETY: a `Problem` must be `Send` and `Sync`, but the engine does a run on one thread, and only
// that run, inside the coroutine, ever has this one.
unsafe impl Send for Pauses {}
// SAFETY: as above.
unsafe impl Sync for Pauses {}

impl Pauses {
    fn until(&self, need: Need) -> Answer {
        // SAFETY: the yielder outlives the body of the coroutine, which owns `self`.
        unsafe { self.0.as_ref() }.suspend(need)
    }
}

fn abandoned() -> Error {
    Error::new("the run was abandoned")
}

impl Source for Pauses {
    fn score_all(&self, candidates: &[Bits]) -> Result<Vec<Score>, Error> {
        match self.until(Need::Scores(candidates.to_vec())) {
            Answer::Scores(scores) => Ok(scores),
            _ => Err(abandoned()),
        }
    }

    fn check_signals(&self) -> Result<(), Error> {
        match self.until(Need::Signals) {
            Answer::NoSignal => Ok(()),
            _ => Err(abandoned()),
        }
    }

    fn repair(&self, candidate: &mut Bits) -> Result<(), Error> {
        match self.until(Need::Repair(candidate.clone())) {
            Answer::Repaired(bits) => *candidate = bits,
            _ => return Err(abandoned()),
        }
        Ok(())
    }
}

struct Body<T>(Coroutine<Answer, Need, T>);

// SAFETY: a paused stack holds the closure of `Stepper::new`, which is `Send`, and the plain data of
// one of the engine's own algorithms. None of that is tied to a thread.
unsafe impl<T: Send> Send for Body<T> {}

pub struct Stepper<T: 'static> {
    body: Body<T>,
    state: CoroutineResult<Need, T>,
    is_heavy: bool,
}

impl<T: Send> Stepper<T> {
    /// Starts `run`, which must use a built-in algorithm, on a problem of this shape.
    pub fn new(
        py: Python<'_>,
        shape: Shape,
        is_heavy: bool,
        run: impl FnOnce(&dyn Problem) -> T + Send + 'static,
    ) -> PyResult<Self> {
        let mut body = Body(Coroutine::with_stack(
            DefaultStack::new(STACK_BYTES)?,
            move |yielder, _| {
                let source = Pauses(NonNull::from(yielder));
                run(&Foreign::new(shape, source))
            },
        ));
        let state = body.resume(py, is_heavy, Answer::Nothing);
        Ok(Self {
            body,
            state,
            is_heavy,
        })
    }

    /// Goes on to the next scores, with `calls` for the repairs on the way. After an exception, it
    /// can go on from the same place.
    pub fn advance(&mut self, py: Python<'_>, calls: &Calls) -> PyResult<()> {
        loop {
            let answer = match &mut self.state {
                CoroutineResult::Yield(Need::Repair(candidate)) => {
                    calls.repair_in_place(py, candidate)?;
                    Answer::Repaired(std::mem::take(candidate))
                }
                CoroutineResult::Yield(Need::Signals) => {
                    py.check_signals().map(|()| Answer::NoSignal)?
                }
                _ => return Ok(()),
            };
            self.state = self.body.resume(py, self.is_heavy, answer);
        }
    }

    /// The candidates that wait for their scores.
    pub fn asked(&self) -> &[Bits] {
        match &self.state {
            CoroutineResult::Yield(Need::Scores(candidates)) => candidates,
            _ => &[],
        }
    }

    /// Takes their scores, and goes on.
    pub fn tell(&mut self, py: Python<'_>, scores: Vec<Score>) {
        if !self.asked().is_empty() {
            self.state = self.body.resume(py, self.is_heavy, Answer::Scores(scores));
        }
    }

    pub fn into_ended(self) -> Option<T> {
        self.state.as_return()
    }

    pub fn ended(&self) -> Option<&T> {
        match &self.state {
            CoroutineResult::Return(ended) => Some(ended),
            CoroutineResult::Yield(_) => None,
        }
    }
}

impl<T: Send> Body<T> {
    fn resume(
        &mut self,
        py: Python<'_>,
        is_heavy: bool,
        answer: Answer,
    ) -> CoroutineResult<Need, T> {
        // Borrowed whole, since the coroutine alone is not `Send`.
        released_if(py, is_heavy, || self.step(answer))
    }

    fn step(&mut self, answer: Answer) -> CoroutineResult<Need, T> {
        self.0.resume(answer)
    }
}

impl<T> Drop for Body<T> {
    /// Lets the run fail in its own way, as the executor would catch a forced unwinding.
    fn drop(&mut self) {
        while !self.0.done() {
            self.0.resume(Answer::Nothing);
        }
    }
}
