//! Damaged files must give an error or a valid instance, and never a panic.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};
use volery_engine::Registry;

use super::Instance;
use super::tests::{EDGE_LISTS, KNAPSACKS, in_format, load_with};
use crate::table::{Column, Table, TableOptions};
use crate::testing::{workbook_parts, zipped};
use crate::{Error, Format};

const INSERTS: [&str; 30] = [
    "",
    "\n",
    "\r",
    " ",
    "\t",
    ",",
    ";",
    "\"",
    "#",
    "-",
    ".",
    ":",
    "/",
    "0",
    "7",
    "e",
    "é",
    "\u{feff}",
    "\0",
    "NaN",
    "1e308",
    "1e-18",
    "999999",
    "4294967296",
    "9007199254740992",
    "9223372036854775807",
    "-9223372036854775808",
    "capacity",
    "total",
    "problem a.dat\n",
];

/// Layouts that the other tests' samples lack.
const LAYOUTS: [(Format, &str); 7] = [
    (Format::Qubo, ",a,b,c\na,-2,2,0\nb,2,-3,-1\nc,0,-1,1\n"),
    (Format::Qubo, "-2 2 0\n2 -3 -1\n0 -1 1\n"),
    (Format::Qubo, "# vartype=SPIN\n0 0 1.0\n0 1 2.0\n"),
    (
        Format::Bqp,
        "%%MatrixMarket matrix array real symmetric\n2 2\n1\n-2\n3\n",
    ),
    (Format::MaxCut, "0 1\n1 2\n2 0\n"),
    (Format::MaxCut, "0 1 {'weight': 2}\n1 2 {}\n"),
    (
        Format::Table,
        "item,value,weight,qty\na,6,1,3\nb,-1,2,1\nc,10,2,9\n,15,5,13\ncapacity,9,,\n",
    ),
];

/// A place, how many bytes to cut there, and what to put in.
fn edits() -> impl Strategy<Value = Vec<(Index, usize, &'static str)>> {
    prop::collection::vec(
        (
            any::<Index>(),
            prop_oneof![8 => 0..3_usize, 1 => 0..60_usize],
            select(&INSERTS[..]),
        ),
        1..4,
    )
}

fn mutate(text: &str, edits: &[(Index, usize, &str)]) -> Vec<u8> {
    let mut bytes = text.as_bytes().to_vec();
    for (place, cut, insert) in edits {
        let start = place.index(bytes.len() + 1);
        bytes.splice(start..bytes.len().min(start + cut), insert.bytes());
    }
    bytes
}

fn check(loaded: Result<Vec<Instance>, Error>, size: usize) {
    match loaded {
        Err(fault) => assert!(
            fault.to_string().starts_with("in.txt") && fault.message().len() < 2000,
            "{fault}"
        ),
        Ok(instances) => {
            for instance in instances {
                assert!(
                    instance.spec.payload.len() <= 10 * size,
                    "more came out than the file holds"
                );
                assert_eq!(
                    Registry::builtin().build(&instance.spec).unwrap().bits(),
                    instance.bits
                );
            }
        }
    }
}

proptest! {
    #![proptest_config(Config { cases: 3000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn instance_files(sample in any::<Index>(), edits in edits(), other in select(Format::names().to_vec())) {
        let knapsacks = KNAPSACKS.map(|(format, text, _)| (Some(format), text));
        let layouts = LAYOUTS.map(|(format, text)| (Some(format), text));
        let samples = [&knapsacks[..], &EDGE_LISTS.map(|(format, text, _)| (format, text)), &layouts].concat();
        let &(format, text) = sample.get(&samples);
        let bytes = mutate(text, &edits);
        for format in [None, format, other.parse().ok()] {
            check(load_with(&bytes, &in_format(format)), bytes.len());
        }
    }

    #[test]
    fn tables(edits in edits()) {
        let bytes = mutate("Title\nfee;date;open\n1.234,5;17/09/2020;yes\n\"(7)\";3 Sep 20 10:00;0\n1e3;44077;no\n", &edits);
        let columns = ["fee", "date", "open"].map(|name| Column::optional(name, &[]));
        if let Ok(table) = Table::from_bytes("in.txt", &bytes, &columns, &TableOptions::default()) {
            let lengths = [table.integers("fee").map(|all| all.len()), table.dates("date").map(|all| all.len()), table.booleans("open").map(|all| all.len())];
            prop_assert!(lengths.iter().flatten().all(|&length| length == table.len()));
            prop_assert!(table.numbers("fee").unwrap_or_default().iter().all(|fee| fee.is_finite()));
        }
    }
}

proptest! {
    #![proptest_config(Config { cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn workbooks(edits in edits(), part in any::<Index>(), byte in any::<Index>()) {
        let mut parts = workbook_parts(&[("Items", "profit|weight\n60|5\n40|4.5\ncapacity|7")]);
        let mut archive = zipped(&parts);
        *byte.get_mut(&mut archive) ^= 0x55;
        let (_, xml) = part.get_mut(&mut parts);
        *xml = String::from_utf8_lossy(&mutate(xml, &edits)).into_owned();
        for bytes in [archive, zipped(&parts)] {
            check(load_with(&bytes, &in_format(None)), bytes.len());
        }
    }
}
