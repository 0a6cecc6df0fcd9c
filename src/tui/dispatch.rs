//! From an input to whoever acts on it: the overlays from the top down, then the keys' commands.

use std::time::Instant;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers, MouseEvent};

use super::app::{App, Outcome, Request};
use super::extension::EXTENSIONS;
use super::keys::control;
use super::overlays::{Flow, Overlay};

#[derive(Clone, Debug, PartialEq)]
pub enum Input {
    Key(KeyEvent),
    Paste(String),
    Mouse(MouseEvent),
}

impl App {
    /// Takes an input. It acts in its turn, once no work holds it up.
    pub fn input(&mut self, input: Input) {
        match input {
            // A terminal sends Alt with a letter just as it sends Esc and then the letter.
            Input::Key(key @ KeyEvent { code: KeyCode::Char(_), modifiers, .. })
                if modifiers.contains(KeyModifiers::ALT) && self.keymap.line(key).is_none() =>
            {
                self.input(Input::Key(KeyCode::Esc.into()));
                self.input(Input::Key(KeyEvent::new(key.code, modifiers - KeyModifiers::ALT)));
            }
            Input::Key(key) if key == control('z') && self.keymap.line(key) == Some("suspend") => {
                self.requests.push_back(Request::Background);
            }
            Input::Key(key) if self.is_busy() && (key.code == KeyCode::Esc || key == control('c')) => {
                let stopped = self.jobs.stop_awaited();
                self.warn(format!("stopped {stopped}"));
            }
            input => self.waiting.push_back(input),
        }
        self.advance();
    }

    /// Does all that can be done now.
    pub fn advance(&mut self) {
        self.settle();
        while !self.is_busy() && !self.has_quit && self.requests.is_empty() {
            let Some(input) = self.waiting.pop_front() else { break };
            let outcome = self.act_on(input);
            self.report(outcome);
            self.settle();
        }
    }

    pub fn is_busy(&self) -> bool {
        self.jobs.awaited().is_some()
    }

    /// When `advance` is due though no input comes and no job ends.
    pub fn wake_at(&self) -> Option<Instant> {
        let extensions = EXTENSIONS.iter().filter_map(|extension| (extension.wake_at)(self));
        extensions.chain(self.overlays.iter().filter_map(|overlay| overlay.wake_at())).chain(self.jobs.wake_at()).min()
    }

    fn settle(&mut self) {
        while let Some(finish) = self.jobs.take_finished() {
            let outcome = finish(self);
            self.report(outcome);
        }
        for index in (0..self.overlays.len()).rev() {
            self.offer(index, |overlay, app| overlay.tick(app));
        }
        self.asked_side_width = self.overlays.iter().map(|overlay| overlay.side_width()).max().unwrap_or(0);
        let revision = self.document.history.revision();
        if std::mem::replace(&mut self.announced_revision, revision) != revision {
            self.notify(|extension, app| (extension.changed)(app));
        }
        self.notify(|extension, app| (extension.tick)(app));
    }

    fn act_on(&mut self, input: Input) -> Outcome {
        if !matches!(input, Input::Mouse(_)) {
            self.message = None;
        }
        let is_taken = (0..self.overlays.len()).rev().any(|index| {
            let flow = self.offer(index, |overlay, app| match &input {
                Input::Key(key) if *key == control('c') => overlay.key(KeyCode::Esc.into(), app),
                Input::Key(key) => overlay.key(*key, app),
                Input::Paste(text) => overlay.paste(text, app),
                Input::Mouse(event) => overlay.mouse(*event, app),
            });
            flow != Flow::Pass
        });
        match input {
            _ if is_taken => {}
            Input::Key(key) => return self.press(key),
            Input::Mouse(event) => self.notify(|extension, app| (extension.mouse)(app, event)),
            Input::Paste(text) => self.ask_command(text.trim().trim_start_matches(':')),
        }
        Ok(())
    }

    /// Runs the command of a key.
    pub fn press(&mut self, key: KeyEvent) -> Outcome {
        self.keymap.line(key).map(str::to_owned).map_or(Ok(()), |line| self.execute(&line))
    }

    /// The overlay is off the stack during the call, and goes back under any that it opens.
    fn offer(&mut self, index: usize, call: impl FnOnce(&mut dyn Overlay, &mut Self) -> Outcome<Flow>) -> Flow {
        if index >= self.overlays.len() {
            return Flow::Pass;
        }
        let mut overlay = self.overlays.remove(index);
        let flow = call(overlay.as_mut(), self).unwrap_or_else(|failure| {
            self.report(Err(failure));
            Flow::Stay
        });
        if flow != Flow::Close {
            self.overlays.insert(index.min(self.overlays.len()), overlay);
        }
        flow
    }
}
