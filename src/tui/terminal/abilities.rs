//! What the terminal can show: guessed from the environment, then learnt from its own answers.

use ratatui_image::picker::cap_parser::Parser;

use super::host::Host;
use super::input::Reply;
use super::tmux::Pane;
use crate::settings::preferences::{ColorDepth, DisplayMode};
use crate::tui::app::App;

const KITTY_TEST: u32 = 31;
const KITTY_COMPRESSION_TEST: u32 = 32;
/// The style that is set and asked back. Only a terminal with true colour remembers it exactly.
const TEST_COLOR: &str = "1;2;3";
const USUAL_CELL: (u16, u16) = (10, 20);
const ITERM2_NAMES: [&str; 4] = ["iterm", "wezterm", "mintty", "rio"];
/// Words of `TERM` that promise 256 colours, also on a machine that has no terminfo entry for them.
const COLORFUL_TERMS: [&str; 11] =
    ["alacritty", "contour", "foot", "ghostty", "gnome", "kitty", "konsole", "mintty", "rio", "vte", "wezterm"];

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
    /// The answers to questions would be typed into another pane of tmux.
    pub is_in_idle_pane: bool,
    refuses_colors: bool,
    has_256_colors: bool,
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
    pub fn of_environment(host: &impl Host) -> Self {
        let first = |names: &[&str]| names.iter().find_map(|name| host.variable(name));
        let lower = |names: &[&str]| first(names).unwrap_or_default().to_lowercase();
        let (term, pane) = (lower(&["TERM"]), Pane::of(host));
        // A terminal that was started from a pane inherits the variable, and is no pane itself.
        let is_pane =
            term.starts_with("screen") || !pane.as_ref().is_some_and(|it| host.writes_elsewhere_than(&it.device));
        // Over SSH from tmux, TERM is the only sign of it.
        let in_tmux = term.starts_with("tmux") || first(&["TMUX"]).is_some() && is_pane;
        let has_truecolor = ["truecolor", "24bit"].contains(&&*lower(&["COLORTERM"])) || term.ends_with("direct");
        Self {
            in_tmux,
            is_in_idle_pane: in_tmux && pane.is_some_and(|pane| !pane.is_active),
            refuses_colors: first(&["NO_COLOR"]).is_some(),
            has_256_colors: has_truecolor || has_256_colors(&term, host),
            has_truecolor,
            lacks_unicode: first(&["LC_ALL", "LC_CTYPE", "LANG"]).is_some_and(|locale| !is_unicode(&locale, host)),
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

    /// Such as a `vt100`, but not `vte`.
    fn is_monochrome(&self) -> bool {
        let model = self.term.strip_prefix("vt");
        self.term == "dumb" || model.is_some_and(|model| model.starts_with(|first: char| first.is_ascii_digit()))
    }

    fn is_basic(&self) -> bool {
        self.is_monochrome() || self.term.starts_with("linux")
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
            _ if self.refuses_colors || self.is_monochrome() => ColorDepth::None,
            _ if self.is_basic() => ColorDepth::Ansi16,
            // Tmux takes true colour, and reduces it if it must.
            _ if self.has_truecolor || self.has_kitty || self.in_tmux || self.is_one_of(&ITERM2_NAMES) => {
                ColorDepth::Truecolor
            }
            _ if self.has_256_colors || self.has_sixel => ColorDepth::Ansi256,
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
            _ if self.lacks_unicode || self.is_monochrome() => vec![Ascii, HalfBlocks],
            _ if self.is_basic() => vec![HalfBlocks, Ascii],
            _ if colors == ColorDepth::None => vec![Braille, Quadrants, Sextants, HalfBlocks, Ascii],
            _ => self.graphics().into_iter().chain([HalfBlocks, Quadrants, Sextants, Braille, Ascii]).collect(),
        }
    }
}

fn has_256_colors(term: &str, host: &impl Host) -> bool {
    term.contains("256")
        || term.split('-').any(|word| COLORFUL_TERMS.contains(&word))
        || host.output("tput", &["colors"]).and_then(|count| count.parse().ok()).is_some_and(|count: u32| count >= 256)
}

fn is_unicode(locale: &str, host: &impl Host) -> bool {
    let names_unicode = |name: &str| name.to_lowercase().contains("utf");
    if names_unicode(locale) || locale.contains('.') || ["C", "POSIX"].contains(&locale) {
        return names_unicode(locale);
    }
    // A locale that is not installed, as often over SSH, is answered with plain ASCII. Today it is most likely UTF-8.
    host.output("locale", &["charmap"])
        .is_none_or(|charset| names_unicode(&charset) || charset.starts_with("ANSI_X3.4"))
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
        let mut abilities = Abilities::of_environment(&environment);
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

    #[test]
    fn a_locale_without_a_suffix_is_asked_for_its_characters() {
        let display = |environment| chosen(&format!("TERM=xterm {environment}"), &[]);
        let unicode = ["LANG=en_IN locale=UTF-8", "LANG=en_IN locale=ANSI_X3.4-1968", "LANG=hi_IN"];
        assert_eq!(unicode.map(display), ["half-blocks 16"; 3]);
        assert_eq!(["LANG=en_US locale=ISO-8859-1", "LANG=ru_RU.KOI8-R", "LANG=POSIX"].map(display), ["ascii 16"; 3]);
    }

    #[test]
    fn colours_are_known_by_the_name_or_by_terminfo() {
        for environment in ["TERM=vte-256color", "TERM=alacritty", "TERM=xterm-kitty", "TERM=novel tput=256"] {
            assert_eq!(chosen(environment, &[]), "half-blocks 256", "{environment}");
        }
        assert_eq!(chosen("TERM=vte-256color COLORTERM=truecolor", &[]), "half-blocks truecolor");
        assert_eq!(chosen("TERM=novel tput=8", &[]), "half-blocks 16");
    }

    #[test]
    fn tmux_is_known_by_its_variable_unless_that_was_only_inherited() {
        let facts = |rest: &str| {
            let abilities =
                Abilities::of_environment(&&*format!("TERM=xterm-256color TMUX=/tmp/s TMUX_PANE=%1 {rest}"));
            (abilities.in_tmux, abilities.is_in_idle_pane)
        };
        assert_eq!(["", "tmux=/dev/own,1,1,1,1,on"].map(facts), [(true, false); 2]);
        assert_eq!(facts("tmux=/dev/own,0,1,1,1,on"), (true, true));
        assert_eq!(facts("tmux=/dev/other,0,1,1,1,on"), (false, false));
    }
}
