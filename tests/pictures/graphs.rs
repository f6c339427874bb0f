//! What DOT, SVG and the page say, read without a browser.

use crate::calculi::*;
use crate::{HOSTILE, assert_has, unbroken, write_out};
use redmon::pictures::{dot, html, svg};
use redmon::{Top, prelude::*};
use serde_json::{Value, json};

fn graph_of(text: &str) -> redmon::Graph<lambda::judgments::TermStep> {
    lambda::Sig::graph(&text.parse::<lambda::Term>().unwrap()).unwrap()
}

fn between<'a>(text: &'a str, open: &str, close: &str) -> &'a str {
    text.split_once(open).unwrap().1.split_once(close).unwrap().0
}

/// The data of a page. A step is its ends, its redex, its derivation and its rule.
fn data(page: &str) -> Value {
    /// The page has each text as the numbers of its lines.
    fn spell(value: &Value, lines: &Value) -> Value {
        let Some(items) = value.as_array().filter(|it| !it.is_empty()) else {
            return value.clone();
        };
        let line = |item: &Value| lines[item.as_u64()? as usize].as_str();
        match items.iter().map(line).collect::<Option<Vec<_>>>() {
            Some(text) => text.join("\n").into(),
            None => items.iter().map(|item| spell(item, lines)).collect(),
        }
    }

    let data = between(page, r#"type="application/json">"#, "</script>");
    let data: Value = serde_json::from_str(data).unwrap();
    let [terms, steps] = ["terms", "steps"].map(|key| spell(&data[key], &data["lines"]));
    json!({"terms": terms, "steps": steps})
}

/// Checks that all boxes and labels are there, inside the picture and apart, and so are the arrows.
#[track_caller]
fn assert_tidy(picture: &str, terms: usize, steps: usize) {
    let size: Vec<f64> =
        between(picture, "viewBox=\"", "\"").split(' ').map(|n| n.parse().unwrap()).collect();
    let is_drawn = |line: &&str| line.starts_with("<g class");
    let mut boxes: Vec<[f64; 4]> = (picture.lines().filter(is_drawn))
        .map(|line| {
            ["x", "y", "width", "height"]
                .map(|key| between(line, &format!(" {key}=\""), "\"").parse().unwrap())
        })
        .collect();
    assert_eq!(boxes.len(), terms + steps);
    boxes.sort_by(|a, b| a[1].total_cmp(&b[1]));
    for (number, [x, y, width, height]) in boxes.iter().enumerate() {
        assert!(
            *x >= size[0] && x + width <= size[0] + size[2] && *y >= 0.0 && y + height <= size[3]
        );
        let mut level = boxes[number + 1..].iter().take_while(|other| other[1] < y + height);
        assert!(
            level.all(|other| other[0] >= x + width || other[0] + other[2] <= *x),
            "overlap at {x}, {y}"
        );
    }
    let paths = picture.split("<path d=\"").skip(1).map(|rest| rest.split_once('"').unwrap().0);
    assert_eq!(paths.collect::<std::collections::HashSet<_>>().len(), steps);
}

#[test]
fn dot_has_an_edge_per_witness() {
    let expected = r##"digraph "lambda" {
  node [shape=box, style=rounded, fontname=monospace, fontsize=12];
  edge [fontname=monospace, fontsize=10];
  0 [label="(λx. x) ((λy. y) z)", penwidth=2, color="#0969da"];
  1 [label="(λy. y) z"];
  2 [label="z", peripheries=2];
  0 -> 1 [label=" beta "];
  0 -> 1 [label=" beta "];
  1 -> 2 [label=" beta "];
}
"##;
    assert_eq!(dot(&graph_of("(λx. x) ((λy. y) z)")), expected);
}

#[test]
fn the_picture_in_the_docs_is_current() {
    let picture = svg(&graph_of("(λx. x x) ((λy. y) z)"));
    write_out("graph.svg", &picture);
    assert!(
        picture == include_str!("../../docs/graph.svg"),
        "copy target/tmp/pictures/graph.svg to docs"
    );
    assert_has(&picture, r#"<g class="term start" id="term-0">"#);
    assert_eq!(picture.matches(r#"class="term normal""#).count(), 1);
}

#[test]
fn graphs_of_every_shape_are_tidy() {
    let terms = [
        "x",
        "(λx. x x) (λx. x x)",
        "(λx. y) ((λx. x x) (λx. x x))",
        "(λx. x) ((λx. x) ((λx. x) ((λx. x) z)))",
        "(λx. x x) (λx. (λy. y) x x)",
        "(λf. λx. f (f x)) (λf. λx. f (f x))",
        "(λm. λn. λf. λx. m f (n f x)) (λf. λx. f (f x)) (λf. λx. f (f x)) ((λx. x) s)",
    ];
    let runner = lambda::Sig::runner().limits(Limits::default().max_nodes(60));
    for (number, term) in terms.iter().enumerate() {
        let graph = runner.graph(&term.parse::<lambda::Term>().unwrap()).unwrap();
        write_out(&format!("shape-{number}.svg"), &svg(&graph));
        assert_tidy(&svg(&graph), graph.nodes().len(), graph.edges().len());
    }
    let term: awkward::Term = "pair(spin(a), pair(num(2), both(x. y. x)))".parse().unwrap();
    let loops = svg(&awkward::Sig::graph(&term).unwrap());
    write_out("loops.svg", &loops);
    assert_tidy(&loops, 4, 14);
}

#[test]
fn a_wide_graph_and_a_long_one_are_tidy() {
    assert_tidy(&svg(&lambda::Sig::graph(&cube(9)).unwrap()), 512, 9 * 256);
    // With a slot for each row that each arrow passes, this would have a hundred million.
    let graph = counter::Sig::graph(&counter::num::<Name, Top>(9998)).unwrap();
    assert_tidy(&svg(&graph), 10_000, 2 * 9999 - 1);
}

#[test]
fn every_format_says_when_the_graph_was_cut_short() {
    let graph =
        lambda::Sig::runner().limits(Limits::default().max_nodes(5)).graph(&cube(3)).unwrap();
    write_out("cut.svg", &svg(&graph));
    for picture in [dot(&graph), svg(&graph), html(&graph)] {
        assert_has(&picture, "This graph was cut short: the search reached the limit of 5");
    }
    // A term whose steps were never looked for is no normal form.
    assert_eq!(dot(&graph).matches("dashed").count(), 4);
    assert!(!svg(&graph).contains("normal form") && !dot(&graph).contains("peripheries"));
    let whole = lambda::Sig::graph(&cube(3)).unwrap();
    assert!(
        [dot(&whole), svg(&whole), html(&whole)].iter().all(|text| !text.contains("cut short"))
    );
}

#[test]
fn hostile_text_stays_text() {
    let graph = awkward::Sig::graph(&hostile()).unwrap();
    let (data_text, name) = (format!("{HOSTILE:?}"), format!("`{}`", HOSTILE.replace('\\', r"\\")));
    assert_eq!(hostile().to_string(), format!("pair({HOSTILE} {data_text}, {name})"));
    write_out("hostile.dot", &dot(&graph));
    write_out("hostile.svg", &svg(&graph));
    assert_has(
        &dot(&graph),
        r#"label="pair(</script><b>&amp;\"\\{}%$_\l       \"</script><b>&amp;\\\"\\\\{}%$_\",\l     `</script><b>&amp;\"\\\\{}%$_`)\l""#,
    );
    assert_has(&svg(&graph), r#">pair(&lt;/script&gt;&lt;b&gt;&amp;"\{}%$_</text>"#);
    let page = html(&graph);
    assert_eq!((page.matches("</script>").count(), page.matches("<b>").count()), (2, 0));
    assert_eq!(unbroken(data(&page)["terms"][0].as_str().unwrap()), hostile().to_string());
}

#[test]
fn long_terms_are_wrapped_and_elided() {
    let long_data: awkward::Term = awkward::text("long ".repeat(100_000));
    let large = (0..20)
        .fold(awkward::Term::var("x"), |half, _| awkward::snow(awkward::pair(half.clone(), half)));
    for term in [long_data, large] {
        let graph = awkward::Sig::graph(&awkward::wrap(term)).unwrap();
        let label = between(&dot(&graph), "1 [label=\"", "\", periph").to_owned();
        assert!(label.contains('…') && label.split_terminator(r"\l").count() <= 8, "{label}");
        assert!(label.split(r"\l").all(|line| line.chars().count() < 50), "{label}");
        assert!(html(&graph).len() < 60_000);
    }
}

#[test]
fn the_page_has_each_redex_and_derivation() {
    let steps = &data(&html(&graph_of("λx. x ((λy. y) x)")))["steps"];
    let beta = json!(["(λy. y) x ~> x", "beta", 0, []]);
    let right = json!(["x ((λy. y) x) ~> x x", "app_1", 0, [beta]]);
    let whole = json!(["λx. x ((λy. y) x) ~> λx. x x", "abs_0", 0, [right]]);
    assert_eq!(*steps, json!([[0, 1, ["λx. x (", "(λy. y) x", ")"], whole, "beta"]]));
}

#[test]
fn a_redex_is_marked_modulo_equations_and_inside_a_notation() {
    let race = process::Sig::graph(&RACE.parse::<process::Process>().unwrap()).unwrap();
    assert_eq!(data(&html(&race))["steps"][0][2][1], "line!alice | line?x. winner!x");
    let term: awkward::Term = "pair(a, ⟨crème_brûlée | c⟩)".parse().unwrap();
    let page = html(&awkward::Sig::graph(&term).unwrap());
    assert_eq!(data(&page)["steps"][0][2], json!(["pair(a, ", "⟨crème_brûlée | c⟩", ")"]));
}

#[test]
fn a_step_deep_in_a_term_still_shows_its_redex_and_its_rule() {
    let depth = 20_000;
    let term = format!("λv. {}(λx. x) v{}", "f (".repeat(depth), ")".repeat(depth));
    // The derivation is deeper than `serde_json` reads.
    let page = html(&graph_of(&term));
    assert_has(&page, r#""… (f (f (f (f (f (f (f (f (","(λx. x) v","))))))))) …""#);
    assert_has(&page, r#""(λx. x) v ~> v""#);
    assert_has(&page, r#""abs_0",19801,"#);
}

#[test]
fn a_wide_image_fits_a_window_and_has_its_start_at_full_size() {
    let picture = svg(&lambda::Sig::graph(&cube(7)).unwrap());
    write_out("wide.svg", &picture);
    assert_eq!(between(&picture, " width=\"", "\""), "1200");
    assert_has(&picture, r#"<g class="term start" id="heading">"#);
    assert_has(&picture, "Below are all 128 terms and 448 steps");
}

#[test]
fn a_box_and_the_page_lay_a_term_out() {
    let graph =
        graph_of(&format!("λf. λx. {}", ["choose (λlong. f long long long x)"; 3].join(" ")));
    let expected = r"λf. λx.\l  choose\l    (λlong. f long long long x)\l    choose\l    (";
    assert_has(&dot(&graph), expected);
    assert_has(&svg(&graph), ">    (λlong. f long long long x)</text>");
    assert_eq!(
        data(&html(&graph))["terms"][0],
        between(&dot(&graph), "label=\"", r#"\l""#).replace(r"\l", "\n")
    );
}
