//! The flags that shape an export.

use crate::formats::{LINE_ENDINGS, MOST_PRECISION};
use crate::project::Project;
use crate::project::csv_form::{Layout, Separator};

#[derive(clap::Args, Default)]
pub struct FormFlags {
    #[command(flatten)]
    table: TableFlags,
    #[command(flatten)]
    text: TextFlags,
}

#[derive(clap::Args, Default)]
#[command(next_help_heading = "CSV, TSV and XLSX")]
struct TableFlags {
    /// Between the cells of CSV: comma, semicolon, tab, space or one sign [default: comma; semicolon with --decimal-comma]
    #[arg(long, value_name = "SIGN", value_parser = Separator::named)]
    separator: Option<Separator>,
    /// Write 1,5 for 1.5
    #[arg(long, overrides_with = "decimal_point")]
    decimal_comma: bool,
    /// Write 1.5, whatever the project says
    #[arg(long)]
    decimal_point: bool,
    /// Several series below each other (long), each in its own columns (side-by-side), or below each other with source, titles, sample size and doubts (tidy) [default: long]
    #[arg(long, value_parser = Layout::named)]
    layout: Option<Layout>,
}

#[derive(clap::Args, Default)]
#[command(next_help_heading = "The text format, whose fields take backslash escapes")]
struct TextFlags {
    /// Decimals, after which trailing zeros are dropped [default: 4]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(..=i64::from(MOST_PRECISION)))]
    precision: Option<u8>,
    /// What starts each line [default: nothing]
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    before_x: Option<String>,
    /// What comes between X and Y [default: ", "]
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    before_y: Option<String>,
    /// What comes before the first error value [default: ", "]
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    before_e1: Option<String>,
    /// What comes before the second error value [default: ", "]
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    before_e2: Option<String>,
    /// What follows the last value [default: nothing]
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    after_values: Option<String>,
    /// What ends each line [default: lf]
    #[arg(long, value_name = "ENDING", value_parser = LINE_ENDINGS.map(|(name, _)| name))]
    line_ending: Option<String>,
    /// Leave out the line that exportHeader() gives
    #[arg(long)]
    no_header: bool,
}

impl FormFlags {
    pub fn apply(&self, project: &mut Project) {
        let (form, given) = (&mut project.csv_form, &self.table);
        form.separator = given.separator.or(form.separator);
        form.decimal_comma = given.decimal_comma || (form.decimal_comma && !given.decimal_point);
        form.layout = given.layout.unwrap_or(form.layout);
        self.text.apply(project);
    }
}

impl TextFlags {
    fn apply(&self, project: &mut Project) {
        let form = &mut project.text_form;
        let given = [&self.before_x, &self.before_y, &self.before_e1, &self.before_e2, &self.after_values];
        for (field, text) in form.fields.iter_mut().zip(given) {
            text.iter().for_each(|text| field.clone_from(text));
        }
        if let Some((_, ending)) = LINE_ENDINGS.iter().find(|(name, _)| self.line_ending.as_deref() == Some(name)) {
            form.line_ending = ending.to_string();
        }
        form.precision = self.precision.unwrap_or(form.precision);
        form.header &= !self.no_header;
    }
}
