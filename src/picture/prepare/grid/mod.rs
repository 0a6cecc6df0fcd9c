//! Removing a grid. Upright lines are treated as the level ones of the transposed picture.

mod find;
mod mend;

use image::{RgbImage, imageops};

use self::find::{Rule, rules};
use super::canvas::{Canvas, Done, has_light_ink, inverted};
use super::rows::by_rows;
use crate::progress::{Progress, Stopped};

/// A line that ends at a kept frame leaves a tick of this many pixels, unless it has one outside.
const TICK: usize = 4;

#[derive(Clone, Copy)]
pub struct Wish {
    /// Of the thickest line, in pixels. Zero goes by the picture's size.
    pub thickness: usize,
    /// Of the shortest line, as a share of the picture.
    pub length: f64,
    pub keeps_frame: bool,
}

pub fn remove(canvas: &mut Canvas, wish: Wish) -> Done {
    let ([left, top, width, height], mut counts) = (selected_box(canvas), [0, 0]);
    canvas.filter(|image, progress| {
        let mut result = image.clone();
        let is_light = has_light_ink(image);
        // A white grid on a grey panel is of the other kind than its curves.
        for inverts in [is_light, !is_light] {
            let turned = |part| if inverts { inverted(part) } else { part };
            let part = turned(imageops::crop_imm(image, left, top, width, height).to_image());
            let (cleared, found) = without_grid(part, wish, progress)?;
            if found != [0, 0] {
                imageops::replace(&mut result, &turned(cleared), left.into(), top.into());
                counts = found;
                break;
            }
        }
        Ok(result)
    })?;
    match counts {
        [0, 0] => canvas.warn("found no grid: straighten first, or allow thicker or shorter lines".into()),
        [level, upright] => canvas.note(format!("removed {level} level and {upright} upright lines")),
    }
    Ok(())
}

/// Its left, top, width and height.
fn selected_box(canvas: &Canvas) -> [u32; 4] {
    let selected = canvas.selected.iter().flat_map(|mask| mask.enumerate_pixels()).filter(|(.., level)| level.0 != [0]);
    let boxes = selected.map(|(x, y, _)| [x, y, x + 1, y + 1]);
    let around = boxes.reduce(|a, b| [a[0].min(b[0]), a[1].min(b[1]), a[2].max(b[2]), a[3].max(b[3])]);
    let [left, top, right, bottom] = around.unwrap_or([0, 0, canvas.pixels.width(), canvas.pixels.height()]);
    [left, top, right - left, bottom - top]
}

fn transposed(image: &RgbImage, progress: &Progress) -> Result<RgbImage, Stopped> {
    by_rows((image.height(), image.width()), progress, |x, row| {
        let column = image.as_chunks::<3>().0[x..].iter().step_by(image.width() as usize);
        row.as_chunks_mut().0.iter_mut().zip(column).for_each(|(out, pixel)| *out = *pixel);
    })
}

/// With the numbers of level and of upright lines that went.
fn without_grid(mut image: RgbImage, wish: Wish, progress: &Progress) -> Result<(RgbImage, [usize; 2]), Stopped> {
    let extent = image.width().max(image.height()) as usize;
    let thickness = if wish.thickness == 0 { (extent / 250).clamp(4, 24) } else { wish.thickness };
    let find = |image: &RgbImage| rules(image, thickness, wish.length * f64::from(image.width()), progress);
    let found = [find(&image)?, find(&transposed(&image, progress)?)?];
    let chosen = grid_among(&found, (extent as f64 * 0.025).max(12.0), wish.keeps_frame);
    for rules in &chosen {
        for rule in rules {
            progress.reach(0.0)?;
            mend::wipe(&mut image, rule);
        }
        image = transposed(&image, progress)?;
    }
    Ok((image, chosen.map(|rules| rules.len())))
}

/// Tells the grid from the frame, and from the straight parts of curves. `slack` is the length of a long tick.
fn grid_among(found: &[Vec<Rule>; 2], slack: f64, keeps_frame: bool) -> [Vec<Rule>; 2] {
    let frames = [0, 1].map(|way| frame_among(&found[way], &found[1 - way], slack));
    let inner = |way: usize| found[way].iter().zip(&frames[way]).filter(|(_, is_frame)| !**is_frame).map(|it| it.0);
    let least_alike = (inner(0).count() + inner(1).count()).min(3);
    [0, 1].map(|way| {
        let sides: Vec<_> = found[1 - way].iter().zip(&frames[1 - way]).filter(|it| *it.1).map(|it| it.0).collect();
        let is_grid = |rule: &Rule| {
            let peers = || found[way].iter().filter(|other| !std::ptr::eq(*other, rule));
            let is_shared = |end: usize| {
                let at = rule.ends()[end];
                peers().any(|other| (other.ends()[end] - at).abs() <= slack)
                    || sides.iter().any(|side| (side.middle_at(rule.middle_at(at)) - at).abs() <= slack)
            };
            // A legend may hide one end.
            let is_long = || peers().any(|other| other.looks_like(rule) && rule.length() >= 0.7 * other.length());
            let shared = usize::from(is_shared(0)) + usize::from(is_shared(1));
            (shared == 2 || shared == 1 && is_long())
                && inner(0).chain(inner(1)).filter(|other| other.looks_like(rule)).count() >= least_alike
        };
        let grid = inner(way).filter(|rule| is_grid(rule));
        if keeps_frame {
            return grid.map(|rule| inside(rule, &sides, slack)).collect();
        }
        grid.chain(found[way].iter().zip(&frames[way]).filter(|it| *it.1).map(|it| it.0)).cloned().collect()
    })
}

/// A line is part of the frame if most of those that reach it end there.
fn frame_among(rules: &[Rule], crossing: &[Rule], slack: f64) -> Vec<bool> {
    let (mut reaching, mut ending) = (vec![0; rules.len()], vec![0; rules.len()]);
    for other in crossing {
        let meeting = |(index, rule): (usize, &Rule)| {
            let along = other.middle_at(rule.middle_at(other.middle_at(0.0)));
            let across = rule.middle_at(along);
            let holds = |line: &Rule, at: f64| (line.ends()[0] - slack..=line.ends()[1] + slack).contains(&at);
            (holds(rule, along) && holds(other, across)).then_some((index, across))
        };
        let meetings: Vec<_> = rules.iter().enumerate().filter_map(meeting).collect();
        meetings.iter().for_each(|&(index, _)| reaching[index] += 1);
        for end in other.ends() {
            let gaps = meetings.iter().map(|&(index, at)| (index, (at - end).abs())).filter(|(_, gap)| *gap <= slack);
            gaps.min_by(|a, b| a.1.total_cmp(&b.1)).into_iter().for_each(|(index, _)| ending[index] += 1);
        }
    }
    ending.iter().zip(reaching).map(|(&ending, reaching)| ending > 0 && 2 * ending > reaching).collect()
}

/// The part of a line that lies within the frame, so that ticks and labels stay.
fn inside(rule: &Rule, sides: &[&Rule], slack: f64) -> Rule {
    let ([start, end], mut rule) = (rule.ends(), rule.clone());
    let reach = slack.max(0.15 * rule.length());
    let (mut from, mut to) = (0, usize::MAX);
    for side in sides {
        let at = side.middle_at(rule.middle_at(side.middle_at(0.0)));
        let room = |overhang: f64| side.above.max(side.below) + if overhang > 3.0 { 0 } else { TICK };
        if (-slack..reach).contains(&(at - start)) {
            from = from.max(at as usize + 1 + room(at - start));
        } else if (-slack..reach).contains(&(end - at)) {
            to = to.min((at as usize).saturating_sub(room(end - at)));
        }
    }
    rule.pieces.iter_mut().for_each(|piece| *piece = piece.start.max(from)..piece.end.min(to));
    rule.pieces.retain(|piece| !piece.is_empty());
    rule
}
