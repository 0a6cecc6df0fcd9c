//! Printing a figure with viuer, which is let near the terminal's replies only for a limited time.

use std::io::{self, Write};
use std::sync::{Arc, mpsc};
use std::time::Duration;

use image::RgbImage;
use viuer::{Config, KittySupport, ViuError};

use crate::formats::overlay;
use crate::geometry::Pixel;
use crate::picture::{Picture, Pyramid, Window};
use crate::project::Project;
use crate::settings::preferences::{ColorDepth, DisplayMode};
use crate::tui::probe::{self, Screen};

const PATIENCE: Duration = Duration::from_secs(2);
const FEWEST_ROWS: u16 = 12;
const MOST_ROWS: f64 = 500.0;
/// viuer sizes a sixel image in cells of so many pixels, whatever the terminal's are, and makes none wider than this.
const SIXEL_CELL: (u32, u32) = (6, 12);
const WIDEST_SIXEL: f64 = 996.0;
/// No more pixels than this are sent across or down.
const LONGEST_SIDE: f64 = 2400.0;

/// The most cells that the figure may take.
#[derive(Clone, Copy)]
pub struct Room {
    columns: f64,
    rows: f64,
}

impl Room {
    /// With room for so many lines below, and for the prompt.
    pub fn on(screen: &Screen, width: Option<u16>, lines: usize) -> Self {
        let rows = screen.rows.filter(|_| width.is_none()).map(|rows| {
            let left = rows.saturating_sub(u16::try_from(lines + 2).unwrap_or(u16::MAX));
            left.max(rows * 2 / 3).max(FEWEST_ROWS)
        });
        Self { columns: width.unwrap_or(screen.columns).into(), rows: rows.map_or(MOST_ROWS, f64::from) }
    }
}

pub fn print(picture: Picture, project: &Project, screen: &Screen, room: Room) -> io::Result<()> {
    let display = agreed(screen);
    let whole = Pixel::new(picture.size().width.into(), picture.size().height.into());
    let cell = Pixel::new(screen.cell.0.into(), screen.cell.1.into());
    let widest = if display == DisplayMode::Sixel { WIDEST_SIXEL } else { f64::MAX };
    // The figure's size on the screen, in pixels and in cells.
    let shown = whole * ((room.columns * cell.x).min(widest) / whole.x).min(room.rows * cell.y / whole.y);
    let count = |length: f64| (length.round() as u32).max(1);
    let (columns, rows) = (count(shown.x / cell.x), count(shown.y / cell.y));
    let pyramid = Pyramid::new(Arc::new(picture));
    let plain = Config {
        absolute_offset: false,
        width: Some(columns),
        height: Some(rows),
        truecolor: screen.colors == ColorDepth::Truecolor,
        use_kitty: display == DisplayMode::Kitty,
        use_iterm: display == DisplayMode::Iterm2,
        use_sixel: display == DisplayMode::Sixel,
        ..Config::default()
    };
    let (size, config) = match display {
        DisplayMode::Kitty | DisplayMode::Iterm2 => {
            let sent = shown * (LONGEST_SIDE / shown.x.max(shown.y)).min(1.0);
            ((count(sent.x), count(sent.y)), plain)
        }
        DisplayMode::Sixel => {
            let (across, down) = (count(shown.x / f64::from(SIXEL_CELL.0)), count(shown.y / f64::from(SIXEL_CELL.1)));
            ((across * SIXEL_CELL.0, down * SIXEL_CELL.1), Config { width: Some(across), height: Some(down), ..plain })
        }
        DisplayMode::Braille | DisplayMode::Ascii => {
            let image = drawn(&pyramid, project, (2 * columns, 4 * rows));
            return io::stdout().write_all(probe::as_text(&image, pyramid.paper(), display).as_bytes());
        }
        _ => ((columns, 2 * rows), plain),
    };
    let image = drawn(&pyramid, project, size).into();
    let print = move || viuer::print(&image, &config);
    // On its own machine, viuer waits for kitty to say that it has read the image's file.
    let waits = display == DisplayMode::Kitty && viuer::get_kitty_support() == KittySupport::Local;
    match if waits { patiently(print) } else { Some(print()) } {
        Some(Err(ViuError::Io(error))) => Err(error),
        Some(Err(ViuError::KittyResponse(_))) | None => io::stdout().write_all(b"\r\n"),
        Some(Err(error)) => Err(io::Error::other(error.to_string())),
        Some(Ok(_)) => io::stdout().write_all(if display == DisplayMode::Sixel { b"\n" } else { b"\r" }),
    }
}

/// The screen's display, if viuer finds by its own questions that it can use that too.
fn agreed(screen: &Screen) -> DisplayMode {
    let is_usable = match screen.display {
        DisplayMode::Braille | DisplayMode::Ascii => true,
        DisplayMode::Iterm2 => viuer::is_iterm_supported(),
        DisplayMode::Kitty if screen.answers => {
            patiently(viuer::get_kitty_support).is_some_and(|support| support != KittySupport::None)
        }
        DisplayMode::Sixel if screen.answers => patiently(viuer::is_sixel_supported) == Some(true),
        _ => false,
    };
    if is_usable { screen.display } else { DisplayMode::HalfBlocks }
}

/// For what waits for a reply, and would wait for ever. Raw mode keeps the reply off the screen.
fn patiently<T: Send + 'static>(ask: impl FnOnce() -> T + Send + 'static) -> Option<T> {
    let (sender, receiver) = mpsc::channel();
    crossterm::terminal::enable_raw_mode().ok()?;
    let _ = std::thread::Builder::new().spawn(move || sender.send(ask()));
    let answer = receiver.recv_timeout(PATIENCE).ok();
    let _ = crossterm::terminal::disable_raw_mode();
    answer
}

/// The marks are drawn after shrinking, so that they stay in view.
fn drawn(pyramid: &Pyramid, project: &Project, (columns, rows): (u32, u32)) -> RgbImage {
    let size = pyramid.picture().size();
    let step = Pixel::new(f64::from(size.width) / f64::from(columns), f64::from(size.height) / f64::from(rows));
    let image = pyramid.sample(Window { origin: Pixel::default(), step, columns, rows }, pyramid.paper());
    let pen = (f64::from(columns.max(rows)) / 700.0).max(0.25);
    overlay::draw_scaled(&image, Pixel::new(1.0 / step.x, 1.0 / step.y), pen, project)
}
