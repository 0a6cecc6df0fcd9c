//! What a person needs just after installing.

use crate::desk::Desk;

fn subcommands(desk: &Desk) -> Vec<String> {
    let help = desk.output(&["--help"]);
    let list = help.split_once("Commands:\n").unwrap().1.split_once("\n\n").unwrap().0;
    let names = list.lines().filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    names.filter(|name| !["", "help"].contains(name)).map(String::from).collect()
}

#[test]
fn every_subcommand_has_examples_completions_and_a_part_of_the_manual() {
    let desk = Desk::new();
    let (page, completions) = (desk.output(&["manual"]), desk.output(&["completions", "bash"]));
    let names = subcommands(&desk);
    assert!(names.len() > 10);
    for name in names {
        assert!(desk.output(&["help", &name]).contains("\nExample"), "{name}");
        assert!(page.contains(&format!(".SH \"UNPLOT {}\"", name.to_uppercase())), "{name}");
        assert!(completions.contains(&format!("unplot,{name})")), "{name}");
    }
    assert_eq!(desk.output(&["--version"]), format!("unplot {}\n", env!("CARGO_PKG_VERSION")));
}

#[test]
fn the_sample_needs_no_files_and_replaces_none() {
    let desk = Desk::new();
    assert!(desk.output(&["sample"]).starts_with("series,x,y\n"));
    assert!(desk.path("sample.png").is_file());
    desk.write("mine.png", "precious");
    assert!(desk.failure(1, &["sample", "mine.png"]).contains("another file has that name"));
    assert_eq!(desk.read("mine.png"), "precious");
}

/// `cargo install --git` looks at every manifest of a repository, and will not choose between two.
#[test]
fn the_repository_holds_one_package() {
    let is_source = |entry: &walkdir::DirEntry| !["target", ".git"].iter().any(|name| entry.file_name() == *name);
    let entries = walkdir::WalkDir::new(env!("CARGO_MANIFEST_DIR")).into_iter().filter_entry(is_source);
    assert_eq!(entries.flatten().filter(|entry| entry.file_name() == "Cargo.toml").count(), 1);
}
