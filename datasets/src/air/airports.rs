//! Where airports are.

use volery_engine::air::{Airport, Position};

use crate::table::{Column, Table, TableOptions};
use crate::{Error, Sources};

const COLUMNS: &[Column<'static>] = &[
    Column::required("iata", &["code", "airport", "iata code"]),
    Column::required("latitude", &["lat", "latitude deg"]),
    Column::required("longitude", &["lon", "lng", "longitude deg"]),
];

/// The positions in two columns, which may both be absent or empty.
pub(super) fn positions(
    table: &Table,
    latitude: &str,
    longitude: &str,
) -> Result<Vec<Option<Position>>, Error> {
    let pairs = table
        .optional_numbers(latitude)?
        .into_iter()
        .zip(table.optional_numbers(longitude)?);
    let position = |(row, pair)| match pair {
        (None, None) => Ok(None),
        (Some(latitude @ -90.0..=90.0), Some(longitude @ -180.0..=180.0)) => Ok(Some(Position {
            latitude,
            longitude,
        })),
        _ => Err(table.error(
            row,
            format!(
                "a position needs `{latitude}` from -90 to 90 and `{longitude}` from -180 to 180"
            ),
        )),
    };
    pairs.enumerate().map(position).collect()
}

/// Gives a position to each airport that has none and is in the file. They are sorted by code.
pub(super) fn locate(
    airports: &mut [Airport],
    sources: &Sources,
    path: &str,
    options: &TableOptions,
) -> Result<(), Error> {
    let table = sources.table(path, COLUMNS, options)?;
    for (code, position) in
        table
            .cells("iata")?
            .into_iter()
            .zip(positions(&table, "latitude", "longitude")?)
    {
        let code = code.to_uppercase();
        if let Ok(at) = airports.binary_search_by(|airport| airport.code.cmp(&code)) {
            airports[at].position = airports[at].position.or(position);
        }
    }
    Ok(())
}
