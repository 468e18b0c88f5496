"""What a person does on the page."""

from playwright.sync_api import expect

from tests.waiting import PATIENCE_S, eventually

expect.set_options(timeout=1000 * PATIENCE_S)


class Visitor:
    def __init__(self, profile, url, width=1440, height=900, **options):
        """With `options`, the page gets a fresh context."""
        self.url, self.errors, self.outside = url, [], []
        self.page = page = profile.browser.new_page(**options) if options else profile.new_page()
        page.set_viewport_size({"width": width, "height": height})
        page.set_default_timeout(1000 * PATIENCE_S)
        page.on("console", lambda message: message.type == "error" and self.errors.append(message.text))
        page.on("pageerror", lambda error: self.errors.append(str(error)))
        page.on("dialog", lambda dialog: dialog.accept() if dialog.type == "confirm" else self.errors.append("alert"))
        own = (url, "data:", "blob:")
        page.on("request", lambda request: request.url.startswith(own) or self.outside.append(request.url))

    def open(self, address):
        self.page.goto(self.url + address)
        self.page.wait_for_selector("#page[data-tab]")
        self.page.wait_for_selector("[role=slider][aria-label]", state="attached")
        return self

    def leave(self, *forgiven):
        """Before its server stops, or a last request would fail. Errors that hold any of `forgiven` were expected."""
        self.page.close()
        self.errors[:] = [error for error in self.errors if not any(text in error for text in forgiven)]

    def sees(self, selector, text):
        expect(self.page.locator(selector)).to_contain_text(text)

    def sees_error(self, name, text):
        self.sees(f"""[id='{{"error":"{name}"}}']""", text)

    def sees_silence(self):
        expect(self.page.get_by_text("The server is not answering")).to_be_visible()
        expect(self.page.locator(".first-screen")).to_have_css("opacity", "0.6")

    def sees_users(self, design, users):
        expect(self.page.locator(f"#users-{design}")).to_have_text(str(users))

    def until(self, check):
        return eventually(lambda: self.page.wait_for_timeout(20) or check())

    def press(self, name):
        self.page.get_by_role("button", name=name).first.click()

    def choose(self, control, label):
        self.page.locator(f"#{control}").get_by_label(label, exact=True).click()

    def type(self, selector, text):
        self.page.fill(selector, text)
        self.page.press(selector, "Enter")

    def plot(self, chart, expression):
        """`expression` is JavaScript on the Plotly element `plot`."""
        return self.page.locator(f"#{chart} .js-plotly-plot").evaluate(f"plot => {expression}")

    def pixel(self, chart, x, y, subplot=""):
        self.page.locator(f"#{chart} .js-plotly-plot").scroll_into_view_if_needed()
        # A chart that was drawn while hidden has Plotly's default size at first.
        self.until(lambda: self.plot(chart, "Math.abs(plot._fullLayout.width - plot.clientWidth) <= 1"))
        return self.plot(
            chart,
            f"""{{const {{left, top}} = plot.getBoundingClientRect(), x = plot._fullLayout.xaxis{subplot},
            y = plot._fullLayout.yaxis{subplot};
            return [left + x._offset + x.d2p({x}), top + y._offset + y.d2p({y})]}}""",
        )

    def click_at(self, chart, x, y, subplot=""):
        self.page.mouse.move(*self.pixel(chart, x, y, subplot), steps=2)
        self.page.locator(f"#{chart} .hovertext").first.wait_for()
        self.page.mouse.down()
        self.page.mouse.up()

    def downloads(self, selector):
        button = self.page.locator(selector).last
        with self.page.expect_download() as started:
            button.dispatch_event("click")  # also in a closed menu
        return started.value.suggested_filename, started.value.path().read_bytes()
