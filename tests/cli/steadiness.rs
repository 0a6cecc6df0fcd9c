//! The same figure scaled, inverted, given margins or saved again as JPEG gives the same numbers, or a doubt.

use image::codecs::jpeg::JpegEncoder;
use image::imageops::{self, FilterType};
use image::{Rgb, RgbImage};
use rayon::prelude::*;
use serde_json::Value;

use crate::desk::{Desk, in_repository};

const FIGURES: [&str; 5] = [
    "bars/brackets/figure.png",
    "bars/boxes-upright/figure.png",
    "marks/shapes-filled/figure.jpg",
    "marks/hollow-on-lines/figure.png",
    "words/legend-framed/figure.png",
];
const SEED: u64 = 1;
const CHANGES_OF_EACH: usize = 4;
/// As a share of the range of all values along an axis.
const TOLERANCE: f64 = 0.015;

/// Each change is sure to come once, and may come with the others.
fn changed(mut image: RgbImage, sure: usize, random: &mut fastrand::Rng) -> (RgbImage, String) {
    let [is_scaled, has_margins, is_inverted, is_packed] = std::array::from_fn(|it| it == sure || random.f64() < 0.25);
    let mut story = String::new();
    if is_scaled {
        let factor = 0.75 + random.f64();
        let [width, height] = [image.width(), image.height()].map(|side| (f64::from(side) * factor) as u32);
        image = imageops::resize(&image, width, height, FilterType::CatmullRom);
        story += &format!(" scaled by {factor:.2}");
    }
    if has_margins {
        let [left, top, right, bottom] = std::array::from_fn(|_| random.u32(..90));
        let mut page = RgbImage::from_pixel(left + image.width() + right, top + image.height() + bottom, Rgb([255; 3]));
        imageops::replace(&mut page, &image, left.into(), top.into());
        (image, story) = (page, format!("{story} moved by {left},{top}"));
    }
    if is_inverted {
        imageops::invert(&mut image);
        story += " inverted";
    }
    if is_packed {
        let (mut bytes, quality) = (Vec::new(), random.u8(55..95));
        JpegEncoder::new_with_quality(&mut bytes, quality).encode_image(&image).unwrap();
        (image, story) = (image::load_from_memory(&bytes).unwrap().to_rgb8(), format!("{story} at quality {quality}"));
    }
    (image, story)
}

/// The values of each series, and whether the reading failed or has a doubt.
fn read(image: &RgbImage) -> (Vec<Vec<[f64; 2]>>, bool) {
    let desk = Desk::new();
    image.save(desk.path("figure.png")).unwrap();
    let outcome = desk.run(&["auto", "figure.png", "--format", "json"]);
    let answer: Value = serde_json::from_str(&outcome.out).unwrap_or_default();
    let list = |value: &Value| value.as_array().cloned().unwrap_or_default();
    let values = |series: &Value| {
        list(&series["points"]).iter().map(|it| ["x", "y"].map(|key| it[key].as_f64().unwrap())).collect()
    };
    (list(&answer["series"]).iter().map(values).collect(), outcome.status != 0 || !list(&answer["warnings"]).is_empty())
}

fn are_same(first: &[Vec<[f64; 2]>], second: &[Vec<[f64; 2]>]) -> bool {
    let reach = [0, 1].map(|axis| {
        let values = || first.iter().flatten().map(|point| point[axis]);
        TOLERANCE * (values().fold(f64::MIN, f64::max) - values().fold(0.0, f64::min))
    });
    let is_near = |a: &[f64; 2], b: &[f64; 2]| (0..2).all(|axis| (a[axis] - b[axis]).abs() <= reach[axis]);
    let covers = |one: &[[f64; 2]], other: &[[f64; 2]]| other.iter().all(|a| one.iter().any(|b| is_near(a, b)));
    first.len() == second.len() && first.iter().all(|a| second.iter().any(|b| covers(a, b) && covers(b, a)))
}

#[test]
fn a_changed_picture_gives_the_same_numbers_or_a_doubt() {
    let outcomes = |(index, name): (usize, &&str)| {
        let image = image::open(in_repository(&format!("tests/cli/cases/{name}"))).unwrap().to_rgb8();
        let (first, mut random) = (read(&image).0, fastrand::Rng::with_seed(SEED + index as u64));
        assert!(!first.is_empty(), "{name}");
        let outcome = |sure: usize| {
            let (image, story) = changed(image.clone(), sure, &mut random);
            let (second, is_doubted) = read(&image);
            (format!("{name}{story}"), are_same(&first, &second), is_doubted)
        };
        (0..CHANGES_OF_EACH).map(outcome).collect::<Vec<_>>()
    };
    let all: Vec<(String, bool, bool)> = FIGURES.par_iter().enumerate().flat_map(outcomes).collect();
    let silent: Vec<_> = all.iter().filter(|(_, is_same, is_doubted)| !is_same && !is_doubted).collect();
    assert!(silent.is_empty(), "{silent:#?}");
    // A doubt about everything would pass too.
    assert!(4 * all.iter().filter(|it| it.1).count() >= 3 * all.len(), "{all:#?}");
}
