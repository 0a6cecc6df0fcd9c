//! The second stage: what each line of text says.

mod recogniser;

use rayon::prelude::*;

pub use self::recogniser::Spelling;

use self::recogniser::{Recognised, recognise};
use super::scene::{Area, Lettering, Outline, Roles, Scene, Sheet};
use crate::extent::{Interval, Rect};
use crate::geometry::Pixel;
use crate::progress::{Progress, Stopped};
use crate::raster::apart;
use crate::sequence::{share, sort_by_number};

/// Text that is read less surely than this is tried in other directions.
const PLAIN: f64 = 0.93;

/// A line of text, or one label of several that were set close together.
#[derive(Clone, Debug)]
pub struct Word {
    pub outline: Outline,
    pub roles: Roles,
    /// The likeliest first, and at least one.
    pub spellings: Vec<Spelling>,
    /// The mean probability of its symbols.
    pub sureness: f64,
}

impl Word {
    pub fn text(&self) -> &str {
        &self.spellings[0].text
    }

    pub fn bounds(&self) -> Rect {
        self.outline.bounds()
    }
}

/// Words that belong together, such as the lines of a title.
#[derive(Clone, Debug, Default)]
pub struct Phrase {
    pub text: String,
    pub bounds: Rect,
    pub sureness: f64,
}

impl Phrase {
    /// Puts them in reading order.
    pub fn of(mut words: Vec<&Word>) -> Option<Self> {
        let Outline { way, height, .. } = words.first()?.outline;
        sort_by_number(&mut words, |word| word.outline.middle.dot(way.normal()));
        let is_beside = |a: &&Word, b: &&Word| (b.outline.middle - a.outline.middle).dot(way.normal()) < 0.5 * height;
        let mut text = String::new();
        for mut line in words.chunk_by(is_beside).map(<[_]>::to_vec) {
            sort_by_number(&mut line, |word| word.outline.middle.dot(way));
            for word in line {
                text.extend((!text.is_empty() && !text.ends_with('-')).then_some(' '));
                text += word.text();
            }
        }
        let bounds = words.iter().map(|word| word.bounds()).reduce(Rect::union)?;
        Some(Self { text, bounds, sureness: words.iter().map(|word| word.sureness).fold(1.0, f64::min) })
    }
}

pub fn words(scene: &Scene, progress: &Progress) -> Result<Vec<Word>, Stopped> {
    let is_sample = |at: Pixel| scene.maps.area_odds(Area::Sample, at) > 0.25;
    let read = |lettering: &Lettering| progress.reach(0.65).map(|()| read(lettering, &scene.sheet, &is_sample));
    // On the networks' own threads, and in few parts, since a thread that waits takes on another part.
    let parts = scene.lettering.par_iter().with_min_len(1 + scene.lettering.len() / 16);
    let words: Vec<Vec<Word>> = rten::thread_pool().run(|| parts.map(read).collect::<Result<_, _>>())?;
    Ok(words.into_iter().flatten().filter(|word| !word.text().is_empty()).collect())
}

pub fn read(lettering: &Lettering, sheet: &Sheet, is_sample: &dyn Fn(Pixel) -> bool) -> Vec<Word> {
    let (mut outline, roles) = (lettering.outline, lettering.roles);
    if let Some(text) = &lettering.text {
        return vec![Word {
            outline,
            roles,
            spellings: vec![Spelling { text: text.clone(), probability: 1.0 }],
            sureness: 1.0,
        }];
    }
    let mut read = recognise(sheet, &outline);
    // The direction of a short label is hard to see before it is read.
    let is_short = roles.tick > 0.3 && outline.length < 2.2 * outline.height;
    let upended = Outline {
        way: if outline.is_level() { Pixel::new(0.0, -1.0) } else { Pixel::new(1.0, 0.0) },
        length: outline.height,
        height: outline.length,
        ..outline
    };
    let slanted = Outline {
        way: Pixel::toward(45.0),
        length: outline.length.max(outline.height),
        height: 0.85 * outline.height.min(outline.length),
        ..outline
    };
    let reversed = (outline.is_upright() && read.symbols.len() > 2).then_some(Outline { way: -outline.way, ..outline });
    // A turned number may pass for one tall digit.
    if is_short && outline.height > 1.8 * outline.length && matches!(read.symbols[..], [(symbol, _)] if symbol != '1') {
        read.sureness *= 0.6;
    }
    for other in reversed.into_iter().chain([upended, slanted].into_iter().filter(|_| is_short)) {
        let merit = |read: &Recognised| {
            read.sureness
                - 0.15 * f64::from(is_short && !read.symbols.iter().any(|it| it.0.is_ascii_digit()))
                - 0.5 * share(&read.symbols, |it| !it.0.is_ascii())
        };
        if read.sureness > PLAIN {
            break;
        }
        let tried = recognise(sheet, &other);
        if merit(&tried) > merit(&read).midpoint(1.0) {
            (outline, read) = (other, tried);
        }
    }
    if let Some(longer) = with_touching_ink(&outline, sheet, is_sample) {
        let (tried, letters) = (recognise(sheet, &longer), |read: &Recognised| {
            read.symbols.iter().filter(|it| it.0.is_alphanumeric() || "()%".contains(it.0)).count()
        });
        if tried.sureness > read.sureness.max(PLAIN) - 0.02 && letters(&tried) > letters(&read)
            || tried.sureness > read.sureness + 0.05
        {
            (outline, read) = (longer, tried);
        }
    }
    let word = |outline, read: Recognised| {
        (!read.spellings.is_empty()).then_some(Word {
            outline,
            roles,
            spellings: read.spellings,
            sureness: read.sureness,
        })
    };
    match crowded_numbers(&outline, &read).filter(|_| roles.tick > 0.3) {
        Some(parts) => parts.into_iter().filter_map(|part| word(part, recognise(sheet, &part))).collect(),
        None => word(outline, read).into_iter().collect(),
    }
}

/// A tick label whose box and direction are known.
pub fn read_label(outline: Outline, sheet: &Sheet) -> Option<Word> {
    let (Recognised { spellings, sureness, .. }, roles) =
        (recognise(sheet, &outline), Roles { tick: 1.0, ..Roles::default() });
    Some(Word { outline, roles, spellings, sureness })
        .filter(|it| it.spellings.first().is_some_and(|it| !it.text.is_empty()))
}

/// The outline with a sign more at either end, if one stands there as close as a letter does.
fn with_touching_ink(outline: &Outline, sheet: &Sheet, is_sample: &dyn Fn(Pixel) -> bool) -> Option<Outline> {
    let (height, ground) = (outline.height, sheet.ground(outline.middle, 0.9 * outline.height));
    let [before, after] = [-1.0, 1.0].map(|side| {
        let is_inked = |step: &usize| {
            let middle = outline.middle + outline.way * (side * (outline.length / 2.0 + *step as f64 + 0.5));
            Interval::around(0.0, 0.5 * height)
                .steps()
                .any(|aside| apart(sheet.color(middle + outline.way.normal() * aside), ground) > 90.0)
        };
        let (gap, farthest) = ((0.25 * height) as usize + 1, (1.6 * height) as usize);
        let end = (0..farthest).filter(is_inked).fold(0, |end, step| if step <= end + gap { step + 1 } else { end });
        let middle = outline.middle + outline.way * (side * (outline.length / 2.0 + 0.7 * end as f64));
        if end > gap && end + gap < farthest && !is_sample(middle) { end as f64 } else { 0.0 }
    });
    let longer = Outline {
        middle: outline.middle + outline.way * ((after - before) / 2.0),
        length: outline.length + before + after,
        ..*outline
    };
    (before + after > 0.0).then_some(longer)
}

/// The outlines of its parts, if a line is several short codes, or several numbers and not one with its thousands set apart.
fn crowded_numbers(outline: &Outline, read: &Recognised) -> Option<Vec<Outline>> {
    let parts: Vec<&[(char, f64)]> = read.symbols.split(|(symbol, _)| *symbol == ' ').collect();
    let is_number = |part: &&[(char, f64)]| {
        part.iter().any(|it| it.0.is_ascii_digit())
            && part.iter().all(|it| it.0.is_ascii_digit() || ".,-%".contains(it.0))
    };
    let is_thousands = parts[1..].iter().all(|part| part.len() == 3)
        && (parts[0].len() < 3 && parts.len() < 4 || parts[parts.len() - 1].iter().all(|it| it.0 == '0'));
    let are_codes = parts.len() > 4
        && parts.iter().all(|part| (1..=4).contains(&part.len()) && part.len().abs_diff(parts[0].len()) < 2);
    if !are_codes && (parts.len() < 2 || is_thousands || !parts.iter().all(is_number)) {
        return None;
    }
    let half_gap = 0.15 * outline.height / outline.length;
    let gaps = parts.windows(2).map(|pair| pair[0][pair[0].len() - 1].1.midpoint(pair[1][0].1));
    let cuts: Vec<f64> = [-half_gap].into_iter().chain(gaps).chain([1.0 + half_gap]).collect();
    let part = |cut: &[f64]| Outline {
        middle: outline.at(cut[0].midpoint(cut[1])),
        length: (cut[1] - cut[0] - 2.0 * half_gap).max(0.0) * outline.length,
        ..*outline
    };
    Some(cuts.windows(2).map(part).collect())
}
