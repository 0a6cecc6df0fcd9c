//! Reading the figure by itself: what a mark should snap to, and the axes.
