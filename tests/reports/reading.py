"""Exported files, read back."""

import csv
import io
from html.parser import HTMLParser

from contraflow.reports.exports import files_for


def export(name, package):
    return files_for(package.setup)[name].write(package)


def rows(name, package):
    return list(csv.DictReader(io.StringIO(export(name, package).decode("utf-8-sig"), newline="")))


class Page(HTMLParser):
    def __init__(self, package):
        super().__init__()
        self.source, self.tags, self.attributes, self.texts = (
            export("report.html", package).decode(),
            set(),
            [],
            [],
        )
        self.feed(self.source)
        self.text = " ".join(" ".join(self.texts).split())

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes += attributes

    def handle_data(self, data):
        self.texts.append(data)
