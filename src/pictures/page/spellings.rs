//! What a reader may type in place of the text that a notation prints.

use redmon_runtime::untyped::spec::{Piece, Spec};
use std::collections::BTreeSet;

/// Pairs such as `\` and `λ`: the texts that two spellings of a notation have in the same place.
pub fn of(spec: &Spec) -> BTreeSet<[String; 2]> {
    let mut pairs = BTreeSet::new();
    for (first, others) in spec.notations.iter().filter_map(|it| it.spellings.split_first()) {
        let printed = texts(first);
        for written in others.iter().map(|it| texts(it)).filter(|it| it.len() == printed.len()) {
            let places = written.iter().zip(&printed).map(|(a, b)| [a.trim(), b.trim()]);
            let differing =
                places.filter(|[written, printed]| !written.is_empty() && written != printed);
            pairs.extend(differing.map(|pair| pair.map(str::to_owned)));
        }
    }
    pairs
}

/// The text before, between and after the holes of a format.
fn texts(pieces: &[Piece]) -> Vec<String> {
    let (mut done, mut text) = (Vec::new(), String::new());
    for piece in pieces {
        match piece {
            Piece::Text(more) => text.push_str(more),
            Piece::Fixed(..) => {}
            Piece::Binder(_) | Piece::Hole(_) => done.push(std::mem::take(&mut text)),
            Piece::Repeat { pieces, separator, .. } => {
                done.push(std::mem::take(&mut text));
                done.extend(texts(pieces));
                done.push((*separator).to_owned());
            }
        }
    }
    done.push(text);
    done
}
