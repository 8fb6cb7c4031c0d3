"""Streamlit's widgets, each showing a value of the visit and calling `store` with a new one."""

import hashlib
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import streamlit as st

from core.common import Refusal

from .escaping import escape
from .state.visit import current

Store = Callable[[Any], object]


def bound(identity: object, value: Any, store: Store) -> dict[str, Any]:
    """The arguments that make a widget show `value`, and call `store` when the user changes it.

    `identity` must change whenever the values that the widget allows do.
    """
    visit = current()
    name = hashlib.sha256(repr((visit.arrivals, identity)).encode()).hexdigest()[:16]
    key = f"{name}-{visit.editions[name]}"
    # A value that follows another control gets a new widget. The browser may still send the old one's value,
    # which would pass for the user's own.
    if key != visit.last_used and st.session_state.get(key, value) != value:
        visit.editions[name] += 1
        key = f"{name}-{visit.editions[name]}"
    # The browser forgets a widget that a run leaves out, and shows a default unless sent the value again.
    if key not in visit.drawn_before or key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
    visit.drawn.add(key)

    def store_if_new() -> None:
        """Streamlit also calls back for a widget that has just left the page, with the value that it had."""
        nonlocal value
        if st.session_state[key] != value:
            store(value := st.session_state[key])

    # With `persist_state`, every run sends the value until the browser reports that it has the widget. If two
    # runs pass before it has, the widget would otherwise start empty, and the next click would store that.
    return {"key": key, "on_change": callback(key, store_if_new), "persist_state": "page"}


def callback(name: str, action: Callable[[], object]) -> Callable[[], None]:
    """A callback that looks up `action` by `name`, which must be unique to the widget.

    Streamlit keeps every callback until the session ends, and an action can hold a whole upload. So Streamlit
    is given only the name.
    """
    current().actions[name] = action
    return partial(_act, name)


def _act(name: str) -> None:
    visit = current()
    visit.touched, visit.has_acted, visit.notice, visit.last_used = True, True, None, name
    if action := visit.actions.get(name):
        action()


def button(label: str, action: Callable[[], object], **style: Any) -> None:
    st.button(label, on_click=callback(style.get("key", label), action), **style)


def submit(label: str, action: Callable[[], object], **style: Any) -> None:
    st.form_submit_button(label, on_click=callback(label, action), **style)


def store_of(name: str) -> Store:
    visit = current()
    return lambda value: visit.change(**{name: value})


def setting(name: str) -> tuple[Any, Store]:
    """A setting's value and its `store`, as the widgets below take them."""
    return getattr(current().settings, name), store_of(name)


def slider(label: str, value: Any, store: Store, low: float, high: float, step: float, **style: Any) -> None:
    """The range stretches to hold a value that came in a link."""
    kind = int if isinstance(step, int) else float
    values = [kind(item) for item in (value if isinstance(value, tuple) else [value])]
    low, high = kind(min(low, *values)), kind(max(high, low + step, *values))
    shown: Any = tuple(values) if isinstance(value, tuple) else values[0]
    st.slider(label, low, high, shown, step=step, **style, **bound((label, low, high, step), shown, store))


def share_slider(label: str, value: float, store: Store, low: float, high: float, **style: Any) -> None:
    """In per cent, for a share."""
    slider(
        label,
        round(value * 100, 4),
        lambda x: store(round(x / 100, 6)),
        low * 100,
        high * 100,
        0.5,
        format="%.1f%%",
        **style,
    )


def choose(label: str, value: Any, store: Store, options: Mapping[Any, str], **style: Any) -> None:
    shown = value if value in options else None
    identity = (label, list(options.items()), style.pop("scope", None))
    index = None if shown is None else list(options).index(shown)
    st.selectbox(
        label,
        list(options),
        index,
        options.__getitem__,
        **style,
        **bound((identity, index is None), shown, store),
    )


def radio(label: str, value: str, store: Store, options: Mapping[str, str]) -> None:
    st.radio(label, list(options), format_func=options.__getitem__, **bound(label, value, store))


def switch(label: str, value: str, store: Store, options: Mapping[str, str], **style: Any) -> None:
    arguments = bound(label, value, store)
    st.segmented_control(
        label, list(options), format_func=options.__getitem__, required=True, **style, **arguments
    )


def pick(
    label: str,
    values: Sequence[str],
    store: Callable[[tuple[str, ...]], object],
    options: Mapping[str, str],
    **style: Any,
) -> None:
    shown = [value for value in values if value in options]
    arguments = bound(
        (label, list(options), style.pop("scope", None)), shown, lambda chosen: store(tuple(chosen))
    )
    st.multiselect(label, list(options), format_func=options.__getitem__, **style, **arguments)


def toggle(label: str, value: bool, store: Store, **style: Any) -> None:
    st.toggle(label, value, **style, **bound(label, value, store))


def checkbox(label: str, value: bool, store: Store, **style: Any) -> None:
    st.checkbox(label, value, **style, **bound(("checkbox", label), value, store))


def number(
    label: str, value: float | None, store: Store, low: float, high: float, step: float, **style: Any
) -> None:
    shown = None if value is None else type(step)(value)
    st.number_input(label, low, high, None, step, **style, **bound(label, shown, store))


def typed(label: str, text: str, store: Callable[[str], object], expected: str, **style: Any) -> None:
    """A text box. `store` raises ValueError for text that it cannot use, which then stays for correcting."""
    slot = f"mistyped {label}"

    def attempt(entered: str) -> None:
        st.session_state.pop(slot, None)
        try:
            store(entered.strip())
        except ValueError as why:
            remedy = str(why) if isinstance(why, Refusal) else f"Give {expected}."
            st.session_state[slot] = (text, entered, remedy)

    before, entered, remedy = st.session_state.get(slot, (None, None, None))
    st.text_input(label, **style, **bound(label, entered if before == text else text, attempt))
    if before == text:
        st.error(escape(f"That was not used. {remedy}"))
