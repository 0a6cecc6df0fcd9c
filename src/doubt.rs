//! What unplot is unsure of, as values. Their wording is made here only, and no code looks into it.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::geometry::{Axis, Pixel};

#[derive(Clone, Debug, PartialEq)]
pub struct Doubt {
    pub kind: Kind,
    pub subject: Subject,
    /// Where to look.
    pub at: Option<Pixel>,
}

/// What a doubt is about. The indices are those of the reading or the project that holds it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    Figure,
    Calibration(usize),
    Axis(usize, Axis),
    Series(usize),
    /// A series, and one of its points, bars, boxes, cells or sectors.
    Point(usize, usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Gravity {
    /// No warning: a remark that asks for no action.
    Note,
    /// A word may be wrong.
    Word,
    /// A few numbers may be wrong.
    Point,
    /// A series may be wrong, missing or no data.
    Series,
    /// Every number may be wrong.
    Figure,
}

/// A row is a kind with its data, its gravity and its wording. The kind's name in kebab case is its name in JSON.
macro_rules! kinds {
    ($at:ident; $($(#[$note:meta])* $name:ident $({ $($field:ident: $type:ty),* })? => $gravity:ident, $words:literal;)*) => {
        #[derive(Clone, Debug, PartialEq, Serialize, Deserialize, strum::IntoStaticStr)]
        #[strum(serialize_all = "kebab-case")]
        pub enum Kind {
            $($(#[$note])* $name $({ $($field: $type),* })?,)*
        }

        impl Kind {
            pub fn gravity(&self) -> Gravity {
                match self {
                    $(Self::$name { .. } => Gravity::$gravity,)*
                }
            }

            /// `at` names the place, in pixels or in the figure's values.
            pub fn words(&self, $at: &str) -> String {
                match self {
                    $(Self::$name $({ $($field),* })? => format!($words),)*
                }
            }
        }
    };
}

// Projects are saved with these names and fields, so a row that was released stays.
kinds! { at;
    /// Worded elsewhere: by the first release, or by another program's file.
    Plain { text: String } => Series, "{text}";
    Remark { text: String } => Note, "{text}";
    /// These five are worded by the code that they are about.
    Preparation { text: String } => Series, "{text}";
    WeakCalibration { text: String } => Figure, "{text}";
    FaultyDefinition { text: String } => Figure, "{text}";
    ChoiceOfPoints { text: String } => Series, "{text}";
    LostInExport { text: String } => Series, "{text}";
    FarFromReferences { factor: u32 } => Point,
        "the point at {at} is far outside the references, which makes their error {factor} times as large";
    AssumedGap { axis: Axis } => Series,
        "the {axis} axis seems broken near {at}, so nothing is given between the references there: \
         give the edges of its gap, or another reference if it has none";
    PointInGap { axis: Axis } => Series, "the point at {at} lies in a gap of the {axis} axis, and is left out";
    EndInGap { axis: Axis } => Point, "what ends at {at} ends in a gap of the {axis} axis, and is left out";
    OutdatedTrace => Series, "the marks or controls have changed since the curve was traced";

    /// The corners of the frame, clockwise from the top left.
    Perspective { corners: String } => Figure,
        "the frame is seen in perspective, which spoils the values: its corners are {corners}, as --frame takes them";
    NoAxes => Figure, "no axes were found";
    NoSuchPanel { asked: String, present: String } => Figure, "there is no panel `{asked}`; there are {present}";
    NoMarker => Series, "there is no marker at {at}: point at the middle of one that stands clear";
    /// The one axis of a request's calibration runs across the bars or boxes. `needed` is the other.
    WrongValueAxis { needed: Axis } => Figure,
        "the bars or boxes run along the {needed} axis, so their values need the references of the {needed} axis";
    NoChart => Note, "it is no chart, and was left out";
    UnreadFigure { cause: String } => Figure, "it was left out: {cause}";
    SeveralPanels { count: usize } => Note, "the picture holds {count} plots, each with axes of its own";

    UnreadAxis { axis: Axis, first: Pixel, last: Pixel } => Figure,
        "the {axis} axis could not be read: it needs the values at {first} and {last}";
    /// `number` counts the references of the axis from 1.
    ContradictedReference { axis: Axis, number: usize, typed: String, label: String } => Figure,
        "reference {axis}{number} is {typed}, but the label there reads {label}";
    UnfittingReference { axis: Axis, number: usize, typed: String, value: String } => Figure,
        "reference {axis}{number} is {typed}, but the labels put {value} there";
    MisplacedReference { axis: Axis, number: usize, typed: String, by: u32 } => Figure,
        "reference {axis}{number} is {by} px from the tick of {typed}, which is at {at}";
    /// `scale` is that of the labels: `linear` or `log`.
    ContradictedScale { axis: Axis, scale: String } => Figure,
        "the ticks of the {axis} axis are on a {scale} scale, but its references were given on another";
    UnheededBreak { axis: Axis } => Figure,
        "the {axis} axis is broken or changes its scale near {at}, so each part needs two references";
    NoRings => Figure, "no rings are seen on the polar axes, so the radius rests on the places of its labels alone";
    NumberedCategories { axis: Axis, count: usize } => Note,
        "the {axis} axis has no numbers, so its categories were numbered from 1 to {count}";
    /// About a series.
    UnsureAxis => Series, "nothing tells which of two axes the series at {at} belongs to";
    /// A series' name, or a title or category of an axis, by its subject.
    UnsureWord { word: String } => Word, "the word at {at} was read as `{word}`, which may be wrong";

    NoFrame => Series, "no frame was found at the references, so any line in the picture may be taken for a series";
    TwoLabels { axis: Axis, from: String, to: String } => Figure,
        "the {axis} axis has only two labels, read as {from} and {to}, so nothing bears them out";
    ContestedLabels { axis: Axis, from: String, to: String } => Figure,
        "the {axis} axis has labels that can be read in two ways, and was taken to run from {from} to {to}";
    BackwardAxis { axis: Axis, from: String, to: String } => Figure,
        "the {axis} axis runs backward, from {from} to {to}: see that no minus sign was missed";
    StrayLabel { axis: Axis, label: String } => Figure,
        "the {axis} axis has a label at {at}, read as {label}, that does not fit the others";
    UnseenBreak { axis: Axis } => Figure, "the labels of the {axis} axis jump near {at}, but no break is seen there";
    UnevenTicks { axis: Axis, by: u32 } => Figure, "the {axis} axis has ticks up to {by} px off an even scale";
    UnsureFactor { axis: Axis, word: String } => Figure,
        "the {axis} axis has a factor or offset at {at} that is hard to read, and was taken as {word}";
    UnreadFactor { axis: Axis } => Figure, "the {axis} axis may have a factor or offset at {at}, which was left out";
    FarSideAxis { axis: Axis } => Figure,
        "the {axis} axis was read along the top or the right, which may not be the scale that is meant";
    UnusedAxis { axis: Axis } => Figure,
        "the {axis} axis has another scale on the opposite side, and no series was put on that";
    NumbersAsNames { axis: Axis } => Figure,
        "the numbers of the {axis} axis make no even scale, so they were taken for categories and counted from 1";

    UnmatchedEntry { name: String } => Series, "the legend lists `{name}` at {at}, but no series was found for it";
    UnlistedSeries => Series, "the series at {at} is not in the legend, and may be part of another or no data";
    LeftOver => Series, "some ink is in no series, the most at {at}";
    UnsureCurve => Series, "the line at {at} is faint or odd, and may be no data";
    UnsureMarker => Point, "some markers, as at {at}, are faint or odd, and may be no data";
    UnsureSeries => Point, "some markers, as at {at}, may be of another series";
    DenseCloud => Series, "the cloud at {at} is too dense to be counted for sure, and no line in it was looked for";
    HeapedMarkers => Series, "markers lie too close to be counted for sure, as at {at}";
    MissedMarker => Point, "what looks like a marker at {at} is in no series";
    HiddenMarker => Point, "the marker at {at} lies under another, and was given that one's place";
    MissingBar => Point, "no bar of this series is seen at {at}";
    MissedBar => Point, "what may be a bar at {at} is in no series";
    MissingBox => Point, "no box is seen at {at}, where one was expected";
    CutOff => Point, "the bar at {at} reaches the edge of the plot, and may go on beyond it";
    HiddenMedian => Point, "no median is seen in the box at {at}, so it was put on the bolder hinge";
    UnsureMedian => Point, "the median at {at} is faint, or another line in its box may be the median";
    UnsureWhisker => Point, "the whisker that was taken to end at {at} may end elsewhere";
    FaintEdge => Point, "no clear edge is seen at {at}, where a bar or a box was taken to end";
    OddWidth => Point, "the bar or box at {at} is not as wide as the others, and may be several or no data";
    OpenInterval => Point, "the interval at {at} ends in an arrow, so it goes on beyond that";
    UnreadTable => Word, "the numbers at risk at {at} do not fit the curves, and were left out";

    UnsureCount { count: u32 } => Word, "the number at risk at {at} was read as {count}, which may be wrong";
    UnseenEdge => Point, "no edge of the band is seen at {at}, so it was taken to go on as before";
    MingledBands => Series, "bands of one colour overlap at {at}, and their edges may be mixed up";

    UnreadColorBar => Figure, "no colour bar could be read for the heat map at {at}";
    UnsureColorBar { from: String, to: String } => Figure,
        "the labels of the colour bar at {at} are few or do not all fit, and were taken to run from {from} to {to}";
    MixedCell => Series, "the cell at {at} has several colours, so the rows or the columns may be miscounted";
    BlankCell => Point, "the cell at {at} has the colour of the paper, and may be empty";
    DoubledColor => Point, "the colour bar has the colour of the cell at {at} twice";
    UnlistedColor => Point, "the colour bar does not have the colour of the cell at {at}, which was left out";
    ContradictedShare { label: String } => Point, "the label at {at} reads {label}, but the angle of its sector does not agree";
    UnreadPie => Figure, "the pie at {at} is not round, and was not read";
    Unnamed => Word, "no name was found for the sector or the spoke at {at}, though others have one";
    UnreadRadar => Figure, "no polygon was found in the radar chart at {at}";
    UnreadRings => Figure,
        "the rings of the radar chart at {at} have no labels that could be read, so the outermost was taken to be 1";
    UnseenInk => Series, "the file draws something at {at} that its rendering does not show";

    NoErrorBars => Series, "no error bar is seen on any of the markers";
    MissingErrorBar => Point, "no error bar is seen at {at}, though others have one";
    HalfErrorBar => Point, "only one half of the error bar at {at} is seen, and the other is given as 0";
    CrowdedErrorBar => Point, "the error bar that ends at {at} runs into other ink";

    MissedEnd => Series, "the trace stops at {at}, short of the end mark";
    Gap { length: u32 } => Point, "the trace crosses {length} px without ink at {at}";
    CloseCall => Point, "another route from {at} is nearly as good";
    MissedColorMark => Series, "the trace does not pass the colour mark at {at}";
    FarMark => Point, "the mark at {at} is not on the traced line";
    ChangedLine => Series, "the line looks different at {at}, and may be another one";
    Tangle => Point, "the ink at {at} is too dense to tell where the line runs";
    Spur => Point, "the ink that leaves the line at {at} may be a narrow peak";
    Turn => Series, "the trace turns at {at}, where a line like it goes straight on";
    Rule => Series, "the trace follows a straight line at {at}, which may be the frame or the grid";
    Hidden { length: u32 } => Point, "the trace runs {length} px under other ink at {at}";
    Interrupted { length: u32 } => Point, "the curve leaves the plot or breaks off at {at}, for {length} px";
}

impl Kind {
    pub fn name(&self) -> &'static str {
        self.into()
    }

    /// Such a doubt goes when the error bars do.
    pub fn is_about_error_bars(&self) -> bool {
        matches!(self, Self::NoErrorBars | Self::MissingErrorBar | Self::HalfErrorBar | Self::CrowdedErrorBar)
    }

    /// Such doubts come from comparing references with the labels, and the next comparison replaces them.
    pub fn is_of_audit(&self) -> bool {
        matches!(
            self,
            Self::ContradictedReference { .. }
                | Self::UnfittingReference { .. }
                | Self::MisplacedReference { .. }
                | Self::ContradictedScale { .. }
                | Self::UnheededBreak { .. }
                | Self::Perspective { .. }
        )
    }

    pub fn about(self, subject: Subject) -> Doubt {
        Doubt { kind: self, subject, at: None }
    }
}

impl Doubt {
    /// About the figure as a whole.
    pub fn plain(text: impl Into<String>) -> Self {
        Kind::Plain { text: text.into() }.about(Subject::Figure)
    }

    pub fn at(self, at: Pixel) -> Self {
        Self { at: Some(at), ..self }
    }

    pub fn is_note(&self) -> bool {
        self.kind.gravity() == Gravity::Note
    }
}

impl Subject {
    pub fn series(self) -> Option<usize> {
        match self {
            Self::Series(series) | Self::Point(series, _) => Some(series),
            _ => None,
        }
    }

    pub fn calibration(self) -> Option<usize> {
        match self {
            Self::Calibration(calibration) | Self::Axis(calibration, _) => Some(calibration),
            _ => None,
        }
    }
}

impl fmt::Display for Doubt {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.kind.words(&self.at.map_or("some place".into(), |at| at.to_string())))
    }
}
