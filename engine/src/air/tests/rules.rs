//! Bans, coarser decisions and an even cut.

use super::*;

proptest! {
    #![proptest_config(ProptestConfig::with_cases(64))]

    #[test]
    fn decisions_score_exactly_as_their_connections_do(seed: u64, connections in 2..200_usize) {
        let rng = &mut Rng::seeded(seed);
        let scenario = with_rules(constrained(connections, rng), 1 + connections / 4, rng);
        prop_assert_eq!(&Scenario::from_spec(&scenario.spec()).unwrap(), &scenario);
        let problem = AirTraffic::new(&scenario).unwrap();
        let mut bits = Bits::random(problem.bits(), rng);
        let score = problem.score(&bits);
        problem.normalise(&mut bits);
        let timetable = problem.timetable(&bits);
        let found = problem.evaluate(&timetable);
        prop_assert_eq!((found.fitness, found.feasible()), (score.value, score.is_feasible()));
        for ((_, found), expected) in found.objectives.iter().zip(by_definition(&scenario.network, &timetable)) {
            prop_assert!((found - expected).abs() < 1e-11);
        }
        for check in &found.checks {
            if let Constraint::PeriodRisk(period, allowed) = check.constraint {
                let second = scenario.rules.periods[1] as usize;
                let risks = [0..second, second..connections][period].clone().map(|at| (at, scenario.network.connections[at].risk));
                let kept: f64 = risks.clone().filter(|it| timetable.get(it.0)).map(|it| it.1).sum();
                prop_assert!((check.excess + allowed - kept / risks.map(|it| it.1).sum::<f64>()).abs() < 1e-12);
            }
        }
    }
}

#[test]
fn an_evaluation_names_the_connections_that_break_a_rule() {
    let mut scenario = risk_only(6, &mut Rng::seeded(1));
    assert_eq!(scenario.spec().kind, Scenario::KIND);
    scenario.risk_reduction = 0.0;
    scenario.rules.decisions = vec![0, 0, 1, 2, 1, 3];
    scenario.rules.keep_closed = vec![5];
    let problem = AirTraffic::new(&scenario).unwrap();
    let evaluate = |word| problem.evaluate(&Bits::from_words(6, vec![word]).unwrap());
    assert!(evaluate(0b001011).feasible());
    let (banned, split) = (evaluate(0b101011), evaluate(0b011011));
    assert_eq!((banned.feasible(), banned.wrongly_open), (false, vec![5]));
    assert_eq!((split.feasible(), split.strays), (false, vec![4]));

    (scenario.keep_open, scenario.rules.keep_closed) = (vec![2], vec![4]);
    let refusal = AirTraffic::new(&scenario).unwrap_err().to_string();
    assert_eq!(refusal, "connection 5 must stay both open and closed");
}

#[test]
fn every_algorithm_reports_timetables_that_keep_what_is_fixed() {
    let mut ruled = linear(90, &mut Rng::seeded(2));
    let plain = ruled.clone();
    ruled.keep_open = vec![3, 50];
    ruled.rules.keep_closed = vec![10, 70];
    ruled.rules.decisions = (0..90).map(|it| it / 2).collect();
    ruled.rules.periods = vec![0, 44];
    let registry = Registry::builtin();
    for scenario in [plain, ruled] {
        let problem = AirTraffic::new(&scenario).unwrap();
        for algorithm in registry
            .algorithms()
            .filter(|it| it.describe().objectives.contains(&1))
            .filter(|it| !it.describe().name.starts_with("greedy"))
        {
            let settings = algorithm.describe().resolve(&[]).unwrap();
            let options = RunOptions::new(1, Budget::Evaluations(600));
            let outcome = run(&problem, algorithm, &settings, &options).unwrap();
            let found = problem.evaluate(&problem.timetable(&outcome.bits));
            let wrong = [
                &found.wrongly_closed[..],
                &found.wrongly_open,
                &found.strays,
            ]
            .concat();
            assert_eq!(wrong, [0_usize; 0], "{}", algorithm.describe().name);
            assert_eq!(
                (found.fitness, found.feasible()),
                (outcome.best.value, outcome.best.is_feasible())
            );
        }
    }
}

#[test]
fn repair_meets_the_cut_in_every_period() {
    let rng = &mut Rng::seeded(4);
    let mut scenario = risk_only(300, rng);
    scenario.rules.periods = (0..300).step_by(30).collect();
    scenario.rules.keep_closed = vec![1, 2, 200];
    let problem = AirTraffic::new(&scenario).unwrap();
    let (ranked, _) = problem.by_ratio().unwrap();
    let mut scorer = ranked.scorer();
    for _ in 0..20 {
        let mut timetable = Bits::random(300, rng);
        assert!(
            scorer
                .repair(&mut timetable, Repair::new(0.01), rng)
                .is_feasible()
        );
        assert!(ranked.score(&timetable).is_feasible());
    }
}
