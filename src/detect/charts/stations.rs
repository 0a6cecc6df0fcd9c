//! Series are often measured at the same X. Each then has one marker at such a station, near where its neighbours
//! lead. That sorts the markers of a heap, whose looks are blends, and tells of those that others hide.

use super::Plot;
use super::kinds::MarkerKind;
use crate::detect::scene::{Map, Marker};
use crate::extent::Interval;
use crate::geometry::Pixel;
use crate::sequence::{assigned, least, median, share, sort_by_number};
use crate::trace::polyline::Vicinity;

const MOST_MARKERS: usize = 1500;
/// A marker is no candidate for a series at this cost, in units of the difference of looks.
const REFUSAL: f64 = 1.9;
/// What it costs to be one spread off the series' course, and at most.
const OFF_COURSE: f64 = 0.3;
const MOST_OFF_COURSE: f64 = 0.9;
/// A marker is hidden by one that is within this share of its size.
const HIDING: f64 = 0.55;
const SWEEPS: usize = 3;

/// The markers of one series, which a line may have vouched for already.
pub struct Sampled<'a> {
    pub kind: &'a mut MarkerKind,
    pub has_line: bool,
    /// The places of those that lie under a marker of another series.
    pub hidden: &'a mut Vec<Pixel>,
}

struct Station {
    x: f64,
    /// Each with the series that had it at first.
    markers: Vec<(Marker, Option<usize>)>,
}

#[derive(Clone, Copy)]
enum Seat {
    /// The index of a marker of the station.
    Seen(usize),
    Hidden(f64),
}

/// A series' seat at each station.
type Course = Vec<Option<Seat>>;

pub fn complete(plot: &Plot, series: &mut [Sampled]) {
    if !plot.beneath.is_empty() || plot.has_rows() {
        return;
    }
    let own =
        series.iter().enumerate().flat_map(|(index, it)| it.kind.markers.iter().map(move |own| (*own, Some(index))));
    let mut all: Vec<(Marker, Option<usize>)> = own.collect();
    let is_drawn = all.iter().any(|it| it.0.look.original.is_some());
    let Some(size) = median(all.iter().map(|it| it.0.look.size)).filter(|_| all.len() < MOST_MARKERS && !is_drawn)
    else {
        return;
    };
    sort_by_number(&mut all, |it| it.0.at.x);
    let is_sure = |kind: &MarkerKind| kind.entry.is_some() || kind.markers.len() > 3;
    let mut stations = stations(&all, 1.0 + 0.17 * size);
    let sampled: Vec<usize> =
        (0..series.len()).filter(|&index| is_sampled(&stations, index) && is_sure(series[index].kind)).collect();
    if sampled.len() < 2 {
        return;
    }
    let places: Vec<Pixel> = all
        .iter()
        .map(|it| it.0.at)
        .chain(plot.request.taken.iter().map(|&at| plot.scene.sheet.view.to_raster(at)))
        .collect();
    let known = Vicinity::new(&places, 1.5);
    for marker in plot.scene.markers.iter().filter(|it| plot.shows(it.at) && !known.holds(it.at)).take(MOST_MARKERS) {
        let station = least(stations.iter_mut(), |it| (it.x - marker.at.x).abs());
        station
            .filter(|it| (it.x - marker.at.x).abs() < 1.0 + 0.2 * size)
            .into_iter()
            .for_each(|it| it.markers.push((*marker, None)));
    }
    let first_seat = |index: usize, station: &Station| {
        let own = (0..station.markers.len()).filter(|&it| station.markers[it].1 == Some(index));
        least(own, |&it| station.markers[it].0.look.difference(&series[index].kind.look)).map(Seat::Seen)
    };
    let mut courses: Vec<Course> =
        sampled.iter().map(|&index| stations.iter().map(|it| first_seat(index, it)).collect()).collect();
    for sweep in 0..SWEEPS {
        for at in (0..stations.len()).map(|at| if sweep % 2 == 0 { at } else { stations.len() - 1 - at }) {
            let seats = seats(plot, series, &sampled, &courses, &stations, at);
            courses.iter_mut().zip(seats).for_each(|(course, seat)| course[at] = seat);
        }
    }
    let is_seated =
        |at: usize, marker: usize| courses.iter().any(|it| matches!(it[at], Some(Seat::Seen(own)) if own == marker));
    for (index, one) in series.iter_mut().enumerate() {
        let course = sampled.iter().position(|&it| it == index).map(|it| &courses[it]);
        let mut markers = Vec::new();
        for (at, station) in stations.iter().enumerate() {
            let seat = course.and_then(|it| it[at]);
            // A second marker at a station stays if it is plain to see.
            let stays = |&(number, (marker, owner)): &(usize, &(Marker, Option<usize>))| {
                *owner == Some(index)
                    && !is_seated(at, number)
                    && (seat.is_none() || one.has_line || marker.sureness > 0.55)
            };
            markers.extend(station.markers.iter().enumerate().filter(stays).map(|it| it.1.0));
            markers.extend(seat.map(|seat| match seat {
                Seat::Seen(marker) => station.markers[marker].0,
                Seat::Hidden(y) => {
                    one.hidden.push(Pixel::new(station.x, y));
                    Marker { at: Pixel::new(station.x, y), look: one.kind.look, sureness: 0.5 }
                }
            }));
        }
        sort_by_number(&mut markers, |it| it.at.x);
        one.kind.markers = markers;
    }
}

/// Of markers in order along X.
fn stations(markers: &[(Marker, Option<usize>)], reach: f64) -> Vec<Station> {
    let (mut stations, mut rest) = (Vec::new(), markers);
    while let Some((first, _)) = rest.first() {
        let is_near =
            |at: usize| rest[at].0.at.x - rest[at - 1].0.at.x < reach && rest[at].0.at.x - first.at.x < 2.0 * reach;
        let (own, later) = rest.split_at(1 + (1..rest.len()).take_while(|&at| is_near(at)).count());
        stations.push(Station { x: own[own.len() / 2].0.at.x, markers: own.to_vec() });
        rest = later;
    }
    stations
}

/// Whether a series has single markers at stations that others have too.
fn is_sampled(stations: &[Station], series: usize) -> bool {
    let count = |station: &Station| station.markers.iter().filter(|it| it.1 == Some(series)).count();
    let own: Vec<&Station> = stations.iter().filter(|it| count(it) > 0).collect();
    let spanned = || stations.iter().filter(|it| (own[0].x..=own[own.len() - 1].x).contains(&it.x)).count();
    own.len() > 1
        && share(&own, |it| count(it) == 1) > 0.7
        && share(&own, |it| it.markers.len() > count(it)) > 0.55
        && 2 * own.len() > spanned()
}

/// Where a series' neighbours lead at a station.
struct Lead {
    y: f64,
    /// How far off that may be.
    spread: f64,
    neighbours: Vec<Pixel>,
}

fn lead(course: &Course, stations: &[Station], at: usize) -> Option<Lead> {
    let place = |index: usize| {
        Some(match course[index]? {
            Seat::Seen(marker) => stations[index].markers[marker].0.at,
            Seat::Hidden(y) => Pixel::new(stations[index].x, y),
        })
    };
    let before: Vec<Pixel> = (0..at).rev().filter_map(place).take(2).collect();
    let after: Vec<Pixel> = (at + 1..course.len()).filter_map(place).take(2).collect();
    let x = stations[at].x;
    let through = |a: Pixel, b: Pixel| a.y + (b.y - a.y) * (x - a.x) / (b.x - a.x);
    let onward = |side: &[Pixel]| side.get(1).map(|&second| through(side[0], second));
    let (y, spread) = match (before.first(), after.first()) {
        (Some(&a), Some(&b)) => {
            let bend = [onward(&before), onward(&after)].into_iter().flatten().map(|it| it - through(a, b));
            let bend = least(bend, |it| it.abs()).unwrap_or(0.0);
            (through(a, b) + 0.4 * bend, 0.6 * bend.abs() + 0.06 * (b.y - a.y).abs() + 0.03 * (b.x - a.x))
        }
        (Some(&last), None) | (None, Some(&last)) => {
            let is_next = |index: Option<usize>| index.and_then(|it| *course.get(it)?).is_some();
            let y =
                onward(&before).or(onward(&after)).filter(|_| is_next(at.checked_sub(1)) || is_next(Some(at + 1)))?;
            (y, 0.45 * (y - last.y).abs() + 0.06 * (x - last.x).abs())
        }
        (None, None) => return None,
    };
    let neighbours = before.first().into_iter().chain(after.first()).copied().collect();
    (y.is_finite() && spread.is_finite()).then_some(Lead { y, spread, neighbours })
}

/// For each course its seat at one station.
fn seats(
    plot: &Plot,
    series: &[Sampled],
    sampled: &[usize],
    courses: &[Course],
    stations: &[Station],
    at: usize,
) -> Vec<Option<Seat>> {
    let markers = &stations[at].markers;
    let leads: Vec<_> = courses.iter().map(|course| lead(course, stations, at)).collect();
    // The line of a series goes to each of its markers.
    let is_reached = |index: usize, lead: &Lead, to: Pixel| {
        let is_drawn = |from: &Pixel| {
            let odds = |at: Pixel| {
                [Map::Curve, Map::Marker, Map::Axis].iter().any(|&map| plot.scene.maps.odds_near(map, at, 2) > 0.15)
            };
            from.distance(to) < 2.0 * series[index].kind.look.size
                || share(Interval::between(0.15, 0.85).spread(10), |it| odds(from.lerp(to, it))) > 0.65
        };
        !series[index].has_line || lead.neighbours.iter().all(is_drawn)
    };
    let cost = |index: usize, lead: &Option<Lead>, &(marker, owner): &(Marker, Option<usize>)| {
        let look = &series[index].kind.look;
        let off = lead.as_ref().map(|it| (marker.at.y - it.y).abs() / (it.spread + 0.3 * look.size));
        let unlike = marker.look.difference(look).min(1.5);
        let is_heaped = markers.iter().any(|it| (0.01..look.size).contains(&it.0.at.distance(marker.at)));
        match owner {
            Some(owner) if series[owner].has_line => {
                if owner == index {
                    -REFUSAL
                } else {
                    REFUSAL
                }
            }
            Some(owner) if owner == index => unlike.min(0.9) + (OFF_COURSE * off.unwrap_or(1.0)).min(MOST_OFF_COURSE),
            // Only a series' course can speak for a marker that it did not have.
            _ if off.is_none_or(|off| off > 2.0)
                || lead.as_ref().is_some_and(|it| !is_reached(index, it, marker.at)) =>
            {
                REFUSAL
            }
            _ => unlike + OFF_COURSE * off.unwrap_or(0.0) + if is_heaped { 0.15 } else { 0.5 },
        }
    };
    let costs: Vec<Vec<f64>> = sampled
        .iter()
        .zip(&leads)
        .map(|(&index, lead)| markers.iter().map(|it| cost(index, lead, it)).collect())
        .collect();
    let seen = assigned(&costs, REFUSAL);
    let hidden = |index: usize, lead: Lead| {
        let (y, spread, size) = (lead.y, lead.spread, series[index].kind.look.size);
        let covers = seen.iter().flatten().map(|&it| markers[it].0).filter(|it| is_reached(index, &lead, it.at));
        let cover = least(covers, |it| (it.at.y - y).abs())?;
        let reach = HIDING * size + if series[index].has_line { 2.0 * spread } else { (1.2 * spread).min(3.0 * size) };
        // The less its course tells, the likelier it is right under the other.
        let trust = 1.0 / (1.0 + (spread / (0.3 * size)).powi(2));
        let step = ((y - cover.at.y) * trust).clamp(-HIDING * size, HIDING * size);
        ((cover.at.y - y).abs() < reach).then_some(Seat::Hidden(cover.at.y + step))
    };
    let seat = |((&index, lead), seen): ((&usize, Option<_>), &Option<usize>)| {
        seen.map(Seat::Seen).or_else(|| hidden(index, lead?))
    };
    sampled.iter().zip(leads).zip(&seen).map(seat).collect()
}
