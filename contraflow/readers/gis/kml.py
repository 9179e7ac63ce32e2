"""KML, as Google Earth, My Maps and ArcGIS write it. Each folder is a layer, and no link is followed."""

import html
import re
from collections.abc import Iterator
from dataclasses import replace
from xml.etree.ElementTree import Element, ParseError

import numpy as np
from defusedxml import DefusedXmlException, ElementTree

from ...model import NetworkError
from ..text import as_xml, beginning
from ..unpack import File
from .gdal import damaged, decode_shapes
from .layer import Listed, as_text, check_amount, columns_of, layer_of, listing

ALL_FOLDERS = "All folders"
MAX_ELEMENTS = 3_000_000
MAX_FOLDERS = 200
_SHAPES = ("Point", "LineString", "LinearRing", "Polygon", "MultiGeometry")
_WITHIN_SHAPES = (*_SHAPES, "outerBoundaryIs", "innerBoundaryIs")
_NUMBERS = re.compile(r"[-+\d.eE,\s]*", re.ASCII)
# ArcGIS puts the attributes in the balloon, as a table of two columns.
_BALLOON_ROW = re.compile(r"(?i)<t[dh][^<>]*>([^<>]*)</t[dh]>\s*<td[^<>]*>([^<>]*)</td>\s*</tr>")


def is_kml(file: File) -> bool:
    start = beginning(file.data)
    return start.startswith("<") and bool(re.search(r"<(\w+:)?kml[\s>]", start))


def list_kml(file: File) -> list[Listed]:
    root, stem = _parse(file), file.name.rpartition(".")[0] or file.name
    try:
        found = [(folder, mark, _shape(mark)) for folder, mark in _placemarks(root, stem)]
    except (RecursionError, ValueError):
        raise damaged(file.name, "a shape is not made of numbers, or is nested too deeply") from None
    found = [each for each in found if each[2]]
    links = next(root.iter("NetworkLink"), None) is not None
    if not found:
        raise _without_shapes(file.name, root, links)
    check_amount(file.name, len(found), corners=sum(shape.count(",") for *_, shape in found) // 2)
    marks = "".join(f"<Placemark>{shape}</Placemark>" for *_, shape in found)
    copy = f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{marks}</Document></kml>'
    geometries, _ = decode_shapes(file.name, {"kml": copy.encode()}, columns=[])
    if len(geometries) != len(found):
        raise damaged(file.name)
    folders = dict.fromkeys(folder for folder, *_ in found)
    records = [
        _attributes(mark) | ({"Folder": folder} if len(folders) > 1 else {}) for folder, mark, _ in found
    ]
    whole = layer_of(next(iter(folders)), file.name, geometries, columns_of(records, file.name), "EPSG:4326")
    if links:
        whole = whole.noting(f"{file.name} also links to other files, which were not opened.")
    if not 1 < len(folders) <= MAX_FOLDERS:
        return [listing(whole)]
    folder_of = np.array(whole.attributes["Folder"], dtype=object)
    layers = [listing(replace(whole.only(folder_of == name), name=name)) for name in folders]
    return [*layers, listing(replace(whole, name=ALL_FOLDERS), merged=True)]


def _parse(file: File) -> Element:
    elements = file.data.count(b"<") - file.data.count(b"</")
    if elements > min(MAX_ELEMENTS, 200_000 + len(file.data) // 15):
        raise NetworkError(f"{file.name} is too large for KML. Export it as a GeoPackage.")
    xml = as_xml(file.data, file.name)
    try:
        try:
            root = ElementTree.fromstring(xml, forbid_dtd=True)
        except ParseError:
            # ArcGIS uses this prefix without declaring it.
            unbound = r'\sxsi:schemaLocation="[^"]*"'
            mended = re.sub(unbound, "", xml) if isinstance(xml, str) else re.sub(unbound.encode(), b"", xml)
            root = ElementTree.fromstring(mended, forbid_dtd=True)
    except DefusedXmlException:
        raise damaged(file.name, "it declares XML entities, which KML never does") from None
    except (ParseError, LookupError, ValueError) as error:
        raise damaged(file.name, str(error)) from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


def _placemarks(parent: Element, folder: str) -> Iterator[tuple[str, Element]]:
    for child in parent:
        if child.tag == "Placemark":
            yield folder, child
        elif child.tag in ("Document", "Folder"):
            yield from _placemarks(child, as_text(child.findtext("name")) or folder)


def _shape(placemark: Element) -> str:
    return next((_rewritten(child) for child in placemark if child.tag in _SHAPES), "")


def _rewritten(element: Element) -> str:
    if element.tag == "coordinates":
        if not _NUMBERS.fullmatch(element.text or ""):
            raise ValueError
        inner = " ".join((element.text or "").split()).replace(", ", ",").replace(" ,", ",")
    elif element.tag in _WITHIN_SHAPES:
        inner = "".join(map(_rewritten, element))
    else:
        return ""
    return inner and f"<{element.tag}>{inner}</{element.tag}>"


def _attributes(placemark: Element) -> dict[str, str]:
    values = {"Name": name} if (name := placemark.findtext("name")) else {}
    description = (placemark.findtext("description") or "").strip()
    for title, value in (rows := _BALLOON_ROW.findall(description)):
        values[html.unescape(title).strip()] = html.unescape(value).replace("<Null>", "")
    if description and not rows:
        values["Description"] = description
    values |= {each.get("name", ""): each.text or "" for each in placemark.iter("SimpleData")}
    values |= {each.get("name", ""): each.findtext("value", "") for each in placemark.iter("Data")}
    return values


def _without_shapes(name: str, root: Element, links: bool) -> NetworkError:
    if links:
        return NetworkError(
            f"{name} only links to a map elsewhere, and Contraflow follows no links. Export the data itself: "
            "in Google My Maps, untick 'Keep data up to date'."
        )
    if next(root.iter("GroundOverlay"), None) is not None:
        return NetworkError(f"{name} holds a picture laid over the map, not shapes. Export it as polygons.")
    return NetworkError(f"{name} has no points, lines or polygons. Export it again with its shapes.")
