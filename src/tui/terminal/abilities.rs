//! What the terminal can show: guessed from the environment, then learnt from its own answers.

use ratatui_image::picker::cap_parser::Parser;

use super::input::Reply;
use crate::project::preferences::{ColorDepth, DisplayMode};
use crate::tui::app::App;

const KITTY_TEST: u32 = 31;
const KITTY_COMPRESSION_TEST: u32 = 32;
/// The style that is set and asked back. Only a terminal with true colour remembers it exactly.
const TEST_COLOR: &str = "1;2;3";
const USUAL_CELL: (u16, u16) = (10, 20);
const ITERM2_NAMES: [&str; 4] = ["iterm", "wezterm", "mintty", "rio"];

#[derive(Clone, Debug, Default)]
pub struct Abilities {
    /// The pixels of a cell, by the system.
    pub measured_cell: Option<(u16, u16)>,
    /// The same by the terminal, once at the start.
    told_cell: Option<(u16, u16)>,
    term: String,
    /// In lower case.
    name: String,
    pub in_tmux: bool,
    refuses_colors: bool,
    has_truecolor: bool,
    lacks_unicode: bool,
    has_kitty: bool,
    has_compression: bool,
    has_sixel: bool,
}

/// All that decides how a frame becomes bytes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Look {
    pub display: DisplayMode,
    pub colors: ColorDepth,
    pub cell: (u16, u16),
    pub in_tmux: bool,
    pub compresses: bool,
}

impl Abilities {
    pub fn of_environment(variable: impl Fn(&str) -> Option<String>) -> Self {
        let first = |names: &[&str]| names.iter().filter_map(|name| variable(name)).find(|value| !value.is_empty());
        let lower = |names: &[&str]| first(names).unwrap_or_default().to_lowercase();
        let term = lower(&["TERM"]);
        Self {
            // Over SSH from tmux, TERM is the only sign of it.
            in_tmux: term.starts_with("tmux") || first(&["TMUX"]).is_some() && term.starts_with("screen"),
            refuses_colors: first(&["NO_COLOR"]).is_some(),
            has_truecolor: ["truecolor", "24bit"].contains(&&*lower(&["COLORTERM"])) || term.ends_with("direct"),
            lacks_unicode: first(&["LC_ALL", "LC_CTYPE", "LANG"])
                .is_some_and(|locale| !locale.to_lowercase().contains("utf")),
            name: lower(&["LC_TERMINAL", "TERM_PROGRAM"]),
            term,
            ..Self::default()
        }
    }

    /// The terminals that would print a question, rather than answer or ignore it, get none.
    pub fn questions(&self) -> Vec<u8> {
        if self.is_basic() || self.name == "apple_terminal" || self.term.starts_with("screen") && !self.in_tmux {
            return Vec::new();
        }
        let outer = format!(
            "\x1b_Gi={KITTY_TEST},s=1,v=1,a=q,t=d,f=24;AAAA\x1b\\\
             \x1b_Gi={KITTY_COMPRESSION_TEST},s=1,v=1,a=q,t=d,f=24,o=z;eJxjYGAAAAADAAE=\x1b\\\x1b[>q\x1b[16t\x1b[c"
        );
        format!("\x1b[48;2;{TEST_COLOR}m\x1bP$qm\x1b\\\x1b[m{}", passed_through(&outer, self.in_tmux)).into_bytes()
    }

    pub(super) fn learn(&mut self, reply: Reply) {
        match reply {
            Reply::Attributes(numbers) => self.has_sixel = numbers.iter().skip(1).any(|&number| number == 4),
            Reply::CellSize(width, height) => self.told_cell = Some((width, height)),
            Reply::Kitty(KITTY_TEST) => self.has_kitty = true,
            Reply::Kitty(KITTY_COMPRESSION_TEST) => self.has_compression = true,
            Reply::Name(name) => self.name = name.to_lowercase(),
            Reply::Style(style) => self.has_truecolor |= style.replace(':', ";").contains(&format!(";{TEST_COLOR}m")),
            Reply::Kitty(_) | Reply::Status => {}
        }
    }

    fn is_basic(&self) -> bool {
        self.term == "dumb" || self.term.starts_with("linux") || self.term.starts_with("vt")
    }

    fn is_one_of(&self, names: &[&str]) -> bool {
        names.iter().any(|name| self.name.starts_with(name))
    }

    fn known_cell(&self) -> Option<(u16, u16)> {
        let is_likely =
            |&(width, height): &(u16, u16)| (3..=64).contains(&width) && (width + 1..=3 * width).contains(&height);
        // Tmux makes a size up when it knows none. Elsewhere the system's follows a change of font.
        let order =
            if self.in_tmux { [self.told_cell, self.measured_cell] } else { [self.measured_cell, self.told_cell] };
        order.into_iter().flatten().find(is_likely)
    }

    pub fn cell_size(&self) -> (u16, u16) {
        self.known_cell().unwrap_or(USUAL_CELL)
    }

    /// A cell's height over its width.
    pub fn cell_aspect(&self) -> f64 {
        f64::from(self.cell_size().1) / f64::from(self.cell_size().0)
    }

    pub(super) fn colors(&self) -> ColorDepth {
        match () {
            _ if self.refuses_colors || self.term == "dumb" || self.term.starts_with("vt") => ColorDepth::None,
            _ if self.is_basic() => ColorDepth::Ansi16,
            // Tmux takes true colour, and reduces it if it must.
            _ if self.has_truecolor || self.has_kitty || self.in_tmux || self.is_one_of(&ITERM2_NAMES) => {
                ColorDepth::Truecolor
            }
            _ if self.term.contains("256") || self.has_sixel => ColorDepth::Ansi256,
            _ => ColorDepth::Ansi16,
        }
    }

    /// Others know only parts of the protocol. In tmux it needs placeholders, which came with kitty 0.28.
    fn suits_kitty(&self) -> bool {
        let minor = self.name.strip_prefix("kitty(0.").and_then(|rest| rest.split(['.', ')']).next()?.parse().ok());
        let is_known = self.is_one_of(&["kitty", "ghostty"]);
        if self.in_tmux {
            is_known && minor.is_none_or(|minor: u32| minor >= 28)
        } else {
            is_known || self.name.is_empty()
        }
    }

    fn graphics(&self) -> Option<DisplayMode> {
        match () {
            _ if self.has_kitty && self.suits_kitty() => Some(DisplayMode::Kitty),
            // The other protocols draw pixel for pixel, and a name in the environment outlives the way to its terminal.
            _ if self.known_cell().is_none() => None,
            _ if self.is_one_of(&ITERM2_NAMES) && (self.has_sixel || self.told_cell.is_some()) => {
                Some(DisplayMode::Iterm2)
            }
            _ => self.has_sixel.then_some(DisplayMode::Sixel),
        }
    }

    /// The modes that are worth a try, the best first.
    pub fn modes(&self, colors: ColorDepth) -> Vec<DisplayMode> {
        use DisplayMode::{Ascii, Braille, HalfBlocks, Quadrants, Sextants};
        match () {
            _ if self.lacks_unicode || self.is_basic() && !self.term.starts_with("linux") => vec![Ascii, HalfBlocks],
            _ if self.is_basic() => vec![HalfBlocks, Ascii],
            _ if colors == ColorDepth::None => vec![Braille, Quadrants, Sextants, HalfBlocks, Ascii],
            _ => self.graphics().into_iter().chain([HalfBlocks, Quadrants, Sextants, Braille, Ascii]).collect(),
        }
    }
}

/// Wraps a sequence so that tmux hands it to the terminal around it.
pub fn passed_through(sequence: &str, in_tmux: bool) -> String {
    let (start, escape, end) = Parser::tmux_start_escape_end(in_tmux);
    format!("{start}{}{end}", sequence.replace('\x1b', escape))
}

impl App {
    /// Never `Auto`.
    pub fn colors(&self) -> ColorDepth {
        Some(self.preferences.colors).filter(|&colors| colors != ColorDepth::Auto).unwrap_or(self.abilities.colors())
    }

    /// Never `Auto`.
    pub fn display(&self) -> DisplayMode {
        match self.preferences.display {
            DisplayMode::Auto => self.abilities.modes(self.colors())[0],
            chosen => chosen,
        }
    }

    pub fn look(&self) -> Look {
        let Abilities { in_tmux, has_compression: compresses, .. } = self.abilities;
        Look { display: self.display(), colors: self.colors(), cell: self.abilities.cell_size(), in_tmux, compresses }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn chosen(environment: &str, replies: &[Reply]) -> String {
        let variable = |name: &str| environment.split(' ').find_map(|pair| pair.strip_prefix(name)?.strip_prefix('='));
        let mut abilities = Abilities::of_environment(|name| variable(name).map(String::from));
        replies.iter().for_each(|reply| abilities.learn(reply.clone()));
        format!("{} {}", abilities.modes(abilities.colors())[0], abilities.colors())
    }

    #[test]
    fn the_environment_decides_for_a_silent_terminal() {
        assert_eq!(chosen("TERM=xterm-256color COLORTERM=truecolor", &[]), "half-blocks truecolor");
        assert_eq!(chosen("TERM=xterm-256color LC_TERMINAL=other", &[]), "half-blocks 256");
        assert_eq!(chosen("TERM=linux", &[]), "half-blocks 16");
        assert_eq!(chosen("TERM=xterm-256color NO_COLOR=1", &[]), "braille none");
        assert_eq!(chosen("TERM=xterm LANG=en_US.UTF-8 LC_ALL=C", &[]), "ascii 16");
        assert_eq!(chosen("TERM=vt100", &[]), "ascii none");
    }

    #[test]
    fn answers_bring_real_pixels_and_true_colour() {
        let (sixel, cell) = (Reply::Attributes(vec![63, 4]), Reply::CellSize(8, 17));
        let name = |name: &str| Reply::Name(name.into());
        assert_eq!(chosen("TERM=xterm", &[Reply::Kitty(KITTY_TEST), name("kitty(0.26)")]), "kitty truecolor");
        let in_tmux = |version| chosen("TERM=tmux", &[Reply::Kitty(KITTY_TEST), name(version)]);
        assert_eq!(["kitty(0.26.5)", "kitty(0.35.2)"].map(in_tmux), ["half-blocks truecolor", "kitty truecolor"]);
        assert_eq!(chosen("TERM=xterm", &[sixel.clone(), cell.clone()]), "sixel 256");
        assert_eq!(chosen("TERM=xterm", &[Reply::Kitty(KITTY_TEST), name("WezTerm 2024"), cell]), "iterm2 truecolor");
        assert_eq!(chosen("TERM=xterm", &[sixel, Reply::Style("0;48:2::1:2:3m".into())]), "half-blocks truecolor");
    }
}
