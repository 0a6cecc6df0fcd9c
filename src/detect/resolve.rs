//! The last stage: the proposals that explain the ink of each panel best, as a reading with its doubts.

use super::calibration::{Graduation, described, graduate};
use super::charts::{CHARTS, Place, Plot, Proposal};
use super::figure::{Figure, Page};
use super::layout::{Panel, Role};
use super::reading::{Geometry, Reading, Request, Series};
use super::scale::Scales;
use super::scene::Map;
use super::second_axis::{arrows, share_out};
use crate::axes::Calibration;
use crate::doubt::{Doubt, Kind, Subject};
use crate::extent::Rect;
use crate::geometry::{Axis, Pixel};
use crate::picture::pieces::pixel;
use crate::progress::{Progress, Stopped};
use crate::sequence::least;

/// Bars or boxes that have less than this share of the ink of the curves and markers are parts of those.
const LEAST_AREA_INK: f64 = 0.6;
/// How far from its panel a reference may be, as a share of the panel's size.
const REFERENCE_REACH: f64 = 0.35;

pub fn read(figure: &Figure, request: &Request, progress: &Progress) -> Result<Reading, Stopped> {
    let (page, mut reading) = (figure.page(progress)?, Reading::default());
    let panels = &page.layout.panels;
    let name = |index: usize| panels[index].letter.clone().unwrap_or_else(|| (index + 1).to_string());
    if let Some(calibration) = &request.calibration {
        let index = panel_of(&page, calibration, request);
        let (loose, unread) = (Panel::anywhere(page.scene.sheet.bounds), Scales::default());
        let (panel, scales) = index.map_or((&loose, &unread), |index| (&panels[index], &page.scales[index]));
        reading.doubts.extend(
            (index.is_none() && request.within.is_none()).then(|| Kind::NoFrame.about(Subject::Calibration(0))),
        );
        read_panel(page.plot(panel, scales, request, progress), index.map(name).unwrap_or_default(), &mut reading)?;
        return progress.reach(1.0).map(|()| reading);
    }
    let is_asked_for = |&index: &usize| {
        let is_named = |asked: &String| {
            asked.trim_matches(['(', ')']).eq_ignore_ascii_case(&name(index)) || *asked == (index + 1).to_string()
        };
        let is_within = |region: &crate::geometry::Region| {
            panels[index].plot.spread(12).any(|at| region.contains(page.scene.sheet.to_picture(at)))
        };
        request.panel.as_ref().is_none_or(is_named) && request.within.as_ref().is_none_or(is_within)
    };
    let chosen: Vec<usize> = (0..panels.len()).filter(is_asked_for).collect();
    let remark = match (chosen.len(), &request.panel) {
        (0, Some(asked)) if !panels.is_empty() => Some(Kind::NoSuchPanel {
            asked: asked.clone(),
            present: (0..panels.len()).map(name).collect::<Vec<_>>().join(", "),
        }),
        (0, _) => Some(Kind::NoAxes),
        (count, _) => (count > 1).then_some(Kind::SeveralPanels { count }),
    };
    reading.doubts.extend(remark.map(|kind| kind.about(Subject::Figure)));
    for index in chosen {
        read_panel(page.plot(&panels[index], &page.scales[index], request, progress), name(index), &mut reading)?;
    }
    reading.axes.iter_mut().for_each(|axes| axes.calibration.perspective = page.perspective);
    progress.reach(1.0).map(|()| reading)
}

/// The panel that the references are on or beside, and any marker that was pointed at. An inset goes before the plot around it.
pub(super) fn panel_of(page: &Page, calibration: &Calibration, request: &Request) -> Option<usize> {
    let places: Vec<_> =
        calibration.places().into_iter().chain(request.like).map(|at| page.scene.sheet.view.to_raster(at)).collect();
    let plot = |index: usize| page.layout.panels[index].plot;
    let distance = |index: usize| places.iter().map(|&at| plot(index).distance(at)).fold(0.0, f64::max);
    let nearest =
        least(0..page.layout.panels.len(), |&index| distance(index).max(5.0) + 1e-3 * plot(index).longer_side())?;
    (distance(nearest) < REFERENCE_REACH * plot(nearest).longer_side()).then_some(nearest)
}

impl Page {
    pub(super) fn plot<'a>(
        &'a self,
        panel: &'a Panel,
        scales: &'a Scales,
        request: &'a Request,
        progress: &'a Progress,
    ) -> Plot<'a> {
        let panels = &self.layout.panels;
        let is_nearest = |at| {
            least(panels, |it| it.plot.distance(at) + 1e-6 * it.plot.area()).is_none_or(|it| it.plot == panel.plot)
        };
        let mut entries: Vec<_> = self.entries.iter().filter(|entry| is_nearest(entry.sample.middle())).collect();
        // One legend may serve all panels.
        if entries.is_empty()
            || self.entries.iter().all(|entry| panels.iter().all(|it| !it.plot.contains(entry.sample.middle())))
                && entries.len() < 2
        {
            entries = self.entries.iter().collect();
        }
        let is_free = |bounds: Rect| self.entries.iter().all(|entry| !entry.name.bounds.contains(bounds.middle()));
        let notes = self
            .words
            .iter()
            .zip(&self.layout.roles)
            .filter(|(word, role)| **role == Role::Other && is_free(word.bounds()));
        let notes = notes
            .map(|(word, _)| word)
            .filter(|word| panel.room.distance(word.outline.at(0.0)) < 4.0 * word.outline.height)
            .collect();
        let others = panels.iter().filter(|it| {
            it.plot != panel.plot && !it.plot.contains(panel.plot.middle()) || it.plot.area() < 0.5 * panel.plot.area()
        });
        let others = others.filter(|_| panels.iter().any(|it| it.plot == panel.plot)).map(Panel::with_labels);
        let samples = self.entries.iter().map(|entry| entry.sample.grown(1.5));
        let bar = panel
            .color_bar
            .as_ref()
            .map(|side| Rect::along(side.axis, side.span, crate::extent::Interval::around(side.across, 25.0)));
        let foreign = samples.chain(others).chain(bar.filter(|bar| bar.shared_area(panel.plot) == 0.0)).collect();
        Plot {
            scene: &self.scene,
            panel,
            scales,
            entries,
            words: &self.words,
            notes,
            foreign,
            beneath: Vec::new(),
            request,
            progress,
        }
    }
}

/// The best of the charts that fill a plot, if any, and what is drawn over it.
fn best_proposals(plot: &mut Plot) -> Result<Vec<Proposal>, Stopped> {
    let (kind, like) = (plot.request.kind, plot.request.like);
    let proposals = |plot: &Plot, place: Place| {
        let mut proposals = Vec::<Proposal>::new();
        for chart in CHARTS.iter().filter(|it| it.place == place && kind.is_none_or(|kind| it.kinds.contains(&kind))) {
            if !proposals.iter().any(|it| it.is_whole) {
                proposals.push((chart.propose)(plot)?);
            }
        }
        Ok(proposals)
    };
    if plot.panel.is_round {
        return proposals(plot, Place::Round);
    }
    let fillings = if like.is_none() { proposals(plot, Place::Filling)? } else { Vec::new() };
    let filling = least(fillings, |it| -it.ink).filter(|it| it.is_whole || !it.series.is_empty());
    let Some(filling) = filling else { return proposals(plot, Place::Overlay) };
    if filling.is_whole {
        return Ok(vec![filling]);
    }
    plot.beneath = filling.areas.clone();
    let over = proposals(plot, Place::Overlay)?;
    if filling.ink > LEAST_AREA_INK * curve_ink(plot, &filling.areas).max(over.iter().map(|it| it.ink).sum())
        && (filling.ink > 0.25 * plot.panel.plot.longer_side() || kind.is_some())
    {
        return Ok([filling].into_iter().chain(over).collect());
    }
    plot.beneath.clear();
    proposals(plot, Place::Overlay)
}

/// The length of what the map takes for curves in a plot, outside these areas.
fn curve_ink(plot: &Plot, areas: &[Rect]) -> f64 {
    let places = plot.scene.maps.map(Map::Curve).above(160);
    let is_free = |at: &Pixel| plot.panel.plot.contains(*at) && !areas.iter().any(|area| area.contains(*at));
    places.inked().map(|(x, y)| Pixel::center_of(x, y)).filter(is_free).count() as f64 / 2.0
}

fn read_panel(mut plot: Plot, name: String, reading: &mut Reading) -> Result<(), Stopped> {
    let (index, first, mut groups) = (reading.axes.len(), reading.series.len(), None);
    let mut own_calibration = None;
    let arrows = arrows(&plot);
    plot.foreign.extend(arrows.iter().map(|it| it.bounds));
    for proposal in best_proposals(&mut plot)? {
        let offset = reading.series.len();
        let placed = |subject: Subject| match subject {
            Subject::Series(series) => Subject::Series(offset + series),
            Subject::Point(series, point) => Subject::Point(offset + series, point),
            Subject::Figure if proposal.series.is_empty() => Subject::Figure,
            _ => Subject::Calibration(index),
        };
        reading
            .doubts
            .extend(proposal.doubts.iter().map(|doubt| Doubt { subject: placed(doubt.subject), ..doubt.clone() }));
        reading.series.extend(proposal.series.into_iter().map(|series| Series { axes: index, ..series }));
        groups = groups.or(proposal.categories);
        own_calibration = own_calibration.or(proposal.calibration);
    }
    let (plot, doubts) = (&plot, &mut reading.doubts);
    if plot.panel.is_round {
        let unread = if plot.panel.web.is_some() { Kind::UnreadRadar } else { Kind::UnreadPie };
        let unread = unread.about(Subject::Figure).at(plot.at(plot.panel.plot.middle()));
        doubts.extend((reading.series.len() == first).then_some(unread));
        let mut axes = described(plot, name, plot.panel.sides.each_ref(), index, doubts);
        if let Some(own) = own_calibration {
            doubts.extend(against_legend(plot, &reading.series[first..], index, first));
            let own = Calibration { name: axes.calibration.name, ..own };
            axes.calibration = plot.request.calibration.clone().unwrap_or(own);
        }
        reading.axes.push(axes);
        return Ok(());
    }
    let unseen =
        plot.scene.sheet.picture.drawing().into_iter().flat_map(|drawing| drawing.unseen.iter().copied().map(pixel));
    let unseen = unseen.filter(|&at| plot.panel.plot.contains(plot.scene.sheet.view.to_raster(at))).take(1);
    doubts.extend(unseen.map(|at| Kind::UnseenInk.about(Subject::Calibration(index)).at(at)));
    if plot.request.like.is_none() {
        doubts.extend(against_legend(plot, &reading.series[first..], index, first));
    }
    let sides = plot.panel.sides.each_ref();
    let mut axes = described(plot, name, sides, index, doubts);
    let graduations = Axis::BOTH.map(|axis| Graduation::of(plot, axis, groups.as_ref()));
    let lone_axis = plot.request.calibration.as_ref().map(|given| given.lone_axis());
    if groups.as_ref().is_some_and(|(along, _)| {
        lone_axis.map_or(matches!(graduations[*along as usize], Graduation::Categories(_)), |it| it.is_some())
    }) {
        reading.series[first..].iter_mut().for_each(|series| series.geometry.leave_names_to_axis());
    }
    if let Some(given) = &plot.request.calibration {
        axes.calibration = given.clone();
        match (given.lone_axis(), &groups) {
            (Some((own, _)), Some((along, _))) if own == *along => {
                *reading = Reading {
                    doubts: vec![Kind::WrongValueAxis { needed: own.other() }.about(Subject::Figure)],
                    ..Reading::default()
                };
            }
            (Some(_), Some((along, groups))) => {
                graduate(&mut axes, index, plot, sides[*along as usize], Graduation::Categories(groups), doubts)
            }
            (Some((own, _)), None) => {
                graduate(&mut axes, index, plot, sides[own.other() as usize], graduations[own.other() as usize], doubts)
            }
            (None, _) => {}
        }
        reading.axes.push(axes);
        return Ok(());
    }
    if let Some(polar) = &plot.scales.polar {
        axes.calibration = Calibration { name: axes.calibration.name, ..polar.calibration(&plot.scene.sheet) };
        doubts.extend(polar.doubts.iter().map(|kind| kind.clone().about(Subject::Calibration(index))));
        reading.axes.push(axes);
        return Ok(());
    }
    for (side, graduation) in sides.into_iter().zip(graduations) {
        graduate(&mut axes, index, plot, side, graduation, doubts);
        let has_numbers_for_names = matches!(graduation, Graduation::Categories(it) if groups.is_none() && 2 * it.values().len() >= it.all.len());
        doubts.extend(
            has_numbers_for_names
                .then(|| Kind::NumbersAsNames { axis: side.axis }.about(Subject::Axis(index, side.axis))),
        );
    }
    reading.axes.push(axes);
    share_out(plot, graduations, &arrows, first, reading);
    Ok(())
}

/// A legend tells how many series there are.
fn against_legend(plot: &Plot, series: &[Series], axes: usize, first: usize) -> Option<Doubt> {
    let is_own = |at| {
        plot.panel.room.grown(0.4 * plot.panel.plot.longer_side()).contains(at)
            && plot.foreign.len() == plot.entries.len()
    };
    let is_whole = plot.request.kind.is_none() && plot.request.within.is_none() && plot.request.ignore.is_empty();
    let mut unmatched = plot.entries.iter().filter(|entry| {
        is_own(entry.sample.middle()) && series.iter().all(|it| it.name.as_ref() != Some(&entry.name.text))
    });
    if let Some(entry) = unmatched.next().filter(|_| is_whole && !series.is_empty()) {
        return Some(
            Kind::UnmatchedEntry { name: entry.name.text.clone() }
                .about(Subject::Calibration(axes))
                .at(plot.at(entry.sample.middle())),
        );
    }
    let is_named_kind = |own: &Series| series.iter().any(|it| it.name.is_some() && it.kind == own.kind);
    let unnamed = series.iter().position(|it| it.name.is_none() && is_named_kind(it) && plot.entries.len() > 1)?;
    Some(Doubt {
        at: series[unnamed].geometry.some_place(),
        ..Kind::UnlistedSeries.about(Subject::Series(first + unnamed))
    })
}

impl Geometry {
    /// An axis of categories names its bars and boxes itself, so that a name is corrected in one place.
    fn leave_names_to_axis(&mut self) {
        match self {
            Self::Bars(_, bars) => bars.iter_mut().for_each(|it| it.label = None),
            Self::Boxes(_, boxes) => boxes.iter_mut().for_each(|it| it.label = None),
            _ => {}
        }
    }

    pub(super) fn some_place(&self) -> Option<crate::geometry::Pixel> {
        match self {
            Self::Path(_, trace) => trace.path.get(trace.path.len() / 2).copied(),
            Self::Points(spots) => spots.first().map(|it| it.at),
            Self::Bars(_, bars) => bars.first().map(|it| it.end),
            Self::Band(_, spans) => spans.get(spans.len() / 2).map(|it| it.middle),
            Self::Boxes(_, boxes) => boxes.first().map(|it| it.median),
            Self::Cells(cells) => cells.first().map(|it| it.at),
            Self::Sectors(sectors) => sectors.first().map(|it| it.at),
        }
    }
}
