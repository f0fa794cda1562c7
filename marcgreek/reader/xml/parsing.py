"""The one call to lxml. It loads nothing, expands no entity, and never recovers, which would drop text."""

from typing import TypeAlias

from lxml import etree

Element: TypeAlias = etree._Element


def well_formed(document: str) -> Element | None:
    """Return the root, or None if the document is not well formed. Its DOCTYPE must name no other file."""
    parser = etree.XMLParser(
        resolve_entities=False,
        no_network=True,
        attribute_defaults=True,
        remove_comments=True,
        remove_pis=True,
        collect_ids=False,
        huge_tree=True,  # the cutter sets the limit
    )
    try:
        root = etree.fromstring(document, parser)
    except etree.XMLSyntaxError:
        return None
    # With entities left alone, lxml only logs one that is not declared, and drops it from an attribute.
    return None if parser.error_log.filter_from_errors() else root


def in_scope(record: str, declarations: str, defaults: str) -> Element | None:
    """Parse one element as if it stood among these namespace declarations, and under these ATTLISTs."""
    doctype = f"<!DOCTYPE scope [{defaults}]>" if defaults else ""
    scope = well_formed(f"{doctype}<scope{declarations}>{record}</scope>")
    return scope[0] if scope is not None and len(scope) == 1 and not scope[0].tail else None
