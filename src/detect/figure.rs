//! A picture to read, and what the stages find in it whatever is asked.

use std::sync::{Arc, Mutex, PoisonError};

use super::layout::{Layout, Panel};
use super::legend::{Entry, entries};
use super::perspective::slanted_frame;
use super::scale::{Polar, Scales, relabel, trust_runs};
use super::scene::Scene;
use super::text::{Word, words};
use crate::extent::Rect;
use crate::geometry::Pixel;
use crate::picture::Picture;
use crate::picture::prepare::Warp;
use crate::progress::{Progress, Stopped};

/// It keeps what it has found, so a second reading is quick.
pub struct Figure {
    pub(super) picture: Arc<Picture>,
    page: Mutex<Option<Arc<Page>>>,
}

pub struct Page {
    pub scene: Scene,
    pub words: Vec<Word>,
    pub layout: Layout,
    /// For each panel.
    pub scales: Vec<Scales>,
    pub entries: Vec<Entry>,
    /// The corners in the picture of the frame through which it was read, if that is seen in perspective.
    pub perspective: Option<[Pixel; 4]>,
    /// The way that its text runs, if it lies on its side.
    true_right: Option<Pixel>,
}

impl Figure {
    pub fn new(picture: Arc<Picture>) -> Self {
        Self { picture, page: Mutex::default() }
    }

    /// If it has been read.
    pub(super) fn known_page(&self) -> Option<Arc<Page>> {
        self.page.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub(super) fn page(&self, progress: &Progress) -> Result<Arc<Page>, Stopped> {
        if let Some(page) = self.known_page() {
            return Ok(page);
        }
        let level = Pixel::new(1.0, 0.0);
        let slanted =
            slanted_frame(&self.picture).map(|corners| Page::of(&self.picture, Some(corners), level, progress));
        let mut page = match slanted.transpose()?.filter(|page| page.axes_read() > 0) {
            Some(page) => page,
            None => Page::of(&self.picture, None, level, progress)?,
        };
        if let Some(right) = page.true_right {
            let turned = Page::of(&self.picture, page.perspective, right, progress)?;
            page = if turned.axes_read() >= page.axes_read() { turned } else { page };
        }
        Ok(self.page.lock().unwrap_or_else(PoisonError::into_inner).insert(Arc::new(page)).clone())
    }
}

impl Page {
    fn of(
        picture: &Arc<Picture>,
        perspective: Option<[Pixel; 4]>,
        right: Pixel,
        progress: &Progress,
    ) -> Result<Self, Stopped> {
        let scene = Scene::of(picture, perspective.and_then(Warp::square_on), right, progress)?;
        let mut words = words(&scene, progress)?;
        trust_runs(&mut words);
        let mut layout = Layout::of(&scene, &words);
        let true_right = layout.true_right(&words);
        let polars = Polar::all(&words, &scene.sheet);
        let disc = |polar: &Polar| Rect::around(polar.center, polar.radius);
        layout.panels.retain(|panel| polars.iter().all(|it| !disc(it).contains(panel.plot.middle())));
        relabel(&mut layout, &mut words, &scene);
        progress.reach(0.7)?;
        let mut scales: Vec<Scales> = layout.panels.iter().map(|panel| Scales::of(panel, &words, &scene)).collect();
        for polar in polars {
            layout.panels.push(Panel::anywhere(disc(&polar)));
            scales.push(Scales { polar: Some(polar), ..Scales::default() });
        }
        Ok(Self { entries: entries(&scene, &words, &layout), scene, words, layout, scales, perspective, true_right })
    }

    fn axes_read(&self) -> usize {
        let read =
            |it: &Scales| it.sides.iter().filter(|it| it.numbers.is_some()).count() + 2 * it.polar.iter().count();
        self.scales.iter().map(read).sum()
    }
}
