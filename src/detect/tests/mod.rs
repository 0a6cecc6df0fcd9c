mod aiming;
mod lettering;
mod reading;
