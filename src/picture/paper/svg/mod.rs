//! SVG files. Nothing outside the file is loaded, not even a font, so it looks the same on every machine.

mod css;
mod geometry;
mod limits;
mod plain;
mod record;
mod values;

use std::collections::BTreeSet;
use std::io::{Cursor, Read};
use std::sync::{Arc, Mutex};

use flate2::read::GzDecoder;
use image::{ImageFormat, RgbaImage};
use kurbo::Rect;
use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::{self, FontData, FontKey, ImageHrefResolver, ImageKind, Resolvers, Tree};

use super::{Paper, rendered_area};
use crate::picture::decode::{decode, format_of};
use crate::picture::drawing::Drawing;
use crate::picture::selection::Area;
use crate::picture::{Picture, transparency};
use crate::text;

const LONGEST_TEXT: u64 = 128 << 20;
const GZIP: [u8; 2] = [0x1f, 0x8b];
const TOO_MANY: &str = "the SVG has too many elements, or nests them too deeply";
const MOST_LOSSES: usize = 5;
/// How far into a file its root element is looked for.
const PREAMBLE: u64 = 16 << 10;

/// At most `most` bytes of the file, unpacked, and whether that went well.
fn unpacked(bytes: &[u8], most: u64) -> (Vec<u8>, bool) {
    let reader: Box<dyn Read> =
        if bytes.starts_with(&GZIP) { Box::new(GzDecoder::new(bytes)) } else { Box::new(bytes) };
    let mut plain = Vec::new();
    let is_sound = reader.take(most).read_to_end(&mut plain).is_ok();
    (plain, is_sound)
}

pub fn is_svg(bytes: &[u8]) -> bool {
    let start = text::decode(&unpacked(bytes, PREAMBLE).0);
    start.trim_start().starts_with('<') && (start.contains("<svg") || start.contains(":svg"))
}

/// One font stands in for all. It is about as wide as Helvetica and Arial.
struct BuiltInFont;

impl usvg::FontResolver for BuiltInFont {
    fn select_font(&self, _: &usvg::Font) -> Option<FontKey> {
        Some(FontKey(0))
    }

    fn select_fallback(&self, _: char, _: &usvg::Font, _: &[FontKey]) -> Option<FontKey> {
        None
    }

    fn load(&self, _: FontKey) -> Option<FontData> {
        Some(FontData::new(dejavu::sans_condensed::regular(), 0))
    }
}

/// What the picture lacks, each as a warning.
type Losses = BTreeSet<String>;

pub struct Document {
    tree: Tree,
    losses: Losses,
}

impl Document {
    pub fn open(bytes: &[u8]) -> Result<Self, String> {
        let (text, is_sound) = unpacked(bytes, LONGEST_TEXT + 1);
        if !is_sound {
            return Err("the file is damaged or cut short".into());
        }
        if text.len() as u64 > LONGEST_TEXT {
            return Err(too_long());
        }
        let (text, losses) = plain::rewritten(text::decode(&text).trim_start())?;
        let losses = Mutex::new(losses);
        let lose = |loss: String| _ = losses.lock().map(|mut losses| losses.insert(loss));
        let inner_svg = ImageHrefResolver::default_data_resolver();
        let image_href = ImageHrefResolver {
            // Like a browser, this goes by the content and not by the stated type.
            resolve_data: Box::new(|_, data, options, resolvers| {
                // A packed SVG within this one would be unpacked without a limit.
                let (kind, fault) = match !data.starts_with(&GZIP) && is_svg(&data) {
                    true => match plain::rewritten(text::decode(&data).trim_start()) {
                        Ok((text, losses)) => {
                            losses.into_iter().for_each(lose);
                            let kind = inner_svg("image/svg+xml", Arc::new(text.into()), options, resolvers);
                            let fault = kind.is_none().then(|| "it is an SVG without a size".into());
                            (kind, fault)
                        }
                        Err(cause) => (None, Some(cause)),
                    },
                    false => raster(data),
                };
                fault.inspect(|cause| lose(format!("a picture inside the SVG cannot be decoded: {cause}")));
                kind
            }),
            resolve_string: Box::new(|_, _, _| {
                lose("the SVG links to images outside itself, which are not loaded".into());
                None
            }),
        };
        let tree = Tree::from_str(&text, &usvg::Options::default(), &Resolvers { image_href, font: &BuiltInFont });
        let tree = tree.map_err(|error| match error {
            usvg::Error::ElementsLimitReached => TOO_MANY.into(),
            usvg::Error::ParsingFailed(cause) => unparsed(cause),
            _ => error.to_string(),
        })?;
        limits::check(&tree)?;
        Ok(Self { tree, losses: losses.lock().map(|losses| losses.clone()).unwrap_or_default() })
    }
}

fn too_long() -> String {
    format!("it is beyond the limit of {} MB for an SVG", LONGEST_TEXT >> 20)
}

fn unparsed(cause: roxmltree::Error) -> String {
    match cause {
        roxmltree::Error::NodesLimitReached => TOO_MANY.into(),
        _ => format!("the SVG is damaged or cut short ({cause})"),
    }
}

/// A picture in a form that the renderer takes, and what is wrong with it. The renderer would not say.
fn raster(data: Arc<Vec<u8>>) -> (Option<ImageKind>, Option<String>) {
    let decoded = decode(&data);
    let kind = match format_of(&data) {
        Some(ImageFormat::Png) => Some(ImageKind::PNG(data)),
        Some(ImageFormat::Jpeg) => Some(ImageKind::JPEG(data)),
        Some(ImageFormat::Gif) => Some(ImageKind::GIF(data)),
        Some(ImageFormat::WebP) => Some(ImageKind::WEBP(data)),
        _ => decoded.as_ref().ok().and_then(|picture| {
            let mut png = Cursor::new(Vec::new());
            picture.pixels().write_to(&mut png, ImageFormat::Png).ok()?;
            Some(ImageKind::PNG(Arc::new(png.into_inner())))
        }),
    };
    (kind, decoded.err())
}

impl Paper for Document {
    fn pages(&self) -> u32 {
        1
    }

    fn bounds(&self, _: u32) -> Result<Rect, String> {
        Ok(Rect::new(0.0, 0.0, self.tree.size().width().into(), self.tree.size().height().into()))
    }

    fn drawing(&self, page: u32) -> Result<Drawing, String> {
        record::drawing(&self.tree, self.bounds(page)?)
    }

    fn render(&self, page: u32, area: Option<Area>) -> Result<Picture, String> {
        let bounds = self.bounds(page)?;
        let area = area.unwrap_or_else(|| rendered_area(bounds, &Drawing::default()));
        let [a, b, c, d, e, f] = area.transform().as_coeffs().map(|it| it as f32);
        let picture = Pixmap::new(area.size.width, area.size.height).and_then(|mut pixmap| {
            resvg::render(&self.tree, Transform::from_row(a, b, c, d, e, f), &mut pixmap.as_mut());
            let pixels = RgbaImage::from_raw(area.size.width, area.size.height, pixmap.take_demultiplied())?;
            Picture::new(transparency::flattened(pixels)?)
        });
        picture.ok_or_else(|| "the SVG has no size".into())
    }

    fn loss(&self) -> Option<String> {
        let told: Vec<_> = self.losses.iter().take(MOST_LOSSES).map(String::as_str).collect();
        (!told.is_empty()).then(|| told.join("; "))
    }
}
