//! Asking the terminal what it can show, outside the interface.

pub struct Probed;

pub fn probe() -> std::io::Result<Probed> {
    Ok(Probed)
}
