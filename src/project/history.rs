//! Undo and redo, as whole versions of a project that share their large parts.

use std::collections::VecDeque;

use super::Project;

const MOST_STEPS: usize = 10_000;

struct Step {
    label: String,
    project: Project,
}

pub struct History {
    present: Project,
    past: VecDeque<Step>,
    future: Vec<Step>,
    revision: u64,
    /// How many of the oldest steps have been dropped.
    forgotten: usize,
}

impl History {
    pub fn new(project: Project) -> Self {
        Self { present: project, past: VecDeque::new(), future: Vec::new(), revision: 0, forgotten: 0 }
    }

    pub fn project(&self) -> &Project {
        &self.present
    }

    /// Grows with every change, undo and redo too, so that caches can tell when they are stale.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// Makes a change that can be undone. One that changes nothing leaves no step.
    pub fn edit<T>(&mut self, label: &str, change: impl FnOnce(&mut Project) -> T) -> T {
        let before = self.present.clone();
        let result = change(&mut self.present);
        if self.present != before {
            if self.past.len() == MOST_STEPS {
                self.past.pop_front();
                self.forgotten += 1;
            }
            self.past.push_back(Step { label: label.into(), project: before });
            self.future.clear();
            self.revision += 1;
        }
        result
    }

    /// Makes a change that is undone together with the last one, such as the trace that follows a moved mark.
    pub fn amend(&mut self, change: impl FnOnce(&mut Project)) {
        change(&mut self.present);
        self.revision += 1;
    }

    /// Takes back the last change as if it had never been made.
    pub fn retract(&mut self) {
        self.undo().and_then(|_| self.future.pop());
    }

    /// Marks the present, for [`History::roll_back`] and [`History::join_since`].
    pub fn checkpoint(&self) -> usize {
        self.forgotten + self.past.len()
    }

    /// Takes back all changes since a checkpoint as if they had never been made.
    pub fn roll_back(&mut self, checkpoint: usize) {
        while self.checkpoint() > checkpoint && !self.past.is_empty() {
            self.retract();
        }
    }

    /// Makes one step of all changes since a checkpoint.
    pub fn join_since(&mut self, checkpoint: usize, label: &str) {
        let first = checkpoint.saturating_sub(self.forgotten);
        self.past.truncate(first + 1);
        self.past.get_mut(first).into_iter().for_each(|step| step.label = label.into());
    }

    /// Gives the label of what was undone.
    pub fn undo(&mut self) -> Option<String> {
        let mut step = self.past.pop_back()?;
        let label = self.exchange(&mut step);
        self.future.push(step);
        Some(label)
    }

    pub fn redo(&mut self) -> Option<String> {
        let mut step = self.future.pop()?;
        let label = self.exchange(&mut step);
        self.past.push_back(step);
        Some(label)
    }

    fn exchange(&mut self, step: &mut Step) -> String {
        std::mem::swap(&mut self.present, &mut step.project);
        self.revision += 1;
        step.label.clone()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn undo_and_redo_walk_through_the_edits() {
        let mut history = History::new(Project::new(Default::default()));
        let name = |history: &History| history.project().series[0].name.clone();
        history.edit("rename", |project| project.series[0].name = "a".into());
        history.edit("nothing", |_| ());
        history.amend(|project| project.series[0].name.push('b'));
        assert_eq!(history.undo().as_deref(), Some("rename"));
        assert_eq!((name(&history), history.undo()), ("series 1".into(), None));
        history.redo();
        assert_eq!((name(&history), history.redo()), ("ab".into(), None));
    }
}
