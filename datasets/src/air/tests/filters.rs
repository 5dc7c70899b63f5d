use super::load;
use crate::air::{Field, Filter, Flights};
use crate::testing::assert_refused;

fn flights() -> Flights {
    let origins = [
        "BRU", "CRL", "CDG", "ORY", "BVA", "LHR", "YXU", "ICN", "KJFK", "LCJ",
    ];
    let rows = origins
        .map(|code| format!("2020-09-17,{code},MAD,XX,600,1\n"))
        .concat();
    let text = format!(
        "date,origin,destination,airline,passengers,risk\n{rows}2020-09-18,CDG,AGP,XX,4,1\n"
    );
    load(&[("flights.csv", &text)], |_| {}).unwrap()
}

fn filter(field: Field, names: &[&str]) -> Filter {
    let names = vec![(field, names.iter().map(|&name| name.to_owned()).collect())];
    Filter {
        names,
        ..Filter::default()
    }
}

fn codes(flights: &Flights, airports: &[u16]) -> String {
    let codes: Vec<&str> = airports
        .iter()
        .map(|&at| flights.network().airport(at).code.as_str())
        .collect();
    codes.join(" ")
}

#[test]
fn places_go_by_name_or_code() {
    let flights = flights();
    for (field, name, origins) in [
        (Field::Origin, "bru", "BRU"),
        (Field::Origin, "EBBR", "BRU"),
        (Field::Origin, "JFK", "KJFK"),
        (Field::Origin, "Brussels", "BRU CRL"),
        (Field::Origin, "PAR", "CDG ORY"),
        (Field::City, "BRUXELLES", "BRU CRL"),
        (Field::City, "lodz", "LCJ"),
        (Field::City, "nyc", "KJFK"),
        (Field::Destination, "malaga", "CDG"),
        (Field::Country, "UK", "LHR"),
        (Field::Country, "usa", "KJFK"),
        (Field::Country, "South Korea", "ICN"),
        (Field::Continent, "North America", "KJFK YXU"),
    ] {
        assert_eq!(
            codes(&flights, &flights.explain(&filter(field, &[name])).origins),
            origins,
            "{name}"
        );
    }
    let capitals = Filter {
        capital: Some(true),
        ..filter(Field::Continent, &["EU"])
    };
    assert_eq!(
        codes(&flights, &flights.explain(&capitals).origins),
        "BRU CDG CRL LHR ORY"
    );
}

#[test]
fn a_rule_shows_what_it_matched_and_what_lies_nearby() {
    let flights = flights();
    let matched = flights.explain(&filter(Field::Origin, &["BRU", "CDG"]));
    assert_eq!(
        matched.summary,
        "BRU (Brussels) and CDG (Paris): 3 connections, 1,204 passengers"
    );
    assert_eq!(codes(&flights, &matched.nearby), "BVA CRL ORY");
    assert_eq!(
        flights.explain(&filter(Field::Country, &["BE"])).nearby,
        [0; 0]
    );
    let london = flights.explain(&filter(Field::City, &["London"])).summary;
    assert!(
        london.starts_with("LHR (London, United Kingdom) and YXU (London, Canada)"),
        "{london}"
    );
}

#[test]
fn dates_narrow_a_rule() {
    let (flights, mut paris) = (flights(), filter(Field::City, &["Paris"]));
    paris.from = "2020-09-18".parse().ok();
    assert_eq!(flights.matching(&paris).unwrap(), [(10, 4.0)]);
    paris.from = "2020-09-19".parse().ok();
    assert_refused(
        flights.matching(&paris),
        &["from 2020-09-19 on", "to 2020-09-18"],
    );

    let monthly = "month,origin,destination,airline,passengers,risk\n2020-09,CDG,MAD,AF,1,1\n";
    let monthly = load(&[("flights.csv", monthly)], |_| {}).unwrap();
    assert_refused(
        monthly.matching(&paris),
        &["cuts through a month", "write 2020-09-01"],
    );
}

#[test]
fn a_name_without_flights_gets_sound_advice_or_none() {
    let flights = flights();
    for (field, name, advice) in [
        (Field::Origin, "Brusels", "did you mean `Brussels`"),
        (Field::Origin, "France", "write `countries = [\"France\"]`"),
        (
            Field::Origin,
            "Madrid",
            "write `destinations = [\"Madrid\"]`",
        ),
        (
            Field::Origin,
            "ROM",
            "(Rome) among the flights; the choices",
        ),
        (Field::Origin, "Atlantis", "`Atlantis`; the choices"),
        (
            Field::Country,
            "BR",
            "(Brazil) among the flights; the choices",
        ),
        (Field::Country, "Paris", "write `cities = [\"Paris\"]`"),
    ] {
        assert_refused(flights.check_name(field, name), &[advice]);
    }
}
