//! The files that are generated from the command table. `UPDATE_DOCS=1 cargo test reference` writes them anew.

use std::collections::HashSet;
use std::path::Path;

use super::{all, menus};
use crate::settings::preferences::Preferences;
use crate::tui::keymap::Keymap;
use crate::tui::keys;

const INTRODUCTION: &str = "# Keys and commands

<!-- Generated from the command table by `UPDATE_DOCS=1 cargo test reference`. -->

Every action is a command. Type it after `:`, where Tab completes and Up recalls, or press its key.
A command that needs more than it was given asks for it. Esc closes what is open, and stops slow work.
Keys typed during slow work are kept, and act in order.

To change keys, write `~/.config/unplot/keys.ron` in the form of [config/keys.ron](../config/keys.ron), with only
the keys that differ. An empty command frees a key.

```ron
{ \"F5\": \"trace\", \"F6\": \"export data.csv\", \"q\": \"\" }
```
";

const PREFERENCES: &str = "
## Preferences

`:set NAME VALUE` changes one. `~/.config/unplot/preferences.ron` patches the defaults of
[config/preferences.ron](../config/preferences.ron).

| Name | Default | Meaning |
|---|---|---|
";

fn page() -> String {
    let (mut page, keymap) = (INTRODUCTION.to_owned(), Keymap::default());
    let code = |text: &String| format!("`{}`", text.replace('|', "\\|"));
    for (menu, commands) in menus() {
        page += &format!("\n## {menu}\n\n| Keys | Command | What it does |\n|---|---|---|\n");
        for command in commands {
            let keys: Vec<_> = keymap.keys_of(command).iter().map(code).collect();
            let spellings =
                [command.line(command.arguments)].into_iter().chain(command.aliases.iter().map(|&a| a.into()));
            let spellings: Vec<_> = spellings.map(|line| code(&format!(":{line}"))).collect();
            page += &format!("| {} | {} | {} |\n", keys.join(" "), spellings.join(", "), command.help);
        }
    }
    let rows = Preferences::default().list().into_iter();
    page + PREFERENCES
        + &rows.map(|(name, value, help)| format!("| `{name}` | `{value}` | {help} |\n")).collect::<String>()
}

fn key_file() -> String {
    let rows =
        Keymap::default().bindings.into_iter().map(|(key, line)| format!("    {:?}: {line:?},\n", keys::name(key)));
    format!(
        "// The default keys, generated from the command table. To change one, give its line between braces in\n\
         // ~/.config/unplot/keys.ron. An empty command frees a key.\n{{\n{}}}\n",
        rows.collect::<String>()
    )
}

#[test]
fn the_generated_files_are_current() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    for (name, text) in [("docs/keys.md", page()), ("config/keys.ron", key_file())] {
        if std::env::var_os("UPDATE_DOCS").is_some() {
            std::fs::write(root.join(name), &text).unwrap();
        }
        let is_current = std::fs::read_to_string(root.join(name)).unwrap() == text;
        assert!(is_current, "{name} is out of date: run UPDATE_DOCS=1 cargo test reference");
    }
    assert_eq!(Keymap::load(&root.join("config")).unwrap(), Keymap::default());
}

#[test]
fn no_name_and_no_key_is_used_twice() {
    let mut seen = HashSet::new();
    for name in all().flat_map(|command| command.aliases.iter().chain([&command.name])) {
        assert!(seen.insert(name), "two commands are called {name}");
    }
    let mut seen = HashSet::new();
    for (key, line) in Keymap::default().bindings {
        assert!(seen.insert(key), "{} is taken, so `{line}` cannot have it", keys::name(key));
    }
}
