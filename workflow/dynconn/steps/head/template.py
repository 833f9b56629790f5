"""Solves the template head for the whole scalp, so that any montage can be read off it."""

from pathlib import Path

from dynconn.io.head.template import write_template
from dynconn.methods.head.cortex import template_cortex
from dynconn.methods.head.template import scalp_field


def run(head: Path) -> None:
    cortex = template_cortex()
    write_template(head, cortex, scalp_field(cortex.positions))
