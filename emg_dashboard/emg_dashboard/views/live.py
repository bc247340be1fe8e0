"""The Live page: what to do next, and every card that suits the rig."""

from emg_dashboard.link import Link
from emg_dashboard.view import Page, show_cards
from emg_dashboard.wearer_controls import wearer_controls


def build(rig: Link) -> None:
    wearer_controls(rig)
    show_cards(rig)


VIEWS = [Page("Live", build, order=0)]
