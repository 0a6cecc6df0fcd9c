//! Keeping frames from piling up in a slow connection.
//!
//! SSH takes megabytes at once and delivers them at its own pace, so a held key would go on moving long after it is
//! let go. A status request after a frame comes back once the terminal has got that far. While too much is on its
//! way, keys still act but no frame is sent, and the next one shows the state by then.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

pub const STATUS_REQUEST: &[u8] = b"\x1b[5n";
/// So many bytes go between two requests.
const BATCH: usize = 2_000;
/// With more than this on the way, frames wait.
const MOST_IN_FLIGHT: usize = 8_000;
/// An answer that takes longer than this, and the time for its bytes on a very slow line, is taken for lost.
const PATIENCE: Duration = Duration::from_millis(1500);
const SLOWEST_BYTES_A_SECOND: f64 = 20_000.0;

#[derive(Default)]
pub struct Link {
    answers: usize,
    unasked: usize,
    /// For each open request, the bytes before it and when it is given up.
    in_flight: VecDeque<(usize, Instant)>,
}

impl Link {
    /// Whether the terminal has ever answered.
    pub fn answers(&self) -> bool {
        self.answers > 0
    }

    /// Asks twice, since frames may wait only for a terminal that answers every time.
    pub fn greet(&mut self) -> Vec<u8> {
        [self.ask(), self.ask()].concat()
    }

    fn ask(&mut self) -> &'static [u8] {
        let bytes = std::mem::take(&mut self.unasked);
        let patience = PATIENCE + Duration::from_secs_f64(bytes as f64 / SLOWEST_BYTES_A_SECOND);
        self.in_flight.push_back((bytes, Instant::now() + patience));
        STATUS_REQUEST
    }

    /// Notes a frame, and gives what to send after it.
    pub fn sent(&mut self, bytes: usize) -> &'static [u8] {
        self.unasked += bytes;
        if self.answers > 1 && self.unasked >= BATCH { self.ask() } else { b"" }
    }

    pub fn answered(&mut self) {
        self.answers += 1;
        self.in_flight.pop_front();
    }

    /// Whether an answer may come, however late.
    pub fn awaits_answer(&self) -> bool {
        !self.in_flight.is_empty()
    }

    /// Whether one is likely to come soon.
    pub fn expects_answer(&self) -> bool {
        self.in_flight.back().is_some_and(|&(_, due)| due > Instant::now())
    }

    /// `None` if a frame may be sent now.
    pub fn held_until(&mut self) -> Option<Instant> {
        if self.answers() && self.awaits_answer() && !self.expects_answer() {
            *self = Self::default();
        }
        let bytes: usize = self.in_flight.iter().map(|request| request.0).sum();
        self.in_flight.back().map(|request| request.1).filter(|_| bytes > MOST_IN_FLIGHT)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn frames_wait_only_for_a_terminal_that_answers() {
        let mut link = Link::default();
        link.greet();
        link.answered();
        assert!(link.sent(1_000_000).is_empty() && link.held_until().is_none());
        link.answered();
        assert!(link.sent(1_000_000) == STATUS_REQUEST && link.held_until().is_some());
        link.answered();
        assert!(link.sent(100).is_empty() && link.held_until().is_none());
    }
}
