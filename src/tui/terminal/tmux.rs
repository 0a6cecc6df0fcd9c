//! What tmux says of the pane that unplot runs in.

use super::host::Host;

const FACTS: &str =
    "#{pane_tty},#{pane_active},#{window_active},#{session_attached},#{allow-passthrough},#{set-clipboard}";

#[derive(Clone, Debug)]
pub struct Pane {
    pub device: String,
    /// Whether it gets the keys, and so the answers of the terminal around tmux.
    pub is_active: bool,
    /// Whether a text for the clipboard gets past tmux.
    pub reaches_clipboard: bool,
}

impl Pane {
    /// `None` without a tmux to ask, as over SSH from one.
    pub fn of(host: &impl Host) -> Option<Self> {
        let pane = host.variable("TMUX").and(host.variable("TMUX_PANE"))?;
        let answer = host.output("tmux", &["display-message", "-p", "-t", &pane, FACTS])?;
        let [device, pane, window, clients, passthrough, clipboard] = answer.split(',').collect::<Vec<_>>()[..] else {
            return None;
        };
        Some(Self {
            device: device.into(),
            is_active: ![pane, window, clients].contains(&"0"),
            // Before version 3.3 there was no such option, and everything passed.
            reaches_clipboard: clipboard == "on" || !["0", "off"].contains(&passthrough),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pane_knows_its_focus_and_its_way_to_the_clipboard() {
        let facts = |answer: &str| {
            let pane = Pane::of(&&*format!("TMUX=/tmp/s TMUX_PANE=%1 tmux=/dev/own,{answer}")).unwrap();
            (pane.is_active, pane.reaches_clipboard)
        };
        assert_eq!(["1,1,1,0,external", "1,1,2,off,off"].map(facts), [(true, false); 2]);
        assert_eq!(["0,1,1,1,external", "1,0,1,off,on", "1,1,0,,off"].map(facts), [(false, true); 3]);
    }
}
