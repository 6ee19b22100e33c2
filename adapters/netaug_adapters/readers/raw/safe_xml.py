"""XML as a tree, with no entities, no namespaces and a bounded depth."""

from xml.etree.ElementTree import Element, ParseError, TreeBuilder

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from netaug.errors import InputError
from netaug_adapters.readers.raw import limits

_ENTITIES = "It declares XML entities, which netaug does not expand. Save it without them."


class _ShallowTree(TreeBuilder):
    depth = 0

    def start(self, tag: str, attributes: dict[str, str], /) -> Element:
        self.depth += 1
        if self.depth > limits.NESTING:
            raise InputError(f"Its elements nest deeper than the limit of {limits.NESTING}.")
        return super().start(tag.rpartition("}")[2], attributes)

    def end(self, tag: str, /) -> Element:
        self.depth -= 1
        return super().end(tag.rpartition("}")[2])


def parse_xml(text: str) -> Element:
    parser = DefusedXMLParser(target=_ShallowTree())
    try:
        parser.feed(text.lstrip())
        root: Element = parser.close()
    except DefusedXmlException:
        raise InputError(_ENTITIES) from None
    except ParseError as error:
        raise InputError(f"The XML is broken or cut short: {error}. Export it again.") from None
    return root


def check_no_entities(data: bytes) -> None:
    """For XML that another library will parse."""
    if any("<!ENTITY".encode(encoding) in data for encoding in ("utf-8", "utf-16-le", "utf-16-be")):
        raise InputError(_ENTITIES)
