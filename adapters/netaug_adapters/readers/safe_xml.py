"""XML as a tree, with no entities, no namespaces and a bounded depth."""

from xml.etree.ElementTree import Element, ParseError, TreeBuilder

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from netaug.errors import InputError
from netaug_adapters.readers import limits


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
        raise InputError(
            "It declares XML entities, which netaug does not expand. Save it without them."
        ) from None
    except ParseError as error:
        raise InputError(f"The XML is broken or cut short: {error}. Export it again.") from None
    return root
