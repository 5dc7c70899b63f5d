//! A small SVG canvas. Looks come from the classes of `plot.css`, so that one drawing serves the
//! page, in light and dark, and a file of its own.

use std::fmt::Write;

use maud::{Markup, PreEscaped};

use crate::text::printable;

pub const STYLE: &str = include_str!("plot.css");

/// Where a text lies relative to its point.
#[derive(Clone, Copy)]
pub enum Anchor {
    Start,
    Middle,
    End,
}

pub struct Figure {
    pub width: f64,
    pub height: f64,
    /// What a screen reader says.
    description: String,
    body: String,
}

impl Figure {
    pub fn new(width: f64, height: f64, description: &str) -> Self {
        Self {
            width: width.ceil(),
            height: height.ceil(),
            description: escape(description),
            body: String::new(),
        }
    }

    /// Adds an element. Writing to a `String` cannot fail.
    fn add(&mut self, element: std::fmt::Arguments) {
        let _ = self.body.write_fmt(element);
    }

    /// Draws a group of one class, with a tooltip.
    pub fn group(&mut self, class: &str, tooltip: &str, draw: impl FnOnce(&mut Self)) {
        self.add(format_args!(
            "<g class=\"{class}\"><title>{}</title>",
            escape(tooltip)
        ));
        draw(self);
        self.body.push_str("</g>");
    }

    /// A line through `points`; closed, if the class fills it.
    pub fn path(&mut self, class: &str, points: &[(f64, f64)]) {
        let rounded: Vec<_> = points.iter().map(|&(x, y)| (round(x), round(y))).collect();
        self.add(format_args!("<path class=\"{class}\" d=\""));
        for (index, &(x, y)) in rounded.iter().enumerate() {
            let level = |other: Option<&(Tenths, Tenths)>| other.is_some_and(|other| other.1 == y);
            if index == 0 {
                self.add(format_args!("M{x} {y}"));
            } else if !level(rounded.get(index - 1)) {
                self.add(format_args!("L{x} {y}"));
            } else if !level(rounded.get(index + 1)) {
                self.add(format_args!("H{x}"));
            }
        }
        self.body.push_str("\"/>");
    }

    pub fn rectangle(&mut self, class: &str, (x, y): (f64, f64), width: f64, height: f64) {
        let [x, y, width, height] = [x, y, width, height].map(round);
        self.add(format_args!(
            "<rect class=\"{class}\" x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\"/>"
        ));
    }

    /// A shape given as relative path commands, about a point.
    pub fn shape(&mut self, class: &str, (x, y): (f64, f64), outline: &str) {
        self.add(format_args!(
            "<path class=\"{class}\" d=\"M{} {}{outline}\"/>",
            round(x),
            round(y)
        ));
    }

    /// A line of text, centred on `y`.
    pub fn text(&mut self, class: &str, (x, y): (f64, f64), anchor: Anchor, text: &str) {
        let anchor = match anchor {
            Anchor::Start => "",
            Anchor::Middle => " text-anchor=\"middle\"",
            Anchor::End => " text-anchor=\"end\"",
        };
        let (x, y, text) = (round(x), round(y + 4.5), escape(text));
        self.add(format_args!(
            "<text class=\"{class}\" x=\"{x}\" y=\"{y}\"{anchor}>{text}</text>"
        ));
    }

    /// The title of a vertical axis, centred on `y`.
    pub fn upright_text(&mut self, (x, y): (f64, f64), text: &str) {
        let (x, y, text) = (round(x), round(y), escape(text));
        self.add(format_args!(
            "<text class=\"label\" transform=\"translate({x} {y}) rotate(-90)\" text-anchor=\"middle\">{text}</text>"
        ));
    }

    fn attributes(&self) -> String {
        let Self {
            width,
            height,
            description,
            ..
        } = self;
        format!(
            "class=\"plot\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" role=\"img\" aria-label=\"{description}\""
        )
    }

    /// The figure inside the page, which holds the style.
    pub fn inline(&self) -> Markup {
        PreEscaped(format!("<svg {}>{}</svg>", self.attributes(), self.body))
    }

    /// The figure as a file, black on white.
    pub fn standalone(&self) -> String {
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" {}><style>{STYLE}</style>\
             <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>{}</svg>\n",
            self.attributes(),
            self.body
        )
    }
}

/// A coordinate to a tenth of a pixel. Whole numbers print several times faster than floats.
#[derive(Clone, Copy, PartialEq)]
struct Tenths(i32);

impl std::fmt::Display for Tenths {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let (sign, size) = (if self.0 < 0 { "-" } else { "" }, self.0.unsigned_abs());
        match size % 10 {
            0 => write!(f, "{sign}{}", size / 10),
            tenths => write!(f, "{sign}{}.{tenths}", size / 10),
        }
    }
}

fn round(coordinate: f64) -> Tenths {
    Tenths((coordinate * 10.0).round() as i32)
}

fn escape(text: &str) -> String {
    maud::html! { (printable(text)) }.into_string()
}
