#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| unplot::fuzzing::foreign(bytes));
