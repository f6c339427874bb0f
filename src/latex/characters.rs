//! Any text as ASCII that `pdflatex` sets as that text.

use std::{collections::BTreeMap, sync::LazyLock};

/// Characters that have a command in math mode, each followed by that command.
const SYMBOLS: &str = r"
    α\alpha β\beta γ\gamma δ\delta ε\varepsilon ϵ\epsilon ζ\zeta η\eta θ\theta ϑ\vartheta ι\iota
    κ\kappa λ\lambda μ\mu µ\mu ν\nu ξ\xi οo π\pi ϖ\varpi ρ\rho ϱ\varrho σ\sigma ς\varsigma τ\tau
    υ\upsilon φ\varphi ϕ\phi χ\chi ψ\psi ω\omega
    Γ\Gamma Δ\Delta Θ\Theta Λ\Lambda Ξ\Xi Π\Pi Σ\Sigma Υ\Upsilon Φ\Phi Ψ\Psi Ω\Omega
    Α\mathrm{A} Β\mathrm{B} Ε\mathrm{E} Ζ\mathrm{Z} Η\mathrm{H} Ι\mathrm{I} Κ\mathrm{K} Μ\mathrm{M}
    Ν\mathrm{N} Ο\mathrm{O} Ρ\mathrm{P} Τ\mathrm{T} Χ\mathrm{X}
    ℂ\mathbb{C} ℕ\mathbb{N} ℙ\mathbb{P} ℚ\mathbb{Q} ℝ\mathbb{R} ℤ\mathbb{Z} 𝔹\mathbb{B} ℓ\ell ℵ\aleph ℘\wp
    →{\to} ←{\leftarrow} ↔{\leftrightarrow} ↑{\uparrow} ↓{\downarrow} ⇒{\Rightarrow} ⇐{\Leftarrow}
    ⇔{\Leftrightarrow} ⇑{\Uparrow} ⇓{\Downarrow} ↦{\mapsto} ⟶{\longrightarrow} ⟵{\longleftarrow}
    ⟹{\Longrightarrow} ⟸{\Longleftarrow} ⟺{\Longleftrightarrow} ⟼{\longmapsto} ↪{\hookrightarrow}
    ↩{\hookleftarrow} ↠{\twoheadrightarrow} ↣{\rightarrowtail} ⇝{\rightsquigarrow} ↝{\rightsquigarrow}
    ⇀{\rightharpoonup} ⇉{\rightrightarrows} ⇛{\Rrightarrow} ⊸{\multimap} ↗{\nearrow} ↘{\searrow}
    ↛{\nrightarrow} ↾{\upharpoonright}
    ∀\forall ∃\exists ∄\nexists ¬\neg ∧{\wedge} ∨{\vee} ⊤\top ⊥\bot ⊢{\vdash} ⊣{\dashv} ⊨{\vDash}
    ⊩{\Vdash} ⊬{\nvdash} ∈{\in} ∉{\notin} ∋{\ni} ∅\varnothing ∩{\cap} ∪{\cup} ⊎{\uplus} ⊂{\subset}
    ⊃{\supset} ⊆{\subseteq} ⊇{\supseteq} ⊏{\sqsubset} ⊐{\sqsupset} ⊑{\sqsubseteq} ⊒{\sqsupseteq}
    ⊓{\sqcap} ⊔{\sqcup} ∖{\setminus}
    ×{\times} ÷{\div} ±{\pm} −{-} ·{\cdot} ⋅{\cdot} ∘{\circ} •{\bullet} ∙{\bullet} ∗{*} ⋆{\star} ★\bigstar
    ⊕{\oplus} ⊖{\ominus} ⊗{\otimes} ⊙{\odot} ⊞{\boxplus} ⊠{\boxtimes} ⋈{\bowtie} †{\dagger} ‡{\ddagger}
    ⅋\rotatebox[origin=c]{180}{\&} □\square ■\blacksquare ◇\lozenge ◊\lozenge ⋄{\diamond} ○{\bigcirc}
    △\triangle ▷{\rhd} ◁{\lhd} ⊳{\rhd} ⊲{\lhd} ▹{\triangleright} ◃{\triangleleft} ▶{\blacktriangleright}
    ≤{\leq} ≥{\geq} ≠{\neq} ≡{\equiv} ≢{\not\equiv} ≈{\approx} ≃{\simeq} ≅{\cong} ∼{\sim} ≺{\prec}
    ≻{\succ} ≼{\preccurlyeq} ⪯{\preceq} ⪰{\succeq} ≪{\ll} ≫{\gg} ≐{\doteq} ≜{\triangleq} ≔{:=} ∷{::}
    ∣| ∥\| ‖\| ⟨\langle ⟩\rangle ⟪\langle\!\langle ⟫\rangle\!\rangle ⟦{[}\![ ⟧]\!] ⌊\lfloor ⌋\rfloor
    ⌈\lceil ⌉\rceil ⌜\ulcorner ⌝\urcorner «{\ll} »{\gg}
    ∑{\sum} ∏{\prod} ∐{\coprod} ⋀{\bigwedge} ⋁{\bigvee} ∞\infty ∂\partial ∇\nabla √\surd ♯\sharp ♭\flat
    ♮\natural ✓\checkmark …{\ldots} ⋯{\cdots} ′{}' °{}^{\circ} ⁺{}^{+} ⁻{}^{-} ⁿ{}^{n} ₊{}_{+} ₋{}_{-}
    ⁰{}^{0} ¹{}^{1} ²{}^{2} ³{}^{3} ⁴{}^{4} ⁵{}^{5} ⁶{}^{6} ⁷{}^{7} ⁸{}^{8} ⁹{}^{9}
    ₀{}_{0} ₁{}_{1} ₂{}_{2} ₃{}_{3} ₄{}_{4} ₅{}_{5} ₆{}_{6} ₇{}_{7} ₈{}_{8} ₉{}_{9}
";

/// Letters that have a command in text mode, each followed by that command.
const LETTERS: &str = r#"
    à\`a á\'a â\^a ã\~a ä\"a å\aa æ\ae ç\c{c} è\`e é\'e ê\^e ë\"e ì\`\i í\'\i î\^\i ï\"\i ñ\~n ò\`o ó\'o
    ô\^o õ\~o ö\"o ø\o œ\oe ß\ss ù\`u ú\'u û\^u ü\"u ý\'y ÿ\"y č\v{c} ě\v{e} ř\v{r} š\v{s} ž\v{z} ć\'c ń\'n
    ś\'s ź\'z À\`A Á\'A Â\^A Ã\~A Ä\"A Å\AA Æ\AE Ç\c{C} È\`E É\'E Ê\^E Ë\"E Í\'I Ñ\~N Ó\'O Ô\^O Ö\"O Ø\O
    Œ\OE Ú\'U Ü\"U Č\v{C} Š\v{S} Ž\v{Z}
"#;

type Table = BTreeMap<char, &'static str>;

fn table(entries: &'static str) -> Table {
    let entries = entries.split_ascii_whitespace().map(str::chars);
    entries.filter_map(|mut entry| Some((entry.next()?, entry.as_str()))).collect()
}

fn symbol(letter: char) -> Option<&'static str> {
    static TABLE: LazyLock<Table> = LazyLock::new(|| table(SYMBOLS));
    TABLE.get(&letter).copied()
}

fn accented(letter: char) -> Option<&'static str> {
    static TABLE: LazyLock<Table> = LazyLock::new(|| table(LETTERS));
    TABLE.get(&letter).copied()
}

/// A character in math mode. None has the spacing of an operator, since a notation has its own.
pub fn math(letter: char) -> String {
    match letter {
        '#' | '$' | '%' | '&' | '{' | '}' | ' ' => format!("\\{letter}"),
        '\\' => r"\backslash".to_owned(),
        '~' => r"{\sim}".to_owned(),
        '\'' => "{}'".to_owned(),
        '+' | '-' | '*' | '<' | '=' | '>' | ':' | ';' | ',' | '[' => format!("{{{letter}}}"),
        '"' | '^' | '_' | '`' => typewriter(&letter.to_string()),
        _ if letter.is_ascii_graphic() => letter.to_string(),
        _ => match symbol(letter) {
            Some(command) => command.to_owned(),
            None => format!(r"\textit{{{}}}", text(&letter.to_string())),
        },
    }
}

/// A name in text mode.
pub fn text(name: &str) -> String {
    let write = |letter: char| match letter {
        _ if letter.is_ascii_alphanumeric() => letter.to_string(),
        '_' => r"\_".to_owned(),
        _ if letter.is_ascii_graphic() || symbol(letter).is_some() => {
            format!("${}$", math(letter))
        }
        _ => match accented(letter) {
            Some(command) => format!("{{{command}}}"),
            None => format!(r"\redmonchar{{{:04X}}}", u32::from(letter)),
        },
    };
    name.chars().map(write).collect()
}

/// Code or data, in the one family whose fonts have all of ASCII in its usual places.
pub fn typewriter(code: &str) -> String {
    let write = |letter: char| match letter {
        ' ' => r"\ ".to_owned(),
        '.' | '(' | ')' | '[' | ']' | '+' | '*' | '/' | '=' => letter.to_string(),
        // The braces prevent ligatures.
        _ if letter.is_ascii_punctuation() => format!(r"{{\char{}}}", u32::from(letter)),
        _ => text(letter.encode_utf8(&mut [0; 4])),
    };
    format!(r"\texttt{{{}}}", code.chars().map(write).collect::<String>())
}

/// Whether a letter is set in a font of the alphabet, rather than as a symbol like λ.
pub fn is_latin(letter: char) -> bool {
    letter.is_ascii_alphabetic() || (!letter.is_ascii() && accented(letter).is_some())
}

/// The user's own LaTeX, with a command for each character that is not ASCII.
pub fn markup(latex: &str) -> String {
    let write = |letter: char| match symbol(letter) {
        _ if letter.is_ascii() => letter.to_string(),
        // Without its braces, a sign has the spacing of its class.
        Some(sign) if sign.starts_with("{\\") && sign.matches('{').count() == 1 => {
            format!(r"\ensuremath{sign}")
        }
        Some(command) => format!(r"\ensuremath{{{command}}}"),
        None => math(letter),
    };
    latex.chars().map(write).collect()
}

/// The longest start of a text that is about `room` letters wide, and its width.
pub fn prefix(text: &str, room: usize) -> (&str, usize) {
    /// That of a code point in a frame.
    const FRAME: usize = 6;

    let mut width = 0;
    for (at, letter) in text.char_indices() {
        if width >= room {
            return (&text[..at], width);
        }
        let is_known = letter.is_ascii_graphic()
            || letter == ' '
            || is_latin(letter)
            || symbol(letter).is_some();
        width += if is_known { 1 } else { FRAME };
    }
    (text, width)
}
