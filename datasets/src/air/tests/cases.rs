use super::{assert_noticed, load};
use crate::Error;
use crate::air::{FlightOptions, Flights, Outbreak};
use crate::testing::{assert_refused, public_data};

/// 1,000 passengers from each of these airports, given in the order of their codes.
fn arrivals(origins: &str) -> String {
    let rows = origins
        .split(' ')
        .map(|code| format!("2020-09-17,{code},MAD,XX,1000,99\n"));
    format!(
        "date,origin,destination,airline,passengers,risk\n{}",
        rows.collect::<String>()
    )
}

fn with_cases(
    origins: &str,
    cases: &str,
    set: impl FnOnce(&mut FlightOptions),
) -> Result<Flights, Error> {
    load(
        &[("flights.csv", &arrivals(origins)), ("cases.csv", cases)],
        set,
    )
}

#[track_caller]
fn assert_risks(flights: &Flights, expected: &[f64]) {
    let risks: Vec<f64> = flights
        .network()
        .connections
        .iter()
        .map(|it| it.risk)
        .collect();
    let is_close = |(found, expected): (&f64, &f64)| (found - expected).abs() <= 1e-7 * expected;
    assert!(
        risks.len() == expected.len() && risks.iter().zip(expected).all(is_close),
        "{risks:?}"
    );
}

#[test]
fn prevalence_is_read_in_the_unit_that_it_shows() {
    for cases in [
        "country,prevalence\nFrance,0.005\nNA,0.02\n",
        "Country;Prevalence\nfra;0,5 %\nnamibia;2%\n",
        "country,prevalence (%)\nFR,0.5\nNAM,2\n",
        "iso_code,prevalence_per_100k\nFR,500\nNA,2000\n",
        "country,\"Prevalence (per 100,000 people)\"\nFR,500\nNA,2000\n",
    ] {
        assert_risks(&with_cases("CDG WDH", cases, |_| {}).unwrap(), &[5.0, 20.0]);
    }
    for (cases, fault) in [
        ("prevalence\nFR,500", "more than everyone"),
        ("prevalence\nFR,-0.1", "negative"),
        ("prevalence\nFR,1%\nDE,0.5", "no percent sign"),
        ("prevalence (per dozen)\nFR,1", "unit"),
        (
            "prevalence\nFR,0.1\nFrance,0.2",
            "another prevalence on line 2",
        ),
        ("prevalence\nDE,0.1", "no figures for any origin"),
        ("rate\nFR,0.1", "no column `prevalence`"),
    ] {
        assert_refused(
            with_cases("CDG", &format!("country,{cases}\n"), |_| {}),
            &["cases.csv", fault],
        );
    }
}

#[test]
fn an_origin_without_figures_is_never_free_of_risk() {
    let cases = "country,prevalence\nFR,0.01\nGB,0.02\nBR,0.5\nItalie,0.001\n";
    let flights = with_cases("CDG FCO LHR QQ1", cases, |_| {}).unwrap();
    assert_risks(&flights, &[10.0, 20.0, 20.0, 20.0]);
    assert_noticed(&flights, &["Italy and QQ1 lack figures", "`Italie`"]);
    let given = with_cases("CDG FCO", cases, |it| it.unknown_prevalence = Some(0.1));
    assert_risks(&given.unwrap(), &[10.0, 100.0]);
    assert_refused(
        with_cases("CDG FCO", cases, |it| it.unknown_prevalence = Some(0.0)),
        &["above 0"],
    );
    assert_refused(
        with_cases("CDG FCO", "country,prevalence\nFR,0\n", |_| {}),
        &["Italy", "`unknown_prevalence`"],
    );
}

const WIDE: &str = "\
Province/State,Country/Region,Lat,Long,9/14/20,9/15/20,9/16/20,9/17/20
Reunion,France,0,0,0,100,200,400
,France,0,0,5,10,20,30
Ontario,Canada,0,0,1,2,3,4
Quebec,Canada,0,0,10,,30,40
,Italy,0,0,9,9,9,5
Channel Islands,United Kingdom,0,0,0,0,0,500
,United Kingdom,0,0,0,1,2,8
,Diamond Princess,0,0,7,7,7,7
";

#[test]
fn provinces_add_up_and_territories_stand_apart() {
    let people = "country,population\nFR,1000\nRE,1000\nCA,1000\nIT,1000\nUK,1000\n";
    let flights = arrivals("CDG FCO LHR RUN YYZ");
    let files = [
        ("flights.csv", flights.as_str()),
        ("cases.csv", WIDE),
        ("populations.csv", people),
    ];
    let flights = load(&files, |it| it.infectious_days = Some(2)).unwrap();
    assert_risks(&flights, &[20.0, 0.0, 7.0, 300.0, 32.0]);
    assert_noticed(&flights, &["falls in Italy", "gaps for Canada"]);
    assert_eq!(flights.notices().len(), 2);
    assert_refused(
        load(&files, |_| {}),
        &["run from 2020-09-14 to 2020-09-17", "from 2020-09-03"],
    );
    let mangled = WIDE.replace("9/15/20", "15/9/20");
    assert_refused(
        with_cases("CDG", &mangled, |_| {}),
        &["mix day-first with month-first"],
    );
}

#[test]
fn a_row_for_each_day_may_have_totals_or_new_cases() {
    let long = "\
iso_code,location,date,total_cases,new_cases,population
OWID_WRL,World,2020-09-17,9000,900,8000000000
OWID_KOS,Kosovo,2020-09-17,12,2,2000
OWID_KOS,Kosovo,2020-09-16,10,4,2000
FRA,France,2020-09-16,110,10,1000
FRA,France,2020-09-17,130,20,1000
";
    for cases in [long.to_owned(), long.replace("total_cases", "other")] {
        let flights = with_cases("CDG PRN", &cases, |it| it.infectious_days = Some(2)).unwrap();
        assert_risks(&flights, &[30.0, 3.0]);
        assert_eq!(flights.notices(), [""; 0]);
        assert_refused(
            with_cases("CDG", &cases, |_| {}),
            &["needs them from 2020-09-03"],
        );
    }
    let late = long.replace("2020-09-1", "2020-08-1");
    assert_refused(
        with_cases("CDG", &late, |_| {}),
        &["run from 2020-08-16 to 2020-08-17"],
    );
}

#[test]
fn a_month_has_the_mean_prevalence_of_its_days() {
    let days = (1..=28).map(|day| format!("FR,2026-02-{day:02},{day},1000\n"));
    let cases = format!(
        "country,date,new_cases,population\n{}",
        days.collect::<String>()
    );
    let flights = "month,origin,destination,airline,passengers\n2026-02,CDG,JFK,AF,1000\n";
    let flights = load(&[("flights.csv", flights), ("cases.csv", &cases)], |it| {
        it.infectious_days = Some(1)
    });
    assert_risks(&flights.unwrap(), &[14.5]);
}

#[test]
fn an_outbreak_starts_from_the_prevalence() {
    let recovering = |it: &mut FlightOptions| it.outbreak = Outbreak::new(0.0, 0.1).ok();
    let cases = "country,prevalence\nFR,0.01\n";
    let timed =
        "date,origin,destination,airline,passengers,duration_hours\n2020-09-17,CDG,MAD,AF,1000,2\n";
    let flights = load(&[("flights.csv", timed), ("cases.csv", cases)], recovering).unwrap();
    assert_risks(&flights, &[10.0 * libm::exp(-0.2)]);

    // Paris is about 1,065 km from Madrid.
    let flights = with_cases("CDG", cases, recovering).unwrap();
    let hours = -10.0 * libm::log(flights.network().connections[0].risk / 10.0);
    assert!((hours - (0.5 + 1065.0 / 800.0)).abs() < 0.01, "{hours}");
    assert_noticed(&flights, &["durations are estimated"]);
}

#[test]
fn johns_hopkins_gives_mainland_france_its_own_cases() {
    let Some(data) = public_data("reading Johns Hopkins' counts") else {
        return;
    };
    let [cases, people] = ["confirmed", "countries"].map(|name| {
        String::from_utf8(
            data.read(&format!("air-elsewhere/jhu-{name}.csv"))
                .unwrap()
                .into(),
        )
        .unwrap()
    });
    let flights = arrivals("CDG");
    let files = [
        ("flights.csv", flights.as_str()),
        ("cases.csv", &cases),
        ("populations.csv", &people),
    ];
    let flights = load(&files, |_| {}).unwrap();
    assert_risks(&flights, &[1000.0 * 110_936.0 / 65_273_512.0]);
    assert_eq!(flights.notices(), [""; 0]);
    assert_risks(
        &load(&files[..2], |_| {}).unwrap(),
        &[1000.0 * 110_936.0 / 64_859_419.0],
    );
}
