"""The manual as a site, built by MkDocs and opened in a real Chromium."""

import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

from doublings.bundled import bundled
from support.studies import call

pytestmark = pytest.mark.slow


def test_the_site_builds_is_searchable_fits_a_phone_and_asks_no_other_host(browser, tmp_path):
    # The config is strict, so a broken link or anchor fails the build.
    call(bundled(""), "mkdocs", "build", "--site-dir", tmp_path)
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        home, troubles = f"http://127.0.0.1:{server.server_port}/", []
        page = browser.new_page(viewport={"width": 360, "height": 800})

        def only_ours(route):
            if route.request.url.startswith(home):
                return route.continue_()
            troubles.append(route.request.url)
            return route.abort()

        page.route("**/*", only_ours)
        page.on("response", lambda answer: answer.status < 400 or troubles.append(answer.url))
        page.on("pageerror", troubles.append)
        for name in ("index", "tutorial", "architecture", "reference/api", "reference/curves"):
            page.goto(f"{home}{name}.html")
            assert page.evaluate("document.documentElement.scrollWidth") <= 360, name
        assert "through_origin" in page.inner_text("article")
        page.set_viewport_size({"width": 1280, "height": 800})
        page.get_by_role("textbox", name="Search").press_sequentially("tripwire")
        page.wait_for_selector(".md-search-result__link[href*='studies.html']", state="attached")
        page.close()
        server.shutdown()
    assert troubles == []
