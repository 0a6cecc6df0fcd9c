//! Formulas that mean something else in DTC than on paper.

use super::model::{code_of, text_at};
use crate::dtc::TokenKind;

pub fn traps_in(formula: &str) -> Vec<String> {
    let code = code_of(formula);
    let text = |index: usize| text_at(&code, index);
    let drops_fraction = |index: usize| match (text(index).parse::<u64>(), text(index + 1), text(index + 2).parse()) {
        (Ok(above), "/", Ok(below)) => {
            !above.is_multiple_of(below)
                && !["*", "/", "**"].contains(&text(index.wrapping_sub(1)))
                && text(index + 3) != "**"
        }
        _ => false,
    };
    let division = (0..code.len()).find(|&index| drops_fraction(index)).map(|index| {
        format!("in DTC {0}/{1} drops the fraction: write {0}.0/{1} to keep it", text(index), text(index + 2))
    });
    let caret =
        code.iter().any(|token| token.text == "^").then(|| "in DTC ^ is exclusive or: write ** for a power".into());
    [negated_base(formula), division, caret].into_iter().flatten().collect()
}

pub fn negated_base(formula: &str) -> Option<String> {
    let code = code_of(formula);
    let text = |index: usize| text_at(&code, index);
    let ends_operand = |index: usize| {
        code.get(index).is_some_and(|token| {
            matches!(token.kind, TokenKind::Name | TokenKind::Number) || [")", "]"].contains(&token.text)
        })
    };
    // For each opening bracket, the index of its partner.
    let (mut partners, mut open) = (vec![None; code.len()], Vec::new());
    for index in 0..code.len() {
        match text(index) {
            "(" | "[" => open.push(index),
            ")" | "]" => open.pop().into_iter().for_each(|opening| partners[opening] = Some(index)),
            _ => {}
        }
    }
    let past_operand = |first: usize| {
        let past_name = first + usize::from(text(first) != "(");
        partners.get(past_name).copied().flatten().map_or(past_name, |closing| closing + 1)
    };
    let negates_base = |index: usize| {
        text(index) == "-" && !ends_operand(index.wrapping_sub(1)) && text(past_operand(index + 1)) == "**"
    };
    (0..code.len())
        .any(negates_base)
        .then(|| "in DTC -x ** 2 is (-x) ** 2: write -(x ** 2) if the power is to come first".into())
}
