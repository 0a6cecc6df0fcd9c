//! The JSON, as far as it is read or written. Other keys are passed over.

use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};
use serde_json::Value as Json;

use crate::geometry::Pixel;

/// The keys of a point's metadata under which its errors are kept.
pub const ERROR_KEYS: [&str; 4] = ["e1", "e2", "xe1", "xe2"];

#[derive(Default, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct File {
    pub version: Vec<u32>,
    pub axes_coll: Vec<Axes>,
    pub dataset_coll: Vec<Dataset>,
    pub measurement_coll: Vec<Measurements>,
    #[serde(skip_serializing)]
    pub wpd: Option<Version3>,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Version3 {
    pub axes_type: Option<String>,
    pub axes_parameters: Option<Axes>,
    pub calibration: Option<Vec<Mark>>,
    pub data_series: Option<Vec<Dataset>>,
    pub distance_measurement_data: Option<Vec<IgnoredAny>>,
    pub angle_measurement_data: Option<Vec<IgnoredAny>>,
}

/// Each type of axes has some of these settings.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Axes {
    pub name: String,
    #[serde(rename = "type")]
    pub kind: String,
    pub is_log_x: Option<bool>,
    pub is_log_y: Option<bool>,
    pub no_rotation: Option<bool>,
    pub is_log: Option<bool>,
    pub is_degrees: Option<bool>,
    pub is_clockwise: Option<bool>,
    pub is_range100: Option<bool>,
    pub is_normal_orientation: Option<bool>,
    pub calibration_points: Vec<Mark>,
    #[serde(skip_serializing)]
    pub is_rotated: Option<bool>,
    #[serde(skip_serializing)]
    pub scale_length: Json,
    #[serde(skip_serializing)]
    pub origin_location: Option<String>,
    #[serde(skip_serializing)]
    pub image_height: Json,
    #[serde(skip_serializing)]
    pub start_time: Json,
    #[serde(skip_serializing)]
    pub rotation_time: Option<String>,
    #[serde(skip_serializing)]
    pub rotation_direction: Option<String>,
}

/// A calibration point. Its values are numbers, or texts as typed.
#[derive(Clone, Serialize, Deserialize)]
pub struct Mark {
    pub px: f64,
    pub py: f64,
    #[serde(default)]
    pub dx: Json,
    #[serde(default)]
    pub dy: Json,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Dataset {
    pub name: String,
    pub axes_name: String,
    #[serde(rename = "colorRGB", skip_serializing_if = "Option::is_none")]
    pub color: Option<Vec<f64>>,
    pub metadata_keys: Option<Vec<String>>,
    pub data: Vec<Datum>,
    #[serde(skip_serializing)]
    pub group_names: Option<Vec<String>>,
    #[serde(skip_serializing)]
    pub auto_detection_data: Option<Detection>,
    /// Which of the project's pictures it is on, from 0, and which page of a PDF, from 1.
    #[serde(skip_serializing)]
    pub file: Option<usize>,
    #[serde(skip_serializing)]
    pub page: Option<usize>,
}

#[derive(Serialize, Deserialize)]
pub struct Datum {
    pub x: f64,
    pub y: f64,
    /// A list in the order of the dataset's keys, or in later versions an object.
    #[serde(default, skip_serializing_if = "Json::is_null")]
    pub metadata: Json,
    /// What the program worked out for it.
    #[serde(default)]
    pub value: Option<Vec<Option<f64>>>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Detection {
    pub mask: Option<Vec<IgnoredAny>>,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Measurements {
    #[serde(rename = "type")]
    pub kind: String,
    #[serde(skip_serializing)]
    pub data: Vec<IgnoredAny>,
}

impl File {
    /// Version 3 has one set of axes, and other names for the rest.
    pub fn modernized(mut self) -> Self {
        let Some(old) = self.wpd.take() else { return self };
        let axes = old.axes_type.map(|kind| Axes {
            kind,
            calibration_points: old.calibration.unwrap_or_default(),
            ..old.axes_parameters.unwrap_or_default()
        });
        let measured = [("Distance", old.distance_measurement_data), ("Angle", old.angle_measurement_data)];
        Self {
            axes_coll: axes.into_iter().collect(),
            dataset_coll: old.data_series.unwrap_or_default(),
            measurement_coll: measured
                .map(|(kind, data)| Measurements { kind: kind.into(), data: data.unwrap_or_default() })
                .into(),
            ..self
        }
    }
}

impl Axes {
    /// Its first calibration points, with their places.
    pub fn marks<const COUNT: usize>(&self) -> Result<([Pixel; COUNT], &[Mark]), String> {
        let marks = self.calibration_points.get(..COUNT).ok_or(format!("they need {COUNT} calibration points"))?;
        let mut places = [Pixel::default(); COUNT];
        for (place, mark) in places.iter_mut().zip(marks) {
            *place = (mark.px, mark.py).try_into()?;
        }
        Ok((places, marks))
    }
}

impl Datum {
    pub fn at(&self) -> Result<Pixel, String> {
        (self.x, self.y).try_into()
    }
}

impl Dataset {
    pub fn keys(&self) -> &[String] {
        self.metadata_keys.as_deref().unwrap_or_default()
    }

    /// One item of a point's metadata.
    pub fn note<'a>(&self, datum: &'a Datum, key: &str) -> Option<&'a Json> {
        let note = match &datum.metadata {
            Json::Array(notes) => notes.iter().zip(self.keys()).find(|(_, own)| own.eq_ignore_ascii_case(key))?.0,
            notes => notes.get(key)?,
        };
        Some(note).filter(|note| !note.is_null())
    }
}
