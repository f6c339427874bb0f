//! The page in headless Chromium, driven with real mouse events over its debugging pipe.

use crate::calculi::*;
use crate::{assert_has, write_out};
use redmon::pictures::html;
use redmon::prelude::*;
use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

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
        let file = write_out(&format!("{name}.html"), page);
        let profile = file.with_extension("profile");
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
    let mut page = Browser::open("parallel", &html(&lambda::Sig::graph(&term).unwrap()));
    assert_eq!(page.read("#counts"), ["3 terms, 3 steps, 1 normal form"]);
    assert_eq!(page.read("#notice, .rule"), [""; 0]);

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
    let mut page = Browser::open("large", &html(&graph));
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

    page.click("#search");
    page.call("Input.insertText", json!({"text": "k a b c d e f"}));
    assert_eq!(page.read("h2"), ["Found 4 terms"]);

    page.click("#fit");
    assert!(
        page.find("svg > .term:last-of-type rect")[1] < 900.0
            && page.find("#term-0 rect")[2] < 50.0
    );
}

#[test]
#[ignore = "needs Chromium; .ci/browser runs it"]
fn chromium_shows_hostile_text_as_text() {
    let graph = awkward::Sig::graph(&hostile()).unwrap();
    let mut page = Browser::open("hostile", &html(&graph));
    assert_eq!(page.read("#term-0 text:not(.tag)").join(" "), hostile().to_string());
    page.click("#step-0 rect");
    assert_eq!(page.read("code")[0], hostile().to_string());
    assert_eq!(page.read(".conclusion")[1], format!("{} ~> {}", hostile(), graph.node(1).unwrap()));
    assert_eq!(page.evaluate("document.querySelectorAll('b').length"), 0);
}
