//! Checking and correcting what was read: the queue of doubts, corrections on wholes, and the figure's words.

mod adjusting;
mod answers;
mod lettering;
mod missed;
mod picking;
mod queue;
mod sight;
mod tags;
#[cfg(test)]
mod tests;
mod wholes;
mod words;

pub use self::queue::{next_step, words as doubt_in_words};
pub use self::wholes::merge_into;
pub use self::words::{read_sample_size, reword};
use super::app::{App, Outcome};
use super::extension::Extension;

pub const EXTENSION: Extension = Extension {
    commands: &[
        queue::COMMANDS,
        missed::COMMANDS,
        picking::COMMANDS,
        wholes::COMMANDS,
        words::COMMANDS,
        sight::COMMANDS,
    ],
    opened,
    changed: queue::count,
    picture_changed: sight::forget,
    tick: sight::update,
    decorate: |app, scene| {
        sight::decorate(app, scene);
        queue::decorate(app, scene);
    },
    draw: queue::draw_count,
    ..Extension::NONE
};

fn opened(app: &mut App) -> Outcome {
    sight::forget(app)?;
    queue::opened(app)
}
