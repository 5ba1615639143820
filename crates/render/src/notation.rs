//! Reading back the infix notation in which values print, to write them in another.

/// A token, or brackets with all that they hold.
pub(crate) enum Piece<'a> {
    Number(&'a str),
    Name(&'a str),
    Sign(char),
    Brackets(Vec<Piece<'a>>),
}

fn number_length(text: &str) -> usize {
    let digits = |from: usize| {
        from + text[from..]
            .find(|c: char| !c.is_ascii_digit() && c != '.')
            .unwrap_or(text.len() - from)
    };
    let mantissa = digits(0);
    let exponent =
        text[mantissa..].strip_prefix('e').map(|rest| rest.strip_prefix('-').unwrap_or(rest));
    exponent
        .filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
        .map_or(mantissa, |rest| digits(text.len() - rest.len()))
}

/// A bracket without a partner, as in a shortened line, stays a sign.
pub(crate) fn pieces(text: &str) -> Vec<Piece<'_>> {
    let (mut pieces, mut open, mut rest) = (Vec::new(), Vec::new(), text.trim_start());
    let is_letter = |c: char| c.is_alphanumeric() || c == '_' || !c.is_ascii() && c != '…';
    while let Some(first) = rest.chars().next() {
        let length = match first {
            '0'..='9' => number_length(rest),
            _ if is_letter(first) => rest.find(|c| !is_letter(c)).unwrap_or(rest.len()),
            _ => first.len_utf8(),
        };
        let piece = match first {
            '0'..='9' => Piece::Number(&rest[..length]),
            _ if is_letter(first) => Piece::Name(&rest[..length]),
            ')' => open.pop().map_or(Piece::Sign(')'), |place| {
                Piece::Brackets(pieces.drain(place..).skip(1).collect())
            }),
            _ => Piece::Sign(first),
        };
        open.extend((first == '(').then_some(pieces.len()));
        pieces.push(piece);
        rest = rest[length..].trim_start();
    }
    pieces
}
