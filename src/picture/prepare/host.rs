//! The functions that steps add to the language.

use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use image::Rgb;

use super::arguments::{Arguments, color};
use super::canvas::Canvas;
use super::table::{STEPS, Step};
use crate::dtc::{Call, Error, Machine, Signature, Value};
use crate::geometry::Pixel;
use crate::picture::Color;

/// So much work that the machine looks at its clock, and at whether it is to stop.
const MUCH_WORK: usize = 1 << 24;

type Access = fn(&mut Canvas, &mut Call) -> Result<Value, Error>;

pub(super) static ACCESS: [(Signature, Access); 5] = [
    (Signature { name: "width", parameters: &[], help: "The picture's width in pixels." }, |canvas, _| {
        Ok(Value::Int(canvas.pixels.width().into()))
    }),
    (Signature { name: "height", parameters: &[], help: "The picture's height in pixels." }, |canvas, _| {
        Ok(Value::Int(canvas.pixels.height().into()))
    }),
    (
        Signature {
            name: "getPixel",
            parameters: &["x", "y"],
            help: "A pixel's [red, green, blue], each from 0 to 255.",
        },
        |canvas, call| {
            let levels = pixel(canvas, call)?.0.map(|level| Value::Int(level.into()));
            Ok(call.machine.new_array(levels.into()))
        },
    ),
    (
        Signature { name: "brightness", parameters: &["x", "y"], help: "How light a pixel looks, from 0 to 255." },
        |canvas, call| Ok(Value::Int(pixel(canvas, call)?.luma().into())),
    ),
    (
        Signature {
            name: "setPixel",
            parameters: &["x", "y", "color"],
            help: "Gives a pixel in the region a colour: \"#rrggbb\", [r, g, b] or a grey.",
        },
        |canvas, call| {
            let ((x, y), color) = (place(canvas, call)?, color(call, 2)?);
            if canvas.is_selected(x, y) {
                Arc::make_mut(&mut canvas.pixels).put_pixel(x, y, Rgb(color.0));
            }
            Ok(Value::Nothing)
        },
    ),
];

fn place(canvas: &Canvas, call: &Call) -> Result<(u32, u32), Error> {
    let (at, (width, height)) = (Pixel::new(call.number(0)?, call.number(1)?), canvas.pixels.dimensions());
    if (0.0..f64::from(width)).contains(&at.x) && (0.0..f64::from(height)).contains(&at.y) {
        return Ok((at.x as u32, at.y as u32));
    }
    let [x, y] = [at.x, at.y].map(crate::number::text);
    Err(format!("{}(): {x},{y} is outside the picture, which is {width} by {height} pixels", call.name()).into())
}

fn pixel(canvas: &Canvas, call: &Call) -> Result<Color, Error> {
    place(canvas, call).map(|(x, y)| Color(canvas.pixels.get_pixel(x, y).0))
}

/// Those of the steps, in the table's order, and then those for size and pixels.
pub fn signatures() -> impl Iterator<Item = Signature> {
    static TEXTS: LazyLock<Vec<Vec<String>>> = LazyLock::new(|| STEPS.iter().map(Step::declarations).collect());
    static PARAMETERS: LazyLock<Vec<Vec<&str>>> =
        LazyLock::new(|| TEXTS.iter().map(|texts| texts.iter().map(String::as_str).collect()).collect());
    let steps = STEPS.iter().zip(PARAMETERS.iter());
    let steps = steps.map(|(step, parameters)| Signature { name: step.name, parameters, help: step.help });
    steps.chain(ACCESS.iter().map(|(signature, _)| *signature))
}

/// A canvas that a machine's functions act on.
#[derive(Clone)]
pub(super) struct Easel(Arc<Mutex<Canvas>>);

impl Easel {
    pub fn new(canvas: Canvas, machine: &mut Machine) -> Self {
        let whole = Self(Arc::new(Mutex::new(canvas)));
        for (step, signature) in STEPS.iter().zip(signatures()) {
            let easel = whole.clone();
            machine.define(signature, move |call| easel.run(step, call));
        }
        for &(signature, access) in &ACCESS {
            let easel = whole.clone();
            machine.define(signature, move |call| access(&mut easel.canvas(), call));
        }
        whole
    }

    pub fn canvas(&self) -> MutexGuard<'_, Canvas> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// A step's time counts towards the limit of the whole command, but not against `setRuntime`: a project must
    /// not fail to open on a slower machine.
    fn run(&self, step: &Step, call: &mut Call) -> Result<Value, Error> {
        let arguments = Arguments::read(step, call)?;
        call.work(MUCH_WORK)?;
        let runtime = call.set_runtime(Duration::MAX);
        let done = (step.run)(&mut self.canvas(), &arguments);
        let counted = call.work(MUCH_WORK);
        call.set_runtime(runtime);
        counted?;
        done.map(|()| Value::Nothing).map_err(|fault| format!("{}(): {}", step.name, fault.0).into())
    }
}
