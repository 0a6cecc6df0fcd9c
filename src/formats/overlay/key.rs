//! The key, which gives each series' sign and name.

use super::lettering::LINE;
use super::{Drawing, MARK};
use crate::geometry::Pixel;
use crate::picture::Color;
use crate::project::{Data, Project, Series, Sign};

/// In widths of the pen.
const PADDING: f64 = 4.0;
/// The key takes at most this share of the drawing's height.
const MOST_HEIGHT: f64 = 0.6;
/// So many places across and down are tried.
const TRIES: u32 = 8;

impl Drawing {
    /// One series without a name needs no key.
    fn entries<'a>(&self, project: &'a Project) -> (Vec<(Sign, &'a Series)>, Option<String>) {
        let shown = project.series.iter().enumerate().filter(|(_, series)| series.visible && series.has_data());
        let mut entries: Vec<_> = shown.map(|(index, series)| (Sign::of(index), series)).collect();
        if matches!(entries[..], [(_, only)] if !only.is_named()) {
            entries.clear();
        }
        let most = ((MOST_HEIGHT * f64::from(self.pixmap.height()) / (LINE * self.pen)) as usize).max(1);
        let more = (entries.len() > most).then(|| format!("and {} more", entries.len() - most));
        entries.truncate(most);
        (entries, more)
    }

    fn size_of_key(&self, project: &Project) -> Option<Pixel> {
        let (entries, more) = self.entries(project);
        let names = entries.iter().map(|(_, series)| &series.name).chain(&more);
        let widest = names.clone().map(|name| self.width_of(name)).reduce(f64::max)?;
        let rest = Pixel::new(4.0 * MARK + 2.0 * PADDING, LINE * names.count() as f64 + 2.0 * PADDING);
        Some(rest * self.pen + Pixel::new(widest, 0.0))
    }

    /// The top-left corner at which it hides the least of the figure. To be asked before anything is drawn.
    pub(super) fn place_for_key(&self, project: &Project) -> Option<Pixel> {
        let size = self.size_of_key(project)?;
        let room = Pixel::new(self.pixmap.width().into(), self.pixmap.height().into()) - size;
        let level = |at: Pixel| self.pixmap.pixel(at.x as u32, at.y as u32).map_or(0, |it| it.green());
        let detail = |corner: &Pixel| {
            let places = (0..size.y as u32).step_by(2).flat_map(|y| (0..size.x as u32).step_by(2).map(move |x| (x, y)));
            let places = places.map(|(x, y)| *corner + Pixel::new(x.into(), y.into()));
            places.map(|at| u64::from(level(at).abs_diff(level(at + Pixel::new(1.0, 1.0))))).sum::<u64>()
        };
        let share = |step: u32| f64::from(step) / f64::from(TRIES);
        let shares = (0..=TRIES).flat_map(|y| (0..=TRIES).rev().map(move |x| (share(x), share(y))));
        shares.map(|(x, y)| Pixel::new((x * (room.x - 2.0)).max(0.0), (y * (room.y - 2.0)).max(0.0))).min_by_key(detail)
    }

    pub(super) fn key(&mut self, project: &Project, corner: Pixel) {
        let (Some(size), (entries, more), pen) = (self.size_of_key(project), self.entries(project), self.pen) else {
            return;
        };
        self.plate(corner, size);
        let start = |row: usize| corner + Pixel::new(PADDING, PADDING + LINE * row as f64) * pen;
        for (row, (sign, series)) in entries.iter().enumerate() {
            let usual =
                if matches!(series.data, Data::Traced(_)) { self.colors.trace_color } else { self.colors.point_color };
            self.sign(start(row) + Pixel::new(1.5 * MARK, LINE / 2.0) * pen, *sign, series.mark_color.unwrap_or(usual));
            self.write(&series.name, start(row) + Pixel::new(4.0 * MARK * pen, 0.0), Color::WHITE);
        }
        more.into_iter().for_each(|text| self.write(&text, start(entries.len()), Color::WHITE));
    }
}
