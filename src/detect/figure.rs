//! A picture to read, and what the stages find in it whatever is asked.

use std::sync::{Arc, Mutex, PoisonError};

use super::layout::Layout;
use super::legend::{Entry, entries};
use super::scale::Scales;
use super::scene::Scene;
use super::text::{Word, words};
use crate::geometry::Pixel;
use crate::picture::Picture;
use crate::progress::{Progress, Stopped};

/// It keeps what it has found, so a second reading is quick.
pub struct Figure {
    picture: Arc<Picture>,
    page: Mutex<Option<Arc<Page>>>,
}

pub struct Page {
    pub scene: Scene,
    pub words: Vec<Word>,
    pub layout: Layout,
    /// For each panel.
    pub scales: Vec<Scales>,
    pub entries: Vec<Entry>,
}

impl Figure {
    pub fn new(picture: Arc<Picture>) -> Self {
        Self { picture, page: Mutex::default() }
    }

    pub(super) fn page(&self, progress: &Progress) -> Result<Arc<Page>, Stopped> {
        let kept = || self.page.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(page) = kept().clone() {
            return Ok(page);
        }
        let mut page = Page::of(&self.picture, Pixel::new(1.0, 0.0), progress)?;
        if let Some(right) = page.layout.true_right(&page.words) {
            let turned = Page::of(&self.picture, right, progress)?;
            page = if turned.axes_read() >= page.axes_read() { turned } else { page };
        }
        Ok(kept().insert(Arc::new(page)).clone())
    }
}

impl Page {
    fn of(picture: &Arc<Picture>, right: Pixel, progress: &Progress) -> Result<Self, Stopped> {
        let scene = Scene::of(picture, right, progress)?;
        let words = words(&scene, progress)?;
        let layout = Layout::of(&scene, &words);
        progress.reach(0.7)?;
        let scales = layout.panels.iter().map(|panel| Scales::of(panel, &words, &scene)).collect();
        Ok(Self { entries: entries(&scene, &words, &layout), scene, words, layout, scales })
    }

    fn axes_read(&self) -> usize {
        self.scales.iter().flat_map(|scales| &scales.sides).filter(|scale| scale.numbers.is_some()).count()
    }
}
