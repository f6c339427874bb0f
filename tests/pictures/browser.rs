//! The page in headless Chromium, driven with real mouse events over its debugging pipe.

use crate::calculi::*;
use crate::{assert_has, unbroken, write_out};
use redmon::pictures::{html, svg};
use redmon::{Top, prelude::*};
use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

reduction_signature! {
    signature countdown {
        sort Term { num({u32}) }
        rule down { where {N > 0} --- num(N) ~> num({N - 1}) }
    }
}

/// Chromium reads commands from descriptor 3 and answers on 4. It will not start as root with its
/// sandbox on. `CHROMIUM` names another program.
const LAUNCH: &str = r#"
    [ "$(id -u)" = 0 ] && set -- --no-sandbox "$@"
    exec "${CHROMIUM:-chromium}" --headless --remote-debugging-pipe --window-size=1280,900 \
        --disable-gpu --disable-quic --no-first-run --disable-background-networking \
        --disable-component-update --disable-sync --host-resolver-rules='MAP * ~NOTFOUND' \
        "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1
"#;

struct Browser {
    process: Child,
    answers: BufReader<ChildStdout>,
    session: Option<Value>,
}

impl Browser {
    fn open(name: &str, page: &str) -> Browser {
        let file = write_out(name, page);
        let profile = file.with_added_extension("profile");
        let _ = std::fs::remove_dir_all(&profile);
        let mut process = Command::new("sh")
            .args(["-c", LAUNCH, "sh", &format!("--user-data-dir={}", profile.display())])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let answers = BufReader::new(process.stdout.take().unwrap());
        let mut browser = Browser { process, answers, session: None };
        let target =
            browser.call("Target.createTarget", json!({"url": "about:blank"}))["targetId"].take();
        let mut attached =
            browser.call("Target.attachToTarget", json!({"targetId": target, "flatten": true}));
        browser.session = Some(attached["sessionId"].take());
        browser.call("Runtime.enable", json!({}));
        browser.call("Page.navigate", json!({"url": format!("file://{}", file.display())}));
        browser.evaluate("document.readyState === 'complete' || new Promise(done => addEventListener('load', () => done()))");
        browser
    }

    fn call(&mut self, method: &str, params: Value) -> Value {
        let mut command = json!({"id": 1, "method": method, "params": params});
        if let Some(session) = &self.session {
            command["sessionId"] = session.clone();
        }
        write!(self.process.stdin.as_mut().unwrap(), "{command}\0").expect("Chromium runs");
        loop {
            let mut message = Vec::new();
            self.answers.read_until(0, &mut message).unwrap();
            assert_eq!(message.pop(), Some(0), "Chromium has ended, or is not installed");
            let mut message: Value = serde_json::from_slice(&message).unwrap();
            let failed =
                message["method"] == "Runtime.exceptionThrown" || !message["error"].is_null();
            assert!(!failed && message["result"]["exceptionDetails"].is_null(), "{message}");
            if message["id"] == 1 {
                return message["result"].take();
            }
        }
    }

    fn evaluate(&mut self, script: &str) -> Value {
        let params = json!({"expression": script, "returnByValue": true, "awaitPromise": true});
        self.call("Runtime.evaluate", params)["result"]["value"].take()
    }

    /// The text of each element that is selected, if it is displayed.
    fn read(&mut self, selector: &str) -> Vec<String> {
        let script = format!(
            "[...document.querySelectorAll('{selector}')].filter(e => e.checkVisibility()).map(e => e.textContent)"
        );
        serde_json::from_value(self.evaluate(&script)).unwrap()
    }

    /// The centre of an element on the screen, and its width.
    fn find(&mut self, selector: &str) -> [f64; 3] {
        let script = format!(
            "(b => [b.x + b.width / 2, b.y + b.height / 2, b.width])(document.querySelector('{selector}').getBoundingClientRect())"
        );
        serde_json::from_value(self.evaluate(&script)).unwrap()
    }

    fn mouse(&mut self, event: &str, [x, y]: [f64; 2]) {
        let params = json!({"type": event, "x": x, "y": y, "button": "left", "clickCount": 1, "deltaX": 0, "deltaY": -300});
        self.call("Input.dispatchMouseEvent", params);
        self.evaluate(
            "new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))",
        );
    }

    fn click(&mut self, selector: &str) {
        let [x, y, _] = self.find(selector);
        self.mouse("mousePressed", [x, y]);
        self.mouse("mouseReleased", [x, y]);
    }

    fn search(&mut self, text: &str) {
        self.click("#search");
        self.evaluate("document.querySelector('#search').select()");
        self.call("Input.insertText", json!({"text": text}));
    }

    /// Whether all that is selected lies within the window, with its text large enough to read.
    fn shows_legibly(&mut self, selector: &str) -> bool {
        let script = format!(
            "[...document.querySelectorAll('{selector}')].every(e => (b => e.getScreenCTM().a > 0.6
                && b.left >= 0 && b.top >= 0 && b.right <= innerWidth && b.bottom <= innerHeight
            )(e.getBoundingClientRect()))"
        );
        !self.read(selector).is_empty() && self.evaluate(&script) == true
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        // Chromium ends when its pipe is closed.
        drop(self.process.stdin.take());
        let _ = self.process.wait();
    }
}

#[test]
#[ignore = "needs Chromium; .ci/browser runs it"]
fn chromium_shows_the_derivation_of_a_clicked_edge() {
    let term: lambda::Term = "(λx. x) ((λy. y) z)".parse().unwrap();
    let mut page = Browser::open("parallel.html", &html(&lambda::Sig::graph(&term).unwrap()));
    assert_eq!(page.read("#counts"), ["3 terms, 3 steps, 1 normal form"]);
    assert_eq!(page.read("#notice, #panel"), [""; 0]);

    page.click("#step-1 rect");
    assert_eq!(page.read("mark"), ["(λy. y) z"]);
    assert_eq!(page.read(".rule"), ["beta", "app_1"]);
    assert_eq!(page.read(".conclusion"), ["(λy. y) z ~> z", "(λx. x) ((λy. y) z) ~> (λx. x) z"]);

    page.click("#step-0 polygon");
    assert_eq!(page.read("mark"), ["(λx. x) ((λy. y) z)"]);
    assert_eq!(page.read(".rule"), ["beta"]);

    page.click("#term-2 rect");
    assert_eq!(page.read("h2"), ["Term 2, a normal form"]);
}

#[test]
#[ignore = "needs Chromium; .ci/browser runs it"]
fn chromium_pans_and_zooms_a_graph_of_500_terms() {
    let graph =
        lambda::Sig::runner().limits(Limits::default().max_nodes(500)).graph(&cube(9)).unwrap();
    let mut page = Browser::open("large.html", &html(&graph));
    assert_has(&page.read("#notice")[0], "cut short");

    let [x, y, width] = page.find("#term-0 rect");
    assert!(width > 200.0 && (0.0..1280.0).contains(&x) && y > 0.0, "the start can be read");
    page.mouse("mousePressed", [x, y]);
    page.mouse("mouseMoved", [x + 100.0, y + 50.0]);
    page.mouse("mouseReleased", [x + 100.0, y + 50.0]);
    let moved = page.find("#term-0 rect");
    assert!((moved[0] - x - 100.0).abs() < 2.0 && (moved[1] - y - 50.0).abs() < 2.0);
    assert_eq!(page.read("h2"), [""; 0], "a drag is no click");

    page.mouse("mouseWheel", [moved[0], moved[1]]);
    let zoomed = page.find("#term-0 rect");
    assert!(zoomed[2] > 1.5 * width && (zoomed[0] - moved[0]).abs() < 3.0, "{zoomed:?}");

    page.click("#term-0 rect");
    assert_eq!(page.read("mark").len(), 9);
    page.click("#details button");
    assert_eq!(page.read("mark"), ["(λx. x) a"]);

    page.search("k a b c d e f");
    assert_eq!(page.read("h2"), ["Found 4 terms"]);
}

#[test]
#[ignore = "needs Chromium; .ci/browser runs it"]
fn chromium_opens_a_large_graph_on_its_start_and_grows_it_by_clicks() {
    let mut page = Browser::open("cube.html", &html(&lambda::Sig::graph(&cube(10)).unwrap()));
    assert_eq!(page.read(".term").len(), 11);
    assert!(page.shows_legibly(".term"));
    assert_eq!(page.read(".more"), ["+9"; 10]);

    page.click("#term-1 rect");
    assert_eq!(page.read(".term").len(), 20);
    assert!(page.shows_legibly("#term-1"));
    assert_eq!(page.read("#actions button")[2], "Hide its steps");
    page.click("#actions button:nth-child(3)");
    assert_eq!(page.read(".term").len(), 11);

    page.click("#go-normal");
    assert_eq!(page.read("h3"), ["A shortest path from the start has 10 steps"]);
    assert_eq!(page.read(".step.chosen").len(), 10);
    assert!(page.shows_legibly(".normal"));

    page.click("#reset");
    assert_eq!((page.read(".term").len(), page.read("#panel").len()), (11, 0));
}

#[test]
#[ignore = "needs Chromium; .ci/browser runs it"]
fn chromium_finds_a_term_in_any_spelling_and_shows_the_way_to_it() {
    let mut page = Browser::open("find.html", &html(&lambda::Sig::graph(&cube(6)).unwrap()));
    for text in ["a b c((λx. x) d) e f", r"a b c ((\x.x)d) e  f"] {
        page.search(text);
        assert_eq!(page.read("h2"), ["Found 1 term"], "{text}");
    }
    page.click("#details button");
    assert_eq!(page.read("h3"), ["A shortest path from the start has 5 steps"]);
    assert_eq!(page.read(".term.chosen .more"), ["+1"]);
    for text in ["ab", "[.*", r"\\"] {
        page.search(text);
        assert_eq!(page.read("h2"), ["Found 0 terms"], "{text}");
    }
}

#[test]
#[ignore = "needs Chromium; .ci/browser runs it"]
fn chromium_folds_a_straight_run_of_10000_terms() {
    let start = countdown::num::<Name, Top>(9999);
    let mut page = Browser::open("run.html", &html(&countdown::Sig::graph(&start).unwrap()));
    assert_eq!(page.read(".term text:not(.tag)"), ["num(9999)", "num(9998)", "num(0)"]);
    assert_eq!(page.read(".fold"), ["9,998 steps"]);
    assert!(page.shows_legibly(".term"));

    page.click(".fold rect");
    page.click("#actions button");
    assert_eq!(page.read(".fold"), ["9,974 steps"]);
    page.search("num(5000)");
    page.click("#details button");
    assert_eq!(page.read(".fold"), ["5,000 steps", "4,974 steps"]);
    page.click("#fold");
    assert_eq!(page.read(".fold"), ["9,999 steps"]);
}

#[test]
#[ignore = "needs Chromium; .ci/browser runs it"]
fn chromium_opens_a_wide_image_on_its_start() {
    let mut image = Browser::open("opened.svg", &svg(&lambda::Sig::graph(&cube(7)).unwrap()));
    assert!(image.shows_legibly("#heading, .note"));
}

#[test]
#[ignore = "needs Chromium; .ci/browser runs it"]
fn chromium_shows_hostile_text_as_text() {
    let graph = awkward::Sig::graph(&hostile()).unwrap();
    let mut page = Browser::open("hostile.html", &html(&graph));
    assert_eq!(unbroken(&page.read("#term-0 text:not(.tag)").join(" ")), hostile().to_string());
    page.click("#step-0 rect");
    assert_eq!(unbroken(&page.read("code")[0]), hostile().to_string());
    assert_eq!(
        unbroken(&page.read(".conclusion")[1]),
        format!("{} ~> {}", hostile(), graph.node(1).unwrap())
    );
    assert_eq!(page.evaluate("document.querySelectorAll('b').length"), 0);
}
