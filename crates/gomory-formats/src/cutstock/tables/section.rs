//! Telling the name of a material, such as `IPE200` or `Oak 90x20`, from that of a part or a job.

use crate::table::{is_in, words};

/// What stands before the size of a rolled or hollow section, or of a pipe.
const SERIES: &str = "ipe ipn hea heb hem upn upe unp uap ub uc pfc shs rhs chs hss dn nps ral";

/// What stands before the number of a grade, of a reinforcing bar or of an American shape.
const GRADES: &str = "s235 s275 s355 s420 s460 s235jr s275jr s355jr s355j2 b500 b500a b500b a36 \
    a992 c16 c24 gl24 gl24h 6060 6061 6063 6082 304l 316l h8 h10 h12 h16 h20 h25 h32 h40";

const SUBSTANCES: &str = "steel stainless aluminium aluminum alu brass copper pvc oak pine ash \
    beech birch maple walnut cherry cedar spruce fir larch poplar mdf stahl edelstahl eiche buche \
    fichte kiefer larche acier inox chene hetre sapin acero aluminio roble pino haya";

const SHAPES: &str = "material profile section tube pipe angle channel rebar profil werkstoff \
    rohr flachstahl rundstahl winkel corniere perfil tubo pletina";

/// The sizes that a text names, such as `40x40x3` or `ipe200`, in a form that can be compared.
pub(super) fn sizes(text: &str) -> Option<String> {
    text.find(|c: char| c.is_ascii_digit())?;
    let plain = text.to_lowercase().replace(['×', '*'], "x").replace(['"', '″'], "");
    let plain = plain.replace(" x", "x").replace("x ", "x").replace("ø ", "ø");
    let parts = Vec::from_iter(
        plain.split([' ', '_', '-', ':', ';', '(', ')']).filter(|it| !it.is_empty()),
    );
    let is_digit = |c: char| c.is_ascii_digit();
    let size = |at: usize| {
        let (letters, number) = parts[at].split_at(parts[at].find(is_digit)?);
        let series = if letters.is_empty() && at > 0 { parts[at - 1] } else { letters };
        let is_product =
            number.split_once('x').is_some_and(|(_, second)| second.starts_with(is_digit));
        let is_series = is_in(SERIES, series) || ["ø", "⌀"].contains(&series);
        let series = if is_series { series } else { letters };
        (is_product || is_series).then(|| format!("{series}{}", number.trim_end_matches(',')))
    };
    Some(Vec::from_iter((0..parts.len()).filter_map(size)).join(" ")).filter(|all| !all.is_empty())
}

/// Whether a title or a sheet's name is that of a material.
pub(super) fn is_material(text: &str) -> bool {
    sizes(text).is_some()
        || substance(text).is_some()
        || words(text).iter().any(|it| is_in(SHAPES, it))
}

/// Whether a label names a part, though perhaps with a size as in `Rail 2x4`, and not a section.
pub(super) fn is_part(text: &str) -> bool {
    let Some(size) = sizes(text) else { return true };
    let is_noun = |word: &String| word.len() > 2 && word.chars().all(char::is_alphabetic);
    let words = words(text);
    size.starts_with(|c: char| c.is_ascii_digit())
        && size.matches('x').count() == 1
        && words.iter().any(is_noun)
        && !words.iter().any(|it| is_in(SHAPES, it) || is_in("flat bar square lumber timber", it))
        && substance(text).is_none()
}

/// Whether a text fixes a cross section: by its sizes, or by a maker's number such as `MR-210`.
/// A grade such as `C24` or `S235` does not.
pub(super) fn is_complete(text: &str) -> bool {
    let digits = text.bytes().filter(u8::is_ascii_digit).count();
    sizes(text).is_some() || (digits > 2 && substance(text).is_none())
}

/// The first word of a text that says what a thing is made of.
pub(super) fn substance(text: &str) -> Option<String> {
    words(text).into_iter().find(|word| is_in(SUBSTANCES, word) || is_in(GRADES, word))
}

/// The material in a title such as `Stock IPE200` or `Material: Oak`.
pub(super) fn in_title(title: &str) -> String {
    let is_caption = |part: &&str| {
        let list = "material profile section profil perfil parts stock offcuts lager teile";
        words(part).iter().all(|word| is_in(list, word))
    };
    let name = Vec::from_iter(title.split_whitespace().skip_while(is_caption)).join(" ");
    if name.is_empty() { title.to_owned() } else { name }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sections_are_told_from_marks() {
        for (text, size) in [
            ("TUBE SQUARE 40 X 40 X 3", "40x40x3"),
            ("W-Wide Flange: W12X26", "w12x26"),
            ("Beam IPE 200", "ipe200"),
            ("Rohr Ø 48,3", "ø48,3"),
        ] {
            assert_eq!(sizes(text).as_deref(), Some(size));
        }
        for text in ["B12", "Box 4", "2x", "Level 2 x", "D-101", "Week 12"] {
            assert!(!is_material(text), "{text}");
        }
    }
}
