//! The lines of a stream, with any line ending, in a buffer that is no larger than its longest line needs.

use std::io::{self, Read};

use encoding_rs::{Decoder, Encoding, UTF_8};

const CHUNK: usize = 64 << 10;
const LONGEST_LINE: usize = 8 << 20;

/// UTF-16 becomes UTF-8 here. All other text keeps its bytes.
pub struct Lines<R> {
    source: R,
    chunk: Vec<u8>,
    decoder: Option<Decoder>,
    has_begun: bool,
    has_ended: bool,
    buffer: Vec<u8>,
    /// Where the next line starts, and how far it is known to have no end.
    start: usize,
    searched: usize,
    /// Then a line feed is the rest of the same line ending.
    is_after_return: bool,
    /// Of the last line given, from 1.
    number: usize,
}

impl<R: Read> Lines<R> {
    pub fn new(source: R) -> Self {
        let (chunk, buffer) = (vec![0; CHUNK], Vec::new());
        Self {
            source,
            chunk,
            decoder: None,
            has_begun: false,
            has_ended: false,
            buffer,
            start: 0,
            searched: 0,
            is_after_return: false,
            number: 0,
        }
    }

    /// The next line that has arrived in full, with its number.
    #[inline]
    pub fn ready(&mut self) -> Option<(usize, &[u8])> {
        if self.is_after_return && self.start < self.buffer.len() {
            self.start += usize::from(self.buffer[self.start] == b'\n');
            (self.searched, self.is_after_return) = (self.start, false);
        }
        let Some(end) = line_end(&self.buffer[self.searched..]).map(|offset| self.searched + offset) else {
            self.searched = self.buffer.len();
            return None;
        };
        let line = &self.buffer[self.start..end];
        (self.start, self.searched, self.is_after_return) = (end + 1, end + 1, self.buffer[end] == b'\r');
        self.number += 1;
        Some((self.number, line))
    }

    /// Waits for more, and says whether any lines may still come.
    pub fn wait(&mut self) -> io::Result<bool> {
        if self.has_ended {
            return Ok(false);
        }
        self.buffer.drain(..self.start);
        (self.searched, self.start) = (self.searched - self.start, 0);
        if self.buffer.len() > LONGEST_LINE {
            let line = self.number + 1;
            return Err(io::Error::other(format!("line {line} is longer than the limit of {} MB", LONGEST_LINE >> 20)));
        }
        let mut fresh = 0..self.read_from(0)?;
        if !std::mem::replace(&mut self.has_begun, true) {
            // A byte-order mark may arrive in pieces.
            while (1..3).contains(&fresh.end) && self.chunk[0] >= 0xef && !self.has_ended {
                fresh.end += self.read_from(fresh.end)?;
            }
            if let Some((encoding, length)) = Encoding::for_bom(&self.chunk[fresh.clone()]) {
                self.decoder = (encoding != UTF_8).then(|| encoding.new_decoder_without_bom_handling());
                fresh.start = length;
            }
        }
        match &mut self.decoder {
            Some(decoder) => {
                let mut text = String::with_capacity(3 * fresh.len() + 8);
                let _ = decoder.decode_to_string(&self.chunk[fresh], &mut text, self.has_ended);
                self.buffer.extend_from_slice(text.as_bytes());
            }
            None => self.buffer.extend_from_slice(&self.chunk[fresh]),
        }
        if self.has_ended && !self.buffer.is_empty() {
            self.buffer.push(b'\n');
        }
        Ok(true)
    }

    fn read_from(&mut self, start: usize) -> io::Result<usize> {
        loop {
            match self.source.read(&mut self.chunk[start..]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                read => return read.inspect(|&count| self.has_ended = count == 0),
            }
        }
    }
}

/// Looks at eight bytes at a time.
#[inline]
fn line_end(bytes: &[u8]) -> Option<usize> {
    const ONES: u64 = u64::MAX / 255;
    // The lowest bit that this sets is in the first byte that is zero.
    let zeros = |word: u64| word.wrapping_sub(ONES) & !word & (ONES << 7);
    let (words, rest) = bytes.as_chunks();
    for (index, word) in words.iter().map(|&word| u64::from_le_bytes(word)).enumerate() {
        let found = zeros(word ^ (ONES * u64::from(b'\n'))) | zeros(word ^ (ONES * u64::from(b'\r')));
        if found != 0 {
            return Some(8 * index + found.trailing_zeros() as usize / 8);
        }
    }
    rest.iter().position(|byte| matches!(byte, b'\n' | b'\r')).map(|offset| 8 * words.len() + offset)
}
