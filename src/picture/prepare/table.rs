//! The one table of steps. It feeds the interpreter, the pane, completion, `--help` and the manual.

use std::fmt;

use super::arguments::Arguments;
use super::canvas::{Canvas, Done, LONGEST_SIDE};
use super::{filters, grid, regions, reshape, straighten, tone};
use crate::geometry::Pixel;

pub struct Step {
    pub name: &'static str,
    pub help: &'static str,
    /// Its first arguments.
    pub places: Places,
    /// Those after the places.
    pub parameters: &'static [Parameter],
    pub(super) run: fn(&mut Canvas, &Arguments) -> Done,
}

/// Positions in the picture as it is when the step runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Places {
    None,
    Point,
    /// Two opposite corners.
    Box,
    Corners,
    /// One array of pairs.
    Polygon,
}

pub struct Parameter {
    pub name: &'static str,
    pub help: &'static str,
    pub kind: Kind,
}

#[derive(Clone, Copy)]
pub enum Kind {
    /// `notch` is how far one key moves it in the pane.
    Number { least: f64, most: f64, default: f64, notch: f64, is_whole: bool },
    /// The first is the default.
    Word(&'static [&'static str]),
    /// By default `"paper"`.
    Color,
    /// It has no default.
    Kernel,
}

impl Places {
    pub fn names(self) -> &'static [&'static str] {
        match self {
            Self::None => &[],
            Self::Point => &["x", "y"],
            Self::Box => &["left", "top", "right", "bottom"],
            Self::Corners => &["x1", "y1", "x2", "y2", "x3", "y3", "x4", "y4"],
            Self::Polygon => &["corners"],
        }
    }
}

impl Parameter {
    /// As code.
    pub fn default(&self) -> Option<String> {
        match self.kind {
            Kind::Number { default, .. } => Some(default.to_string()),
            Kind::Word(words) => Some(format!("\"{}\"", words[0])),
            Kind::Color => Some("\"paper\"".into()),
            Kind::Kernel => None,
        }
    }

    /// The values that it takes.
    pub fn range(&self) -> String {
        match self.kind {
            Kind::Number { least, most, .. } => format!("{least} to {most}"),
            Kind::Word(words) => words.iter().map(|word| format!("\"{word}\"")).collect::<Vec<_>>().join(" or "),
            Kind::Color => "\"paper\", \"#rrggbb\", [r, g, b] or a grey from 0 to 255".into(),
            Kind::Kernel => format!("an odd number of rows and columns, up to {}", filters::WIDEST_KERNEL),
        }
    }
}

impl Step {
    pub fn named(name: &str) -> Option<&'static Self> {
        STEPS.iter().find(|step| step.name == name)
    }

    /// Such as `radius = 1`, places first.
    pub(super) fn declarations(&self) -> Vec<String> {
        let declare = |it: &Parameter| it.default().map_or(it.name.into(), |value| format!("{} = {value}", it.name));
        self.places.names().iter().map(|&name| name.into()).chain(self.parameters.iter().map(declare)).collect()
    }
}

impl fmt::Display for Step {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}({})", self.name, self.declarations().join(", "))
    }
}

const fn number(name: &'static str, [least, most, default, notch]: [f64; 4], help: &'static str) -> Parameter {
    Parameter { name, help, kind: Kind::Number { least, most, default, notch, is_whole: false } }
}

const fn whole(name: &'static str, [least, most, default]: [u32; 3], help: &'static str) -> Parameter {
    let (least, most, default) = (least as f64, most as f64, default as f64);
    Parameter { name, help, kind: Kind::Number { least, most, default, notch: 1.0, is_whole: true } }
}

const fn word(name: &'static str, words: &'static [&'static str], help: &'static str) -> Parameter {
    Parameter { name, help, kind: Kind::Word(words) }
}

const fn step(
    name: &'static str,
    help: &'static str,
    places: Places,
    parameters: &'static [Parameter],
    run: fn(&mut Canvas, &Arguments) -> Done,
) -> Step {
    Step { name, help, places, parameters, run }
}

const SIDES: &[Parameter] = &[whole("pixels", [1, 20, 1], "on each side")];

pub static STEPS: &[Step] = &[
    step("crop", "Keeps a box, to whole pixels.", Places::Box, &[], |it, given| reshape::crop(it, given.places())),
    step(
        "rotate",
        "Turns the picture, which grows to hold its corners.",
        Places::None,
        &[number("degrees", [-360.0, 360.0, 90.0, 0.1], "anticlockwise")],
        |it, given| reshape::rotate(it, given.number(0)),
    ),
    step(
        "flip",
        "Mirrors the picture.",
        Places::None,
        &[word("way", &["horizontal", "vertical"], "horizontal swaps left and right")],
        |it, given| reshape::flip(it, given.is_word(0, "horizontal")),
    ),
    step(
        "resize",
        "Enlarges or shrinks the picture.",
        Places::None,
        &[number("factor", [0.05, 8.0, 2.0, 0.05], "of width and height")],
        |it, given| reshape::resize(it, given.number(0)),
    ),
    step(
        "straighten",
        "Turns a tilted scan until its lines are level.",
        Places::None,
        &[number("most", [0.5, 45.0, 10.0, 0.5], "the largest tilt to look for, in degrees")],
        |it, given| straighten::straighten(it, given.number(0)),
    ),
    step(
        "perspective",
        "Makes a rectangle of four corners, clockwise from the top left.",
        Places::Corners,
        &[
            number("margin", [0.0, 100.0, 15.0, 1.0], "what is kept around the rectangle, in percent of it"),
            whole("width", [0, LONGEST_SIDE, 0], "of the rectangle; 0 takes the longer of top and bottom"),
            whole("height", [0, LONGEST_SIDE, 0], "of the rectangle; 0 takes the longer side"),
        ],
        |it, given| {
            reshape::perspective(it, given.places(), given.number(0), Pixel::new(given.number(1), given.number(2)))
        },
    ),
    step(
        "flatten",
        "Makes stained or unevenly lit paper white.",
        Places::None,
        &[whole("radius", [2, 500, 12], "ink more than twice as wide counts as paper")],
        |it, given| tone::flatten(it, given.whole(0)),
    ),
    step(
        "levels",
        "Stretches a range of levels from black to white.",
        Places::None,
        &[
            number("black", [0.0, 254.0, 0.0, 2.0], "this level becomes black"),
            number("white", [1.0, 255.0, 255.0, 2.0], "this level becomes white"),
        ],
        |it, given| tone::levels(it, given.number(0), given.number(1)),
    ),
    step(
        "gamma",
        "Lightens or darkens the middle tones.",
        Places::None,
        &[number("value", [0.1, 10.0, 1.0, 0.05], "below 1 darkens faint ink")],
        |it, given| tone::gamma(it, given.number(0)),
    ),
    step(
        "contrast",
        "Moves all levels away from a middle one, or towards it.",
        Places::None,
        &[
            number("amount", [-100.0, 100.0, 25.0, 2.0], "each 25 doubles the differences"),
            number("middle", [0.0, 255.0, 128.0, 2.0], "the level that stays"),
        ],
        |it, given| tone::contrast(it, given.number(0), given.number(1)),
    ),
    step("invert", "Makes the negative.", Places::None, &[], |it, _| tone::invert(it)),
    step("grey", "Drops the colours.", Places::None, &[], |it, _| tone::grey(it)),
    step(
        "threshold",
        "Makes each pixel black or white.",
        Places::None,
        &[whole("level", [0, 255, 0], "darker pixels become black; 0 chooses by Otsu's method")],
        |it, given| tone::threshold(it, given.whole(0) as u8),
    ),
    step(
        "blur",
        "Softens grain and halftone dots.",
        Places::None,
        &[number("radius", [0.2, 50.0, 1.0, 0.1], "the Gaussian's standard deviation, in pixels")],
        |it, given| filters::blur(it, given.number(0)),
    ),
    step(
        "sharpen",
        "Steepens edges with an unsharp mask.",
        Places::None,
        &[
            number("amount", [0.0, 10.0, 1.0, 0.1], "how much of the detail is added"),
            number("radius", [0.2, 50.0, 1.5, 0.1], "the size of that detail, in pixels"),
        ],
        |it, given| filters::sharpen(it, given.number(0), given.number(1)),
    ),
    step(
        "median",
        "Removes specks, and lines no wider than its radius.",
        Places::None,
        &[whole("radius", [1, 20, 1], "in pixels")],
        |it, given| filters::median(it, given.whole(0)),
    ),
    step("thicken", "Widens the ink and closes gaps. Bars grow by as much.", Places::None, SIDES, |it, given| {
        filters::grow_ink(it, given.whole(0), true)
    }),
    step("thin", "Narrows the ink. Thin lines vanish, and bars shrink.", Places::None, SIDES, |it, given| {
        filters::grow_ink(it, given.whole(0), false)
    }),
    step(
        "kernel",
        "Makes each pixel a weighted sum of those around it.",
        Places::None,
        &[
            Parameter { name: "weights", help: "divided by their sum, unless that is 0", kind: Kind::Kernel },
            number("offset", [-255.0, 255.0, 0.0, 2.0], "added to each level"),
        ],
        |it, given| filters::kernel(it, given.kernel(), given.number(1)),
    ),
    step(
        "removeGrid",
        "Removes a grid, and mends the curves that it crossed.",
        Places::None,
        &[
            whole("thickness", [0, 50, 0], "of its thickest line, in pixels; 0 goes by the picture's size"),
            number("length", [5.0, 100.0, 30.0, 1.0], "of its shortest line, in percent of the picture or region"),
            word("frame", &["keep", "remove"], "the axes and lines at which the grid ends"),
        ],
        |it, given| {
            let (thickness, length) = (given.whole(0), given.number(1) / 100.0);
            grid::remove(it, grid::Wish { thickness, length, keeps_frame: given.is_word(2, "keep") })
        },
    ),
    step("selectRectangle", "Limits the next steps to a box.", Places::Box, &[], |it, given| {
        regions::rectangle(it, given.places())
    }),
    step("selectEllipse", "Limits the next steps to the ellipse in a box.", Places::Box, &[], |it, given| {
        regions::ellipse(it, given.places())
    }),
    step("selectPolygon", "Limits the next steps to a polygon, [[x, y], ...].", Places::Polygon, &[], |it, given| {
        regions::polygon(it, &given.places)
    }),
    step(
        "selectWand",
        "Limits the next steps to the pixels that are like one.",
        Places::Point,
        &[
            whole("tolerance", [0, 255, 32], "how far red, green or blue may differ"),
            word("reach", &["connected", "everywhere"], "whether they must hang together with it"),
        ],
        |it, given| regions::wand(it, given.places::<1>()[0], given.whole(0) as u8, given.is_word(1, "everywhere")),
    ),
    step("selectInverse", "Limits the next steps to all but the region.", Places::None, &[], |it, _| {
        regions::inverse(it)
    }),
    step("selectAll", "Lets the next steps act everywhere again.", Places::None, &[], |it, _| {
        it.selected = None;
        Ok(())
    }),
    step(
        "erase",
        "Paints the region over, and selects all again.",
        Places::None,
        &[Parameter { name: "color", help: "paper is the colour around the region", kind: Kind::Color }],
        |it, given| regions::erase(it, given.color()),
    ),
];
