//! Refusing an SVG for which the renderer would run out of memory, which no error could report.

use kurbo::Affine;
use resvg::usvg::{Fill, Group, Node, Paint, Stroke, Tree};

use super::record::affine;

/// Of a pattern, in areas of the whole picture.
const LARGEST_TILE: f64 = 16.0;
/// Of groups within each other that are clipped, masked, filtered or transparent. Each is drawn on a picture of its own.
const MOST_LAYERS: usize = 16;

pub fn check(tree: &Tree) -> Result<(), String> {
    let area = f64::from(tree.size().width()) * f64::from(tree.size().height());
    check_group(tree.root(), Affine::scale(area.sqrt().recip()), 0)
}

/// `outer` leads to a plane in which the picture has the area 1.
fn check_group(group: &Group, outer: Affine, layers: usize) -> Result<(), String> {
    let (transform, layers) = (outer * affine(group.transform()), layers + usize::from(group.should_isolate()));
    if layers > MOST_LAYERS {
        return Err(format!("it is beyond the limit of {MOST_LAYERS} layers within each other"));
    }
    for node in group.children() {
        let mut inner = transform;
        match node {
            Node::Group(group) => {
                check_group(group, transform, layers)?;
                inner *= affine(group.transform());
            }
            Node::Path(path) => {
                for paint in [path.fill().map(Fill::paint), path.stroke().map(Stroke::paint)] {
                    let Some(Paint::Pattern(pattern)) = paint else { continue };
                    inner = transform * affine(pattern.transform());
                    let ([a, b, c, d, ..], tile) = (inner.as_coeffs(), pattern.rect());
                    if a.hypot(c) * b.hypot(d) * f64::from(tile.width()) * f64::from(tile.height()) > LARGEST_TILE {
                        return Err(format!("it has a pattern beyond the limit of {LARGEST_TILE} times its own area"));
                    }
                }
            }
            Node::Image(_) | Node::Text(_) => {}
        }
        let mut outcome = Ok(());
        node.subroots(|root| outcome = outcome.clone().and_then(|()| check_group(root, inner, layers + 1)));
        outcome?;
    }
    Ok(())
}
