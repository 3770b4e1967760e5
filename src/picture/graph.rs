//! Draws a diagram along its layout.

use super::Pixels;
use super::diagram::Diagram;
use super::drawing::{ARROW_DOWN, ARROW_UP, BOX_HEIGHT, Drawing, LABEL_SIZE, Lines, MARGIN, Pen};
use super::layout::{Extent, Layout, Route, slot_of};
use super::look::Look;
use super::text::{runs_leftwards, width};
use super::vertex::{self, Size};

const LABEL_HEIGHT: Pixels = 20;
const VERTEX_MARGIN: Pixels = 8;
const PORT_SPACING: Pixels = 18;
/// A vertex widens to give each of its links this much room, up to a point.
const ROOM_A_LINK: Pixels = 14;
const MAX_ROOM: Pixels = 180;
const LOOP_WIDTH: Pixels = 26;
/// Links run straight at their ends, so that an arrowhead sits true on them.
const STEM: Pixels = 6;

/// Where a row begins and ends, from the top down.
type Band = (Pixels, Pixels);

pub fn draw(diagram: &Diagram) -> Drawing {
    let (loops, sizes) = (loop_labels(diagram), sizes(diagram));
    let extent = |(size, label): (&Size, &Option<Loops>)| {
        let left = size.0 / 2 + VERTEX_MARGIN;
        Extent { left, right: left + label.as_ref().map_or(0, |loops| LOOP_WIDTH + width(&loops.label, LABEL_SIZE)) }
    };
    let extents: Vec<Extent> = sizes.iter().zip(&loops).map(extent).collect();
    let layout = Layout::of(diagram, &extents, |label| {
        let half = width(label, LABEL_SIZE) / 2 + 5;
        Extent { left: half, right: half }
    });
    let is_mirrored = runs_leftwards(diagram.vertices.iter().map(|vertex| &*vertex.label));
    let xs = layout.slots.iter().map(|slot| if is_mirrored { layout.width - slot.x } else { slot.x }).collect();
    let scene = Scene { diagram, bands: bands(&layout, &sizes), layout, xs, sizes };
    let height = scene.bands.last().map_or(0, |band| band.1) + MARGIN;
    let (mut drawing, mut lines) =
        (Drawing { width: scene.layout.width, height, ..Drawing::default() }, Lines::default());
    for (route, ports) in scene.layout.routes.iter().zip(scene.ports()) {
        scene.trace(route, ports, &mut lines, &mut drawing);
    }
    for (loops, vertex) in loops.iter().zip(0..) {
        if let Some(loops) = loops {
            scene.trace_loop(vertex, loops, if is_mirrored { -1 } else { 1 }, &mut lines, &mut drawing);
        }
    }
    drawing.lines(lines);
    for (vertex, slot) in diagram.vertices.iter().zip(0..) {
        drawing.elements += &vertex::element(vertex, scene.xs[slot as usize], scene.top(slot), scene.size(slot));
    }
    drawing
}

/// The loops of a vertex share one line, which has the first of their marks, and a look only if there is just one.
#[derive(Clone)]
struct Loops {
    label: String,
    pen: Pen,
}

fn loop_labels(diagram: &Diagram) -> Vec<Option<Loops>> {
    let mut labels = vec![None::<Loops>; diagram.vertices.len()];
    for link in diagram.links.iter().filter(|link| link.source == link.target) {
        match &mut labels[link.source] {
            Some(earlier) => {
                earlier.label.extend([", ", &link.label]);
                earlier.pen = Pen { look: Look::default(), mark: earlier.pen.mark.or(link.mark) };
            }
            none => *none = Some(Loops { label: link.label.to_string(), pen: Pen::of(&link.label, link.mark) }),
        }
    }
    labels
}

fn sizes(diagram: &Diagram) -> Vec<Size> {
    let mut rooms = vec![0; diagram.vertices.len()];
    for end in diagram.links.iter().flat_map(|link| [link.source, link.target]) {
        rooms[end] = MAX_ROOM.min(rooms[end] + ROOM_A_LINK);
    }
    diagram.vertices.iter().zip(rooms).map(|(vertex, room)| vertex::size(vertex, room)).collect()
}

/// Rows lie further apart where links run far sideways, or those would merge into one line.
fn bands(layout: &Layout, sizes: &[Size]) -> Vec<Band> {
    let mut heights = vec![LABEL_HEIGHT; layout.row_count];
    for (slot, size) in layout.slots.iter().zip(sizes) {
        heights[slot.row] = heights[slot.row].max(size.1).max(BOX_HEIGHT);
    }
    let mut reaches = vec![0; layout.row_count];
    for pair in layout.routes.iter().flat_map(|route| route.slots.windows(2)) {
        let (upper, lower) = (&layout.slots[pair[0] as usize], &layout.slots[pair[1] as usize]);
        reaches[upper.row] = reaches[upper.row].max((upper.x - lower.x).abs());
    }
    let mut y = MARGIN;
    let band = |(row, reach): (usize, Pixels)| {
        let band = (y, y + heights[row]);
        y = band.1 + (16 + reach / 4).min(100);
        band
    };
    reaches.into_iter().enumerate().map(band).collect()
}

struct Scene<'a> {
    diagram: &'a Diagram<'a>,
    layout: Layout,
    bands: Vec<Band>,
    xs: Vec<Pixels>,
    sizes: Vec<Size>,
}

impl Scene<'_> {
    fn band(&self, slot: u32) -> Band {
        self.bands[self.layout.slots[slot as usize].row]
    }

    fn middle(&self, slot: u32) -> (Pixels, Pixels) {
        let (top, bottom) = self.band(slot);
        (self.xs[slot as usize], (top + bottom) / 2)
    }

    /// The labels of a row are in line, however many attributes hang below them.
    fn top(&self, vertex: u32) -> Pixels {
        self.band(vertex).0 + (BOX_HEIGHT - self.size(vertex).1).max(0) / 2
    }

    fn size(&self, vertex: u32) -> Size {
        self.sizes[vertex as usize]
    }

    /// Where each route meets its upper and its lower vertex: spread out, in the order they arrive in.
    fn ports(&self) -> Vec<[Pixels; 2]> {
        let mut ends = Vec::new();
        for (index, Route { slots, .. }) in self.layout.routes.iter().enumerate() {
            let last = slots.len() - 1;
            ends.push((slots[0], 0, self.xs[slots[1] as usize], index));
            ends.push((slots[last], 1, self.xs[slots[last - 1] as usize], index));
        }
        ends.sort_unstable();
        let mut ports = vec![[0; 2]; self.layout.routes.len()];
        for side in ends.chunk_by(|one, other| (one.0, one.1) == (other.0, other.1)) {
            let gaps = side.len() as Pixels - 1;
            for (&(vertex, end, _, route), place) in side.iter().zip(0..) {
                let room = if self.diagram.is_tree { 0 } else { (self.size(vertex).0 - 20).max(8) };
                let spread = room.min(gaps * PORT_SPACING);
                ports[route][end] = self.xs[vertex as usize] - spread / 2 + spread * place / gaps.max(1);
            }
        }
        ports
    }

    fn trace(&self, route: &Route, [start, end]: [Pixels; 2], lines: &mut Lines, drawing: &mut Drawing) {
        let [upper, ref between @ .., lower] = route.slots[..] else { return };
        let link = &self.diagram.links[route.link];
        let pen = Pen::of(&link.label, link.mark);
        let (top, bottom) = (self.top(upper) + self.size(upper).1 + 1, self.top(lower) - 1);
        if self.diagram.is_tree {
            return lines.add(pen, &format!("M{start} {top}L{end} {bottom}"));
        }
        if link.has_arrow && slot_of(link.target) == upper {
            lines.add_arrow(pen, (start, top), ARROW_UP);
        } else if link.has_arrow {
            lines.add_arrow(pen, (end, bottom), ARROW_DOWN);
        }
        let mut at = (start, self.band(upper).1 + STEM);
        let mut path = format!("M{start} {top}V{}", at.1);
        for (index, &slot) in between.iter().enumerate() {
            let ((x, y), band) = (self.middle(slot), self.band(slot));
            path += &curve(at, (x, band.0));
            at = (x, band.1);
            if index == 0 && !link.label.is_empty() {
                drawing.label(&link.label, x, y, pen);
                path += &format!("M{x} {}", at.1);
            } else {
                path += &format!("V{}", at.1);
            }
        }
        path += &curve(at, (end, self.band(lower).0 - STEM));
        lines.add(pen, &format!("{path}V{bottom}"));
    }

    /// `side` is 1 for the right of the vertex and -1 for its left.
    fn trace_loop(&self, vertex: u32, loops: &Loops, side: Pixels, lines: &mut Lines, drawing: &mut Drawing) {
        let (x, y, Loops { label, pen }) = (self.xs[vertex as usize], self.band(vertex).0 + BOX_HEIGHT / 2, loops);
        let (border, reach, barb) = (x + side * self.size(vertex).0 / 2, side * (LOOP_WIDTH + 2), side * 6);
        lines.add(*pen, &format!("M{border} {}c{reach}-12 {reach} 18 0 12", y - 6));
        lines.add_arrow(*pen, (border, y + 6), &format!("m{barb}-2 {} 2 {barb} 4", -barb));
        drawing.label(label, border + side * (LOOP_WIDTH + width(label, LABEL_SIZE) / 2), y, *pen);
    }
}

/// Leaves and arrives heading down.
fn curve(from: (Pixels, Pixels), (x, y): (Pixels, Pixels)) -> String {
    let halfway = (from.1 + y) / 2;
    if from.0 == x { format!("V{y}") } else { format!("C{} {halfway} {x} {halfway} {x} {y}", from.0) }
}
