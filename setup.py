"""Finds the packages. pyproject.toml cannot, since each folder installs under `midstory`."""

from setuptools import find_packages, setup

FOLDERS = ("assets", "cli", "core", "dashboard", "demo_data")

setup(
    packages=[f"midstory.{name}" for name in find_packages() if name.partition(".")[0] in FOLDERS],
    package_dir={f"midstory.{folder}": folder for folder in FOLDERS},
)
