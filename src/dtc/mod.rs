//! DataThief Code. The language reaches nothing outside itself: hosts add their own functions.
//!
//! Text is parsed into a [`Program`], which a [`Machine`] compiles to bytecode and runs. Both are `Send` and `Sync`.

mod builtins;
pub mod dates;
mod error;
mod machine;
mod number_format;
mod syntax;
#[cfg(test)]
mod tests;

pub use builtins::{Builtin, SECTIONS, Signature, signatures};
pub use error::{Error, ErrorKind};
pub use machine::{Allowance, Call, Function, Informant, Machine, Mention, Value, Vocabulary, Word};
pub use number_format::format_number;
pub use syntax::{
    Braces, Definition, KEYWORDS, LONGEST_SOURCE, Program, SOFT_KEYWORDS, Token, TokenKind, acts_as_keyword, escaped,
    is_name, tokens,
};
