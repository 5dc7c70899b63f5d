//! `plan.xlsx`: the order, every connection and the summary.
//!
//! Only the sheet of connections has a timetable's headings, which is how a reader finds it.

use rust_xlsxwriter::{DocProperties, ExcelDateTime, Workbook, XlsxError};

use super::countries::town;
use super::dates::day;
use super::questions::{Question, error_factors, ranking};
use super::sheet::{Cell, Sheet, heading, text};
use super::{Costed, Study};
use crate::air::Case;
use crate::air::brief::{self, Subject, quantity::Quantity};
use crate::air::report::losses::{Account, Amounts};

fn amount(quantity: Quantity, amounts: &Amounts) -> Cell {
    match quantity {
        Quantity::Infections => Cell::Fine(amounts.risk),
        _ => Cell::Whole(quantity.of(amounts)),
    }
}

pub(super) fn bytes(study: &Study, case: &Case) -> Result<Vec<u8>, XlsxError> {
    let subject = Subject::new(case);
    let mut workbook = Workbook::new();
    // The time of writing would make the bytes differ from run to run.
    let created = ExcelDateTime::from_ymd(2000, 1, 1)?;
    workbook.set_properties(&DocProperties::new().set_creation_datetime(&created));
    order(&mut workbook, study, &subject)?;
    connections(&mut workbook, study, &subject)?;
    summary(&mut workbook, study, &subject)?;
    workbook.save_to_buffer()
}

/// The origin's country, and the towns at both ends.
fn whereabouts(subject: &Subject<'_>, origin: u16, destination: u16) -> [Cell; 3] {
    let country = &subject.countries.all[subject.countries.of(origin)];
    [
        text(if country.known { &country.name } else { "" }),
        Cell::Text(town(subject.case, origin)),
        Cell::Text(town(subject.case, destination)),
    ]
}

fn order(workbook: &mut Workbook, study: &Study, subject: &Subject<'_>) -> Result<(), XlsxError> {
    let widths = [20., 22., 22., 9., 13., 12., 12., 13., 13., 13., 13., 13.];
    let mut sheet = Sheet::new(workbook, "Order", &widths)?;
    let mut headings = vec![
        "Country",
        "Origin city",
        "Destination city",
        "Origin",
        "Destination",
        "First day closed",
        "Last day closed",
    ];
    headings.extend(subject.quantities.iter().map(|it| it.loss_title()));
    sheet.add(headings.iter().map(|it| heading(it)))?;
    let (network, timetable) = (subject.network, &study.chosen.timetable);
    for route in subject.chapters(timetable).iter().flat_map(|it| &it.routes) {
        for span in route.when.spans(&subject.calendar) {
            let within = (route.connections.iter().copied()).filter(|&it| {
                (span.first..=span.last).contains(&day(network.connections[it].date))
            });
            let lost = Account::of(network, timetable, within).lost;
            let codes = [route.origin, route.destination].map(|it| text(&network.airport(it).code));
            sheet.add(
                (whereabouts(subject, route.origin, route.destination).into_iter())
                    .chain(codes)
                    .chain([span.first, span.last].map(Cell::Day))
                    .chain(subject.quantities.iter().map(|&it| amount(it, &lost))),
            )?;
        }
    }
    sheet.finish_table(headings.len())
}

fn connections(
    workbook: &mut Workbook,
    study: &Study,
    subject: &Subject<'_>,
) -> Result<(), XlsxError> {
    let widths = [
        12., 9., 13., 8., 20., 22., 22., 13., 13., 13., 13., 13., 16., 16.,
    ];
    let mut sheet = Sheet::new(workbook, "Connections", &widths)?;
    let mut headings = vec![
        "Date",
        "Origin",
        "Destination",
        "Open",
        "Country",
        "Origin city",
        "Destination city",
    ];
    headings.extend(subject.quantities.iter().map(|it| it.title()));
    let mut trials = vec![
        (
            "Share of other rankings that close it",
            study.found(Question::is_ranking),
        ),
        (
            "Share of risk errors that close it",
            study.found(Question::is_error),
        ),
    ];
    trials.retain(|it| !it.1.is_empty());
    headings.extend(trials.iter().map(|it| it.0));
    sheet.add(headings.iter().map(|it| heading(it)))?;
    for (index, connection) in subject.network.connections.iter().enumerate() {
        let code = |airport| text(&subject.network.airport(airport).code);
        let decision = [
            Cell::Day(day(connection.date)),
            code(connection.origin),
            code(connection.destination),
            Cell::Whole(study.chosen.timetable.get(index).into()),
        ];
        let amounts = Amounts::of(connection);
        let closing = |found: &[(Question, &Costed)]| {
            let closing = found.iter().filter(|it| !it.1.timetable.get(index));
            Cell::Share(closing.count() as f64 / found.len() as f64)
        };
        sheet.add(
            (decision.into_iter())
                .chain(whereabouts(
                    subject,
                    connection.origin,
                    connection.destination,
                ))
                .chain(subject.quantities.iter().map(|&it| amount(it, &amounts)))
                .chain(trials.iter().map(|it| closing(&it.1))),
        )?;
    }
    sheet.finish_table(headings.len())
}

fn summary(workbook: &mut Workbook, study: &Study, subject: &Subject<'_>) -> Result<(), XlsxError> {
    let mut sheet = Sheet::new(workbook, "Summary", &[46., 18., 18., 12.])?;
    let (
        case,
        Costed {
            total, evaluation, ..
        },
    ) = (subject.case, &study.chosen);
    sheet.add([heading(&case.name)])?;
    for line in study.headline(case).lines() {
        sheet.add([text(line.trim())])?;
    }
    sheet.add([])?;
    sheet.add(["", "On closed flights", "On all flights", "Share"].map(heading))?;
    for &quantity in &subject.quantities {
        sheet.add([
            text(quantity.title()),
            amount(quantity, &total.lost),
            amount(quantity, &total.all),
            Cell::Share(quantity.share(total)),
        ])?;
    }
    sheet.add([])?;
    sheet.add(
        [
            "What the overall cost counts",
            "Weight",
            "This plan",
            "Points",
        ]
        .map(heading),
    )?;
    for objective in ranking(&case.scenario.weights) {
        let (weight, value) = (
            case.scenario.weights[objective],
            evaluation.objectives[objective],
        );
        let points = Cell::Fine(100.0 * weight * value);
        sheet.add([
            text(brief::concern(objective)),
            Cell::Share(weight),
            Cell::Share(value),
            points,
        ])?;
    }
    let points =
        |title, fitness: f64| [text(title), text(""), text(""), Cell::Fine(100.0 * fitness)];
    sheet.add(points("Overall cost", evaluation.fitness))?;
    if let Some(bound) = study.bound {
        sheet.add(points(
            "No plan that meets the rules costs less than",
            bound,
        ))?;
    }
    let background = &case.background;
    let rules = background.rules.iter().map(|it| &it.description).collect();
    let assumptions: Vec<_> = background.assumptions.iter().collect();
    for (title, lines) in [("Rules", rules), ("Assumptions", assumptions)] {
        if !lines.is_empty() {
            sheet.add([])?;
            sheet.add([heading(title)])?;
            lines.iter().try_for_each(|line| sheet.add([text(line)]))?;
        }
    }
    errors(&mut sheet, study, subject)
}

/// The factor by which each trial multiplied each country's risk.
fn errors(sheet: &mut Sheet<'_>, study: &Study, subject: &Subject<'_>) -> Result<(), XlsxError> {
    let trials = study.error_trials();
    if trials.is_empty() {
        return Ok(());
    }
    let countries = &subject.countries;
    let factors: Vec<_> = trials
        .iter()
        .map(|&it| error_factors(it, countries))
        .collect();
    sheet.add([])?;
    let columns = trials
        .iter()
        .map(|&it| Cell::Heading(Question::Error(it).column()));
    sheet.add(
        ["Factors tried on the risk", "Code"]
            .map(heading)
            .into_iter()
            .chain(columns),
    )?;
    for (at, country) in countries.all.iter().enumerate() {
        let factors = factors.iter().map(|trial| Cell::Fine(trial[at]));
        sheet.add(
            [text(&country.name), text(&country.code)]
                .into_iter()
                .chain(factors),
        )?;
    }
    Ok(())
}
