//! What is asked of a figure, and what it is found to say: plain data, in the pixels of the picture.
//!
//! `read(&Figure, &Request, &Progress) -> Result<Reading, Stopped>` leads from the one to the other, and
//! `Figure::new` takes an `Arc<Picture>`.

use serde::{Deserialize, Serialize};

use crate::axes::Calibration;
use crate::doubt::{Doubt, Gravity, Kind, Subject};
use crate::geometry::{Axis, Pixel, Region};
use crate::picture::Color;
use crate::trace::{Marks, Trace};

/// What the person already knows.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Request {
    /// Only its plot is read, and it comes back as that plot's calibration. It may have the references of one axis
    /// only, and then gains the other.
    pub calibration: Option<Calibration>,
    pub within: Option<Region>,
    pub ignore: Vec<Region>,
    /// A panel's letter, or its number from 1.
    pub panel: Option<String>,
    /// The place of one marker. Only the series of those like it is read.
    pub like: Option<Pixel>,
    pub kind: Option<SeriesKind>,
    /// The places of markers that other series have already.
    pub taken: Vec<Pixel>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Reading {
    /// In reading order, with one more for each second axis. Empty if the picture shows no plot.
    pub axes: Vec<Axes>,
    pub series: Vec<Series>,
    /// A trace holds its own besides. Where there is no series, `NoMarker` or one of the gravest about the figure says why.
    pub doubts: Vec<Doubt>,
}

/// One calibration, with its plot and its words.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Axes {
    /// The panel's letter without brackets, or else its number from 1.
    pub panel: String,
    pub plot: Option<Region>,
    pub legends: Vec<Region>,
    /// An axis that could not be read has its references on two ticks, and no values. One of categories counts them
    /// from 1. One of dates has the translator `date`, `datetime` or `time`, and values in that form. Sectors need none.
    pub calibration: Calibration,
    /// Empty where there is none.
    pub x_title: String,
    pub y_title: String,
    /// From the left or from the top, with an empty name for one that was not read. Empty on an axis of numbers.
    pub x_categories: Vec<String>,
    pub y_categories: Vec<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Series {
    /// An index into the reading's axes.
    pub axes: usize,
    /// As the figure prints it.
    pub name: Option<String>,
    pub color: Color,
    pub kind: SeriesKind,
    pub geometry: Geometry,
    /// Of a survival curve: the times of the table below it, each with its number at risk.
    pub at_risk: Vec<(f64, u32)>,
}

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, strum::Display, strum::EnumString, strum::VariantNames,
)]
#[strum(serialize_all = "lowercase")]
pub enum SeriesKind {
    Curve,
    Markers,
    Bars,
    Boxes,
    Steps,
    Band,
    Cells,
    Sectors,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Geometry {
    Path(Box<Marks>, Trace),
    /// Markers, and the corners and censoring marks of steps.
    Points(Vec<Spot>),
    /// Each of these three with the axis that its values lie along.
    Bars(Axis, Vec<Bar>),
    Band(Axis, Vec<Span>),
    Boxes(Axis, Vec<BoxAndWhiskers>),
    Cells(Vec<Cell>),
    /// Clockwise from the top.
    Sectors(Vec<Sector>),
}

/// Where the arms of error bars end, by their direction on the screen. An arm that is not seen has no end.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ErrorEnds {
    pub up: Option<Pixel>,
    pub down: Option<Pixel>,
    pub left: Option<Pixel>,
    pub right: Option<Pixel>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Spot {
    pub at: Pixel,
    pub errors: ErrorEnds,
    /// A bubble's diameter.
    pub size: Option<f64>,
    /// Its value by a colour bar.
    pub z: Option<f64>,
    pub is_censored: bool,
    /// Its own name, where no axis of categories gives one: a radar chart's spoke, say.
    pub label: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Bar {
    /// The middle of the side that shows the value.
    pub end: Pixel,
    /// The middle of the opposite side, unless that is on the axis.
    pub base: Option<Pixel>,
    /// A place on each edge of a histogram's bin.
    pub edges: Option<[Pixel; 2]>,
    pub errors: ErrorEnds,
    /// The label that it stands at, whatever the calibration makes of that place.
    pub label: Option<String>,
}

/// A cut across a band. Low and high are meant in value.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Span {
    pub middle: Pixel,
    pub low: Pixel,
    pub high: Pixel,
}

/// Five places on the box's middle line, in rising order of value.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct BoxAndWhiskers {
    pub low: Pixel,
    pub q1: Pixel,
    pub median: Pixel,
    pub q3: Pixel,
    pub high: Pixel,
    pub label: Option<String>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Cell {
    pub at: Pixel,
    pub z: f64,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sector {
    /// A place well inside it.
    pub at: Pixel,
    pub percent: f64,
    pub label: Option<String>,
}

impl Reading {
    /// Why it has no series, if a doubt tells.
    pub fn cause_of_emptiness(&self) -> Option<String> {
        let tells = |doubt: &&Doubt| match doubt.kind {
            Kind::NoMarker => true,
            _ => doubt.subject == Subject::Figure && doubt.kind.gravity() == Gravity::Figure,
        };
        self.doubts.iter().find(tells).map(ToString::to_string)
    }
}
