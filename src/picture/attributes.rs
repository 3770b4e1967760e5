//! Moves attributes, such as `:polarity -`, into the vertex that they belong to.

use super::Mark;
use super::diagram::{Diagram, Shape, Vertex};
use super::drawing::LABEL_SIZE;
use super::text::wrap;
use crate::hypergraph::Node;
use crate::value::LabelStyle;

const MAX_WIDTH: super::Pixels = 190;

pub struct Attribute {
    /// The role and the value, wrapped.
    pub lines: Vec<String>,
    /// That of its value, or else of its edge.
    pub mark: Option<Mark>,
}

impl Diagram<'_> {
    /// A constant stays a vertex if it is the top, or if a rule gave it further links. The vertices are renumbered.
    pub fn with_attributes_inside(mut self) -> Self {
        let mut degrees = vec![0; self.vertices.len()];
        self.links.iter().flat_map(|link| [link.source, link.target]).for_each(|end| degrees[end] += 1);
        let (vertices, mut is_inside) = (&mut self.vertices, vec![false; degrees.len()]);
        self.links.retain(|link| {
            let Vertex { label, style, is_top, mark, .. } = &vertices[link.target];
            if *style == LabelStyle::Concept || *is_top || !link.has_arrow || degrees[link.target] > 1 {
                return true;
            }
            let quote = if *style == LabelStyle::QuotedAttribute { "\"" } else { "" };
            let lines = wrap(&format!(":{} {quote}{label}{quote}", link.label), LABEL_SIZE, MAX_WIDTH);
            let attribute = Attribute { lines, mark: mark.or(link.mark) };
            vertices[link.source].attributes.push(attribute);
            vertices[link.source].shape = Shape::Concept;
            is_inside[link.target] = true;
            false
        });
        let (mut numbers, mut count) = (Vec::new(), 0);
        for &is_inside in &is_inside {
            numbers.push(Node::new(count));
            count += usize::from(!is_inside);
        }
        let ends = self.links.iter_mut().flat_map(|link| [&mut link.source, &mut link.target]);
        ends.chain(&mut self.top).for_each(|end| *end = numbers[*end]);
        self.vertices = self.vertices.into_iter().zip(is_inside).filter(|it| !it.1).map(|it| it.0).collect();
        self
    }
}
