//! PDF, SVG and TIFF of several pages.
