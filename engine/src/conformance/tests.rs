//! Each check fails for the fault that it is there for.

use std::sync::atomic::{AtomicU64, Ordering};

use super::*;
use crate::*;

type Step = fn(&Settings, &mut Search<'_>, &mut Bits) -> Result<(), Stop>;

struct Looping(Step);

impl Algorithm for Looping {
    fn describe(&self) -> Description {
        Description::new("mine", "").parameter(Parameter::integer("flips", 1, 0..=3, ""))
    }

    fn run(&self, settings: &Settings, search: &mut Search<'_>) -> Result<(), Stop> {
        let mut bits = Bits::zeros(search.bits());
        loop {
            bits.randomise(search.rng());
            self.0(settings, search, &mut bits)?;
        }
    }
}

fn step(search: &mut Search<'_>, bits: &mut Bits) -> Result<(), Stop> {
    search.next_iteration()?;
    search.evaluate(bits).map(drop)
}

#[test]
fn a_faulty_algorithm_is_told_its_fault() {
    static CALLS: AtomicU64 = AtomicU64::new(0);
    assert_eq!(
        check_algorithm(&Looping(|_, search, bits| step(search, bits))),
        Ok(())
    );
    let faults: [(Step, &str); 4] = [
        (
            |_, search, bits| search.evaluate(bits).map(drop),
            "call `next_iteration`",
        ),
        (
            |_, search, bits| step(search, bits).or(Ok(())),
            "it panicked",
        ),
        (
            |_, search, bits| {
                search.problem().score(bits);
                step(search, bits)
            },
            "scores the problem by itself",
        ),
        (
            |settings, search, bits| {
                bits.flip(search.rng().below(settings.count("flips")) / settings.count("flips"));
                step(search, bits)
            },
            "`mine` with flips=0, on 21 bits: it panicked",
        ),
    ];
    for (step, fault) in faults {
        let error = check_algorithm(&Looping(step)).unwrap_err().to_string();
        assert!(error.contains(fault), "{error}");
    }
    let forgetful = Looping(|_, search, bits| {
        bits.randomise(&mut Rng::seeded(CALLS.fetch_add(1, Ordering::Relaxed)));
        step(search, bits)
    });
    // Here the instruction sets are compared first, by an assertion.
    let ended = std::panic::catch_unwind(|| check_algorithm(&forgetful));
    assert!(ended.map_or(true, |checked| {
        checked.unwrap_err().to_string().contains("one seed")
    }));
}

/// At most four ones, with one fault.
#[derive(Clone)]
struct Faulty(&'static str, Bits);

impl Problem for Faulty {
    fn bits(&self) -> usize {
        12
    }

    fn direction(&self) -> Direction {
        Direction::Maximise
    }

    fn score(&self, bits: &Bits) -> Score {
        let ones = bits.count_ones() as f64;
        Score {
            value: if self.0 == "finite value" {
                f64::NAN
            } else {
                ones
            },
            violation: (ones - 4.0).max(0.0),
        }
    }

    fn is_constrained(&self) -> bool {
        self.0 != "is_constrained"
    }

    fn score_batch(&self, candidates: &[Bits]) -> Result<Vec<Score>, Error> {
        let skipped = usize::from(self.0 == "score_batch");
        Ok(candidates
            .iter()
            .skip(skipped)
            .map(|bits| Problem::score(self, bits))
            .collect())
    }

    fn bound(&self) -> Option<f64> {
        Some(if self.0 == "beats the bound" {
            3.0
        } else {
            4.0
        })
    }

    fn repairer(&self) -> Option<&dyn Repairer> {
        Some(self)
    }

    fn incremental(&self) -> Option<Box<dyn Incremental + '_>> {
        Some(Box::new(self.clone()))
    }
}

impl Repairer for Faulty {
    fn repair(&self, bits: &mut Bits, _: f64, _: &mut Rng) -> Result<(), Error> {
        let kept = if self.0 == "a repair leaves" { 6 } else { 4 };
        let excess: Vec<_> = bits.ones().skip(kept).collect();
        excess.into_iter().for_each(|index| bits.flip(index));
        Ok(())
    }
}

impl Incremental for Faulty {
    fn load(&mut self, bits: &Bits) {
        self.1 = bits.clone();
    }

    fn flip(&mut self, index: usize) {
        self.1
            .set(index, self.0 == "incremental" || !self.1.get(index));
    }

    fn score(&self) -> Score {
        Problem::score(self, &self.1)
    }
}

#[test]
fn a_faulty_problem_is_told_its_fault() {
    assert_eq!(check_problem(&Faulty("", Bits::default())), Ok(()));
    for fault in [
        "finite value",
        "is_constrained",
        "score_batch",
        "beats the bound",
        "a repair leaves",
        "incremental",
    ] {
        let error = check_problem(&Faulty(fault, Bits::default())).unwrap_err();
        assert!(error.to_string().contains(fault), "{error}");
    }
}

#[test]
fn a_pin_is_renewed_only_with_a_higher_revision() {
    let renew = |pinned: &str, revisions: [u32; 2], result: u8| {
        let mut pins = Pins::default();
        pins.add("mine", &revisions, [result]);
        pins.renew(pinned)
    };
    let pinned = renew("", [2, 1], 0).unwrap().unwrap();
    assert!(pinned.starts_with("mine 2 "));
    assert_eq!(renew(&pinned, [2, 1], 0), Ok(None));
    for revisions in [[3, 1], [2, 2]] {
        assert!(matches!(renew(&pinned, revisions, 1), Ok(Some(_))));
    }
    for revisions in [[2, 1], [1, 1], [1, 5]] {
        assert!(renew(&pinned, revisions, 1).is_err());
    }
}
