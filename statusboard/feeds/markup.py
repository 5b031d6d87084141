"""Writing XML. Text only ever becomes text."""

from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from regions.files.text import NOT_IN_XML

Child = Element | str | int | None


def tag(name: str, /, *children: Child, **attributes: str) -> Element:
    """Children that are None are left out. In an attribute's name, `_` stands for `:`."""
    element = Element(
        name, {k.replace("_", ":"): NOT_IN_XML.sub("", v) for k, v in attributes.items()}
    )
    element.extend(child for child in children if isinstance(child, Element))
    text = "".join(str(child) for child in children if isinstance(child, str | int))
    element.text = NOT_IN_XML.sub("", text)
    return element


def document(root: Element) -> bytes:
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, "utf-8", xml_declaration=True))
