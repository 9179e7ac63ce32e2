"""The options that say what a network file does not."""

import argparse
from pathlib import Path


def add_reader_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading a network file").add_argument
    # Spelt out here because importing the readers would slow down --help.
    add("--nodes", type=Path, metavar="FILE", help="node positions, if they are not found beside the network")
    add("--time-unit", choices=("s", "min", "h"), help="of a TNTP or GMNS file, or a table that names none")
    add("--length-unit", choices=("m", "km", "ft", "mi"), help="of a GMNS or TNTP file")
    add("--speed-unit", choices=("kph", "mph"), help="of a GMNS file or a layer of lines")
    add("--capacity-basis", choices=("lane", "total"), help="capacities are per lane, or of all lanes")
    add("--capacity-period", type=float, metavar="HOURS", help="that a capacity is for; about 10 for a day")
    add("--centroids", metavar="NODES", help="where no route passes: none, zones, or ids such as 1-38,400")
    add("--all-links", action="store_true", help="keep links and lines that seem not to be for cars")
    add("--decimal", choices=("point", "comma"), help="the decimal mark of a table")
    add("--encoding", metavar="NAME", help="of a table or shapefile that is not Unicode, such as cp1250")
    add("--crs", metavar="EPSG:N", help="the coordinate system of a node file or a layer of lines")
    add("--layer", metavar="NAME", help="the layer with the roads, if a GIS file has several")
    add("--where", metavar="TYPE=A,B", help="keep only the links or lines with one of these values")
    add("--columns", metavar="ROLE=NAME,...", help="of a layer of lines, as in name=STREET,speed=LIMIT")
    add("--crossings", choices=("join", "bridge"), help="whether lines that cross with no shared point meet")
    add("--main-roads", action="store_true", help="keep only secondary roads and above")


def add_place_file_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group(
        "places from GIS files",
        "--source, --sink, --shelter and --close take a shapefile, GeoPackage, KML, KMZ, GeoJSON or Esri "
        "JSON. Each has the three options that are shown here for --source.",
    ).add_argument
    add("--close", action="append", metavar="FILE", help="close the roads at its polygons, lines or points")
    for flag in ("source", "sink", "shelter", "close"):
        layer, where, crs = (
            text if flag == "source" else argparse.SUPPRESS
            for text in (
                "the layer, if the file has several",
                "only the features with one of these values",
                "the coordinate system, if the file names none",
            )
        )
        add(f"--{flag}-layer", metavar="NAME", help=layer)
        add(f"--{flag}-where", action="append", metavar="ZONE=A,B", help=where)
        add(f"--{flag}-crs", metavar="EPSG:N", help=crs)
