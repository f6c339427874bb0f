//! Choosing where a long line breaks, and how far each new line is indented.

/// A place where a line may break.
pub struct Gap {
    /// Its byte in the text.
    pub at: usize,
    /// Its column, were the text all on one line.
    pub column: usize,
    /// Whether it is a space, which a break takes the place of.
    pub is_space: bool,
    /// How many terms are around it.
    pub depth: usize,
    /// The column at which the innermost of them starts.
    pub term: usize,
}

/// The gaps to break at, each with the indentation of the new line.
///
/// A part that does not fit moves to a new line, two columns deeper than the line on which its
/// term starts. The last part of a term stays if it has to be broken anyway, so that a chain like
/// `λa. λb. …` does not become a staircase. `hang` is the indentation that the first line counts as.
pub fn breaks(gaps: &[Gap], length: usize, width: usize, hang: usize) -> Vec<(&Gap, usize)> {
    let column = |gap: Option<&Gap>| gap.map_or(length, |gap| gap.column);
    let mut breaks: Vec<(&Gap, usize)> = Vec::new();
    for (number, (gap, part_end)) in gaps.iter().zip(part_ends(gaps)).enumerate() {
        let (start, indent) = breaks
            .last()
            .map_or((0, 0), |(gap, indent)| (gap.column + usize::from(gap.is_space), *indent));
        let reach = |end: usize| (indent + end).saturating_sub(start);
        if reach(column(part_end)) <= width {
            continue;
        }
        let lines_before = breaks.partition_point(|(earlier, _)| earlier.column < gap.term);
        let outer = lines_before.checked_sub(1).map_or(hang, |line| breaks[line].1);
        let deeper = (outer + 2).min(hang.max(width / 3).max(1));
        let stays = part_end.is_none_or(|end| end.term != gap.term || end.depth == 0)
            && lines_before == breaks.len()
            && deeper + column(part_end) - gap.column > width
            && reach(gap.column) <= width * 2 / 3
            && reach(column(gaps.get(number + 1))) <= width;
        if !stays && (reach(gap.column) > deeper + 2 || indent > deeper) {
            breaks.push((gap, deeper));
        }
    }
    breaks
}

/// For each gap, the next that is no deeper: the end of the part that follows it.
fn part_ends(gaps: &[Gap]) -> Vec<Option<&Gap>> {
    let (mut ends, mut later) = (vec![None; gaps.len()], Vec::<&Gap>::new());
    for (gap, end) in gaps.iter().zip(&mut ends).rev() {
        while later.pop_if(|next| next.depth > gap.depth).is_some() {}
        *end = later.last().copied();
        later.push(gap);
    }
    ends
}
