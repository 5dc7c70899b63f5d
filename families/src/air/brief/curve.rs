//! Cost against the size of the cut.

use maud::{Markup, html};
use volery_display::figure::axes::{Frame, Scale};
use volery_display::figure::series::{Legend, Series};
use volery_display::figure::svg::{Anchor, Figure};

use super::figures::{figure, listed, lost, points, share};
use super::quantity::Quantity;
use super::{Subject, omissions};
use crate::air::study::questions::Question;
use crate::air::study::{Answer, Costed, Study};

/// Narrow enough that a phone shows its text at about full size.
const WIDTH: f64 = 360.0;
const HEIGHT: f64 = 290.0;

pub(super) fn section(subject: &Subject<'_>, study: &Study) -> Option<Markup> {
    study.answers.iter().find(|it| it.0.is_cut())?;
    let found = study.found(Question::is_cut);
    let mut rows: Vec<(Option<Question>, &Costed)> = vec![(None, &study.chosen)];
    rows.extend(found.iter().map(|&(question, it)| (Some(question), it)));
    rows.sort_by(|a, b| a.1.total.lost.risk.total_cmp(&b.1.total.lost.risk));
    // Rules can force the same plan on several small cuts.
    rows.dedup_by(|later, earlier| later.0.is_some() && later.1.timetable == earlier.1.timetable);
    let unreached = study.answers.iter().filter_map(|answer| match answer {
        (Question::Cut(percent), Answer::NotFound) => {
            Some(figure("unreached", format!("{percent}%")))
        }
        _ => None,
    });
    let unreached: Vec<_> = unreached.collect();
    Some(html! {
        @if rows.len() > 1 {
            p { "The cheapest plans that a short search found for other cuts, with the same priorities and rules. This plan is in bold." }
            div.pair {
                figure.curve { (chart(subject, study, &rows).inline()) }
                table {
                    thead { tr {
                        th { "Cut" }
                        @for quantity in subject.main_costs() { th { (quantity.loss_title()) } }
                        th { "Overall cost, points" }
                    } }
                    tbody { @for (question, costed) in &rows {
                        tr.own[question.is_none()] data-plan=[question.map(Question::column)] {
                            th scope="row" { (share(Quantity::Infections, &costed.total)) }
                            @for quantity in subject.main_costs() { td { (lost(quantity, &costed.total)) } }
                            td { (points(costed)) }
                        }
                    } }
                }
            }
        }
        @if !unreached.is_empty() { p { "No plan within the rules was found for " (if unreached.len() == 1 { "a cut" } else { "cuts" }) " of " (listed(unreached)) "." } }
        (omissions(study, Question::is_cut, "other cuts"))
    })
}

fn chart(subject: &Subject<'_>, study: &Study, rows: &[(Option<Question>, &Costed)]) -> Figure {
    let quantities = subject.main_costs();
    let series = || {
        (quantities.iter().enumerate()).map(|(at, it)| Series {
            label: it.title(),
            colour: Some(at),
        })
    };
    let legend = Legend::new(series(), WIDTH);
    let description = "Losses against the cut in infections. The table beside it has the figures.";
    let mut figure = Figure::new(WIDTH, HEIGHT + legend.height, description);
    let scale = || Scale::exactly(0.0, 100.0, 5);
    let frame = Frame::draw(
        &mut figure,
        HEIGHT,
        (scale(), "Cut in infections, %"),
        (scale(), "Lost, %"),
    );
    let cut = |costed: &Costed| 100.0 * Quantity::Infections.share(&costed.total);
    figure.path("axis", &[frame.point(0.0, 0.0), frame.point(100.0, 100.0)]);
    figure.text(
        "tick",
        frame.point(41.0, 47.0),
        Anchor::End,
        "All routes alike",
    );
    let own = cut(&study.chosen);
    figure.path("guide", &[frame.point(own, 0.0), frame.point(own, 100.0)]);
    let (x, y) = frame.point(own, 95.0);
    let (shift, anchor) = if own > 30.0 {
        (-6.0, Anchor::End)
    } else {
        (6.0, Anchor::Start)
    };
    figure.text("strong", (x + shift, y), anchor, "This plan");
    for (series, quantity) in series().zip(&quantities) {
        let point = |costed| frame.point(cut(costed), 100.0 * quantity.share(&costed.total));
        let points: Vec<_> = rows.iter().map(|row| point(row.1)).collect();
        figure.group(series.class(), series.label, |figure| {
            figure.path("line", &points);
            points.iter().for_each(|&at| series.mark(figure, at));
        });
    }
    legend.draw(&mut figure, HEIGHT);
    figure
}
