//! Differences as pictures, and a report as a web page.

use std::collections::BTreeSet;

use super::change::{Change, ChangeKind, Part};
use super::difference::{Difference, Fate};
use super::report::{ChangeGroup, DiffReport};
use super::text::described;
use super::{NEW, OLD};
use crate::picture::{Figure, Mark, Panel, escape, html, svg};

fn mark(change: &Change, side: usize) -> Mark {
    // In its own graph, an edge that has moved is an edge that went or came.
    let has_moved = matches!(change.kind, ChangeKind::EdgeReattached | ChangeKind::EdgeReversed);
    if change.parts[1 - side].is_some() && !has_moved { Mark::Changed } else { [Mark::Removed, Mark::Added][side] }
}

impl Difference {
    /// A picture of the old and the new values side by side, with the changed nodes and edges marked.
    pub fn to_svg(&self) -> String {
        self.with_figure(svg::document)
    }

    pub(crate) fn with_figure<T>(&self, draw: impl FnOnce(&Figure) -> T) -> T {
        let headings: Vec<_> = self.names.iter().map(|name| [format!("old {name}"), format!("new {name}")]).collect();
        let mut inputs = Vec::new();
        for (output, side) in (0..headings.len()).flat_map(|output| [(output, OLD), (output, NEW)]) {
            let Some(value) = self.fates[side].values().get(output) else { continue };
            let mut panel = Panel::new(&headings[output][side], value.as_ref());
            // A node that is new or gone is shown as that, even if it is also the top that changed.
            for change in self.changes.iter().rev().filter(|change| change.output == output) {
                match change.parts[side] {
                    Some(Part::Node(node)) => panel.marks.mark_node(node, mark(change, side)),
                    Some(Part::Edge(edge)) => panel.marks.mark_edge(edge, mark(change, side)),
                    None => {}
                }
            }
            inputs.push(panel);
        }
        let failure = match &self.fates[NEW] {
            Fate::Failed(status, message) => Some((*status, message.clone())),
            _ => None,
        };
        draw(&Figure { id: &self.title(), text: self.text(), inputs, readings: Vec::new(), failure })
    }

    /// The section of a figure, with an anchor and the list of changes put in.
    fn write_section(&self, position: usize, out: &mut String) {
        let item = |change: &Change| {
            let (description, rules) = (escape(change.description()), escape(&change.attribution()));
            format!("<span>{}: <bdi dir=\"ltr\">{description}</bdi><small>{rules}</small></span><br>", change.kind)
        };
        let changes: String = self.changes.iter().map(item).collect();
        let additions = html::Additions {
            before_heading: &format!("<a class=\"anchor\" id=\"input-{position}\"></a>"),
            before_panels: &format!("<p class=\"changes\">{changes}</p>\n"),
        };
        self.with_figure(|figure| html::write_with(figure, &additions, out));
    }
}

impl ChangeGroup {
    fn write_details(&self, out: &mut String) {
        *out += &format!("<details><summary><span>{}</span>{}</summary>\n", self.size(), escape(&self.title()));
        out.extend(self.replacement_line().map(|pairs| format!("<p><small>rules: {}</small></p>\n", escape(&pairs))));
        out.push_str("<ul>\n");
        for ((position, _), (difference, changes)) in self.examples.iter().zip(self.examples()) {
            let [title, text, changes] =
                [&difference.title(), difference.text().unwrap_or_default(), &described(&changes)].map(escape);
            *out += &format!(
                "<li><a href=\"#input-{position}\">{title}</a> <bdi>{text}</bdi><br><small>{changes}</small></li>\n"
            );
        }
        out.push_str("</ul></details>\n");
    }
}

impl DiffReport {
    /// A web page that needs no other file: the summary, and both values of each example with the changes marked.
    pub fn to_html(&self) -> String {
        let totals: Vec<String> = self.totals().lines().map(escape).collect();
        let kinds: Vec<String> = self.kinds().iter().map(|(kind, count)| format!("{kind}: {count}")).collect();
        let mut summary = format!("<aside class=\"summary\">\n<p>{}</p>\n", totals.join("\n"));
        for line in [kinds.join(", ")].into_iter().chain(self.shift_line()) {
            summary += &format!("<p>{}</p>\n", escape(&line));
        }
        let groups = self.groups();
        groups.iter().for_each(|group| group.write_details(&mut summary));
        let mut page = html::opening_with(include_str!("page.css"), &format!("{summary}</aside>\n"));
        // The examples of the largest group come first, and each input once.
        let mut shown = BTreeSet::new();
        for (position, difference) in
            groups.iter().flat_map(|it| it.examples.iter()).chain(self.failure_examples.iter())
        {
            if shown.insert(position) {
                difference.write_section(position, &mut page);
            }
        }
        page + html::CLOSING
    }
}
