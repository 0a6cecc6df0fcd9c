//! Rewriting an SVG into one that the renderer draws as a browser draws the original.
//!
//! The cascade is worked out, and newer CSS becomes old. The renderer counts in single precision and scales every
//! stroke, so a shape in far coordinates, or with a stroke that does not scale, is moved to a plane that suits it.

use std::collections::HashMap;
use std::fmt::Write;

use kurbo::{Affine, Point, Rect, Shape, Size, Vec2};
use roxmltree::{Document, NS_XML_URI, Node, NodeId, ParsingOptions};
use simplecss::DeclarationTokenizer;
use svgtypes::{LengthListParser, TransformOrigin};

use super::css::{Rules, Sheet, Style, Variables, substituted};
use super::geometry::{Viewport, outline};
use super::{LONGEST_TEXT, Losses, TOO_MANY, too_long, unparsed, values};

const SVG: &str = "http://www.w3.org/2000/svg";
const XLINK: &str = "http://www.w3.org/1999/xlink";
const DEEPEST: usize = 1024;
const MOST_VISITS: usize = 4_000_000;
/// A plane whose origin is so many pages away is too coarse in single precision. One so shrunk is taken for flat.
const FAR: f64 = 20.0;
const TINY_SCALE: f64 = 1e-6;
/// Their content is drawn elsewhere, in a plane that is not known here.
const DEFINITIONS: [&str; 9] =
    ["defs", "symbol", "marker", "pattern", "mask", "clipPath", "filter", "linearGradient", "radialGradient"];
const COLORS: [&str; 6] = ["fill", "stroke", "color", "stop-color", "flood-color", "lighting-color"];
/// These are all written as the one attribute `transform`.
const PLACING: [&str; 6] = ["transform", "transform-origin", "transform-box", "translate", "rotate", "scale"];
/// The renderer takes these only as attributes.
const GEOMETRY: [&str; 5] = ["cx", "cy", "r", "rx", "ry"];

pub fn rewritten(text: &str) -> Result<(String, Losses), String> {
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    let document = Document::parse_with_options(text, options).map_err(unparsed)?;
    let (rules, root) = (Rules::of(&document), document.root_element());
    let mut named = HashMap::new();
    for (id, node) in document.descendants().filter_map(|node| Some((node.attribute("id")?, node))) {
        named.entry(id).or_insert(node);
    }
    let Viewport { bounds, size, .. } = Viewport::of(root, None);
    let mut writer = Writer {
        sheet: rules.sheet(),
        named,
        far: FAR * bounds.size().max_side().max(1000.0),
        copies_uses: text.contains("var(") || text.contains("non-scaling-stroke"),
        open: Vec::new(),
        visits: 0,
        out: String::new(),
        losses: Losses::new(),
    };
    let plane = Some(Plane { meant: Affine::IDENTITY, written: Affine::IDENTITY });
    writer.element(root, &Context { plane, viewport: size, variables: Variables::default(), is_copy: false })?;
    Ok((writer.out, writer.losses))
}

/// From an element's coordinates to the pixels of the page: in the original, and in what is written.
#[derive(Clone, Copy)]
struct Plane {
    meant: Affine,
    written: Affine,
}

/// What an element inherits.
#[derive(Clone)]
struct Context {
    /// `None` within a definition.
    plane: Option<Plane>,
    viewport: Size,
    variables: Variables,
    /// Then its `id` is left to the original.
    is_copy: bool,
}

/// An element as it will be written.
struct Tag<'a> {
    name: &'a str,
    attributes: Vec<(String, String)>,
    style: Vec<(String, String)>,
}

impl Tag<'_> {
    fn remove(&mut self, name: &str) {
        self.attributes.retain(|(own, _)| own != name);
        self.style.retain(|(own, _)| own != name);
    }

    fn set(&mut self, name: &str, value: String) {
        self.remove(name);
        self.attributes.push((name.into(), value));
    }

    fn get(&self, name: &str) -> Option<&str> {
        self.attributes.iter().chain(&self.style).rfind(|(own, _)| own == name).map(|(_, value)| value.as_str())
    }

    /// Makes up for its plane being moved by `shift`.
    fn shift(&mut self, shift: Vec2) {
        for (name, by) in [("x", shift.x), ("y", shift.y)] {
            let places = LengthListParser::from(self.get(name).unwrap_or("0")).map_while(Result::ok);
            let places: Vec<_> = places.filter_map(|it| Some((values::pixels(it, 0.0)? - by).to_string())).collect();
            if self.name != "tspan" || self.get(name).is_some() {
                self.set(name, places.join(" "));
            }
        }
    }
}

struct Writer<'a, 'text> {
    sheet: Sheet<'a>,
    named: HashMap<&'a str, Node<'a, 'text>>,
    /// In pixels.
    far: f64,
    /// Whether what a `use` shows may depend on where it is used.
    copies_uses: bool,
    /// The elements that are being written, from the root.
    open: Vec<NodeId>,
    visits: usize,
    out: String,
    losses: Losses,
}

impl<'a, 'text> Writer<'a, 'text> {
    /// Tells whether the element may be entered. One that uses itself may not.
    fn enter(&mut self, node: Node) -> Result<bool, String> {
        self.visits += 1;
        if self.visits > MOST_VISITS || self.open.len() > DEEPEST {
            return Err(TOO_MANY.into());
        }
        if self.out.len() as u64 > 4 * LONGEST_TEXT {
            return Err(too_long());
        }
        let is_drawn = node.is_element() && matches!(node.tag_name().namespace(), None | Some(SVG));
        let enters = is_drawn && !node.has_tag_name("style") && !self.open.contains(&node.id());
        self.open.extend(enters.then(|| node.id()));
        Ok(enters)
    }

    fn element(&mut self, node: Node<'a, 'text>, outer: &Context) -> Result<(), String> {
        if !self.enter(node)? {
            return Ok(());
        }
        let style = self.sheet.style(node, &outer.variables);
        let (mut tag, is_root) = (self.tag(node, &style, outer.is_copy), self.open.len() == 1);
        let mut inner = Context { variables: style.variables.clone(), ..outer.clone() };
        let mut own = if is_root { Affine::IDENTITY } else { self.transform(node, &style, outer)? };
        let viewport = (tag.name == "svg").then(|| Viewport::of(node, (!is_root).then_some(outer.viewport)));
        inner.viewport = viewport.as_ref().map_or(outer.viewport, |viewport| viewport.size);
        inner.plane.take_if(|_| DEFINITIONS.contains(&tag.name));

        let is_moved = inner.plane.is_some_and(|it| it.meant != it.written || self.is_awkward(it.meant * own));
        let used = self.used(node).filter(|_| self.copies_uses || is_moved);
        if used.is_some() {
            own *= Affine::translate(corner(node, outer.viewport));
            (tag.name, inner.is_copy) = ("g", true);
        }
        if let Some(around) = inner.plane.filter(|_| tag.name == "tspan" && is_moved) {
            // It has no transform of its own, and lies in the plane of its text.
            tag.shift((around.meant.inverse() * around.written).translation());
        } else if let Some(around) = inner.plane {
            let meant = around.meant * own;
            let mut plane = Plane { meant, written: meant };
            if is_moved || has_fixed_stroke(&tag) {
                plane.written = self.resettle(node, &mut tag, meant, outer.viewport);
                own = around.written.inverse() * plane.written;
                self.copy_clip(&mut tag, &Context { plane: Some(plane), ..inner.clone() })?;
            }
            inner.plane = Some(viewport.map_or(plane, |viewport| self.opened(&viewport, plane, &mut tag)));
        }
        if !is_root {
            PLACING.iter().for_each(|name| tag.remove(name));
        }
        if own != Affine::IDENTITY {
            let [a, b, c, d, e, f] = own.as_coeffs();
            tag.set("transform", format!("matrix({a:?} {b:?} {c:?} {d:?} {e:?} {f:?})"));
        }
        self.start(&tag, is_root);
        match used {
            Some(target) => self.element(target, &inner)?,
            None => self.children(node, &inner)?,
        }
        self.open.pop();
        write!(self.out, "</{}>", tag.name).map_err(|error| error.to_string())
    }

    fn children(&mut self, node: Node<'a, 'text>, context: &Context) -> Result<(), String> {
        for child in node.children() {
            match child.text().filter(|_| child.is_text()) {
                Some(text) => escape(text, &mut self.out),
                None => self.element(child, context)?,
            }
        }
        Ok(())
    }

    /// What a `use` shows, unless that opens a viewport.
    fn used(&self, node: Node) -> Option<Node<'a, 'text>> {
        let link = node.attribute("href").or(node.attribute((XLINK, "href"))).filter(|_| node.has_tag_name("use"))?;
        let target = *self.named.get(link.trim().strip_prefix('#')?)?;
        Some(target).filter(|target| !["symbol", "svg"].contains(&target.tag_name().name()))
    }

    fn is_awkward(&self, to_page: Affine) -> bool {
        (to_page.translation().hypot() > self.far || is_tiny(to_page)) && to_page.inverse().is_finite()
    }

    /// Gives the plane that an element is written in, and changes it to suit. A group takes that of the page.
    fn resettle(&mut self, node: Node, tag: &mut Tag, meant: Affine, viewport: Size) -> Affine {
        let shift = if self.is_awkward(meant) { (meant.inverse() * Point::ZERO).to_vec2() } else { Vec2::ZERO };
        let near = meant * Affine::translate(shift);
        let written = match outline(node, viewport) {
            Some(path) if has_fixed_stroke(tag) || is_tiny(meant) && tag.get("stroke-width").is_none() => {
                tag.set("d", (meant * path).to_svg());
                tag.name = "path";
                Affine::IDENTITY
            }
            Some(path) if shift != Vec2::ZERO => {
                tag.set("d", (Affine::translate(-shift) * path).to_svg());
                tag.name = "path";
                near
            }
            _ if shift == Vec2::ZERO => meant,
            _ if ["g", "a", "switch"].contains(&tag.name) => Affine::IDENTITY,
            _ => {
                tag.shift(shift);
                near
            }
        };
        if written != meant && tag.get("mask").is_some_and(|mask| mask != "none") {
            self.losses
                .insert("a mask of the SVG may be out of place: its coordinates are too large, or scaled".into());
        }
        written
    }

    /// A clipping path is in the plane of whatever uses it, so an element that is resettled needs its own.
    fn copy_clip(&mut self, tag: &mut Tag, context: &Context) -> Result<(), String> {
        let link = tag.get("clip-path").and_then(|value| svgtypes::FuncIRI::from_str(value).ok());
        let Some(&clip) = link.and_then(|link| self.named.get(link.0)) else { return Ok(()) };
        let Some(Plane { meant, written }) = context.plane.filter(|plane| plane.meant != plane.written) else {
            return Ok(());
        };
        if clip.attribute("clipPathUnits") == Some("objectBoundingBox") || !self.enter(clip)? {
            return Ok(());
        }
        let id = format!("resettled-clip-{}", self.visits);
        let meant = meant * self.transform(clip, &self.sheet.style(clip, &context.variables), context)?;
        self.out += &format!("<clipPath id='{id}'>");
        self.children(clip, &Context { plane: Some(Plane { meant, written }), is_copy: true, ..context.clone() })?;
        self.out += "</clipPath>";
        self.open.pop();
        tag.set("clip-path", format!("url(#{id})"));
        Ok(())
    }

    /// The plane within an `svg` element. A far view box is left to the content.
    fn opened(&self, viewport: &Viewport, around: Plane, tag: &mut Tag) -> Plane {
        let meant = around.meant * viewport.transform;
        if !self.is_awkward(meant) {
            return Plane { meant, written: meant };
        }
        tag.remove("viewBox");
        tag.set("width", viewport.bounds.width().to_string());
        tag.set("height", viewport.bounds.height().to_string());
        Plane { meant, written: around.meant * Affine::translate(viewport.bounds.origin().to_vec2()) }
    }

    /// An element's own transform, from its attribute or its style.
    fn transform(&mut self, node: Node<'a, 'text>, style: &Style, context: &Context) -> Result<Affine, String> {
        let property = |name: &str| style.get(name).filter(|value| *value != "none");
        let singles = ["translate", "rotate", "scale"].map(|name| property(name).map(|it| format!("{name}({it})")));
        let css: String = singles.into_iter().flatten().chain(property("transform").map(String::from)).collect();
        let attribute = node.attribute("transform").filter(|_| style.get("transform").is_none());
        let attribute = attribute.and_then(|text| text.parse::<svgtypes::Transform>().ok());
        if css.is_empty() && attribute.is_none() {
            return Ok(Affine::IDENTITY);
        }
        let origin = style.get("transform-origin").or(node.attribute("transform-origin"));
        let reference = match style.get("transform-box") {
            None | Some("view-box") => Some(context.viewport.to_rect()),
            Some(_) => self.bounds(node, &Context { variables: style.variables.clone(), ..context.clone() })?,
        };
        let transform = reference.and_then(|reference| {
            let pivot = origin.and_then(|text| text.parse().ok()).map_or(Some(Vec2::ZERO), |it: TransformOrigin| {
                Some(Vec2::new(
                    values::pixels(it.x_offset, reference.width())?,
                    values::pixels(it.y_offset, reference.height())?,
                ))
            });
            let pivot = reference.origin().to_vec2() + pivot?;
            let written = attribute.map_or(Affine::IDENTITY, |it| Affine::new([it.a, it.b, it.c, it.d, it.e, it.f]));
            Some(
                Affine::translate(pivot)
                    * values::transform(&css, reference.size())?
                    * written
                    * Affine::translate(-pivot),
            )
        });
        if transform.is_none() {
            let name = node.tag_name().name();
            self.losses.insert(format!(
                "a transform of a `{name:.20}` in the SVG is not understood, so it may be out of place"
            ));
        }
        Ok(transform.unwrap_or_default())
    }

    /// The box around an element's shapes, in its own plane. `None` if it has none, as a text has not.
    fn bounds(&mut self, node: Node<'a, 'text>, context: &Context) -> Result<Option<Rect>, String> {
        if let Some(path) = outline(node, context.viewport) {
            return Ok(Some(path.bounding_box()));
        }
        let (used, mut all) = (self.used(node), None::<Rect>);
        let shift = if used.is_some() { corner(node, context.viewport) } else { Vec2::ZERO };
        for child in node.children().filter(|child| !DEFINITIONS.contains(&child.tag_name().name())).chain(used) {
            if self.enter(child)? {
                let own = self.transform(child, &self.sheet.style(child, &context.variables), context)?;
                let bounds = self.bounds(child, context)?.map(|bounds| own.transform_rect_bbox(bounds) + shift);
                all = all.into_iter().chain(bounds).reduce(|all, bounds| all.union(bounds));
                self.open.pop();
            }
        }
        Ok(all)
    }

    fn tag(&mut self, node: Node<'a, 'text>, style: &Style, is_copy: bool) -> Tag<'a> {
        let mut tag = Tag { name: node.tag_name().name(), attributes: Vec::new(), style: Vec::new() };
        for attribute in node.attributes() {
            let name = match (attribute.namespace(), attribute.name()) {
                (_, "style" | "class") => continue,
                (_, "id") if is_copy => continue,
                (None, name) => name.to_owned(),
                (Some(XLINK), name) => format!("xlink:{name}"),
                (Some(NS_XML_URI), name) => format!("xml:{name}"),
                _ => continue,
            };
            let value = substituted(attribute.value(), &style.variables).and_then(|value| self.older(&name, value));
            tag.attributes.extend(value.map(|value| (name, value)));
        }
        for (name, value) in &style.properties {
            match self.older(name, value.clone()) {
                Some(value) if GEOMETRY.contains(&name.as_str()) => tag.set(name, value),
                value => tag.style.extend(value.map(|value| (name.clone(), value))),
            }
        }
        tag
    }

    /// A value as older CSS has it.
    fn older(&mut self, name: &str, value: String) -> Option<String> {
        if value.starts_with("calc(") && !value.contains('%') {
            return values::length(&value, 0.0).map(|length| length.to_string());
        }
        if !COLORS.contains(&name) || !value.contains('(') || value.contains("url(") {
            return Some(value);
        }
        let color = values::color(&value).or_else(|| value.parse::<svgtypes::Color>().is_ok().then(|| value.clone()));
        if color.is_none() {
            self.losses.insert(format!(
                "the colour `{value:.60}` in the SVG is not understood, so what has it may be missing"
            ));
        }
        color
    }

    fn start(&mut self, tag: &Tag, is_root: bool) {
        self.out.extend(["<", tag.name]);
        if is_root {
            self.out += &format!(" xmlns='{SVG}' xmlns:xlink='{XLINK}'");
        }
        // One that the renderer cannot read would take the later ones with it.
        let is_read = |text: &String| DeclarationTokenizer::from(format!("{text}end:0").as_str()).count() == 2;
        let style: String = tag
            .style
            .iter()
            .map(|(name, value)| format!("{name}:{};", without_line_height(name, value)))
            .filter(is_read)
            .collect();
        let style = Some(("style", &style)).filter(|(_, style)| !style.is_empty());
        for (name, value) in tag.attributes.iter().map(|(name, value)| (name.as_str(), value)).chain(style) {
            self.out.extend([" ", name, "=\""]);
            escape(value, &mut self.out);
            self.out.push('"');
        }
        self.out.push('>');
    }
}

/// The renderer cannot read the stroke in `font: 12px/1.5 serif`.
fn without_line_height(name: &str, value: &str) -> String {
    match value.split_once('/').filter(|_| name == "font") {
        Some((size, rest)) => format!("{size} {}", rest.trim_start().split_once(' ').unwrap_or_default().1),
        None => value.into(),
    }
}

fn is_tiny(to_page: Affine) -> bool {
    let [a, b, c, d, ..] = to_page.as_coeffs();
    a.hypot(b).min(c.hypot(d)) < TINY_SCALE
}

fn has_fixed_stroke(tag: &Tag) -> bool {
    tag.get("vector-effect") == Some("non-scaling-stroke")
}

fn corner(node: Node, viewport: Size) -> Vec2 {
    let of = |name: &str, whole| node.attribute(name).and_then(|text| values::length(text, whole)).unwrap_or(0.0);
    Vec2::new(of("x", viewport.width), of("y", viewport.height))
}

fn escape(text: &str, out: &mut String) {
    for sign in text.chars() {
        match sign {
            '&' => *out += "&amp;",
            '<' => *out += "&lt;",
            '>' => *out += "&gt;",
            '"' => *out += "&quot;",
            _ => out.push(sign),
        }
    }
}
