//! Engauge Digitizer's `.dig`, which is XML from version 6 on.

use base64::prelude::{BASE64_STANDARD, Engine};
use roxmltree::{Node, ParsingOptions};

use super::import::{Draft, Polar, Source, date_text, four_points, listed, three_points};
use crate::axes::{Calibration, log_system};
use crate::geometry::Pixel;
use crate::project::{Data, Point, Series};
use crate::sequence::Order;
use crate::{number, text};

/// How the files of version 5 start.
pub const BINARY: &[u8] = b"\0\0\xca\xfe";
/// One of these is near the start of every later file.
pub const MARKS: [&str; 3] = ["<!DOCTYPE engauge", "VersionNumber=", "AxesPointsRequired="];

const DEEPEST_NESTING: usize = 64;
/// Of elements, and of attributes in all and in one element.
const MOST_NODES: usize = 4_000_000;
const MOST_ATTRIBUTES: usize = 200;
const DATE_UNITS: f64 = 3.0;
/// Engauge has pi to ten decimals, which shows in the last digit of its exports.
const SHORT_TAU: f64 = std::f64::consts::TAU - 1.795_86e-10;

pub fn parse(bytes: &[u8]) -> Result<Draft, String> {
    if bytes.starts_with(BINARY) {
        return Err("it is in the binary format of Engauge 5: open and save it once in Engauge 6 or later".into());
    }
    let text = text::decode(bytes);
    check_shape(&text)?;
    let options = ParsingOptions { allow_dtd: true, nodes_limit: MOST_NODES as u32, ..Default::default() };
    let tree = roxmltree::Document::parse_with_options(text.trim_start(), options);
    let tree = tree.map_err(|error| format!("the file is damaged or cut short ({error})"))?;
    // An error report of Engauge wraps the document.
    let document = tree.descendants().find(|node| node.has_tag_name("Document")).ok_or("it holds no document")?;
    let mut draft = Draft::new(Source::Unusable);
    match picture(document) {
        Some(bytes) => draft.source = Source::Inside(bytes),
        None => draft.warn("the picture in the project is missing or damaged"),
    }
    let mut systems: Vec<_> = children(document, "CoordSystem").collect();
    if systems.is_empty() {
        systems.push(document);
    }
    for (index, &system) in systems.iter().enumerate() {
        let name = format!("axes {}", index + 1);
        let calibration = calibration(system, document.attribute("AxesPointsRequired"), &mut draft)?;
        let calibration = draft.add_calibration(Calibration { name: name.clone(), ..calibration })?;
        for curve in children(system, "CurvesGraphs").flat_map(|curves| children(curves, "Curve")) {
            let own = curve.attribute("CurveName").unwrap_or_default();
            let name = if systems.len() > 1 { format!("{own} ({name})") } else { own.into() };
            let points = points(curve)?.into_iter().map(|(at, _)| Point::new(at)).collect();
            draft.add_series(Series { name, calibration, data: Data::Points(points), ..Series::default() })?;
        }
        note_losses(system, &mut draft);
    }
    Ok(draft)
}

/// Refuses what would cost the XML parser its stack, or time and memory out of step with the file's size.
fn check_shape(text: &str) -> Result<(), String> {
    let (mut rest, mut depth, mut attributes) = (text, 0_usize, 0);
    while let Some((_, tag)) = rest.split_once('<') {
        let skipped = [("!--", "-->"), ("![CDATA[", "]]>"), ("?", "?>")].into_iter().find(|it| tag.starts_with(it.0));
        if let Some((opening, closing)) = skipped {
            rest = tag[opening.len()..].split_once(closing).map_or("", |(_, after)| after);
            continue;
        }
        let (mut quote, mut own) = (None, 0);
        let ends_tag = |c: char| {
            match (quote, c) {
                (None, '"' | '\'') => (quote, own) = (Some(c), own + 1),
                (Some(open), _) if open == c => quote = None,
                _ => {}
            }
            quote.is_none() && c == '>'
        };
        let Some((inside, after)) = tag.split_once(ends_tag) else { break };
        (rest, attributes) = (after, attributes + own);
        match inside.chars().next() {
            Some('!') if inside.contains('[') => return Err("it defines entities, which Engauge never does".into()),
            Some('/') => depth = depth.saturating_sub(1),
            Some('!') => {}
            _ => depth += usize::from(!inside.ends_with('/')),
        }
        if depth > DEEPEST_NESTING {
            return Err(format!("its elements are nested deeper than the limit of {DEEPEST_NESTING}"));
        }
        if own > MOST_ATTRIBUTES || attributes > MOST_NODES {
            return Err(format!("it has more than {MOST_ATTRIBUTES} attributes an element, or {MOST_NODES} in all"));
        }
    }
    Ok(())
}

fn children<'a>(node: Node<'a, 'a>, name: &'static str) -> impl Iterator<Item = Node<'a, 'a>> {
    node.children().filter(move |child| child.has_tag_name(name))
}

fn line_of(node: Node) -> u32 {
    node.document().text_pos_at(node.range().start).row
}

fn number_in(node: Node, attribute: &str) -> Option<f64> {
    node.attribute(attribute)?.trim().parse().ok().filter(|number: &f64| number.is_finite())
}

/// The X and Y of one of a point's positions.
fn pair(point: Node, position: &'static str) -> Result<(f64, f64), String> {
    let found = children(point, position).next().and_then(|node| number_in(node, "X").zip(number_in(node, "Y")));
    found.ok_or_else(|| format!("the point on line {} has no {position} of two numbers", line_of(point)))
}

/// Four bytes come before the PNG.
fn picture(document: Node) -> Option<Vec<u8>> {
    let text = children(document, "Image").next()?.text()?;
    let encoded: Vec<_> = text.bytes().filter(|byte| !byte.is_ascii_whitespace()).collect();
    Some(BASE64_STANDARD.decode(encoded).ok()?.get(4..)?.to_vec()).filter(|bytes| !bytes.is_empty())
}

/// In the order of their ordinals.
fn points<'a>(curve: Node<'a, 'a>) -> Result<Vec<(Pixel, Node<'a, 'a>)>, String> {
    let mut nodes: Vec<_> = children(curve, "CurvePoints").flat_map(|list| children(list, "Point")).collect();
    let ordinal = |node: &Node| number_in(*node, "Ordinal").unwrap_or(0.0);
    nodes.order_by(|a, b| ordinal(a).total_cmp(&ordinal(b)));
    nodes.into_iter().map(|node| Ok((pair(node, "PositionScreen")?.try_into()?, node))).collect()
}

fn calibration(system: Node, required: Option<&str>, draft: &mut Draft) -> Result<Calibration, String> {
    let coords = children(system, "Coords").next().ok_or("it does not say what kind of axes it has")?;
    let setting = |name| number_in(coords, name).unwrap_or(0.0);
    let (is_polar, logs) = (setting("Type") == 1.0, ["ScaleXTheta", "ScaleYRadius"].map(|name| setting(name) == 1.0));
    let dates = ["UnitsX", "UnitsY"].map(|name| !is_polar && setting(name) == DATE_UNITS);
    let typed = |axis: usize, value: f64| if dates[axis] { date_text(value * 1e3) } else { Ok(number::text(value)) };
    let mut places = Vec::new();
    for (at, node) in children(system, "Curve").next().map(points).transpose()?.unwrap_or_default() {
        let (x, y) = pair(node, "PositionGraph")?;
        places.push((at, [typed(0, x)?, typed(1, y)?], node.attribute("IsXOnly") == Some("True")));
    }
    let calibration = match (required, &places[..]) {
        (Some("2"), [(start, [zero, _], _), (end, [length, _], _)]) => {
            let above = *start - (*end - *start).normal();
            let along = |end: Pixel| [(*start, zero.clone()), (end, length.clone())];
            four_points("linear", along(*end), along(above))
        }
        _ if is_polar => {
            let unit = match setting("UnitsTheta") {
                4.0 => ("gon", 400.0),
                5.0 => Polar::RADIANS,
                6.0 => ("turns", 1.0),
                _ => Polar::DEGREES,
            };
            let polar = Polar {
                unit,
                is_signed: true,
                is_log: logs[1],
                center: setting("Coords"),
                falls: false,
                tau: if unit == Polar::RADIANS { unit.1 } else { SHORT_TAU },
            };
            three_points(&draft.define(polar.system()), places.into_iter().map(|(at, [phi, r], _)| (at, [r, phi])))
        }
        (Some("1"), _) => {
            let along = |axis: usize| {
                let own = places.iter().filter(|(.., is_x_only)| *is_x_only == (axis == 0));
                own.map(|(at, values, _)| (*at, values[axis].clone())).collect::<Vec<_>>()
            };
            four_points(log_system(logs), along(0), along(1))
        }
        _ => three_points(log_system(logs), places.into_iter().map(|(at, values, _)| (at, values))),
    };
    if dates.contains(&true) {
        draft.warn("Engauge does not store its author's time zone, so times are in UTC: compare them with the figure");
    }
    let [x_translator, y_translator] = dates.map(|is_date| if is_date { "datetime".into() } else { String::new() });
    Ok(Calibration { x_translator, y_translator, ..calibration })
}

fn note_losses(system: Node, draft: &mut Draft) {
    let Some(export) = children(system, "Export").next() else { return };
    let is_interpolated = |curve: Node| {
        let style = curve.descendants().find_map(|node| number_in(node, "ConnectAs")).unwrap_or(0.0);
        let (choice, raw) =
            if style < 2.0 { ("PointsSelectionFunctions", 3.0) } else { ("PointsSelectionRelations", 1.0) };
        number_in(export, choice).is_some_and(|choice| choice != raw)
    };
    if children(system, "CurvesGraphs").flat_map(|curves| children(curves, "Curve")).any(is_interpolated) {
        draft.warn("Engauge's interpolation between the points is not carried over: these are the points as placed");
    }
    let left_out = children(export, "CurveNamesNotExported").flat_map(|names| names.children());
    let left_out: Vec<_> = left_out.filter_map(|name| name.attributes().next().map(|it| it.value())).collect();
    if !left_out.is_empty() {
        draft.warn(format!("Engauge left {} out of its exports, and unplot does not", listed(&left_out)));
    }
}
