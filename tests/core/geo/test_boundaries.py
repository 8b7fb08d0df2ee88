"""Boundaries as managers have them. Each is the same hectare."""

import sqlite3
import zipfile
from contextlib import closing
from pathlib import Path

import numpy as np
import pyproj
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from midstory.core.errors import FileError
from midstory.core.geo.outlines import enclosed_ground
from midstory.core.geo.vector_reader import read_vector
from midstory.core.landscape.layers import load_domain

UNIT = shapely.box(400_000, 3_950_000, 400_100, 3_950_100)
TO_DEGREES = pyproj.Transformer.from_crs("EPSG:32613", "EPSG:4326", always_xy=True).transform


def walk(start=0.0, end=1.0, steps=80):
    places = shapely.line_interpolate_point(
        UNIT.exterior, np.linspace(start, end, steps + 1) % 1, normalized=True
    )
    return shapely.get_coordinates(places)


def degrees(points):
    return np.transpose(TO_DEGREES(*points.T))


RING = "<coordinates>\n" + " ".join(f"{x},{y},0" for x, y in degrees(walk())) + "\n</coordinates>"
POLYGON = f"<Polygon><outerBoundaryIs><LinearRing>{RING}</LinearRing></outerBoundaryIs></Polygon>"
PLACEMARK = f"<Placemark><name>Cañada &amp; co</name><styleUrl>#a</styleUrl>{POLYGON}</Placemark>"
TRACK = "".join(
    f"<when>2024-05-01T10:00:00Z</when><gx:coord>{x} {y} 2100</gx:coord>" for x, y in degrees(walk())
)
PIN = "<Placemark><Point><coordinates>-106.1,35.69,0</coordinates></Point></Placemark>"


def kml(body):
    return f'<?xml version="1.0"?>\n<kml xmlns="http://earth.google.com/kml/2.1">{body}</kml>'


def gpx(*segments, tags=("trk", "trkseg", "trkpt")):
    whole, part, point = tags
    body = (
        "".join(
            f"<{part}>"
            + "".join(f'<{point} lat="{y}" lon="{x}"><ele>9</ele></{point}>' for x, y in degrees(each))
            + f"</{part}>"
            for each in segments
        )
        .replace("<>", "")
        .replace("</>", "")
    )
    return (
        f'<gpx version="1.0"><wpt lat="35.7" lon="-106.1"/><{whole}><name>Unit</name>{body}</{whole}></gpx>'
    )


def zipped(path, members):
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return path


def assert_is_the_unit(path, **options):
    landscape, notes = load_domain(path, **options)
    assert landscape.window.crs == "EPSG:32613"
    assert shapely.union_all(shapely.from_wkb(landscape.boundary)).symmetric_difference(UNIT).area < 1
    return " ".join(notes)


DOCUMENTS = {
    "bare.kml": kml(PLACEMARK),
    "folders.kml": kml(
        f"<Document><Folder><name>a</name>{PIN}<Folder><name>a</name>{PLACEMARK}</Folder></Folder></Document>"
    ),
    "undeclared prefix.kml": "\n " + kml(f'<Document xsi:schemaLocation="a b">{PLACEMARK}</Document>'),
    "labelled.kml": kml(
        f"<Document><Placemark><MultiGeometry>{PIN[11:-12]}{POLYGON}</MultiGeometry></Placemark></Document>"
    ),
    "no container.kml": kml(PIN + PLACEMARK.replace(",0", ", 0") + PIN),
    "ring.kml": kml(f"<Placemark><LinearRing>{RING}</LinearRing></Placemark>"),
    "path.kml": kml(f"<Document><Placemark><LineString>{RING}</LineString></Placemark></Document>"),
    "avenza.kml": kml(
        f"<Document><Folder>{PIN}<Placemark><gx:Track>{TRACK}</gx:Track></Placemark></Folder></Document>"
    ),
    "closed.gpx": gpx(walk()),
    "short of its start.gpx": gpx(walk(0.05, 1.025, 78)),
    "past its start.gpx": gpx(walk(0, 1.1, 88)),
    "paused.gpx": gpx(walk(0, 0.35, 28), walk(0.4, 1, 48)),
    "route.gpx": gpx(walk(steps=4), tags=("rte", "", "rtept")),
}


@pytest.mark.parametrize("name", DOCUMENTS)
def test_documents_from_a_globe_or_a_gps(tmp_path, name):
    (tmp_path / name).write_text(DOCUMENTS[name], encoding="utf-16" if "bare" in name else "utf-8-sig")
    assert ("closed line" in assert_is_the_unit(tmp_path / name)) == ("Polygon" not in DOCUMENTS[name])


def test_a_kmz_alone_zipped_or_in_parts(tmp_path):
    path = zipped(tmp_path / "unit.kmz", {"doc.kml": kml(PLACEMARK), "files/icon.png": "-"})
    assert_is_the_unit(path)
    assert_is_the_unit(zipped(tmp_path / "mail.zip", {"unit.kmz": path.read_bytes()}))
    index = kml("<Document><NetworkLink><Link><href>layers/a.kml</href></Link></NetworkLink></Document>")
    assert "links" not in assert_is_the_unit(zipped(path, {"doc.kml": index, "layers/a.kml": kml(PLACEMARK)}))
    with pytest.raises(FileError, match=r"^unit\.kmz: holds nothing"):
        load_domain(zipped(path, {"map.png": "-"}))


def test_a_folder_of_a_kml_is_a_layer(tmp_path):
    folders = f"<Folder><name>Unit</name>{PLACEMARK}</Folder><Folder><name>Gates</name>{PIN}</Folder>"
    (path := tmp_path / "a.kml").write_text(kml(f"<Document>{folders}</Document>"), encoding="utf-8")
    assert [each.geom_type for each in read_vector(path, layer="Gates").geometries] == ["Point"]


def test_a_kml_leads_to_no_other_file_or_address(tmp_path, unvisited):
    (other := tmp_path / "other.kml").write_text(kml(PLACEMARK), encoding="utf-8")
    links = "".join(f"<NetworkLink><Link><href>{to}</href></Link></NetworkLink>" for to in (unvisited, other))
    styled = PLACEMARK.replace("#a", f"{unvisited}/style.kml#a")
    (path := tmp_path / "a.kml").write_text(kml(f"<Document>{links}{styled}</Document>"), encoding="utf-8")
    assert len(read_vector(path).geometries) == 1 and "not followed" in assert_is_the_unit(path)
    for text, cause in (
        (kml(f"<Document>{links}</Document>"), "only network links"),
        (f'<!DOCTYPE kml [<!ENTITY a SYSTEM "{other}">]><kml>&a;</kml>', "no plain KML"),
        (f"<OGRVRTDataSource><SrcDataSource>{other}</SrcDataSource></OGRVRTDataSource>", "no plain KML"),
    ):
        path.write_text(text, encoding="utf-8")
        with pytest.raises(FileError, match=cause):
            read_vector(path)


@pytest.mark.parametrize("name", ["folders.kml", "paused.gpx"])
@given(place=st.integers(0, 4000), junk=st.binary(max_size=6))
def test_damage_gives_a_boundary_or_one_clear_line(tmp_path, name, place, junk):
    data = DOCUMENTS[name].encode()
    (tmp_path / name).write_bytes(data[:place] + junk + data[place + len(junk) :])
    try:
        assert load_domain(tmp_path / name)[0].boundary
    except FileError as error:
        assert str(error).startswith(f"{name}: ") and "\n" not in str(error)


@pytest.mark.parametrize("points", [walk(0, 0.75), np.vstack([walk(0, 0.2), walk(0.2, 0) + 0.1])])
def test_a_track_that_encloses_nothing_is_refused(tmp_path, points):
    (tmp_path / "a.gpx").write_text(gpx(points), encoding="utf-8")
    with pytest.raises(FileError, match=r"encloses no ground: it ends (100|0) m from its start"):
        load_domain(tmp_path / "a.gpx")


@given(st.integers(0, 999), st.floats(0.97, 1.2), st.integers(1, 4))
def test_a_wandering_walk_gives_the_area_within_its_error(seed, laps, days):
    points = walk(0, laps, 200) + np.random.default_rng(seed).normal(0, 1, (201, 2))
    tracks = np.array([shapely.LineString(part) for part in np.array_split(points, days)])
    assert shapely.area(enclosed_ground(tracks)[0]).sum() == pytest.approx(10_000, rel=0.03)


def test_a_file_geodatabase_as_a_folder_or_zipped(vector_file, tmp_path, cli):
    vector_file([UNIT], "fire, 2024.gdb", driver="OpenFileGDB", layer="units")
    path = vector_file(
        [UNIT.buffer(50)], "fire, 2024.gdb", driver="OpenFileGDB", layer="district", append=True
    )
    assert_is_the_unit(path, layer="units")
    for inside in ("", "data/fire.gdb/", "fire.gdb\\"):
        members = {inside + file.name: file.read_bytes() for file in path.iterdir()}
        assert_is_the_unit(zipped(tmp_path / "fire.gdb.zip", members), layer="units")
    made = cli("generate", "--boundary", f"{path},layer=units", "-o", tmp_path / "a.csv", "--json").json
    assert made["area_m2"] == pytest.approx(10_000)


def test_a_copy_in_another_format_is_not_read_twice(vector_file, tmp_path):
    members = {"unit.gpkg": vector_file([UNIT]).read_bytes(), "preview.kml": kml(PLACEMARK)}
    assert read_vector(zipped(tmp_path / "a.zip", members)).layers == ("shapes",)


@pytest.mark.parametrize("denied", [(), ("symlink_to",), ("symlink_to", "hardlink_to")])
def test_edits_that_a_gis_holds_in_its_journal_are_read(vector_file, tmp_path, monkeypatch, denied):
    def refuse(*_):
        raise OSError(22, "A required privilege is not held by the client")

    for name in denied:
        monkeypatch.setattr(Path, name, refuse)
    path = vector_file([UNIT, UNIT.buffer(50)], layer_options={"SPATIAL_INDEX": "NO"})
    with closing(sqlite3.connect(path, isolation_level=None)) as gis:
        gis.executescript("PRAGMA journal_mode = WAL; DELETE FROM shapes WHERE fid = 2")
        before = {file.name: file.read_bytes() for file in tmp_path.glob("*.gpkg*") if "shm" not in file.name}
        assert_is_the_unit(path)
        assert before == {name: (tmp_path / name).read_bytes() for name in before}
    assert_is_the_unit(zipped(tmp_path / "open.zip", before))
