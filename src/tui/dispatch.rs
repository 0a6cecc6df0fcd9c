//! From an input to whoever acts on it: the overlays from the top down, then the keys' commands.

use std::time::Instant;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers, MouseEvent};

use super::app::{App, Outcome, Request};
use super::extension::EXTENSIONS;
use super::keys::{control, word_key};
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
            Input::Key(key)
                if self.is_busy()
                    && let Some(second) = self.after_esc(key) =>
            {
                self.input(Input::Key(KeyCode::Esc.into()));
                self.input(Input::Key(second));
            }
            Input::Key(key) if key == control('z') && self.keymap.line(key) == Some("suspend") => {
                self.requests.push_back(Request::Background);
            }
            Input::Key(key) if self.is_busy() && (key.code == KeyCode::Esc || key == control('c')) => {
                self.stop_work();
            }
            input => self.waiting.push_back(input),
        }
        self.advance();
    }

    /// A terminal sends Alt with a key just as it sends Esc and then the key. Gives that key, if the two are meant.
    fn after_esc(&self, key: KeyEvent) -> Option<KeyEvent> {
        let may_follow_esc = match key.code {
            KeyCode::Backspace | KeyCode::Delete => false,
            // That only leads to another prompt.
            KeyCode::Char(':') => true,
            _ => !self.is_typing(),
        };
        (may_follow_esc && key.modifiers.contains(KeyModifiers::ALT) && self.keymap.line(key).is_none())
            .then(|| KeyEvent::new(key.code, key.modifiers - KeyModifiers::ALT))
    }

    fn is_typing(&self) -> bool {
        self.overlays.last().is_some_and(|overlay| overlay.takes_text())
    }

    /// What an input means at its turn, if anything.
    fn understood(&mut self, input: Input) -> Option<Input> {
        let Input::Key(key) = input else { return Some(input) };
        if let Some(second) = self.after_esc(key) {
            self.waiting.push_front(Input::Key(second));
            return Some(Input::Key(KeyCode::Esc.into()));
        }
        // Windows reports AltGr, which types characters, as Ctrl with Alt.
        let is_alt_gr = cfg!(windows) && key.modifiers.contains(KeyModifiers::CONTROL);
        let edits_words = self.is_typing() && key.modifiers.contains(KeyModifiers::ALT) && !is_alt_gr;
        if edits_words { word_key(key).map(Input::Key) } else { Some(input) }
    }

    /// Does all that can be done now.
    pub fn advance(&mut self) {
        self.settle();
        while !self.is_busy() && !self.has_quit && self.requests.is_empty() {
            let Some(input) = self.waiting.pop_front() else { break };
            let Some(input) = self.understood(input) else { continue };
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
            Input::Key(key) if key.code == KeyCode::Esc && self.jobs.shown().is_some() => self.stop_work(),
            Input::Key(key) => return self.press(key),
            Input::Mouse(event) => self.notify(|extension, app| (extension.mouse)(app, event)),
            Input::Paste(text) => self.ask_command(text.trim().trim_start_matches(':')),
        }
        Ok(())
    }

    fn stop_work(&mut self) {
        let stopped = self.jobs.stop_foremost();
        self.warn(format!("stopped {stopped}"));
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
