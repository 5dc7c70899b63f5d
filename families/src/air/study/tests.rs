use std::sync::atomic::{AtomicUsize, Ordering};

use volery_datasets::Sources;

use super::*;
use crate::air::brief::Subject;

const HEADER: &str = "date,origin,destination,airline,passengers,risk\n";

fn case_of(keys: &str, flights: &str) -> Case {
    let sources = Sources::uploads([("f.csv".to_owned(), format!("{HEADER}{flights}").into())]);
    let text =
        format!("[[scenarios]]\nname = 's'\nranking = ['passengers', 'airline_spread']\n{keys}");
    Case::find("campaign.toml", &text, Some("s"), &sources).unwrap()
}

fn case(percent: u8, flights: &str) -> Case {
    case_of(
        &format!("flights = 'f.csv'\nrisk_reduction_percent = {percent}"),
        flights,
    )
}

fn synthetic(keys: &str) -> Case {
    case_of(
        &format!("synthetic = {{ connections = 120 }}\nrisk_reduction_percent = 50\n{keys}"),
        "",
    )
}

fn studied(case: &Case, should_stop: &(dyn Fn() -> bool + Sync)) -> Study {
    let proposal = case.problem.propose(&Effort::quick().with_proof());
    Study::new(case, proposal.timetable, proposal.bound, should_stop)
}

fn page(study: &Study, case: &Case) -> String {
    let files = study.files(case).unwrap();
    let (_, bytes) = files.into_iter().find(|it| it.0 == "brief.html").unwrap();
    String::from_utf8(bytes).unwrap()
}

/// One route, flown on each of these days of September 2020.
fn route(origin: &str, destination: &str, days: &[u8]) -> String {
    let row = |day| format!("2020-09-{day:02},{origin},{destination},IB,100,1\n");
    days.iter().map(row).collect()
}

/// The order's lines for a timetable that closes what `closes` says of a destination and a day.
fn order(case: &Case, closes: impl Fn(&str, u8) -> bool) -> Vec<String> {
    let (subject, network) = (Subject::new(case), &case.scenario.network);
    let code = |airport| network.airport(airport).code.as_str();
    let open = (network.connections.iter()).map(|it| !closes(code(it.destination), it.date.day));
    let chapters = subject.chapters(&open.collect());
    let line = |line: &order::Line| {
        let codes: Vec<_> = line.destinations.iter().map(|&it| code(it)).collect();
        let when = line.when.text(&subject.calendar).replace('\u{a0}', " ");
        format!("{}: {when}", codes.join(" "))
    };
    chapters.iter().flat_map(|it| &it.lines).map(line).collect()
}

#[test]
fn the_order_merges_dates_across_days_without_a_flight() {
    let flights =
        route("CDG", "MAD", &[1, 2, 3, 4, 5, 6, 7, 8, 9]) + &route("CDG", "BCN", &[1, 4, 6, 9]);
    let case = case(10, &flights);
    assert_eq!(
        order(&case, |to, day| to == "BCN" && day != 6),
        ["BCN: 1–4, 9 Sep"]
    );
    assert_eq!(
        order(&case, |to, day| to == "BCN" || day == 2),
        ["BCN: throughout", "MAD: 2 Sep"]
    );
    assert_eq!(order(&case, |_, day| day > 3), [": 4–9 Sep"]);
}

#[test]
fn a_weekly_order_names_whole_weeks_unless_a_week_is_split() {
    let days: Vec<u8> = (1..=10).collect();
    let flights = route("CDG", "MAD", &days) + &route("CDG", "BCN", &[3, 5, 9]);
    let case = case_of(
        "flights = 'f.csv'\nrisk_reduction_percent = 10\nperiod_days = 7",
        &flights,
    );
    assert_eq!(
        order(&case, |to, day| to == "BCN" && day < 8),
        ["BCN: 1–7 Sep"]
    );
    assert_eq!(
        order(&case, |to, day| to == "BCN" && day > 3),
        ["BCN: 5–9 Sep"]
    );
}

#[test]
fn the_smallest_and_oddest_scenarios_get_a_brief() {
    let one = route("CDG", "MAD", &[1]);
    for (percent, flights, phrase) in [
        (0, one.as_str(), "This plan closes nothing"),
        (100, &one, "for all of"),
        (50, "2020-09-01,CDG,MAD,IB,100,0\n", "bring no infections"),
        (50, "1850-09-01,X1,X2,IB,100,1\n", "September 1850"),
        (50, "2020-09-01,X1,X2,IB,1e90,1e-90\n", "for all of"),
    ] {
        let case = case(percent, flights);
        let study = studied(&case, &|| false);
        let text = page(&study, &case) + &study.headline(&case);
        assert!(text.contains(phrase), "{flights}");
        assert!(
            !text.contains("NaN") && !text.contains(">inf<"),
            "{flights}"
        );
    }
}

#[test]
fn the_files_are_repeatable() {
    let case = synthetic("period_days = 7");
    let files = || studied(&case, &|| false).files(&case).unwrap();
    let first = files();
    // A workbook's timestamps count seconds.
    std::thread::sleep(std::time::Duration::from_millis(1100));
    assert!(first == files());
}

#[test]
fn a_stopped_study_says_what_is_missing() {
    let case = synthetic("period_days = 7");
    let text = page(&studied(&case, &|| true), &case);
    for part in [
        "Its cost is",
        "The other cuts are",
        "The tests of errors in the risk are",
    ] {
        assert!(text.contains(&format!("{part} missing")), "{part}");
    }
    let calls = AtomicUsize::new(0);
    let study = studied(&case, &|| calls.fetch_add(1, Ordering::Relaxed) > 5);
    assert!((1..=6).contains(&study.found(|_| true).len()));
}

#[test]
fn a_limit_on_searches_leaves_one_of_each_kind() {
    let case = synthetic("period_days = 7");
    let timetable = case.problem.propose(&Effort::quick()).timetable;
    let study = Study::limited(&case, timetable, None, MIN_SEARCHES, &|| false);
    let columns: Vec<_> = study
        .found(|_| true)
        .iter()
        .map(|it| it.0.column())
        .collect();
    assert_eq!(
        columns,
        ["without_rule_1", "cut_80", "revenue_first", "risk_error_1"]
    );
    assert!(page(&study, &case).contains("Some other cuts were left out"));
}

#[test]
fn a_weak_plan_is_called_weak_and_a_broken_one_broken() {
    let case = synthetic("");
    let of = |open| {
        page(
            &Study::new(&case, (0..120).map(|_| open).collect(), Some(0.0), &|| {
                false
            }),
            &case,
        )
    };
    assert!(of(false).contains("search for longer"));
    let broken = of(true);
    assert!(
        broken.contains("Do not act on this plan. It misses the cut.")
            && !broken.contains("proven")
    );
}

#[test]
fn a_comparison_lists_what_each_plan_alone_closes() {
    let case = case(50, &route("X1", "X2", &[1, 2, 3, 4]));
    let plans =
        [("old", "0011"), ("<new>", "1011")].map(|(name, bits)| (name, bits.parse().unwrap()));
    let comparison = Comparison::new(&case, plans);
    let text = comparison.text();
    assert!(
        text.contains("Only old closes 1 connection, on 1 route:\n  X1 to X2: 1 Sep\n"),
        "{text}"
    );
    assert!(text.contains("<new> breaks the rules: it misses the cut."));
    let json: serde_json::Value = serde_json::from_str(&comparison.json()).unwrap();
    assert_eq!(
        json["plans"][0]["closed_only_here"][0]["dates"][0],
        "2020-09-01"
    );
    assert_eq!(json["plans"][1]["on_closed_flights"]["passengers"], 100.0);
    assert!(json["plans"][1]["revenue"].is_null());
    assert!(comparison.html().contains("&lt;new&gt;") && !comparison.html().contains("<new>"));
}
