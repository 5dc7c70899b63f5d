use super::load;
use crate::air::{Content, FlightOptions, Preview};

const FLIGHTS: &str =
    "date,origin,destination,airline,passengers,fees\n2020-09-17,CDG,MAD,XX,1000,7\n";

fn chosen(pairs: &[(&str, &str)]) -> Vec<(String, String)> {
    pairs.iter().map(|it| (it.0.into(), it.1.into())).collect()
}

/// Each column as `heading>role`.
fn roles(text: &[u8], content: Content, options: &FlightOptions) -> String {
    let preview = Preview::new("table.csv", text, content, options).unwrap();
    let columns = preview.columns.into_iter();
    let roles = columns.map(|it| format!("{}>{}", it.heading, it.role.unwrap_or_default()));
    roles.collect::<Vec<_>>().join(" ")
}

#[test]
fn headings_tell_what_a_file_holds() {
    for (text, content) in [
        (FLIGHTS, Some(Content::Flights)),
        ("ORIGIN,Nach\nCDG,MAD\n", Some(Content::Flights)),
        ("country,prevalence (%)\nFR,1\n", Some(Content::Cases)),
        (
            "Country/Region,Lat,Long,1/22/20\nFrance,1,2,3\n",
            Some(Content::Cases),
        ),
        (
            "location,date,new_cases,population\nFrance,2020-09-17,1,9\n",
            Some(Content::Cases),
        ),
        (
            "iso2,Country_Region,Lat,Population\nFR,France,1,9\n",
            Some(Content::Populations),
        ),
        (
            "iata,lat,lon,country\nCDG,49,2,FR\n",
            Some(Content::Airports),
        ),
        ("country,rate\nFR,1\n", Some(Content::Cases)),
        ("a,b\nx,y\n", None),
    ] {
        assert_eq!(Content::guess("a.csv", text.as_bytes()), content, "{text}");
    }
}

#[test]
fn a_table_that_cannot_be_planned_still_shows_its_columns() {
    let text = b"Tag;origin;Nach\n2020-09-17;CDG;MAD\n";
    let mut options = FlightOptions::default();
    assert_eq!(
        roles(text, Content::Flights, &options),
        "Tag> origin>origin Nach>"
    );
    options.columns = chosen(&[("destination", "Nach"), ("origin", "")]);
    assert_eq!(
        roles(text, Content::Flights, &options),
        "Tag> origin> Nach>destination"
    );
    options.columns = chosen(&[("destination", "Gone")]);
    assert_eq!(
        roles(text, Content::Flights, &options),
        "Tag> origin>origin Nach>"
    );
}

#[test]
fn only_the_top_of_a_long_text_is_read_in_any_encoding() {
    let rows = "2020-09-17,CDG,MAD,XX,1000,7\n".repeat(20_000);
    let text = format!("{FLIGHTS}{rows}\"never closed");
    let wide = format!("\u{feff}{text}");
    let wide: Vec<u8> = wide.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [text.as_bytes(), &wide] {
        assert!(roles(bytes, Content::Flights, &FlightOptions::default()).ends_with("fees>fees"));
    }
}

#[test]
fn columns_of_cases_can_be_named_with_their_unit_and_others_left_out() {
    let files = [
        ("flights.csv", FLIGHTS),
        ("cases.csv", "Land,Quote,prevalence\nFR,0.5,0.9\n"),
    ];
    for (role, risk) in [
        ("prevalence", 500.0),
        ("prevalence_percent", 5.0),
        ("prevalence_per_100k", 0.005),
    ] {
        let flights = load(&files, |options| {
            options.case_columns = chosen(&[("country", "Land"), (role, "Quote")]);
            options.columns = chosen(&[("fees", "")]);
        });
        let flights = flights.unwrap();
        let connection = &flights.network().connections[0];
        assert!(
            (connection.risk - risk).abs() < 1e-9,
            "{role}: {}",
            connection.risk
        );
        assert_eq!(connection.fees, 0.0);
    }
    let both = chosen(&[
        ("prevalence", "prevalence"),
        ("prevalence_percent", "Quote"),
    ]);
    let error = load(&files, |options| options.case_columns = both).unwrap_err();
    assert!(
        error.message().contains("only one column of prevalence"),
        "{error}"
    );
}
