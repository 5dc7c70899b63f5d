//! Each oversized file has a fault that only a full reading would find, and is refused for its size.

use volery_engine::limits::{BITS, TERMS};

use crate::air::{FlightOptions, Flights};
use crate::table::{MAX_CELLS, Table, TableOptions};
use crate::testing::{assert_refused, workbook_parts, zipped};
use crate::{Error, FileOptions, Format, Instance, Sources, load_file};

fn load(bytes: impl Into<Vec<u8>>, format: Option<Format>) -> Result<Vec<Instance>, Error> {
    let options = FileOptions {
        format,
        ..FileOptions::default()
    };
    load_file(
        &Sources::uploads([("f".into(), bytes.into())]),
        "f",
        &options,
    )
}

fn weight_headings(count: usize) -> String {
    (1..=count).map(|number| format!(",w{number}")).collect()
}

#[test]
fn a_table_of_too_many_items_or_weights_is_refused_unread() {
    let rows = "\"a,\nb\";1;2\n".to_owned() + &"c;1;2\n".repeat(BITS);
    let text = format!("Stock\n\nname;profit;weight\n{rows}\"unclosed");
    for format in [None, Some(Format::Table)] {
        let refusal = ["line 1000005", "more items than the limit of 1000000"];
        assert_refused(load(&*text, format), &refusal);
    }
    for (columns, refusal) in [(1000, "limit of 10000000"), (1001, "limit of 1000")] {
        let rows = format!("1{}\n", ",1".repeat(columns)).repeat(10_200);
        let text = format!("profit{}\n{rows}\"unclosed", weight_headings(columns));
        assert_refused(load(text, None), &[refusal]);
    }
}

#[test]
fn only_rows_of_data_count_towards_the_limit() {
    let others =
        "# remark\n,,\n\"name, short\",profit,weight\n\"Capacity (kg)\",,5\n\"a\n1\n2\",1,2\n";
    let text = format!(
        "\"name, short\",profit,weight\n{others}{}",
        "1,1,2\n".repeat(BITS - 1)
    );
    let options = FileOptions::default();
    assert_eq!(super::items::check_size("f", &text, &options), Ok(()));
    let one_more = super::items::check_size("f", &(text + "1,1,2"), &options);
    assert_refused(one_more, &["more items"]);
}

#[test]
fn a_sheet_of_too_many_items_is_refused_unread_but_does_not_spoil_another() {
    // With a thousand weights, ten thousand rows are the limit. They are all in the wrong place.
    let header: String = (format!("profit{}", weight_headings(1000)).split(','))
        .map(|name| format!(r#"<c t="inlineStr"><is><t>{name}</t></is></c>"#))
        .collect();
    let row = |number| format!(r#"<row r="{number}"><c r="A{number}"><v>1</v></c></row>"#);
    let rows: String = (2..200).chain([2; 10_000]).map(row).collect();
    let mut parts = workbook_parts(&[("Big", ""), ("Small", "profit|weight\n3|2\ncapacity|2")]);
    parts[0].1 = format!("<worksheet><sheetData><row>{header}</row>{rows}</sheetData></worksheet>");
    let sources = Sources::uploads([("f".into(), zipped(&parts))]);
    let load_sheet = |name: &str| {
        let mut options = FileOptions::default();
        options.table.sheet = Some(name.to_owned());
        load_file(&sources, "f", &options)
    };
    assert_refused(load_sheet("Big"), &["limit of 10000000"]);
    assert!(load_sheet("Small").is_ok());
}

#[test]
fn too_many_edges_are_refused_unread() {
    let refusal = ["more entries than the limit of 10000000"];
    let edges = "1,2\n".repeat(TERMS + 2);
    assert_refused(
        load(format!("source,target\n{edges}\"unclosed"), None),
        &refusal,
    );
    assert_refused(
        load(format!("1,x\n{edges}"), Some(Format::MaxCut)),
        &refusal,
    );
}

#[test]
fn a_matrix_of_too_many_terms_or_numbers_is_refused_unread() {
    let matrix = |cell: &str, size| {
        let rows = (cell.repeat(size) + "\n")
            .repeat(size)
            .replacen(' ', "x ", 1);
        load(rows, Some(Format::Qubo))
    };
    assert_refused(matrix("1 ", 3200), &["entries than the limit of 10000000"]);
    assert_refused(matrix("0 ", 5700), &["numbers than the limit of 32000000"]);
}

#[test]
fn a_list_of_too_many_items_is_refused_by_its_first_line() {
    let text = format!("{} 50\n{}", BITS + 1, "1 2\n".repeat(BITS + 1));
    let refusal = load(text, None).unwrap_err().to_string();
    let unread = "f, line 1: 1000001 items are more than the limit of 1000000";
    assert_eq!(refusal, unread);
}

#[test]
fn a_table_of_too_many_cells_or_columns_is_refused_unread() {
    let read =
        |text: String| Table::with_any_columns("f", text.as_bytes(), &[], &TableOptions::default());
    let wide = format!(
        "a{}\n1{}\n\"unclosed",
        ",a".repeat(20_000),
        ",1".repeat(20_000)
    );
    assert_refused(read(wide), &["more than 16384 columns"]);

    let text = format!("1{}\n", ",".repeat(999)).repeat(MAX_CELLS / 1000 + 1);
    let too_many = crate::table::check_cells("f", &text, b',');
    assert_refused(too_many, &["limit of 32000000 cells"]);
}

#[test]
fn too_many_connections_in_the_window_are_refused_unread() {
    let routes: String = (0..1000 * 501)
        .map(|route| format!("@,A{},B{},IB,1\n", route / 501, route % 501))
        .collect();
    let [first, second] = ["2020-09-01", "2020-09-02"].map(|day| routes.replace('@', day));
    let header = "date,origin,destination,airline,passengers\n";
    let sources = Sources::uploads(
        [
            ("all.csv", format!("{header}{first}{second}\"unclosed")),
            ("days/2020-09-01.csv", format!("{header}{first}\"unclosed")),
            ("days/2020-09-02.csv", format!("{header}{second}")),
        ]
        .map(|(name, text)| (name.to_owned(), text.into_bytes())),
    );
    let mut options = FlightOptions::default();
    for path in ["all.csv", "days"] {
        let refusal = ["more connections than the limit of 1000000"];
        assert_refused(Flights::load(&sources, path, &options), &refusal);
    }
    options.to = "2020-09-01".parse().ok();
    assert_refused(
        Flights::load(&sources, "all.csv", &options),
        &["never closed"],
    );
}
