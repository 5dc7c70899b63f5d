//! Decides which rows below the header are data, and that none of them is shifted.

use super::grid::{Grid, Kind, Row};
use crate::Error;

/// The rows below the header.
#[derive(Debug, Default)]
pub(super) struct Body {
    pub data: Vec<u32>,
    /// Rows that start with one of the reader's labels.
    pub labelled: Vec<u32>,
}

impl Body {
    /// Sorts the rows, of which one at least must be data. `separator` is absent for a worksheet,
    /// whose cells cannot slip.
    pub fn read(
        file: &str,
        grid: &mut Grid,
        header: usize,
        separator: Option<u8>,
        labels: &[&str],
        wanted: &[(String, usize)],
    ) -> Result<Self, Error> {
        let mut body = Self::default();
        let (fields, width) = (grid.row(header).fields, grid.row(header).width());
        for index in header + 1..grid.len() {
            let row = grid.row(index);
            if row.texts().eq(grid.row(header).texts()) {
                continue;
            }
            if row.is_labelled(labels) {
                body.labelled.push(index as u32);
                continue;
            }
            if is_comment(row, width) || is_side_calculation(row, wanted) {
                continue;
            }
            let (line, found) = (row.line, row.fields);
            let overlong = found > fields || row.width() > width;
            if let Some(cells) = separator
                .filter(|_| overlong)
                .and_then(|_| mend_stray_quotes(row, width))
            {
                for cell in &cells {
                    grid.push(file, cell, Kind::Text)?;
                }
                grid.end_row(line);
                body.data.push(grid.len() as u32 - 1);
            } else if separator.is_some() && found < width {
                let message = format!(
                    "the row has {found} of the header's {width} cells; complete it, or start it with # if it is a remark"
                );
                return Err(Error::at_line(file, line, message));
            } else if separator.is_some() && found > fields && row.width() > width {
                let message = format!(
                    "the row has {} cells but the header has {width}; put quotes around a name or number that holds the separator",
                    row.width()
                );
                return Err(Error::at_line(file, line, message));
            } else {
                body.data.push(index as u32);
            }
        }
        if body.data.is_empty() {
            let line = grid.row(header).line;
            return Err(Error::at_line(
                file,
                line,
                "there are no rows below the header",
            ));
        }
        Ok(body)
    }
}

/// A row such as `#1,10,5` is data, and so is a lone `#N/A`.
fn is_comment(row: Row<'_>, width: usize) -> bool {
    let label = row.label();
    label.starts_with('#')
        && width > 1
        && (row.filled().count() == 1 || (label.starts_with("# ") && row.fields < width))
}

/// A row with nothing but uncalculated formulas, and those beside the wanted columns.
fn is_side_calculation(row: Row<'_>, wanted: &[(String, usize)]) -> bool {
    !wanted.is_empty()
        && row.filled().all(|(at, cell)| {
            cell.is_uncalculated() && wanted.iter().all(|&(_, column)| column != at)
        })
}

/// The Spanish flight files write a comma in a name as `",` and do not quote the name. Such a row
/// is mended if joining the cells at every stray quote gives it the header's width.
fn mend_stray_quotes(row: Row<'_>, width: usize) -> Option<Vec<String>> {
    let mut cells = Vec::new();
    let mut pending = String::new();
    for text in row.texts() {
        match text.strip_suffix('"').filter(|start| !start.contains('"')) {
            Some(start) => pending.extend([start, ", "]),
            None => cells.push(std::mem::take(&mut pending) + text),
        }
    }
    let fits = cells
        .get(width..)
        .is_some_and(|beyond| beyond.iter().all(String::is_empty));
    (pending.is_empty() && cells.len() < row.fields && fits).then_some(cells)
}
