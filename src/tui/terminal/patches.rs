//! Covering cells with a few rectangles.

use ratatui::layout::{Position, Rect, Size};

/// With more patches than this for an image, one that covers them all is cheaper.
const MOST_PATCHES: usize = 12;

/// Rectangles of the image's own cells that together cover all of them that changed.
pub fn patches(
    area: Rect,
    largest: Size,
    is_own: impl Fn(Position) -> bool,
    has_changed: impl Fn(Position) -> bool,
) -> Vec<Rect> {
    // Changes that are near each other share a box.
    let mut boxes: Vec<Rect> = Vec::new();
    for at in area.positions().filter(|&at| is_own(at) && has_changed(at)) {
        let mut joined = Rect::new(at.x, at.y, 1, 1);
        let is_near =
            |a: Rect, b: Rect| a.x <= b.right() + 2 && b.x <= a.right() + 2 && a.y <= b.bottom() && b.y <= a.bottom();
        while let Some(index) = boxes.iter().position(|&other| boxes.len() >= MOST_PATCHES || is_near(joined, other)) {
            joined = joined.union(boxes.swap_remove(index));
        }
        boxes.push(joined);
    }
    boxes.into_iter().flat_map(|area| rectangles(area, largest, &is_own)).collect()
}

/// Divides the wanted cells of an area into rectangles, each as wide and then as high as it can be.
pub fn rectangles(area: Rect, largest: Size, is_wanted: impl Fn(Position) -> bool) -> Vec<Rect> {
    let mut found: Vec<Rect> = Vec::new();
    for at in area.positions() {
        let is_free =
            |x, y| is_wanted(Position::new(x, y)) && !found.iter().any(|done| done.contains(Position::new(x, y)));
        let width = (at.x..area.right()).take(largest.width.into()).take_while(|&x| is_free(x, at.y)).count() as u16;
        if width > 0 {
            let rows = (at.y..area.bottom()).take(largest.height.into());
            let height = rows.take_while(|&y| (at.x..at.x + width).all(|x| is_free(x, y))).count() as u16;
            found.push(Rect::new(at.x, at.y, width, height));
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    const AREA: Rect = Rect::new(1, 1, 60, 20);

    #[test]
    fn distant_changes_get_a_small_patch_each() {
        let changed = [Rect::new(3, 3, 3, 2), Rect::new(40, 10, 2, 2)];
        assert_eq!(patches(AREA, Size::MAX, |_| true, |at| changed.iter().any(|area| area.contains(at))), changed);
    }

    #[test]
    fn patches_cover_each_cell_around_a_popup_once() {
        let popup = Rect::new(20, 5, 10, 6);
        let patches = patches(AREA, Size::new(25, 99), |at| !popup.contains(at), |_| true);
        assert!(patches.len() < 10 && patches.iter().all(|patch| patch.width <= 25));
        for at in AREA.positions() {
            assert_eq!(patches.iter().filter(|patch| patch.contains(at)).count(), usize::from(!popup.contains(at)));
        }
    }
}
