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
    assert not app.exception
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
