//! Users' text as LaTeX that pdfLaTeX can set, and how wide it will be.

use std::collections::{BTreeMap, BTreeSet};

use crate::{
    report::{
        join,
        plot::{Phrase, is_right_to_left},
    },
    text::{hash, plain, wrap},
};

/// The widths of the characters from the space to `~` in Computer Modern at 8 points, in hundredths of
/// that size. Times and most other fonts of journals are narrower.
const WIDTHS: [u8; 95] = [
    36, 30, 54, 89, 54, 89, 83, 30, 42, 42, 54, 83, 30, 36, 30, 54, 54, 54, 54, 54, 54, 54, 54, 54, 54, 54,
    30, 30, 83, 83, 83, 51, 83, 80, 76, 77, 82, 73, 70, 84, 80, 39, 55, 83, 67, 98, 80, 83, 73, 83, 79, 60,
    77, 80, 80, 110, 80, 80, 65, 30, 54, 30, 54, 40, 30, 54, 60, 48, 60, 48, 33, 54, 60, 30, 33, 57, 30, 89,
    60, 54, 60, 57, 42, 42, 42, 60, 57, 77, 57, 57, 48, 54, 30, 54, 54,
];
/// The em of a picture of text, in ems of the text around it. DejaVu Sans is large for its size.
const PICTURE_EM: f64 = 0.88;
/// That font's em at 8 points, as a multiple of its size.
const QUAD: f64 = 1.07;

/// Lets a line end short. A justified line with few spaces could not stretch, and would run over instead.
const RAGGED_BREAK: &str = r"\nobreak\hfil\allowbreak\hfilneg{}";
/// A word of more than this many ems may need such a break before it.
const LONG_WORD: f64 = 10.0;

const STOPS: [char; 5] = [',', ';', ':', '.', '”'];

/// The symbols that pdfLaTeX does not know as Unicode text, and their names in mathematics.
const SYMBOLS: &str = "α alpha β beta γ gamma δ delta ε varepsilon ζ zeta η eta θ theta ι iota κ kappa λ lambda \
    μ mu µ mu ν nu ξ xi π pi ρ rho σ sigma τ tau υ upsilon φ varphi χ chi ψ psi ω omega Γ Gamma Δ Delta Θ Theta \
    Λ Lambda Ξ Xi Π Pi Σ Sigma Φ Phi Ψ Psi Ω Omega ≤ le ≥ ge ≠ ne ≈ approx ∞ infty ± pm × times ÷ div · cdot \
    → to ← gets ∈ in √ surd § mathsection † dagger";
/// The Latin letters that LaTeX's default font encoding cannot build.
const UNBUILT: &str = "ÐðÞþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲųſ";

/// Sets text, and remembers what LaTeX could not set by itself.
#[derive(Default)]
pub struct Typesetter {
    /// The text of each picture that stands in for it, by the name of its file. `None` allows no pictures.
    pub pictures: Option<BTreeMap<String, String>>,
    /// The letters that pdfLaTeX will show by their code points.
    pub lacking: BTreeSet<char>,
}

/// The markup for a letter, if pdfLaTeX can set it without a further package.
fn markup(letter: char) -> Option<String> {
    Some(match letter {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!(r"\{letter}"),
        '\\' => r"\textbackslash{}".into(),
        '~' => r"\textasciitilde{}".into(),
        '^' => r"\textasciicircum{}".into(),
        '<' | '>' | '|' => format!("${letter}$"),
        // At the start of a row, the first two would be arguments of the line break before it. The third
        // would join `!` and `?`.
        '[' | '*' | '`' | ']' => format!("{{{letter}}}"),
        '–' => "--".into(),
        '—' => "---".into(),
        '−' => "$-$".into(),
        '…' => r"\dots{}".into(),
        '‘' => "{`}".into(),
        '’' => "'".into(),
        '“' => "{``}".into(),
        '”' | '"' => "''".into(),
        '°' => r"$^\circ$".into(),
        '²' => "$^2$".into(),
        '³' => "$^3$".into(),
        '\u{a0}' => "~".into(),
        '\u{fffd}' => "?".into(),
        _ if letter.is_ascii() => letter.into(),
        'À'..='ſ' if letter.is_alphabetic() && !UNBUILT.contains(letter) => letter.into(),
        _ => format!(r"$\{}$", SYMBOLS.split(' ').skip_while(|word| !word.starts_with(letter)).nth(1)?),
    })
}

fn is_native(text: &str) -> bool {
    text.is_ascii() || text.chars().all(|letter| markup(letter).is_some())
}

fn code_point(letter: char) -> String {
    format!("[U+{:04X}]", u32::from(letter))
}

/// Some words that are set in one way. A space separates two pieces.
enum Piece {
    Letters(String),
    /// The punctuation before it, the text that is drawn, and the punctuation after it.
    Picture(String, String, String),
}

impl Typesetter {
    pub fn with_pictures() -> Self {
        Self { pictures: Some(BTreeMap::new()), ..Self::default() }
    }

    fn pieces(&self, text: &str) -> Vec<Piece> {
        let is_drawn =
            |text: &str| self.pictures.is_some() && !is_native(text) && Phrase(text).can_be_drawn();
        if is_right_to_left(text) && is_drawn(text) {
            return vec![Piece::Picture(String::new(), text.into(), String::new())];
        }
        let words: Vec<&str> = text.split(' ').filter(|word| !word.is_empty()).collect();
        let mut drawn: Vec<bool> = words.iter().map(|word| is_drawn(word)).collect();
        // A number or sign between drawn words is drawn with them. So is a number that follows them.
        let has_letters = |at: &usize| words[*at].chars().any(char::is_alphabetic);
        for at in (1..words.len()).filter(|at| !has_letters(at)) {
            let is_number = words[at].trim_end_matches(STOPS).chars().all(|letter| letter.is_ascii_digit());
            drawn[at] |= drawn[at - 1]
                && (is_number || (at..words.len()).find(has_letters).is_some_and(|next| drawn[next]));
        }
        let (mut pieces, mut rest) = (Vec::new(), words.as_slice());
        // The items of a list get a picture each, or they would change places.
        let flagged: Vec<(bool, bool)> =
            drawn.into_iter().zip(words.iter().map(|word| word.ends_with(STOPS))).collect();
        for stretch in
            flagged.chunk_by(|&(is_drawn, has_stop), next| is_drawn == next.0 && !(is_drawn && has_stop))
        {
            let text = rest.split_off(..stretch.len()).unwrap_or_default().join(" ");
            let (phrase, stop) = text.split_at(text.trim_end_matches(STOPS).len());
            pieces.push(if stretch[0].0 {
                let (quote, phrase) = phrase.split_at(phrase.len() - phrase.trim_start_matches('“').len());
                Piece::Picture(quote.into(), phrase.into(), stop.into())
            } else {
                Piece::Letters(text)
            });
        }
        pieces
    }

    /// At least the width of `text` on one line, as a multiple of the size of its font.
    pub fn width(&self, text: &str) -> f64 {
        if is_native(text) {
            return letters_width(text);
        }
        let width = |piece: &Piece| match piece {
            Piece::Letters(letters) => letters_width(letters),
            Piece::Picture(quote, text, stop) => {
                letters_width(quote) + picture_width(text) + letters_width(stop)
            }
        };
        self.pieces(text).iter().map(|piece| width(piece) + letters_width(" ")).sum::<f64>()
            - letters_width(" ")
    }

    /// `text` on one line.
    pub fn line(&mut self, text: &str) -> String {
        self.paragraph(text, f64::INFINITY)
    }

    /// `text` for lines that are `room` times the size of its font. No part of it is too long to break.
    pub fn paragraph(&mut self, text: &str, room: f64) -> String {
        let (mut parts, is_broken) = (Vec::<String>::new(), room.is_finite());
        for piece in self.pieces(&plain(text)) {
            match piece {
                Piece::Letters(letters) => {
                    for word in letters.split(' ') {
                        let is_long = is_broken && letters_width(word) > LONG_WORD;
                        let lead = if is_long && !parts.is_empty() { RAGGED_BREAK } else { "" };
                        let fragments =
                            wrap(word, room, letters_width).into_iter().map(|part| self.letters(&part));
                        parts.push(format!("{lead}{}", join(fragments, RAGGED_BREAK)));
                    }
                }
                // LaTeX would put two pictures on a line from left to right, so each gets a line.
                Piece::Picture(quote, text, stop) => {
                    if is_broken && let Some(before) = parts.last_mut() {
                        *before += RAGGED_BREAK;
                    }
                    let lines = wrap(&text, room, picture_width);
                    let pictures = join(lines.iter().map(|line| self.picture(line)), r"\newline ");
                    parts.push(self.letters(&quote) + &pictures + &self.letters(&stop));
                }
            }
        }
        parts.join(" ")
    }

    fn letters(&mut self, word: &str) -> String {
        let (mut set, mut previous) = (String::new(), ' ');
        for letter in word.chars() {
            match (previous, letter) {
                (' ' | '(' | '[', '"') => set += "{``}",
                // Two hyphens would become a dash.
                ('-', '-') => set += "{}-",
                _ => set += &markup(letter).unwrap_or_else(|| self.foreign(letter)),
            }
            previous = letter;
        }
        set
    }

    /// XeLaTeX and LuaLaTeX get the letter itself.
    fn foreign(&mut self, letter: char) -> String {
        self.lacking.insert(letter);
        format!(r"\ifdefined\Umathchar {letter}\else{{{}}}\fi{{}}", code_point(letter))
    }

    fn picture(&mut self, text: &str) -> String {
        let name = format!("text-{:.12}.pdf", hash::of(text.as_bytes()));
        self.pictures.get_or_insert_default().insert(name.clone(), text.into());
        let [height, depth] = [Phrase::HEIGHT, Phrase::DEPTH].map(|ems| ems * PICTURE_EM);
        format!(r"\raisebox{{-{depth:.3}em}}[.7em][.3em]{{\includegraphics[height={height:.3}em]{{{name}}}}}")
    }
}

fn picture_width(text: &str) -> f64 {
    Phrase(text).width() * PICTURE_EM * QUAD
}

fn letters_width(text: &str) -> f64 {
    let width = |letter: char| match letter {
        ' '..='~' => f64::from(WIDTHS[letter as usize - 32]) / 100.0,
        '–' => 0.54,
        '\u{a0}' => 0.36,
        '…' | '—' | '→' | '←' | '∞' | 'Æ' | 'Œ' | 'Ŵ' | 'Ĳ' => 1.45,
        _ if markup(letter).is_none() => letters_width(&code_point(letter)),
        _ => 0.89,
    };
    text.chars().map(width).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_cannot_become_a_command() {
        let line = |text| Typesetter::default().line(text);
        assert_eq!(
            line(r"\input{x} & 5% $a_b^"),
            r"\textbackslash{}input\{x\} \& 5\% \$a\_b\textasciicircum{}"
        );
        assert_eq!(line("[α ≤ é]"), r"{[}$\alpha$ $\le$ é{]}");
        assert_eq!(line(r#"--seed "a""#), "-{}-seed {``}a''");
    }

    #[test]
    fn persian_names_in_an_english_sentence_keep_their_places() {
        let mut typesetter = Typesetter::with_pictures();
        let [first, second] = ["ژنتیک", "روش من"].map(|name| typesetter.picture(name));
        let set = typesetter.line("ژنتیک is worse than “روش من”.");
        assert_eq!(set, format!("{first} is worse than {{``}}{second}''."));
    }

    #[test]
    fn what_pdflatex_cannot_set_becomes_a_picture_or_a_code_point() {
        let mut typesetter = Typesetter::with_pictures();
        let set = typesetter.line("GA and روش ژنتیک 2, Łęcki, 图");
        assert!(set.starts_with(r"GA and \raisebox") && set.ends_with(r"图\else{[U+56FE]}\fi{}"), "{set}");
        let mut drawn: Vec<String> = typesetter.pictures.unwrap().into_values().collect();
        drawn.sort();
        assert_eq!(drawn, ["Łęcki", "روش ژنتیک 2"]);
        assert_eq!(Vec::from_iter(typesetter.lacking), ['图']);
    }
}
