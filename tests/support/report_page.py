"""Reads a report as a browser would, as far as the tests need it."""

import re
from html.parser import HTMLParser


class ReportPage(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.source = path.read_text()
        self.tags, self.attributes = set(), set()
        self.feed(self.source)

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.attributes.update(name for name, _ in attrs)

    def markup(self, name):
        return re.search(rf"<(\w+)[^>]* id={name}>(.*?)</\1>", self.source, re.DOTALL)[2]

    def text(self, name):
        return text_of(self.markup(name))

    def rows(self, name):
        """The body of the section's first table."""
        body = self.markup(name).split("</thead>")[1].split("</table>")[0]
        return [[text_of(cell).strip() for cell in re.split(r"<t[hd][^>]*>", row)[1:]]
                for row in body.split("<tr>")[1:]]

    def undated(self):
        return self.source.split("<footer>")[0]


def text_of(markup):
    parser, pieces = HTMLParser(), []
    parser.handle_data = pieces.append
    parser.feed(markup)
    parser.close()
    return "".join(pieces).replace("\xa0", " ")
