//! A page that needs no other file, with a section a figure.

use super::drawing::{Drawing, STYLE, token_attribute};
use super::text::{escape, runs_leftwards};
use super::{DerivationLine, Figure};

pub const CLOSING: &str = "</main>\n</body>\n</html>\n";

/// Deeper steps show their depth as a number, or a chain's text would grow with its square.
const MAX_INDENTATION: usize = 48;

/// What a caller adds to a figure's section. Both are markup, in which users' text must have been escaped.
#[derive(Default)]
pub struct Additions<'a> {
    pub before_heading: &'a str,
    pub before_panels: &'a str,
}

pub fn opening() -> String {
    opening_with("", "")
}

/// With more rules for the style sheet, and with markup between the bar at the top and the sections.
pub fn opening_with(style: &str, preface: &str) -> String {
    format!(
        include_str!("page.html"),
        drawing_style = STYLE,
        page_style = include_str!("page.css"),
        further_style = style,
        script = include_str!("page.js"),
        preface = preface
    )
}

pub fn write(figure: &Figure, out: &mut String) {
    write_with(figure, &Additions::default(), out);
}

pub fn write_with(figure: &Figure, additions: &Additions, out: &mut String) {
    out.push_str(if figure.failure.is_some() { "<section class=\"failed\">\n" } else { "<section>\n" });
    *out += &format!("{}<h2>{}</h2>\n", additions.before_heading, escape(figure.id));
    let is_leftward = figure.text.is_some_and(|text| runs_leftwards(text.split(' ')));
    let direction = if is_leftward { " dir=\"rtl\"" } else { "" };
    if let Some(text) = figure.text {
        *out += &format!("<p class=\"sentence\"{direction}>{}</p>\n", escape(text));
    }
    if let Some((status, message)) = &figure.failure {
        *out += &format!("<p class=\"failure\"><strong>{status}</strong> {}</p>\n", escape(message));
    }
    *out += &format!("{}<div class=\"panels\"{direction}>\n", additions.before_panels);
    figure.panels().for_each(|(heading, panel)| write_panel(&heading, &panel.draw(), out));
    out.push_str("</div>\n");
    for reading in figure.readings.iter().filter(|reading| !reading.steps.is_empty()) {
        *out += &format!("<details><summary>{}</summary><pre>", reading.heading("derivation"));
        reading.steps.iter().for_each(|step| write_step(step, out));
        out.push_str("</pre></details>\n");
    }
    out.push_str("</section>\n");
}

/// A strict Content-Security-Policy forbids `style` attributes, so an empty canvas says how far the drawing may shrink.
fn write_panel(heading: &str, Drawing { width, height, elements }: &Drawing, out: &mut String) {
    *out += &format!(
        "<figure><figcaption><bdi>{}</bdi></figcaption><div><canvas width=\"{}\" height=\"0\"></canvas>\
         <svg viewBox=\"0 0 {width} {height}\" width=\"{width}\" height=\"{height}\">\n{elements}</svg></div></figure>\n",
        escape(heading),
        width * 3 / 4
    );
}

fn write_step(DerivationLine { depth, rule, words }: &DerivationLine, out: &mut String) {
    out.extend(std::iter::repeat_n("│ ", MAX_INDENTATION.min(*depth)));
    let number = if *depth > MAX_INDENTATION { format!("({depth}) ") } else { String::new() };
    *out += &format!("<span>{number}{}</span>", escape(rule));
    for (word, token) in words {
        *out += &format!(" <bdi{}>{}</bdi>", token_attribute(*token), escape(word));
    }
    out.push('\n');
}
