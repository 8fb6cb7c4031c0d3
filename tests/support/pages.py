"""Driving the pages under AppTest."""

from urllib.parse import parse_qs

from streamlit.testing.v1 import AppTest

from tests.support.browser import ROOT


def start(page, query=""):
    app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=60)
    app.switch_page(f"pages/{page}.py")
    app.query_params.update(parse_qs(query))
    return run(app)


def run(app):
    app = app.run()
    assert not app.exception, app.exception[0].message
    return app


def words(app):
    kinds = (app.markdown, app.caption, app.error, app.warning, app.info, app.subheader)
    return (
        " ".join(element.value for kind in kinds for element in kind).replace("\\", "").replace("\u2060", "")
    )


def widget(elements, label):
    return next(element for element in elements if element.label.replace("\\", "").startswith(label))


def send(app, name, content):
    return run(widget(app.file_uploader, "Upload").set_value([(name, content, "text/csv")]))


def confirm(app):
    return run(widget(app.button, "Yes, show the estimate").click())


def lead(app):
    """The page's headline; None if it has none."""
    block = next((node for node in app.main if "lead-head_0" in getattr(node.proto, "id", "")), None)
    return None if block is None else block.markdown[0].value.replace("\\", "").replace("\u2060", "")


def go(app, page):
    """Through the menu, which leaves the address bare."""
    app.query_params.clear()
    return run(app.switch_page(f"pages/{page}.py"))


def follow(app, page, query):
    """A link in the same tab, or the Back button."""
    app.query_params.clear()
    app.query_params.update(query)
    return run(app.switch_page(f"pages/{page}.py"))


def enter(app, kind, label, value):
    return run(widget(getattr(app, kind), label).set_value(value))


def press(app, label):
    return run(widget(app.button, label).click())
