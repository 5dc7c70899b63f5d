use std::collections::BTreeSet;

use super::{assert_noticed, connections, load};
use crate::Sources;
use crate::air::{FlightOptions, Flights, facts};
use crate::testing::{assert_refused, public_data};

const PREVALENCE: (&str, &str) = (
    "cases.csv",
    "country,prevalence\nFR,0.01\nGB,0.02\nUS,0.03\n",
);

const BOTH_WAYS: &str = "\
date,origin,destination,airline,passengers,risk
2020-09-17,LFPG,MAD,AF,100,1
2020-09-17,MAD,CDG,AF,90,1
2020-09-17,BCN,MAD,IB,80,1
2020-09-17,LHR,MAD,BA,0,0
2020-09-17,QQ1,MAD,XX,10,1
2020-09-17,LHR,QQ2,BA,20,1
";

const MONTHLY: &str = "\
YEAR,MONTH,ORIGIN,DEST,CARRIER,UNIQUE_CARRIER,PASSENGERS,DEPARTURES_PERFORMED
2026,1,CDG,JFK,A,AF,9000.00,31.00
2026,2,CDG,JFK,A,AF,8000.00,28.00
2026,2,CDG,JFK,D,DL,1000.00,4.00
2026,2,LHR,JFK,F,FX,0.00,9.00
2026,2,JFK,LHR,D,DL,500.00,2.00
";

#[test]
fn the_plain_layout_keeps_every_row_and_spelling_until_into_is_set() {
    let all = load(&[("flights.csv", BOTH_WAYS)], |_| {}).unwrap();
    assert_eq!(all.count(), 6);
    let arrivals = load(&[("flights.csv", BOTH_WAYS)], |it| {
        it.into = vec!["españa".into()]
    })
    .unwrap();
    assert_eq!(
        connections(&arrivals),
        ["2020-09-17 LFPG-MAD 100", "2020-09-17 QQ1-MAD 10"]
    );
    assert_eq!(arrivals.places()[0].city, "Paris");
    assert_noticed(
        &arrivals,
        &[
            "1 row bound elsewhere and 1 row of domestic flights",
            "1 row bound for an unknown country, at QQ2",
            "1 row without passengers",
            "the country of QQ1 is unknown",
        ],
    );
    for (into, parts) in [
        ("Spian", "did you mean `Spain`"),
        ("PT", "no flight is left"),
    ] {
        assert_refused(
            load(&[("flights.csv", BOTH_WAYS)], |it| {
                it.into = vec![into.into()]
            }),
            &[parts],
        );
    }
}

#[test]
fn headings_of_other_layouts_change_nothing_in_a_plain_table() {
    let plain = "date,origin,destination,airline,passengers,risk\n2020-09-17,CDG,MAD,AF,100,1\n";
    let wider = "date,origin,destination,airline,passengers,risk,dest,flights,month,origin_city,origin_city\n\
                 2020-09-17,CDG,MAD,AF,100,1,BCN,7,3,Roissy,Paris\n";
    let [plain, wider] = [plain, wider].map(|text| load(&[("flights.csv", text)], |_| {}).unwrap());
    assert_eq!(plain.network(), wider.network());
}

#[test]
fn the_users_facts_go_before_the_built_in_ones() {
    let airports = "iata,country,city\nQQ2,Spain,Teruel\nBCN,AD,\n";
    let flights = load(
        &[("flights.csv", BOTH_WAYS), ("airports.csv", airports)],
        |it| it.into = vec!["ESP".into()],
    )
    .unwrap();
    let places: Vec<_> = flights
        .places()
        .iter()
        .map(|it| format!("{} {}", it.city, it.country))
        .collect();
    assert_eq!(
        places,
        [
            "Barcelona AD",
            "Paris FR",
            "London GB",
            "Madrid ES",
            " ",
            "Teruel ES"
        ]
    );
}

#[test]
fn monthly_totals_are_one_connection_for_each_route_and_month() {
    let files = [("flights.csv", MONTHLY), PREVALENCE];
    let flights = load(&files, |_| {}).unwrap();
    assert_eq!(
        connections(&flights),
        ["2026-01-01 CDG-JFK 9000", "2026-02-01 CDG-JFK 9000"]
    );
    assert_eq!(flights.network().connections[1].flights, 32);
    assert_eq!(flights.network().airlines, ["AF", "DL"]);
    assert!(flights.is_monthly());
    assert_eq!(format!("{:?}", flights.days()), "(2026-01-01, 2026-02-28)");
    assert_noticed(
        &flights,
        &[
            "arrivals in United States",
            "`UNIQUE_CARRIER`, not from `CARRIER`",
        ],
    );

    assert_eq!(
        flights.assumptions()[1..5],
        [
            "That prevalence is read from cases.csv, as a share of the people, and is the same on every day.",
            "Only arrivals in United States from abroad are planned, which leaves out 1 row bound elsewhere.",
            "The plan leaves out 1 row without passengers, such as cargo flights.",
            "The flights are monthly totals, so a route is open or closed for a whole month.",
        ]
    );

    let chosen = load(&files, |it| {
        it.columns = vec![("airline".into(), "carrier".into())]
    });
    assert_eq!(chosen.unwrap().network().airlines, ["A", "D"]);
    assert_refused(
        load(&files, |it| {
            it.columns = vec![("airline".into(), "CARIER".into())]
        }),
        &["`CARIER`", "`CARRIER`"],
    );
    assert_refused(
        load(&files, |it| it.to = "2026-02-14".parse().ok()),
        &["cuts through a month", "2026-02-28"],
    );
    assert_refused(
        load(&files, |it| it.to = "2026-03-31".parse().ok()),
        &["no flight for 2026-03 "],
    );
}

#[test]
fn months_and_days_may_be_written_in_several_ways() {
    for (headings, cells, date, is_monthly) in [
        ("month", "2026-02", "2026-02-01", true),
        ("month", "2026M02", "2026-02-01", true),
        ("month", "202602", "2026-02-01", true),
        ("month", "Feb 2026", "2026-02-01", true),
        ("year,month", "2026,February", "2026-02-01", true),
        ("year,month,day", "2026,2,17", "2026-02-17", false),
        ("YEAR,MONTH,DAY_OF_MONTH", "2026,2,17", "2026-02-17", false),
    ] {
        let text = format!(
            "{headings},origin,destination,airline,passengers,risk\n{cells},CDG,MAD,AF,5,1\n"
        );
        let flights = load(&[("flights.csv", &text)], |_| {}).unwrap();
        assert_eq!(connections(&flights), [format!("{date} CDG-MAD 5")]);
        assert_eq!(flights.is_monthly(), is_monthly);
    }
    let wrong = MONTHLY.replace("2026,1,", "2026,13,");
    assert_refused(
        load(&[("flights.csv", &wrong), PREVALENCE], |_| {}),
        &["line 2", "`13` of the year 2026"],
    );
}

#[test]
fn two_directions_without_a_country_that_stands_out_need_into() {
    let text =
        "date,origin,dest,airline,pax,risk\n2020-09-17,CDG,MAD,AF,1,1\n2020-09-17,MAD,CDG,AF,2,1\n";
    assert_refused(
        load(&[("flights.csv", text)], |_| {}),
        &["France and Spain", "set `into`"],
    );
    let all = load(&[("flights.csv", text)], |it| {
        it.into = vec!["Anywhere".into()]
    });
    assert_eq!(all.unwrap().count(), 2);
}

#[test]
fn opensky_flights_get_an_airline_and_passengers() {
    let rows = [
        "AFR1300,A320,LFPG,LEMD",
        "AFR1400,ZZZZ,LFPO,LEMD",
        "N123AB,GLF5,KTEB,LEMD",
        "FDX5,B77L,KMEM,LEMD",
        "XYZ1,MD11,EGLL,LEMD",
        "BAW1,A320,,LEMD",
        "IBE1,A320,LEMD,",
    ];
    let rows = rows
        .map(|row| format!("{row},2020-09-17 00:00:00+00:00\n"))
        .concat();
    let text = format!("callsign,typecode,origin,destination,day\n{rows}");
    let files = [("flights.csv", text.as_str()), PREVALENCE];
    let flights = load(&files, |it| it.load_factor = Some(0.5)).unwrap();
    assert_eq!(
        connections(&flights),
        [
            "2020-09-17 CDG-MAD 87.5",
            "2020-09-17 ORY-MAD 87.5",
            "2020-09-17 TEB-MAD 7"
        ]
    );
    assert_eq!(flights.network().airlines, ["AFR", "OTHER"]);
    assert_noticed(
        &flights,
        &[
            "2 rows of freighters",
            "1 row with no origin",
            "ZZZZ",
            "2 rows are estimated as 50%",
        ],
    );
    assert_refused(
        load(&files, |it| it.load_factor = Some(80.0)),
        &["write 80% as 0.8"],
    );
}

#[test]
fn seats_stand_in_for_missing_passengers_in_a_folder_too() {
    let files = [
        (
            "days/2020-09-17.csv",
            "origin,destination,airline,seats,risk\nCDG,MAD,AF,200,1\nMAD,CDG,AF,200,1\n",
        ),
        (
            "days/2020-09-18.csv",
            "origin,dest,airline,seats,pax,risk\nLHR,MAD,BA,200,7,1\nCDG,MAD,AF,100,,1\n",
        ),
    ];
    let sources = Sources::uploads(files.map(|(name, text)| (name.to_owned(), text.into())));
    let flights = Flights::load(&sources, "days", &FlightOptions::default()).unwrap();
    assert_eq!(
        connections(&flights),
        [
            "2020-09-17 CDG-MAD 160",
            "2020-09-18 CDG-MAD 80",
            "2020-09-18 LHR-MAD 7"
        ]
    );
}

#[test]
fn every_built_in_airport_has_a_country_and_a_position() {
    assert!(facts::AIRPORTS.is_sorted_by(|a, b| a.iata < b.iata));
    for airport in facts::AIRPORTS.iter() {
        assert!(
            facts::country_of(airport.iata).is_some() && airport.position().is_some(),
            "{airport:?}"
        );
    }
    for country in facts::COUNTRIES.iter() {
        assert_eq!(facts::country(country.name), Some(country));
    }
    for (city, codes) in [
        ("Paris", "CDG ORY"),
        ("Brussels", "BRU"),
        ("London", "LHR LGW STN LTN"),
        ("Rome", "FCO CIA"),
        ("Berlin", "TXL SXF EDDB"),
        ("Milan", "MXP"),
    ] {
        assert!(
            codes
                .split(' ')
                .all(|code| facts::airport(code).unwrap().city == city),
            "{city}"
        );
    }
}

#[test]
fn every_airport_of_the_spanish_data_has_a_city_and_a_country() {
    let Some(data) = public_data("placing the Spanish data's airports") else {
        return;
    };
    let flights = Flights::load(&data, "air/days", &FlightOptions::default()).unwrap();
    assert!(
        flights
            .places()
            .iter()
            .all(|it| !it.city.is_empty() && !it.country.is_empty())
    );
    assert_eq!(flights.notices(), [""; 0]);
}

#[test]
fn the_t100_file_gives_the_arrivals_in_the_united_states() {
    let Some(data) = public_data("reading the T-100 file") else {
        return;
    };
    let text =
        crate::text::decode(&data.read("air-elsewhere/us-t100-2026-02.csv").unwrap()).into_owned();
    let flights = load(&[("flights.csv", &text), PREVALENCE], |_| {}).unwrap();
    let routes = &flights.network().connections;
    let countries: BTreeSet<_> = routes
        .iter()
        .map(|it| &flights.places()[usize::from(it.origin)].country)
        .collect();
    assert_eq!(
        (flights.flights.len(), routes.len(), countries.len()),
        (3692, 1662, 103)
    );
    assert_eq!(
        routes.iter().map(|it| it.passengers()).sum::<f64>(),
        8_392_876.0
    );
    assert_noticed(
        &flights,
        &["4,360 rows bound elsewhere", "551 rows without passengers"],
    );
}
