//! Formulas and texts in LaTeX. No package is needed.

use crate::notation::{Piece, pieces};

/// Each character, followed by the name of its command.
const COMMANDS: &str = "αalpha βbeta γgamma δdelta εvarepsilon ϵepsilon ζzeta ηeta θtheta ϑvartheta ιiota κkappa λlambda μmu µmu νnu ξxi πpi \
ρrho σsigma ςvarsigma τtau υupsilon φvarphi ϕphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΥUpsilon ΦPhi ΨPsi ΩOmega \
∞infty ≤le ≥ge ≠ne ≈approx −- ×times ·cdot <lt >gt |vert";

/// The command of math mode for a character that text mode lacks.
fn command(c: char) -> Option<String> {
    let name = COMMANDS.split(' ').find_map(|entry| entry.strip_prefix(c))?;
    Some(match name {
        "-" => name.to_owned(),
        "lt" | "gt" => c.to_string(),
        _ => format!("\\{name} "),
    })
}

/// A text as it is written, for math mode.
pub(crate) fn text(text: &str) -> String {
    let escaped = |c: char| match c {
        '\\' => "\\textbackslash{}".to_owned(),
        '^' => "\\textasciicircum{}".to_owned(),
        '~' => "\\textasciitilde{}".to_owned(),
        '"' => "\\texttt{\"}".to_owned(),
        '{' | '}' | '$' | '&' | '#' | '%' | '_' => format!("\\{c}"),
        '-' | '`' => format!("{c}{{}}"),
        _ if c.is_control() => " ".to_owned(),
        _ => command(c).map_or(c.to_string(), |command| format!("\\({command}\\)")),
    };
    format!("\\mbox{{{}}}", String::from_iter(text.chars().map(escaped)))
}

fn name(name: &str) -> String {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let (stem, index) =
        (stem.strip_suffix('_').filter(|_| stem != name).unwrap_or(stem), &name[stem.len()..]);
    let single = stem.parse::<char>().ok();
    let letter =
        single.and_then(|c| if c.is_ascii_alphabetic() { Some(c.to_string()) } else { command(c) });
    match letter {
        Some(letter) if index.is_empty() => letter,
        Some(letter) => format!("{letter}_{{{index}}}"),
        None if name == "inf" => "\\infty ".to_owned(),
        None if name.chars().all(|c| c.is_ascii_alphanumeric()) => format!("\\mathrm{{{name}}}"),
        None => text(name),
    }
}

/// A factor, and the same without its outer brackets.
struct Factor {
    whole: String,
    bare: String,
}

impl From<String> for Factor {
    fn from(whole: String) -> Self {
        Self { bare: whole.clone(), whole }
    }
}

fn bracketed(inner: &[Piece]) -> Factor {
    let bare = sequence(inner);
    let is_tall = bare.contains("\\frac") || bare.contains("\\sqrt");
    Factor {
        whole: if is_tall { format!("\\left({bare}\\right)") } else { format!("({bare})") },
        bare,
    }
}

/// Takes an operand with its exponent from the front of `rest`.
fn factor(rest: &mut &[Piece]) -> Option<Factor> {
    let (base, length): (Factor, usize) = match *rest {
        [Piece::Name("sqrt"), Piece::Brackets(inner), ..] => {
            (format!("\\sqrt{{{}}}", sequence(inner)).into(), 2)
        }
        [Piece::Name(function), Piece::Brackets(inner), ..] => {
            ((name(function) + &bracketed(inner).whole).into(), 2)
        }
        [Piece::Name(own), ..] => (name(own).into(), 1),
        [Piece::Number(number), ..] => (
            number
                .split_once('e')
                .map_or(number.to_string(), |(m, e)| format!("{m} \\times 10^{{{e}}}"))
                .into(),
            1,
        ),
        [Piece::Brackets(inner), ..] => (bracketed(inner), 1),
        _ => return None,
    };
    *rest = &rest[length..];
    Some(match after('^', rest) {
        Some(exponent) => format!("{{{}}}^{{{}}}", base.whole, exponent.bare).into(),
        None => base,
    })
}

/// Takes `sign` and the factor after it, if they come next.
fn after(sign: char, rest: &mut &[Piece]) -> Option<Factor> {
    let (first, mut further) = rest.split_first()?;
    let found =
        matches!(first, Piece::Sign(own) if *own == sign).then(|| factor(&mut further))??;
    *rest = further;
    Some(found)
}

fn product(rest: &mut &[Piece]) -> Option<String> {
    let mut left = factor(rest)?;
    loop {
        left = if let Some(right) = after('*', rest) {
            let is_digit =
                right.whole.trim_start_matches('{').starts_with(|c: char| c.is_ascii_digit());
            format!("{}{}{}", left.whole, if is_digit { " \\cdot " } else { "\\," }, right.whole)
                .into()
        } else if let Some(right) = after('/', rest) {
            format!("\\frac{{{}}}{{{}}}", left.bare, right.bare).into()
        } else {
            return Some(left.whole);
        };
    }
}

fn sequence(mut rest: &[Piece]) -> String {
    let (mut words, mut follows_operand) = (Vec::new(), false);
    while let Some(first) = rest.first() {
        if let Some(term) = product(&mut rest) {
            words.push(if follows_operand { format!("\\ {term}") } else { term });
            follows_operand = true;
        } else if let Piece::Sign(sign) = first {
            words.push(match sign {
                '…' => "\\cdots".to_owned(),
                '*' => "\\cdot".to_owned(),
                '+' | '-' | '/' | '=' | ',' | ':' | '(' | ')' => sign.to_string(),
                _ => text(&sign.to_string()),
            });
            (rest, follows_operand) = (&rest[1..], false);
        }
    }
    words.join(" ").replace(" ,", ",").trim_end().to_owned()
}

/// The LaTeX, for math mode, of a number, a formula or a form as Walkform prints it.
///
/// ```
/// assert_eq!(walkform_render::typeset("x*(N - x)/(1 - p)"), r"\frac{x\,(N - x)}{1 - p}");
/// ```
pub fn typeset(formula: &str) -> String {
    sequence(&pieces(formula))
}

#[cfg(test)]
mod tests {
    use super::typeset;

    #[test]
    fn keeps_the_meaning_of_each_operator() {
        for (formula, latex) in [
            ("3/8*L + 1/8*Roof", r"\frac{3}{8}\,L + \frac{1}{8}\,\mathrm{Roof}"),
            ("-(1 - sqrt(5))/2", r"- \frac{1 - \sqrt{5}}{2}"),
            ("3*2^(N - x)", r"3 \cdot {2}^{N - x}"),
            ("(1/2)^x", r"{\left(\frac{1}{2}\right)}^{x}"),
            ("g(x + 1, y) = 4*d12", r"g(x + 1, y) = 4\,d_{12}"),
            ("2.50e-7", r"2.50 \times 10^{-7}"),
            ("α_1^2/my_name", r"\frac{{\alpha _{1}}^{2}}{\mbox{my\_name}}"),
            ("(1 + … 2)^ … (3*", r"(1 + \cdots 2) \mbox{\textasciicircum{}} \cdots ( 3 \cdot"),
        ] {
            assert_eq!(typeset(formula), latex);
        }
    }
}
