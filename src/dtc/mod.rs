//! DataThief Code, the language of axes systems, translators and typed values.
