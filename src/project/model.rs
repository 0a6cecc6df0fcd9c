//! What a project holds: positions in pixels and values as typed. Everything else is derived.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::csv_form::CsvForm;
use super::{Corrections, Details, ErrorKind, Kept};
use crate::analysis::columns::Columns;
use crate::axes::{
    Axis, Calibration, CalibrationError, Environment, Kind, Layer, Layers, Library, Mapping, Needs, Surroundings,
    USUAL_PRECISION,
};
use crate::detect::reading::SeriesKind;
use crate::geometry::{Pixel, Size};
use crate::picture::prepare::Steps;
use crate::picture::{Color, Selection};
use crate::trace::{Choice, Control, Controls, Doubt, Marks, Trace};

/// Cheap to clone, since everything large is shared.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Project {
    /// Of its file, and worked out when that is written.
    pub(super) version: u32,
    pub picture: PictureLink,
    /// What is done to a copy of the picture. All positions refer to the result.
    #[serde(default, skip_serializing_if = "is_default")]
    pub prepare: Steps,
    /// Never empty.
    #[serde(deserialize_with = "super::storage::short_list")]
    pub calibrations: Vec<Calibration>,
    /// Never empty.
    #[serde(deserialize_with = "super::storage::short_list")]
    pub series: Vec<Series>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub text_form: TextForm,
    #[serde(default, skip_serializing_if = "is_default")]
    pub csv_form: CsvForm,
    #[serde(default, skip_serializing_if = "is_default")]
    pub columns: Columns,
    /// Scripts of the calculator, by name.
    #[serde(default, skip_serializing_if = "is_default")]
    pub pages: BTreeMap<String, String>,
    /// Doubts about the figure and its calibrations. Read them through [`Project::doubts`].
    #[serde(default, skip_serializing_if = "is_default")]
    pub warnings: Vec<Kept>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub corrections: Corrections,
    /// Of every date that is typed or shown. Empty for UTC.
    #[serde(default, skip_serializing_if = "is_default")]
    pub time_zone: String,
    /// The definitions that it carries. Saving adds those that it has come to use from the user's library.
    #[serde(default, skip_serializing_if = "is_default")]
    pub library: Arc<Library>,
    #[serde(skip)]
    pub surroundings: Surroundings,
}

pub(super) fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// The form of the text export. Its texts are as typed, with their escapes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct TextForm {
    /// What goes before X, before Y, before E1, before E2, and after the last value.
    pub fields: [String; 5],
    pub line_ending: String,
    pub precision: u8,
    /// Whether the result of `exportHeader()` comes first.
    pub header: bool,
}

impl Default for TextForm {
    fn default() -> Self {
        let fields = ["", ",\\s", ",\\s", ",\\s", ""].map(String::from);
        Self { fields, line_ending: "\\n".into(), precision: USUAL_PRECISION, header: true }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct PictureLink {
    /// In a file, relative to the project's folder. In memory, absolute.
    pub path: String,
    pub hash: String,
    /// Of the prepared picture.
    pub size: Size,
    #[serde(default, skip_serializing_if = "is_default")]
    pub selection: Selection,
    #[serde(default, skip_serializing_if = "is_default")]
    pub caption: String,
    /// The picture's file in Base64.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub embedded: Option<Arc<str>>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Series {
    /// No other series has it.
    pub name: String,
    /// The name as the figure prints it, where another series has that already.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub printed_name: Option<String>,
    /// Where its data does not tell. Read it through [`Series::kind`].
    #[serde(rename = "kind", skip_serializing_if = "Option::is_none")]
    pub stated_kind: Option<SeriesKind>,
    /// Whether the values of its bars, boxes or band lie along X.
    #[serde(skip_serializing_if = "is_default")]
    pub is_lying: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error_kind: Option<ErrorKind>,
    /// Of each point that has none of its own.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sample_size: Option<u32>,
    /// Of a survival curve: times with their numbers at risk, and the total of events.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub at_risk: Vec<(f64, u32)>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub events: Option<u32>,
    /// Its fingerprint when the whole plot was read. Once that differs, the person has corrected it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub as_read: Option<u64>,
    /// The colour of its ink, once that is known.
    pub color: Option<Color>,
    /// What its trace and points are drawn in, where not in the preferred colours.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mark_color: Option<Color>,
    pub visible: bool,
    /// An index into the project's calibrations.
    pub calibration: usize,
    pub marks: Marks,
    pub controls: Controls,
    pub choice: Choice,
    /// The tracer's. They outlive the trace when its points become single ones.
    pub doubts: Vec<Doubt>,
    /// Its other doubts.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<Kept>,
    /// Whether a script made its points, and so may replace them.
    #[serde(skip_serializing_if = "is_default")]
    pub is_computed: bool,
    pub data: Data,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Data {
    #[default]
    Empty,
    Traced(Arc<Traced>),
    /// Single points. The vector shares what two versions have in common, so undo steps stay small.
    Points(imbl::Vector<Point>),
}

/// A path, with the marks and controls that gave it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Traced {
    pub marks: Marks,
    pub controls: Controls,
    pub path: Vec<Pixel>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Point {
    pub at: Pixel,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub y_error: Option<ErrorBar>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub x_error: Option<ErrorBar>,
    /// Most points have none. Read them through [`Point::details`].
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub more: Option<Arc<Details>>,
}

/// An error bar, by where it ends.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum ErrorBar {
    /// One end. The other is as far off in value.
    Symmetric(Pixel),
    /// The end with the higher value, then the one with the lower.
    Asymmetric(Pixel, Pixel),
}

impl Point {
    pub fn new(at: Pixel) -> Self {
        Self { at, y_error: None, x_error: None, more: None }
    }
}

impl Default for Series {
    fn default() -> Self {
        Self {
            name: "series 1".into(),
            printed_name: None,
            stated_kind: None,
            is_lying: false,
            error_kind: None,
            sample_size: None,
            at_risk: Vec::new(),
            events: None,
            as_read: None,
            color: None,
            mark_color: None,
            visible: true,
            calibration: 0,
            marks: Marks::default(),
            controls: Controls::default(),
            choice: Choice::default(),
            doubts: Vec::new(),
            warnings: Vec::new(),
            is_computed: false,
            data: Data::Empty,
        }
    }
}

impl Series {
    pub fn kind(&self) -> SeriesKind {
        self.stated_kind.unwrap_or(match self.data {
            Data::Points(_) if self.marks.start.is_none() => SeriesKind::Markers,
            _ => SeriesKind::Curve,
        })
    }

    pub fn set_kind(&mut self, kind: SeriesKind) {
        self.stated_kind = None;
        self.stated_kind = (kind != self.kind()).then_some(kind);
    }

    /// The axis along which its bars, boxes or band have their values.
    pub fn value_axis(&self) -> Axis {
        if self.is_lying { Axis::X } else { Axis::Y }
    }

    /// Sectors have their values without one.
    pub fn needs_calibration(&self) -> bool {
        self.kind() != SeriesKind::Sectors
    }

    /// Takes the result of tracing with the present marks and controls.
    pub fn set_trace(&mut self, trace: Trace) {
        self.data =
            Data::Traced(Arc::new(Traced { marks: self.marks.clone(), controls: self.controls, path: trace.path }));
        self.doubts = trace.doubts;
        self.warnings.clear();
        self.stated_kind.take_if(|kind| *kind != SeriesKind::Steps);
        self.color = Some(trace.ink);
    }

    /// Whether marks or controls have changed since the trace was made.
    pub fn trace_is_outdated(&self) -> bool {
        matches!(&self.data, Data::Traced(traced) if traced.marks != self.marks || traced.controls != self.controls)
    }
}

impl Project {
    pub fn new(picture: PictureLink) -> Self {
        Self {
            version: super::storage::FIRST_VERSION,
            picture,
            calibrations: vec![Calibration::default()],
            series: vec![Series::default()],
            text_form: TextForm::default(),
            prepare: Steps::default(),
            csv_form: CsvForm::default(),
            columns: Columns::default(),
            pages: BTreeMap::new(),
            warnings: Vec::new(),
            corrections: Corrections::default(),
            time_zone: String::new(),
            library: Arc::default(),
            surroundings: Surroundings::default(),
        }
    }

    pub fn mapping(&self, calibration: &Calibration) -> Result<Mapping, CalibrationError> {
        let user = self.series.iter().find(|series| self.calibration_of(series) == calibration);
        Mapping::within(calibration, &self.environment_of(user.unwrap_or(&self.series[0])))
    }

    pub fn environment(&self) -> Environment {
        self.environment_of(&self.series[0])
    }

    fn environment_of(&self, series: &Series) -> Environment {
        let setting = |control: Control| (control.name().into(), series.controls.get(control));
        Environment {
            layers: self.layers(),
            surroundings: self.surroundings.clone(),
            precision: self.text_form.precision,
            time_zone: self.time_zone.clone(),
            picture_path: self.picture.path.clone(),
            controls: Control::ALL.map(setting).into(),
        }
    }

    fn layers(&self) -> Layers {
        Layers { project: self.library.clone(), user: self.surroundings.library() }
    }

    /// The definitions that it must carry to give the same numbers on any machine.
    pub fn used_library(&self) -> Library {
        let (layers, mut needs) = (self.layers(), Needs::default());
        self.calibrations.iter().for_each(|calibration| calibration.add_needs(&layers, &mut needs));
        self.series.iter().for_each(|series| needs.add_code(&layers, series.choice.parts().1, Layer::User));
        self.columns.code().for_each(|code| needs.add_code(&layers, code, Layer::User));
        self.pages.values().for_each(|code| needs.add_code(&layers, code, Layer::User));
        self.prepare.code.iter().for_each(|step| needs.add_code(&layers, step, Layer::User));
        needs.add(&layers, Kind::Function, "exportHeader");
        let mut used = if needs.uses_eval { Library::clone(&self.library) } else { Library::default() };
        // A built-in constant is carried too, since another user's library may give its name another value.
        let carried = needs.found.iter().filter(|(kind, _, layer)| *layer != Layer::BuiltIn || *kind == Kind::Constant);
        carried.for_each(|(kind, name, layer)| used.copy(layers.library(*layer), *kind, name));
        used
    }

    /// Makes these definitions count in this project, in the place of those that it carries by the same names.
    pub fn take_up(&mut self, definitions: &Library) {
        let mut user = Library::clone(&self.surroundings.library());
        user.merge(definitions);
        let mut carried = self.used_library();
        definitions.entries().for_each(|(kind, name)| carried.remove(kind, name));
        let (layers, mut needs) =
            (Layers { project: Arc::new(carried.clone()), user: Arc::new(user) }, Needs::default());
        definitions.entries().for_each(|(kind, name)| needs.add(&layers, kind, name));
        let found = needs.found.iter().filter(|(.., layer)| *layer == Layer::User);
        found.for_each(|(kind, name, _)| carried.copy(&layers.user, *kind, name));
        self.library = Arc::new(carried);
    }

    /// The calibration of one of this project's series.
    pub fn calibration_of(&self, series: &Series) -> &Calibration {
        &self.calibrations[series.calibration]
    }
}
