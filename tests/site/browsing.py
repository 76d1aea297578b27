"""Opening pages in Chromium, cut off from everything but the site, and finding their faults."""

import contextlib
import functools
import os
import re
import threading
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import urldefrag, urlsplit
from urllib.request import url2pathname

from bs4 import BeautifulSoup
from support.cells import ROOT

SITE = Path(os.environ.get("OIOLIB_SITE") or ROOT / "_build" / "html").resolve()
PAGES = sorted(
    path.relative_to(SITE).as_posix()
    for path in SITE.rglob("*.html")
    if not path.relative_to(SITE).parts[0].startswith("_")
)
PHONE = {"viewport": {"width": 360, "height": 740}, "has_touch": True}
DESKTOP = {"viewport": {"width": 1280, "height": 900}}
SURVEY = (Path(__file__).parent / "survey.js").read_text(encoding="utf-8")
UNRENDERED = re.compile(r"\\[a-zA-Z]{2,}|\\[(\[]|\$\$|\$[^\s\d$][^$\n]*\$|[_^]\{|:::|\{[\w:-]+\}`")


@contextlib.contextmanager
def tab(browser, base, faults, **device):
    """A page that can load only what is under the address `base`.

    Other requests are blocked. They go in the list `faults`, with missing files and script errors.
    """

    def block(route):
        faults.append(f"outside request: {route.request.url}")
        route.abort()

    def failed(request):
        if request.url.startswith(base) and request.failure != "net::ERR_ABORTED":
            faults.append(f"missing file: {request.url}")

    with browser.new_context(reduced_motion="reduce", **device) as context:
        context.route(re.compile(f"^(?!{re.escape(base)})"), block)
        context.on("requestfailed", failed)
        context.on("response", lambda r: r.status < 400 or faults.append(f"missing file: {r.url}"))
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(f"script error: {error.message}"))
        yield page


def visit(page, url):
    """Go to `url`, and wait for its formulas."""
    page.goto(url)
    page.evaluate(
        "async () => { await window.MathJax?.startup?.promise; await document.fonts.ready }"
    )


@contextlib.contextmanager
def served(folder):
    """The address of a loopback server for `folder`."""

    class Quiet(SimpleHTTPRequestHandler):
        def log_message(self, *args):
            pass

    handler = functools.partial(Quiet, directory=folder)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/"
        finally:
            server.shutdown()


@functools.cache
def anchors(path):
    return {tag["id"] for tag in BeautifulSoup(path.read_bytes(), "html.parser").select("[id]")}


def leads_somewhere(link, site):
    """Whether a link's file and anchor exist. One to another site is not followed."""
    url, anchor = urldefrag(link)
    if urlsplit(url).scheme != "file":
        return bool(urlsplit(url).netloc) or url.startswith("mailto:")
    path = Path(url2pathname(urlsplit(url).path))
    if not (path.is_relative_to(site) and path.is_file()):
        return False
    return not anchor or url2pathname(anchor) in anchors(path)


def faults_of(browser, site, name):
    """All that is wrong with one page, on a phone and with every fold open, as "kind: detail"."""
    faults = []
    with tab(browser, f"{site.as_uri()}/", faults, **PHONE) as page:
        if redirect := re.search(
            r'"Refresh" content="0; url=(.*?)"', (site / name).read_text("utf-8")
        ):
            target = (site / name).parent / redirect[1]
            return [] if target.is_file() else [f"broken link: {redirect[1]}"]
        visit(page, (site / name).as_uri())
        found = page.evaluate(SURVEY)
    faults += [f"raw markup: {text.strip()}" for text in found["texts"] if UNRENDERED.search(text)]
    faults += [f"broken link: {link}" for link in found["links"] if not leads_somewhere(link, site)]
    return faults + found["faults"]
