//! Libraries in files: the user's own, and those that can be added to it.

use std::io::ErrorKind;
use std::path::Path;

use ron::ser::PrettyConfig;

use super::Library;
use crate::axes::Environment;
use crate::dtc::{Definition, Program};
use crate::files;

const FILE_NAME: &str = "library.ron";

impl Library {
    /// The user's library in their configuration folder, which need not exist yet.
    pub fn of_user(folder: &Path) -> Result<Self, String> {
        let path = folder.join(FILE_NAME);
        let library = match files::read_text(&path) {
            Ok(text) => Self::from_ron(&text),
            Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => Ok(Self::default()),
            Err(error) => Err(files::cause(&error)),
        };
        library.map_err(|cause| format!("cannot read the library {}: {cause}", path.display()))
    }

    /// Changes the file as it is now, so that neither another unplot's additions nor a file with a mistake are lost.
    pub fn change_users(folder: &Path, change: impl FnOnce(&mut Self)) -> Result<Self, String> {
        let (path, mut library) = (folder.join(FILE_NAME), Self::of_user(folder)?);
        change(&mut library);
        library.check_names()?;
        let style = PrettyConfig::new().new_line("\n").indentor("  ").escape_strings(false);
        let text = ron::ser::to_string_pretty(&library, style).map_err(|error| error.to_string())? + "\n";
        let written = std::fs::create_dir_all(folder).and_then(|()| files::write_atomically(&path, text.as_bytes()));
        written.map_err(|error| files::unwritable(&path, &error))?;
        Ok(library)
    }

    /// Reads a `.ron` file as a library, and any other as DTC, which may use what `environment` has.
    pub fn read(path: &Path, environment: &Environment) -> Result<Self, String> {
        let failed = |cause: String| format!("cannot read {}: {cause}", path.display());
        let text = files::read_text(path).map_err(|error| failed(files::cause(&error)))?;
        if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("ron")) {
            return Self::from_ron(&text).map_err(failed);
        }
        let name = path.display().to_string();
        Program::parse(&name, &text)
            .and_then(|code| Self::from_code(&code, environment))
            .map_err(|error| error.report())
    }

    fn from_ron(text: &str) -> Result<Self, String> {
        if text.trim().is_empty() {
            return Ok(Self::default());
        }
        let library: Self =
            ron::from_str(text).map_err(|error| format!("line {}: {}", error.span.end.line, error.code))?;
        library.check_names().map(|()| library)
    }

    /// Runs the program, to find its mistakes now. Constants that it builds in several steps are kept by their values.
    pub fn from_code(program: &Program, environment: &Environment) -> Result<Self, crate::dtc::Error> {
        let mut library = Self::defined_in(program);
        let mut interpreter = environment.interpreter();
        interpreter.load_for(program)?;
        let before = interpreter.constants()?;
        interpreter.run(program)?;
        let definitions = program.definitions();
        let plain = definitions.iter().filter(|definition| matches!(definition, Definition::Constant { .. })).count();
        let uses_itself = |(name, code): (&String, &String)| super::mentions(code).iter().any(|(used, _)| used == name);
        let is_stepwise = definitions.contains(&Definition::Other)
            || plain > library.constants.len()
            || library.constants.iter().any(uses_itself);
        for (name, literal) in interpreter.constants()? {
            let is_named = library.constants.contains_key(&name);
            if if is_named { is_stepwise } else { before.get(&name) != Some(&literal) } {
                library.constants.insert(name, literal);
            }
        }
        Ok(library)
    }
}
