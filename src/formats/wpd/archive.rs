//! The tar archive: a folder with `info.json`, the project's JSON and its pictures. It never touches the disk.

use std::io::{self, Cursor};

use serde::{Deserialize, Serialize};

use super::read;
use crate::formats::import::{Draft, Source};
use crate::text;

const MOST_ENTRIES: usize = 10_000;
const LARGEST_INFO: usize = 1 << 20;
/// In bytes. The program cuts a longer path, though `info.json` has all of it.
const LONGEST_PATH: usize = 100;
/// The pixels for each point with which it draws every page.
const PDF_SCALE: f64 = 3.0;
const FOLDER: &str = "wpd_project/";

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Info {
    version: Vec<u32>,
    json: Option<String>,
    images: Vec<String>,
    /// Before there could be several.
    #[serde(skip_serializing)]
    image: Option<String>,
}

pub fn parse(bytes: &[u8]) -> Result<Draft, String> {
    let members = members(bytes).map_err(|error| format!("the archive is damaged or cut short ({error})"))?;
    let in_folder = |name: &str| {
        members.iter().find_map(|(path, content)| {
            let folder = path.strip_suffix(name).filter(|folder| folder.is_empty() || folder.ends_with('/'))?;
            Some((folder, *content))
        })
    };
    let (folder, info) = match in_folder("info.json").filter(|(_, info)| info.len() <= LARGEST_INFO) {
        Some((folder, info)) => {
            let info = serde_json::from_str(&text::decode(info));
            (folder, info.map_err(|error| format!("its info.json is damaged ({error})"))?)
        }
        None => (in_folder("wpd.json").ok_or("the archive holds no WebPlotDigitizer project")?.0, Info::default()),
    };
    let member = |name: &str| {
        let whole = format!("{folder}{name}");
        let cut = whole.as_bytes().get(..LONGEST_PATH).map(text::decode);
        // Or one byte for each character, as a script writes a text into bytes.
        let by_units: Vec<u8> = whole.encode_utf16().take(LONGEST_PATH).map(|unit| unit as u8).collect();
        let mut spellings = [Some(whole), cut, Some(text::decode(&by_units))].into_iter().flatten();
        spellings.find_map(|meant| members.iter().find(|(path, _)| path.trim_end() == meant.trim_end())).map(|it| it.1)
    };
    let json = info.json.as_deref().unwrap_or("wpd.json");
    let mut loss = None;
    let picture = |(index, page): (usize, u32)| {
        let name = info.images.get(index).or(info.image.as_ref()).map_or("image.png", String::as_str);
        loss = match member(name) {
            None => Some(format!("the archive lacks its picture {name:.60}")),
            Some(bytes) if bytes.starts_with(b"%PDF") => {
                return Source::Page { pdf: bytes.into(), page, scale: PDF_SCALE };
            }
            Some(bytes) => return Source::Inside(bytes.into()),
        };
        Source::Unusable
    };
    let mut draft = read::parse_on(member(json).ok_or(format!("the archive lacks its {json:.60}"))?, picture)?;
    draft.project.warn(loss);
    Ok(draft)
}

/// The ordinary files, each with its part of the archive's bytes.
fn members(bytes: &[u8]) -> io::Result<Vec<(String, &[u8])>> {
    let (mut archive, mut members) = (tar::Archive::new(Cursor::new(bytes)), Vec::new());
    for (index, entry) in archive.entries_with_seek()?.enumerate() {
        if index == MOST_ENTRIES {
            return Err(io::Error::other(format!("more than the limit of {MOST_ENTRIES} files")));
        }
        let entry = entry?;
        if entry.header().entry_type().is_file() {
            let from_start = bytes.get(usize::try_from(entry.raw_file_position()).unwrap_or(usize::MAX)..);
            let content = from_start.and_then(|rest| rest.get(..usize::try_from(entry.size()).ok()?));
            members.push((text::decode(&entry.path_bytes()), content.ok_or(io::ErrorKind::UnexpectedEof)?));
        }
    }
    Ok(members)
}

pub fn pack(json: &[u8], png: &[u8]) -> io::Result<Vec<u8>> {
    let info =
        Info { version: vec![4, 0], json: Some("wpd.json".into()), images: vec!["image.png".into()], image: None };
    let (info, mut archive) = (serde_json::to_vec(&info)?, tar::Builder::new(Vec::new()));
    for (name, content) in [("", &[][..]), ("info.json", &info), ("wpd.json", json), ("image.png", png)] {
        let mut header = tar::Header::new_ustar();
        header.set_entry_type(if name.is_empty() { tar::EntryType::Directory } else { tar::EntryType::Regular });
        header.set_mode(if name.is_empty() { 0o755 } else { 0o644 });
        header.set_size(content.len() as u64);
        archive.append_data(&mut header, format!("{FOLDER}{name}"), content)?;
    }
    archive.into_inner()
}
