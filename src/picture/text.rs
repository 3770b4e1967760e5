//! Users' text: how it is escaped, how wide it is and which way it runs.

use unicode_width::UnicodeWidthChar;

use super::Pixels;

/// XML forbids most control characters even as references, so each is shown as its symbol.
pub fn visible(character: char) -> char {
    match character {
        '\0'..='\x1F' => char::from_u32(0x2400 + u32::from(character)).unwrap_or(char::REPLACEMENT_CHARACTER),
        '\x7F' => '␡',
        '\u{80}'..='\u{9F}' | '\u{FFFE}' | '\u{FFFF}' => char::REPLACEMENT_CHARACTER,
        _ => character,
    }
}

/// For XML and HTML, in an element or an attribute.
pub fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            _ => escaped.push(visible(character)),
        }
    }
    escaped
}

/// The reader's font is unknown, so this errs on the wide side of the common sans-serif ones.
pub fn width(text: &str, font_size: Pixels) -> Pixels {
    let hundredths = |character: char| match character {
        'i' | 'j' | 'l' | '.' | ',' | ':' | ';' | '!' | '|' | '\'' | ' ' => 29,
        'f' | 'r' | 't' | 'I' | '-' | '(' | ')' | '/' => 40,
        'm' | 'w' | 'M' | 'W' | '@' | '%' | 'ж' | 'м' | 'ф' | 'ш' | 'щ' | 'ы' | 'ю' => 92,
        'Ж' | 'Ш' | 'Щ' | 'Ю' | '\u{2010}'..='\u{2BFF}' => 100,
        _ => match character.width() {
            Some(0) => 0,
            Some(2..) if character >= '\u{1F000}' => 128,
            Some(2..) => 102,
            _ if character.is_uppercase() => 74,
            _ if character >= '\u{900}' && !character.is_lowercase() => 85,
            _ => 61,
        },
    };
    (text.chars().map(visible).map(hundredths).sum::<Pixels>() * font_size + 99) / 100
}

/// Whether most of the words begin with a letter of a right-to-left script.
pub fn runs_leftwards<'a>(words: impl Iterator<Item = &'a str>) -> bool {
    let vote = |letter| match letter {
        '\u{590}'..='\u{8FF}' | '\u{FB1D}'..='\u{FDFF}' | '\u{FE70}'..='\u{FEFC}' => 1,
        '\u{10800}'..='\u{10FFF}' | '\u{1E800}'..='\u{1EFFF}' => 1,
        _ => -1,
    };
    words.filter_map(|word| word.chars().find(|character| character.is_alphabetic())).map(vote).sum::<i64>() > 0
}

/// A word with no letter takes the direction of its surroundings, which turns a bracket round.
pub fn direction_attribute(word: &str, is_amid_leftward: bool) -> &'static str {
    let has_letter = word.chars().any(char::is_alphabetic);
    let is_leftward = if has_letter { runs_leftwards(std::iter::once(word)) } else { is_amid_leftward };
    if is_leftward { " direction=\"rtl\"" } else { "" }
}

/// The text, or as much of it as fits before an ellipsis.
pub fn shortened(text: &str, font_size: Pixels, limit: Pixels) -> String {
    if width(text, font_size) <= limit {
        return text.into();
    }
    let ends = text.char_indices().map(|(end, _)| end).take(limit as usize);
    let fitting = ends.take_while(|&end| width(&text[..end], font_size) + width("…", font_size) <= limit);
    format!("{}…", &text[..fitting.last().unwrap_or(0)])
}

/// Breaks after spaces and the bars between features, and inside a word only if it is longer than a line.
pub fn wrap(text: &str, font_size: Pixels, limit: Pixels) -> Vec<String> {
    let (mut lines, mut line, mut used) = (Vec::new(), String::new(), 0);
    for word in text.split_inclusive([' ', '|']) {
        let is_long = width(word, font_size) > limit;
        for piece in word.split_inclusive(|_| is_long) {
            let needed = width(piece, font_size);
            if used > 0 && used + needed > limit {
                lines.push(std::mem::take(&mut line));
                used = 0;
            }
            line.push_str(piece);
            used += needed;
        }
    }
    lines.extend((!line.is_empty()).then_some(line));
    lines
}
